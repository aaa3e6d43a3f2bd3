"""Make a day from the files that users have. `formats` parses them, and the rest builds the day."""
