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
from ._native import SIMD_PATHS, CreditPlace, Ranks, Strategy, Work

UNLIMITED = 2**63
_LAST_VERTEX = 2**32 - 1
_REASONS = {
    "flat": "in place, in no order, since ordering by degree would cost more time or memory than it saves",
    "in_place": "in place, in degree order, since ranking would cost more time or memory than it saves",
    "ranked": "ranked, since there are enough wedges to repay it",
}
_log = logging.getLogger("fourcycle")


class Task(NamedTuple):
    """A part of the work, for one Dask worker. The tasks from one `split` add up to the whole."""

    strategy: str = "any"
    first: int = 0
    last: int = _LAST_VERTEX


class Outcome(NamedTuple):
    """The total, if that was asked for, and how the work was done."""

    total: int
    threads: int
    bands: int
    masks: int


WHOLE = Task()
RANKED = Task("ranked")


def simd_path() -> str:
    """Return the SIMD path in use: the best one here, unless FOURCYCLE_SIMD names another."""
    forced = os.environ.get("FOURCYCLE_SIMD", "").lower()
    if forced and forced not in SIMD_PATHS:
        raise InputError(
            f"FOURCYCLE_SIMD is {forced!r}, but this processor can run only {', '.join(SIMD_PATHS)}"
        )
    return forced or SIMD_PATHS[-1]


def count(
    graph: Graph,
    mode: Mode | Literal["triangles"],
    out: Counts | None,
    resources: Resources,
    *,
    clear: bool = False,
    report: Report | None = None,
    task: Task = WHOLE,
    is_logged: bool = True,
) -> Outcome:
    """Find the total, or each vertex's or edge's count in `out`.

    `out` holds zeros, or else `clear` asks for it to be cleared once the plan is known to fit.
    """
    work = plan(graph, mode, resources, report, task)
    if clear and out is not None:
        zero_fill(out)
    size = 8 * len(graph.indices)  # Only 64-bit credits, one for each entry, ever need a scratch file.
    spills = work.plan["credit_place"] == CreditPlace.scratch
    with scratch_mapping(size, resources.scratch_dir) if spills else contextlib.nullcontext() as spilled:
        outcome = Outcome(*work.run(out, spilled))
    if is_logged and _log.isEnabledFor(logging.INFO):
        _log.info(_explain(work.plan, outcome))
    return outcome


def split(graph: Graph, mode: Mode, parts: int, resources: Resources, *, limits_pages: bool) -> list[Task]:
    """Cut a count into at most `parts` tasks that take about the same time.

    With `limits_pages`, the system may not be left to decide which pages of a mapped graph stay in memory.
    """
    work = plan(graph, mode, resources)
    if limits_pages and work.plan["streamed"] and work.plan["shape"]["far"] > 0:
        work = plan(graph, mode, resources, task=RANKED)
    cuts = work.split(parts)
    bounds = zip([0, *cuts], [*cuts, _LAST_VERTEX], strict=True)
    return [Task(work.plan["strategy"].name, first, last) for first, last in bounds]


def least_budget(graph: Graph, mode: Mode | Literal["triangles"]) -> int:
    """Return the smallest budget that `count` accepts."""
    try:
        plan(graph, mode, Resources(threads=1, max_memory=1))
    except BudgetError as refusal:
        return refusal.needed
    return 1


def plan(
    graph: Graph, mode: str, resources: Resources, report: Report | None = None, task: Task = WHOLE
) -> Work:
    """Choose how to do a count, or raise MemoryError if nothing fits the budget."""
    indptr, indices = graph.indptr, graph.indices
    threads, budget = resources.thread_count(), resources.budget(len(indptr) + len(indices))
    exceeds_memory = is_mapped(indices) and indptr.nbytes + indices.nbytes > Resources().budget(len(indices))
    ranks = resources.ranks if resources.ranks_of is graph else Ranks(False)
    choices = _native.Mode[mode], Strategy[task.strategy], simd_path()
    work = Work(indptr, indices, ranks, *choices, threads, budget, report, task[1:], exceeds_memory)
    check_fits(work.plan["least_bytes"], budget)
    return work


def plan_whole(graph: Graph, mode: Mode, resources: Resources, threads: int, report: Report | None) -> Work:
    """Plan work on a whole index without masks, for an algorithm that has made sure of the room itself."""
    work = plan(graph, mode, resources.with_limits(threads, UNLIMITED), report, RANKED)
    work.revise(hubs_per_mask=0)
    return work


def sharing_ranks(graph: Graph, resources: Resources) -> Resources:
    """Return resources with which the graph is ranked only once. A budget leaves no room to keep it so."""
    if resources.max_memory is not None or resources.ranks_of is graph:
        return resources
    return resources.with_ranks(graph, Ranks(True))


def _explain(chosen: "_native.Plan", outcome: Outcome) -> str:
    facts = [f"about {chosen['steps_per_edge']:.1f} steps for each edge", f"{outcome.threads} thread(s)"]
    if chosen["strategy"] == Strategy.ranked:
        facts += [f"{outcome.masks:,} mask(s)", f"{outcome.bands} band(s)", simd_path()]
        if chosen["merges_twins"]:
            facts.append("twins merged")
    if chosen["streamed"]:
        facts.append("streamed from its file")
    if chosen["credit_place"] == CreditPlace.scratch:
        facts.append("with a scratch file")
    return f"counted {_REASONS[chosen['strategy'].name]} ({', '.join(facts)})"
