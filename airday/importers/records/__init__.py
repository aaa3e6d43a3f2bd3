"""What every source is read into: journeys, airports, and the account of what was left out."""
