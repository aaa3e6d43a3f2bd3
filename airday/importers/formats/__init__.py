"""A parser for each kind of file. Each refuses a damaged file with its line."""
