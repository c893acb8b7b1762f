"""Statistics that compare two rankings."""
