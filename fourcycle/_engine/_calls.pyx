"""What every call into the C++ needs: the graph's buffers, and a way in for Ctrl-C and progress."""

import threading

import numpy as np

from cpython.exc cimport PyErr_CheckSignals

NO_ROWS = np.zeros(1, np.uint32)


cdef bool poll(void* context, double fraction) noexcept with gil:
    cdef Call call = <Call>context
    try:
        PyErr_CheckSignals()
        if call.report is not None:
            call.report(fraction, 1.0)
    except BaseException as error:
        call.interruption = error
    return call.interruption is not None


cdef class Call:
    """Holds a request. Run the C++ inside `with call, nogil`."""

    def __init__(self, indptr, indices, unsigned threads, report=None):
        cdef Csr* graph = &self.request.graph
        graph.n = len(indptr) - 1
        graph.wide_offsets = indptr.itemsize == 8
        if graph.wide_offsets:
            self.wide_offsets = indptr
            graph.offsets = &self.wide_offsets[0]
        else:
            self.narrow_offsets = indptr
            graph.offsets = &self.narrow_offsets[0]
        self.neighbors = indices
        graph.neighbors = &self.neighbors[0] if self.neighbors.shape[0] else NULL
        self.request.threads = threads
        # Only the main thread gets Ctrl-C. Others that asked for the GIL as Python exits would abort it.
        if report is not None or threading.current_thread() is threading.main_thread():
            self.request.monitor.poll = poll
        self.request.monitor.context = <void*>self
        self.report = report

    @staticmethod
    def without_graph(unsigned threads, report=None):
        return Call(NO_ROWS, NO_ROWS[:0], threads, report)

    def __enter__(self):
        pass

    def __exit__(self, kind, error, trace):
        """Raise what stopped the engine, in place of the C++ exception that unwound it."""
        if self.interruption is not None:
            try:
                raise self.interruption from None
            finally:
                self.interruption = None
