"""Checks of the arguments that many functions take, and sizes written for people."""

import math
import operator
import re
import sys
from typing import Any

from .errors import InputError
from .steps import passing_over
from .types import Counts

_SIZE = re.compile(r"\s*(\d+\.?\d*|\.\d+)\s*(?:([kmgt])(i?))?(b?)\s*", re.IGNORECASE)


def positive_integer(value: int, name: str) -> int:
    """Return `value` as an int, or raise an error that names the argument."""
    try:
        number = operator.index(value)
    except TypeError:
        number = 0
    if number < 1:
        raise InputError(f"{name} must be a positive integer, not {value!r}")
    return number


def parse_size(max_memory: int | float | str) -> int:
    """Return a budget in bytes, from a number or from text such as "4GiB"."""
    size = max_memory
    if isinstance(size, str) and (match := _SIZE.fullmatch(size)):
        number, prefix, binary, suffix = match.groups()
        # "4GB" is decimal. "4GiB" is binary, and so is "4G", as in ulimit, Docker and Slurm.
        base = 1000 if suffix and not binary else 1024
        size = float(number) * base ** (" kmgt".index(prefix.lower()) if prefix else 0)
    try:
        if not isinstance(size, str) and size >= 1:
            return int(min(size, sys.maxsize))
    except TypeError:
        pass
    raise InputError(
        f"max_memory must be a positive number of bytes or a size like '4GiB', not {max_memory!r}"
    )


class BudgetError(MemoryError):
    """Some work needs more bytes than its budget gives."""

    def __init__(self, needed: int, budget: int) -> None:
        super().__init__(needed, budget)
        self.needed, self.budget = needed, budget

    def __str__(self) -> str:
        return (
            f"this needs at least {format_size(self.needed)} of working memory, "
            f"but the budget is {format_size(self.budget)}: raise max_memory (--max-memory)"
        )


def check_fits(needed: int, budget: int) -> None:
    """Refuse work that needs more memory than it may use."""
    if needed > budget:
        raise BudgetError(needed, budget)


def check_not_wrapped(counts: Counts, exact_sum: int, what: str) -> None:
    """Refuse counts that outgrew int64. One that wrapped around leaves their sum short."""
    parts = passing_over(counts) if exact_sum >= 2**63 else ()
    if parts and sum(sum(part.tolist()) for part in parts) != exact_sum:
        raise OverflowError(f"{what} are more than int64 holds; the total for the graph has no such limit")


def format_size(size: float) -> str:
    """Write a number of bytes for people, rounded up so that the text is enough as a budget."""
    power = min(int(math.log2(max(size, 1))) // 10, 4)
    if power == 0:
        return f"{math.ceil(size)} B"
    return f"{math.ceil(size * 10 / 1024**power) / 10:g} {'KMGT'[power - 1]}iB"


def natural_number(value: Any, name: str) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__") or operator.index(value) < 0:
        raise InputError(f"{name} must be an integer of at least 0, not {value!r}")
    return operator.index(value)
