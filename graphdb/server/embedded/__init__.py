"""A private Neo4j server with GDS, which needs no Docker and no Java of the user's."""
