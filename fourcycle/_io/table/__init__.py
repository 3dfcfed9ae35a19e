"""Tables of any origin: a profile of their first rows, one choice of reading, and the graph."""
