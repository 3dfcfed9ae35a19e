"""The counts of a table whose rows have signs, directions or times."""
