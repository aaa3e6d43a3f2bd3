"""A seeded generator of plausible days."""
