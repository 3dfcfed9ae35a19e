import enum

import numpy as np
from numpy.typing import NDArray

from .._utils.types import Counts, Vertices
from ._calls import Call

class Repeats(enum.IntEnum):
    refused = ...
    min = ...
    max = ...
    sum = ...
    last = ...

class Work:
    def __init__(
        self,
        call: Call,
        n: int,
        sources: Vertices,
        targets: Vertices,
        times: NDArray[np.uint64] | None,
        window: int,
    ) -> None: ...
    def credit_rows(self, counts: Counts, is_once: bool, copy_room: int) -> None:
        """Make the next count fill these zeros too, which have a row for each kind of cycle."""

    def signed(self, signs: Counts, repeats: Repeats) -> tuple[list[int], tuple[int, int], int]:
        """Return the totals, or else none and two rows that disagree; and how many pairs cancel out."""

    def directed(self) -> list[int]: ...
    def temporal(self) -> int: ...
    def rings(self, length: int) -> int: ...
    def ring_rows(self, length: int, vertex: int | None, limit: int) -> Vertices: ...
