import enum
from mmap import mmap
from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

from .._utils.types import Counts, Offsets, Report, Vertices

SIMD_PATHS: tuple[str, ...]  # Those that this processor can run, from the slowest to the fastest.

class Mode(enum.IntEnum):
    total = ...
    vertex = ...
    edge = ...
    triangles = ...

class Strategy(enum.IntEnum):
    any = ...
    flat = ...
    in_place = ...
    ranked = ...

class CreditPlace(enum.IntEnum):
    none = ...
    buffer = ...
    result = ...
    scratch = ...

class Plan(TypedDict):
    """The fields of plan/plan.hpp that the package reads."""

    strategy: Strategy
    grain: int
    copy_room: int
    credit_place: CreditPlace
    streamed: bool
    merges_twins: bool
    shape: dict[str, float]
    least_bytes: int
    steps_per_edge: float
    nanoseconds: float

class Ranks:
    """Holds the ranks and the index of one graph, from the first work that needs them."""

    core: object  # Likewise the ordered copy, or None.

    def __init__(self, is_shared: bool) -> None: ...

class Work:
    def __init__(
        self,
        indptr: Offsets,
        indices: Vertices,
        ranks: Ranks,
        mode: Mode,
        strategy: Strategy,
        path: str,
        threads: int,
        budget: int,
        report: Report | None,
        bounds: tuple[int, int],
        exceeds_free_memory: bool,
    ) -> None: ...
    @property
    def plan(self) -> Plan: ...
    def revise(self, **changes: Any) -> None: ...
    def run(self, out: Counts | None, spilled: mmap | None = None) -> tuple[int, int, int, int]:
        """Return the total, and how many threads, bands and masks were used."""

    def amounts(self) -> list[float]:
        """Return the amount of each term in plan/costs.hpp."""

    def split(self, tasks: int) -> list[int]: ...
    def list_cycles(self) -> Cycles: ...
    def peel_wings(
        self, cycles: Counts, is_open: NDArray[np.uint8], first_level: int, index_bytes: int
    ) -> bool: ...
    def remove_chorded(self, cycles: Counts) -> None: ...
    def count_vertex_orbits(self, orbits: Counts, has_sides: bool, cycles: Counts) -> None: ...
    def count_edge_orbits(self, orbits: Counts, has_sides: bool) -> None: ...

class Cycles:
    @staticmethod
    def around(corner: int, wedges: NDArray[np.uint64]) -> Cycles: ...
    def write(self, batch: Vertices) -> int: ...
