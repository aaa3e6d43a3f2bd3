"""What a run's folder tells about its plan, as tables."""
