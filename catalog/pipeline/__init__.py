"""What each command does, from the top. Settings are checked before any record is read."""
