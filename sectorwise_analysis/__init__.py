"""What plans and clusterings are worth: simulation, similarity, the study and its figures."""
