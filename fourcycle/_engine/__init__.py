"""The tuned engine. The C++ beside this file plans and counts; docs/engine.md explains how."""

import contextlib
import logging
import os
from typing import Literal, NamedTuple

from .._graph import Graph
from .._utils.allocation import zero_fill
from .._utils.checks import BudgetError, check_fits
from .._utils.errors import InputError
from .._utils.mapped import is_mapped
from .._utils.resources import Resources
from .._utils.scratch import scratch_mapping
from .._utils.types import Counts, Mode, Report
from . import _native

SIMD_PATHS = _native.SIMD_PATHS
# These follow the order of the C++ enums.
STRATEGIES = ("any", "flat", "in place", "ranked")
_MODES = {"total": 0, "vertex": 1, "edge": 2, "triangles": 3}

_LAST_VERTEX = 2**32 - 1
_REASONS = {
    "flat": "in place, in no order, since ordering by degree would cost more time or memory than it saves",
    "in place": "in place, in degree order, since ranking would cost more time or memory than it saves",
    "ranked": "ranked, since there are enough wedges to repay it",
}
_log = logging.getLogger("fourcycle")


class Task(NamedTuple):
    """A part of the work, for one Dask worker. The tasks from one `split` add up to the whole."""

    strategy: str = "any"
    first: int = 0
    last: int = _LAST_VERTEX


class Overrides(NamedTuple):
    """Lets a test reach on a small graph what the planner keeps for large ones. See core/job.hpp."""

    hub_blocks: int = -1
    band_bytes: int = 0
    mask_bytes: int = 0
    no_buffer: bool = False
    no_copies: bool = False
    scattered: bool = False
    unpacked: bool = False
    twins: bool = False
    head_start: int = 0
    tiny_slices: bool = True


class Outcome(NamedTuple):
    """The total, if that was asked for, and how the work was done."""

    total: int
    strategy: str
    threads: int
    bands: int
    hub_blocks: int


WHOLE = Task()


def simd_path() -> str:
    """Return the SIMD path in use: the best one here, unless FOURCYCLE_SIMD names another."""
    usable = SIMD_PATHS[: _native.BEST_PATH + 1]
    forced = os.environ.get("FOURCYCLE_SIMD", "").lower()
    if forced and forced not in usable:
        raise InputError(f"FOURCYCLE_SIMD is {forced!r}, but this processor can run only {', '.join(usable)}")
    return forced or usable[-1]


def count(
    graph: Graph,
    mode: Mode | Literal["triangles"],
    out: Counts | None,
    resources: Resources,
    *,
    clear: bool = False,
    report: Report | None = None,
    task: Task = WHOLE,
    overrides: Overrides | None = None,
    is_logged: bool = True,
) -> Outcome:
    """Find the total, or add each vertex's or edge's count to `out`.

    `out` holds zeros, or else `clear` asks for it to be cleared once the plan is known to fit.
    """
    work = plan(graph, mode, task.strategy, resources, report, overrides)
    if clear and out is not None:
        zero_fill(out)
    size = 8 * len(graph.indices)  # Only 64-bit credits, one for each entry, ever need a scratch file.
    with scratch_mapping(size, resources.scratch_dir) if work.spills else contextlib.nullcontext() as spilled:
        total, used_threads, bands, hub_blocks = work.run(out, spilled, task.first, task.last)
    outcome = Outcome(total, STRATEGIES[work.strategy], used_threads, bands, hub_blocks)
    if is_logged and _log.isEnabledFor(logging.INFO):
        _log.info(_explain(work, outcome))
    return outcome


def split(graph: Graph, mode: Mode, parts: int, resources: Resources) -> list[Task]:
    """Cut a count into at most `parts` tasks that take about the same time."""
    work = plan(graph, mode, "any", resources)
    cuts = work.split(parts)
    bounds = zip([0, *cuts], [*cuts, _LAST_VERTEX], strict=True)
    return [Task(STRATEGIES[work.strategy], first, last) for first, last in bounds]


def least_budget(graph: Graph, mode: Mode | Literal["triangles"]) -> int:
    """Return the smallest budget that `count` accepts."""
    try:
        plan(graph, mode, "any", Resources(threads=1, max_memory=1))
    except BudgetError as refusal:
        return refusal.needed
    return 1


def all_cycles(graph: Graph, overrides: Overrides | None = None) -> _native.AllCycles:
    """Start a listing of every cycle."""
    return _native.AllCycles(plan(graph, "total", "ranked", Resources(threads=1), None, overrides))


def plan(
    graph: Graph,
    mode: str,
    strategy: str,
    resources: Resources,
    report: Report | None = None,
    overrides: Overrides | None = None,
) -> _native.Work:
    """Choose how to do a count, or raise MemoryError if nothing fits the budget."""
    indptr, indices = graph.indptr, graph.indices
    threads, budget = resources.thread_count(), resources.budget(len(indptr) + len(indices))
    choices = _MODES[mode], SIMD_PATHS.index(simd_path()), STRATEGIES.index(strategy)
    mapped = is_mapped(indptr), is_mapped(indices)
    exceeds_memory = mapped[1] and indptr.nbytes + indices.nbytes > Resources().budget(len(indices))
    work = _native.Work(indptr, indices, mapped, *choices, threads, budget, report, overrides, exceeds_memory)
    check_fits(work.least_bytes, budget)
    return work


def _explain(work: _native.Work, outcome: Outcome) -> str:
    facts = [f"about {work.steps_per_edge:.1f} steps for each edge", f"{outcome.threads} thread(s)"]
    if outcome.strategy == "ranked":
        facts += [
            f"{outcome.hub_blocks} hub block(s) before the walk",
            f"{outcome.bands} band(s)",
            simd_path(),
        ]
        if work.merges_twins:
            facts.append("twins merged")
    if work.streams:
        facts.append("streamed from its file")
    if work.spills:
        facts.append("with a scratch file")
    return f"counted {_REASONS[outcome.strategy]} ({', '.join(facts)})"
