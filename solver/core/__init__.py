"""Choosers with priced options, rows with room, and ties between choosers. No aviation."""
