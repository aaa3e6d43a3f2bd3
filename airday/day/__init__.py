"""A day's tables, and the checks that they agree with each other."""
