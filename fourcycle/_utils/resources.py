"""What one call may use: threads, memory, a scratch folder and a progress bar."""

import copy
import os
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .checks import parse_size, positive_integer
from .errors import InputError
from .limits import default_threads, free_memory, threads_that_fit
from .progress import Progress
from .scratch import scratch_zeros
from .types import Path

MAX_THREADS = 1024
# Finding the free memory takes longer than counting a tiny graph, so small work gets a fixed budget.
_SMALL_WORK_ITEMS = 1 << 20
_SMALL_WORK_BUDGET = 64 << 20


class Resources:
    """The four options that every long function takes, checked once and then passed down.

    An option that the user left out stays None, and the system is asked only when `thread_count` or
    `budget` is called. So the object is cheap to make, and it can be sent to another machine.
    """

    __slots__ = ("max_memory", "progress", "ranks", "ranks_of", "scratch_dir", "threads")

    def __init__(
        self,
        *,
        threads: int | None = None,
        progress: bool = False,
        max_memory: int | float | str | None = None,
        scratch_dir: Path | None = None,
    ) -> None:
        self.threads = None if threads is None else min(positive_integer(threads, "threads"), MAX_THREADS)
        self.progress = bool(progress)
        self.max_memory = None if max_memory is None else parse_size(max_memory)
        self.scratch_dir = None if scratch_dir is None else _folder_name(scratch_dir)
        # What the engine keeps of one graph, for the steps of a call to share.
        self.ranks_of: object = None
        self.ranks: Any = None

    def thread_count(self) -> int:
        """Return the most threads to use."""
        threads = self.threads or min(default_threads(), MAX_THREADS)
        # The default budget is all that is free, so the threads' own memory must come out of it.
        return threads_that_fit(threads) if self.max_memory is None else threads

    def budget(self, items: int | None = None) -> int:
        """Return the bytes of working memory to use. `items` is the length of the input, if known."""
        if self.max_memory is not None:
            return self.max_memory
        if items is not None and items < _SMALL_WORK_ITEMS:
            return _SMALL_WORK_BUDGET
        return free_memory(self.thread_count())

    def less(self, held: int) -> "Resources":
        """Return what is left for a step of the work while the caller holds `held` bytes."""
        if self.max_memory is None:
            return self  # The free memory is looked up afresh for each step.
        rest = copy.copy(self)
        rest.max_memory = max(self.max_memory - held, 1)
        return rest

    def with_limits(self, threads: int, max_memory: int) -> "Resources":
        other = copy.copy(self)
        other.threads, other.max_memory = threads, max_memory
        return other

    def with_ranks(self, graph: object, ranks: object) -> "Resources":
        other = copy.copy(self)
        other.ranks_of, other.ranks = graph, ranks
        return other

    def zeros(self, length: int, dtype: DTypeLike) -> NDArray[Any]:
        """Allocate an array, in a scratch file if it would take much of the budget or of the free memory."""
        size = length * np.dtype(dtype).itemsize
        over_budget = self.max_memory is not None and size > self.max_memory // 16
        if over_budget or (length >= _SMALL_WORK_ITEMS and size > free_memory() // 4):
            return scratch_zeros(length, dtype, self.scratch_dir)
        return np.zeros(length, dtype)

    def bar(self, description: str) -> Progress:
        """Return a context that gives a `Report` callback, or None if no bar is wanted."""
        return Progress(description, self.progress)


def _folder_name(folder: Path) -> str:
    """The folder need not exist yet: most calls never use it, and it may be on another machine."""
    try:
        return os.fsdecode(folder)
    except TypeError:
        raise InputError(f"scratch_dir must be the path of a folder, not {folder!r}") from None
