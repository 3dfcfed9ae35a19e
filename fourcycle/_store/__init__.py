"""The saved graph, and converting other files to it within a memory budget."""
