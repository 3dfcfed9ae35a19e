"""Hands buffers to the C++ that counts and lists, and releases the GIL."""

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libcpp cimport bool
from libcpp.vector cimport vector

from fourcycle._engine._calls cimport Call, Request, Strategy


cdef extern from "engine.hpp" namespace "fourcycle" nogil:
    cdef enum class Mode:
        pass

    cdef enum class CreditPlace:
        scratch

    cdef cppclass Terms:
        size_t size()
        double operator[](size_t)

    cdef cppclass Size:
        pass

    cdef cppclass Shape:
        Terms amounts(const Size&)

    cdef cppclass Plan:
        Shape shape
        Strategy strategy
        uint64_t least_bytes
        bool streamed, merges_twins
        CreditPlace credit_place
        double steps_per_edge, nanoseconds

    cdef cppclass Total:
        uint64_t low, high

    cdef cppclass Outcome:
        Total total
        unsigned threads, bands, hub_blocks
        Size size, hub_block_size

    cdef cppclass SimdPath:
        const char* name

    const SimdPath* kPaths
    const unsigned kPathCount
    unsigned best_path()
    Plan choose_plan(Mode, const SimdPath&, const Request&) except +
    Outcome run(Mode, const SimdPath&, const Request&, const Plan&, uint64_t*, void*) except +
    vector[uint32_t] split(const Request&, const Plan&, unsigned) except +


cdef extern from "counts/listing.hpp" namespace "fourcycle" nogil:
    cdef cppclass Fans:
        Fans(uint32_t, const uint64_t*, size_t) except +
        size_t write(uint32_t*, size_t)

    cdef cppclass Listing:
        Listing(const Request&, const Plan&) except +
        size_t write(uint32_t*, size_t) except +


SIMD_PATHS = tuple([kPaths[path].name.decode() for path in range(kPathCount)])
BEST_PATH = best_path()
cdef unsigned fastest_path = BEST_PATH


cdef uint64_t count_small(
    int mode, uint32_t n, const uint32_t* offsets, const uint32_t* neighbors, uint64_t* counts
) except? 0xFFFFFFFFFFFFFFFF:
    """Plan and run a count that is too short for threads, a budget or Ctrl-C. Return the total, if asked."""
    cdef Request request
    cdef Plan plan
    cdef Outcome outcome
    request.graph.n = n
    request.graph.offsets = offsets
    request.graph.neighbors = neighbors
    with nogil:
        plan = choose_plan(<Mode>mode, kPaths[fastest_path], request)
        outcome = run(<Mode>mode, kPaths[fastest_path], request, plan, counts, NULL)
    return outcome.total.low


cdef class Work(Call):
    cdef Mode mode
    cdef const SimdPath* path
    cdef Plan plan
    cdef Outcome outcome

    def __init__(
        self, indptr, indices, tuple mapped, int mode, unsigned path, int strategy, unsigned threads,
        uint64_t budget, report, overrides, bool exceeds_free_memory=False,
    ):
        Call.__init__(self, indptr, indices, threads, report, overrides)
        self.request.graph.mapped_offsets, self.request.graph.mapped_neighbors = mapped
        if path > BEST_PATH:
            raise ValueError("this processor cannot run that SIMD path")
        self.mode = <Mode>mode
        self.path = &kPaths[path]
        self.request.strategy = <Strategy>strategy
        self.request.budget = budget
        self.request.graph_exceeds_free_memory = exceeds_free_memory
        with self, nogil:
            self.plan = choose_plan(self.mode, self.path[0], self.request)

    @property
    def strategy(self):
        return <int>self.plan.strategy

    @property
    def least_bytes(self):
        return self.plan.least_bytes

    @property
    def streams(self):
        return self.plan.streamed

    @property
    def merges_twins(self):
        return self.plan.merges_twins

    @property
    def spills(self):
        return self.plan.credit_place == CreditPlace.scratch

    @property
    def steps_per_edge(self):
        return self.plan.steps_per_edge

    @property
    def nanoseconds(self):
        return self.plan.nanoseconds

    def run(self, int64_t[::1] out, uint8_t[::1] spilled, uint32_t first, uint32_t last):
        cdef uint64_t* counts = <uint64_t*>&out[0] if out is not None and out.shape[0] else NULL
        cdef void* scratch = &spilled[0] if spilled is not None else NULL
        cdef Outcome outcome
        self.request.first, self.request.last = first, last
        with self, nogil:
            outcome = run(self.mode, self.path[0], self.request, self.plan, counts, scratch)
        self.outcome = outcome
        total = <object>outcome.total.high << 64 | <object>outcome.total.low
        return total, outcome.threads, outcome.bands, outcome.hub_blocks

    def amounts(self):
        cdef Terms main = self.plan.shape.amounts(self.outcome.size)
        cdef Terms blocks = self.plan.shape.amounts(self.outcome.hub_block_size)
        return [main[i] for i in range(main.size())], [blocks[i] for i in range(blocks.size())]

    def split(self, unsigned tasks):
        cdef vector[uint32_t] cuts
        with self, nogil:
            cuts = split(self.request, self.plan, tasks)
        return cuts


cdef class AllCycles:
    cdef Work work
    cdef Listing* listing

    def __cinit__(self, Work work not None):
        self.work = work
        with work, nogil:
            self.listing = new Listing(work.request, work.plan)

    def __dealloc__(self):
        del self.listing

    def write(self, uint32_t[:, ::1] batch):
        cdef size_t written = 0
        with self.work, nogil:
            written = self.listing.write(&batch[0, 0], batch.shape[0])
        return written


cdef class CyclesAround:
    cdef Fans* fans

    def __cinit__(self, uint32_t corner, const uint64_t[::1] wedges):
        with nogil:
            self.fans = new Fans(corner, &wedges[0] if wedges.shape[0] else NULL, wedges.shape[0])

    def __dealloc__(self):
        del self.fans

    def write(self, uint32_t[:, ::1] batch):
        cdef size_t written
        with nogil:
            written = self.fans.write(&batch[0, 0], batch.shape[0])
        return written
