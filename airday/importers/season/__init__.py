"""Seasons from slot messages, timetables and tables of dated flights."""
