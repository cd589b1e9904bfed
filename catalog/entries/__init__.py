"""A publication to its description and its main and added entries, and those to their order."""
