"""One loader for each kind of traffic, from its files to journeys and their visits."""
