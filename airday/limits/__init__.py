"""A day's capacities as counts, and the load that flights put on them."""
