"""The pages of a season's run."""
