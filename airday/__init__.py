"""A day of flights, a plan for it, their loads and checks, and their files."""
