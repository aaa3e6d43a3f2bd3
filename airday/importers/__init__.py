"""Make a day from the files that users have: read a source, check it, and build the day."""
