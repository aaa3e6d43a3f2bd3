"""Every option of a run, and which command takes which."""
