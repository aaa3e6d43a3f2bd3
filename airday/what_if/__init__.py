"""Edit a day as a what-if says: its limits, its staffing, and which flights there are."""
