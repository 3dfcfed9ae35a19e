"""Results as rows, for the Python tables and for the command."""
