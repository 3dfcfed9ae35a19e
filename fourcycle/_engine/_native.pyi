from mmap import mmap

import numpy as np
from numpy.typing import NDArray

from .._utils.types import Counts, Offsets, Report, Vertices
from . import Overrides

SIMD_PATHS: tuple[str, ...]
BEST_PATH: int

class Work:
    """A planned request. `strategy` is 0 if nothing fits the budget."""

    def __init__(
        self,
        indptr: Offsets,
        indices: Vertices,
        mapped: tuple[bool, bool],
        mode: int,
        path: int,
        strategy: int,
        threads: int,
        budget: int,
        report: Report | None,
        overrides: Overrides | None,
        exceeds_free_memory: bool = False,
    ) -> None: ...
    @property
    def strategy(self) -> int: ...
    @property
    def least_bytes(self) -> int: ...
    @property
    def streams(self) -> bool: ...
    @property
    def spills(self) -> bool: ...
    @property
    def merges_twins(self) -> bool: ...
    @property
    def steps_per_edge(self) -> float: ...
    @property
    def nanoseconds(self) -> float: ...
    def run(
        self, out: Counts | None, spilled: mmap | None, first: int, last: int
    ) -> tuple[int, int, int, int]:
        """Return the total, and how many threads, bands and hub blocks were used."""

    def amounts(self) -> tuple[list[float], list[float]]:
        """Return the last run's amount of each term in plan/costs.hpp: outside hub blocks, and in them."""

    def split(self, tasks: int) -> list[int]: ...

class AllCycles:
    def __init__(self, work: Work) -> None: ...
    def write(self, batch: Vertices) -> int: ...

class CyclesAround:
    def __init__(self, corner: int, wedges: NDArray[np.uint64]) -> None: ...
    def write(self, batch: Vertices) -> int: ...
