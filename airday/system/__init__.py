"""Plumbing that knows nothing of aviation: errors, folders, locks, processes, compiling."""
