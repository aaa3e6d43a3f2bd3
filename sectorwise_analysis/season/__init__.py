"""A season's run: the answers about it, and its exports."""
