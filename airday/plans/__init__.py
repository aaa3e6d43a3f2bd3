"""What a plan may do to each flight, and how a plan is judged."""
