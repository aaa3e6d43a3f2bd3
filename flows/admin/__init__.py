"""Look after an installation: examine it, export runs, restore and remove them."""
