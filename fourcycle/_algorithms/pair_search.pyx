"""Find many pairs of vertices among a graph's edges, in time linear in the graph plus the pairs."""

from libc.stdint cimport int64_t

from fourcycle._types cimport offset_t, vertex_t

import numpy as np

NO_EDGE_POSITION = NO_EDGE


def locate(
    const offset_t[::1] indptr,
    const vertex_t[::1] indices,
    const vertex_t[::1] sources,
    const vertex_t[::1] targets,
    int64_t[::1] positions,
):
    """Write each pair's position among the edges. Return the first non-edge's row, or None."""
    cdef int64_t n = indptr.shape[0] - 1, pairs = sources.shape[0], first_missing
    if pairs == 0:
        return None
    cdef int64_t[::1] scratch = np.zeros(scratch_length(n, pairs), np.int64)
    cdef const vertex_t* entries = &indices[0] if indices.shape[0] else NULL
    with nogil:
        first_missing = locate_pairs(
            n, &indptr[0], entries, pairs, &sources[0], &targets[0], &positions[0], &scratch[0]
        )
    return first_missing if first_missing < pairs else None
