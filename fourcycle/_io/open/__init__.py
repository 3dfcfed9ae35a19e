"""From a path to a stream of bytes: compression, archives and folders of parts."""
