"""A season in the graph: its series, their links, its runs, and questions about them."""
