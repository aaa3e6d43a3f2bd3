"""Put days and runs into the graph, and take them out again."""
