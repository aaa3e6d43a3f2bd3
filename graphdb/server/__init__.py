"""Reach a Neo4j server: the user's own, or the embedded one."""
