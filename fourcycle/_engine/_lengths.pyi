import enum
from collections.abc import Sequence

from .._utils.types import Counts, Vertices
from ._calls import Call

class Per(enum.IntEnum):
    graph = ...
    vertex = ...
    edge = ...

def girth(call: Call, least: int) -> int | None: ...
def has_odd_cycle(call: Call) -> bool: ...
def count_molecules(
    call: Call,
    sources: Counts,
    targets: Counts,
    lengths: Sequence[int],
    induced: bool,
    of_vertices: Counts,
    of_rows: Counts,
) -> bool: ...

class Core:
    """The ordered copy of a graph's 2-core, as a collection of the caller's vertex numbers."""

    def __init__(self, call: Call) -> None: ...
    def __len__(self) -> int: ...
    def __contains__(self, vertex: int) -> bool: ...
    def count(
        self, call: Call, length: int, induced: bool, per: Per, copy_room: int, out: Counts | None
    ) -> int | None:
        """Return the total, if it was found. Then `out` may have wrapped around, and else it has not."""

class Cycles:
    def __init__(self, core: Core, call: Call, length: int, induced: bool, through: list[int]) -> None: ...
    def write(self, batch: Vertices) -> int: ...
