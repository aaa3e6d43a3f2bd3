"""Days, plans and runs on disk."""
