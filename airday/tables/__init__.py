"""Tables as people save them, turned into typed columns or into a clear error."""
