"""One day's flights as a problem for the core: their pricing, their moves and their clusters."""
