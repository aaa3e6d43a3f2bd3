"""Prefect flows and tasks. They order the work, and hold none of it."""
