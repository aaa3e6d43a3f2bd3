"""Choose the units' configurations together with the flights."""
