"""Neo4j: the embedded server, ingest, links, communities, write-back and queries."""
