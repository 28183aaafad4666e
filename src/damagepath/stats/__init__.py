"""Statistics that every stage may use."""
