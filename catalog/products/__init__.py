"""The things that a library prints or publishes, one module each."""
