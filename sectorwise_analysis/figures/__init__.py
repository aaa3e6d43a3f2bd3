"""Charts, in Altair, from tables of results."""
