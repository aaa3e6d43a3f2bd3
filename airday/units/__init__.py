"""The opening schemes that units may choose from, and the counts that each switches on."""
