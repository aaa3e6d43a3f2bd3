"""A season of airport slots: its tables, their rules, and the checks of an allocation."""
