"""Links between competing flights, and the communities in them."""
