"""Read a table or timetable of flights that have airports and times, but no tracks."""
