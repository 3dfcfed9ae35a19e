"""Hands buffers to the C++ that needs a plan, and releases the GIL. engine.hpp says what each step does."""

from libc.stdint cimport int64_t, uint8_t
from libcpp cimport bool
from libcpp.vector cimport vector

from fourcycle._engine._calls cimport Call, Request

from .._utils.mapped import is_mapped


cdef extern from "engine.hpp" namespace "fourcycle" nogil:
    cpdef enum class Strategy:
        any, flat, in_place, ranked

    cpdef enum class CreditPlace:
        none, buffer, result, scratch

    cdef struct Shape:
        double uneven_entries, far

    cdef struct Size:
        double rows, entries, steps

    cdef struct Plan:
        Strategy strategy
        unsigned threads
        uint64_t grain, band_room, mask_room, copy_room, most_packed_slots
        uint32_t most_cached_heads, full_batch, near_tops, hubs_per_mask
        CreditPlace credit_place
        bool wide_counts, streamed, scattered, merges_twins
        Shape shape
        Size size
        uint64_t least_bytes
        double steps_per_edge, nanoseconds

    cdef struct Total:
        uint64_t low, high

    cdef struct Outcome:
        Total total
        unsigned threads, bands
        uint64_t masks

    cdef struct Output:
        uint64_t* counts
        void* entry_credits
        bool is_mapped

    cdef cppclass Kept:
        bool is_shared

    cdef cppclass Kernels:
        const char* name

    cdef cppclass Listing:
        size_t write(uint32_t*, size_t) except +

    cdef cppclass Counting:
        Mode mode
        const Kernels* path
        Request request
        Plan plan

        void choose_plan(Strategy) except +
        Outcome run(Output, Kept&) except +
        vector[uint32_t] split(unsigned) except +
        Listing* new_listing() except +
        bool peel_wings(Output, Kept&, const uint8_t*, uint32_t, uint64_t) except +
        void remove_chorded(Output, Kept&) except +
        void count_vertex_orbits(Output, Kept&, bool, const uint64_t*) except +
        void count_edge_orbits(Output, Kept&, bool) except +

    vector[const Kernels*] usable_paths() except +

    cdef cppclass Terms:
        size_t size()
        double operator[](size_t)

    Terms amounts_of(const Plan&)

    cdef cppclass CyclesAround(Listing):
        CyclesAround(uint32_t, const uint64_t*, size_t) except +


cdef vector[const Kernels*] paths = usable_paths()
SIMD_PATHS = tuple([paths[number].name.decode() for number in range(paths.size())])


cdef uint64_t count_small(
    Mode mode, uint32_t n, const uint32_t* offsets, const uint32_t* neighbors, uint64_t* counts
) except? 0xFFFFFFFFFFFFFFFF:
    """Plan and run a count that is too short for threads, a budget or Ctrl-C. Return the total, if asked."""
    cdef Counting counting
    cdef Kept kept
    cdef Outcome outcome
    cdef Output output = Output(counts, NULL, False)
    counting.mode = mode
    counting.path = paths.back()
    counting.request.graph.n = n
    counting.request.graph.offsets = offsets
    counting.request.graph.neighbors = neighbors
    with nogil:
        counting.choose_plan(Strategy.any)
        outcome = counting.run(output, kept)
    return outcome.total.low


cdef Output output_to(counts) except *:
    cdef int64_t[::1] flat = None if counts is None else counts.reshape(-1)
    cdef uint64_t* first = <uint64_t*>&flat[0] if flat is not None and flat.shape[0] else NULL
    return Output(first, NULL, is_mapped(counts))


cdef class Ranks:
    cdef Kept kept
    cdef public object core

    def __init__(self, bool is_shared):
        self.kept.is_shared = is_shared


cdef class Work(Call):
    cdef Counting counting
    cdef Ranks ranks

    def __init__(
        self, indptr, indices, Ranks ranks not None, Mode mode, Strategy strategy, str path, unsigned threads,
        uint64_t budget, report, tuple bounds, bool exceeds_free_memory,
    ):
        Call.__init__(self, indptr, indices, threads, report)
        self.request.graph.mapped_offsets = is_mapped(indptr)
        self.request.graph.mapped_neighbors = is_mapped(indices)
        self.request.budget = budget
        self.request.graph_exceeds_free_memory = exceeds_free_memory
        self.request.first, self.request.last = bounds
        self.ranks = ranks
        self.counting.mode = mode
        self.counting.path = paths[SIMD_PATHS.index(path)]
        self.counting.request = self.request
        with self, nogil:
            self.counting.choose_plan(strategy)

    @property
    def plan(self):
        return self.counting.plan

    def revise(self, **changes):
        if unknown := changes.keys() - self.plan.keys():
            raise TypeError(f"a plan has no {unknown.pop()}")
        self.counting.plan = self.plan | changes

    def run(self, out, uint8_t[::1] spilled=None):
        cdef Output output = output_to(out)
        cdef Outcome outcome
        output.entry_credits = &spilled[0] if spilled is not None else NULL
        with self, nogil:
            outcome = self.counting.run(output, self.ranks.kept)
        total = <object>outcome.total.high << 64 | <object>outcome.total.low
        return total, outcome.threads, outcome.bands, outcome.masks

    def amounts(self):
        cdef Terms terms = amounts_of(self.counting.plan)
        return [terms[i] for i in range(terms.size())]

    def split(self, unsigned tasks):
        cdef vector[uint32_t] cuts
        with self, nogil:
            cuts = self.counting.split(tasks)
        return cuts

    def list_cycles(self):
        cdef Cycles cycles = Cycles.__new__(Cycles)
        cycles.call = self
        with self, nogil:
            cycles.listing = self.counting.new_listing()
        return cycles

    def peel_wings(self, cycles, const uint8_t[::1] is_open, uint32_t first_level, uint64_t index_bytes):
        cdef Output output = output_to(cycles)
        cdef bool fits = False
        with self, nogil:
            fits = self.counting.peel_wings(output, self.ranks.kept, &is_open[0], first_level, index_bytes)
        return fits

    def remove_chorded(self, cycles):
        cdef Output output = output_to(cycles)
        with self, nogil:
            self.counting.remove_chorded(output, self.ranks.kept)

    def count_vertex_orbits(self, orbits, bool has_sides, const int64_t[::1] cycles):
        cdef Output output = output_to(orbits)
        with self, nogil:
            self.counting.count_vertex_orbits(output, self.ranks.kept, has_sides, <const uint64_t*>&cycles[0])

    def count_edge_orbits(self, orbits, bool has_sides):
        cdef Output output = output_to(orbits)
        with self, nogil:
            self.counting.count_edge_orbits(output, self.ranks.kept, has_sides)


cdef class Cycles:
    cdef Listing* listing
    cdef Call call

    @staticmethod
    def around(uint32_t corner, const uint64_t[::1] wedges):
        cdef Cycles cycles = Cycles.__new__(Cycles)
        cycles.call = Call.__new__(Call)
        cdef size_t size = wedges.shape[0]
        with nogil:
            cycles.listing = new CyclesAround(corner, &wedges[0] if size else NULL, size)
        return cycles

    def __dealloc__(self):
        del self.listing

    def write(self, uint32_t[:, ::1] batch):
        cdef size_t written = 0
        with self.call, nogil:
            written = self.listing.write(&batch[0, 0], batch.shape[0])
        return written
