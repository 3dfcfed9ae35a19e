"""One module for each question that is asked of a table. None of them reads a file."""
