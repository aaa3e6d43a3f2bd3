"""Answer users' questions about the graph, without letting them change it."""
