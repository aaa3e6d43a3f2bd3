"""A season's series as problems for the core: their rows, their pricing and their moves."""
