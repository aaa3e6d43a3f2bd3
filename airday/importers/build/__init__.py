"""From journeys to a day's routes, capacities, costs and tracks."""
