"""Peels the wings of a graph in parts. A part is the edges whose wing numbers lie in a range.

A part is cut in two at some k by finding the k-wing. That is done if its index does not fit, or if two
threads can then each peel a half. A range of one number needs no index, so the cutting always ends.
Until its part is peeled, an edge holds the start of that part's range in place of its wing number.
"""

import dataclasses
from typing import NamedTuple

import numpy as np

from ... import _engine
from ..._engine import _groups
from ..._engine._native import Ranks
from ..._utils.progress import part_of
from ..._utils.threads import map_on_threads
from ..._utils.types import Counts, Report
from .peeling import Flags, Peeling

# A cut takes a few counts. With fewer steps than these, that is longer than a second thread saves.
_STEPS_WORTH_A_CUT = 1 << 22
_STEPS_PER_EDGE_WORTH_A_CUT = 12
# Of the least budget, a part's other arrays leave this to its index.
_INDEX_BYTES_PER_EDGE = 28


class Part(NamedTuple):
    low: int
    high: int  # One past the highest wing number that it may hold.


def fill_wings(peeling: Peeling, wings: Counts, report: Report | None = None) -> None:
    """Write the wing numbers into an array of zeros."""
    _peel_in_parts(peeling, wings, Part(0, 2 * len(wings)), report)


def _peel_in_parts(peeling: Peeling, wings: Counts, whole: Part, report: Report | None) -> None:
    parts, done, edges = [whole], 0.0, max(int(np.count_nonzero(wings == whole.low)), 1)
    while parts:
        part = parts.pop()
        share = int(np.count_nonzero(wings == part.low)) / edges
        part_report = part_of(report, done, share)
        is_settled = share == 0 or part.high - part.low == 1
        cut = None if is_settled else _peel_or_choose_cut(peeling, wings, part, part_report)
        if cut is not None:
            halves, in_wing = cut
            shrink_to_wing(peeling, in_wing, halves[1].low, part_of(report, done, 0))
            wings[in_wing & (wings == part.low)] = halves[1].low
            del cut, in_wing
            if not _can_fork(peeling):
                parts += halves
                continue
            _peel_side_by_side(peeling, wings, halves, part_report)
        done += share


def _can_fork(peeling: Peeling) -> bool:
    """A second peeling needs arrays of its own, and those must not crowd out the indexes."""
    return peeling.threads > 1 and peeling.spare_bytes > 4 * peeling.least_bytes


def _peel_side_by_side(peeling: Peeling, wings: Counts, halves: list[Part], report: Report | None) -> None:
    """Each half writes only its own edges, and those stay in its range, so the other is not disturbed."""
    spare_bytes = (peeling.spare_bytes - peeling.least_bytes) // 2

    def peel_half(number: int, half_report: Report) -> None:
        half = dataclasses.replace(peeling, threads=(peeling.threads + number) // 2, spare_bytes=spare_bytes)
        _peel_in_parts(half, wings, halves[number], half_report)

    map_on_threads(peel_half, [0, 1], 2, report)


def _peel_or_choose_cut(
    peeling: Peeling, wings: Counts, part: Part, report: Report | None
) -> tuple[list[Part], Flags] | None:
    """Write a part's wing numbers. Or else return its halves, and the edges that may be in the upper wing."""
    chosen = wings >= part.low
    is_open = wings[chosen] == part.low
    graph = peeling.graph if chosen.all() else peeling.keep(chosen, part_of(report, 0, 0))
    resources = peeling.for_counting()
    if resources.ranks_of is not graph:
        resources = resources.with_ranks(graph, Ranks(True))
    cycles = np.zeros(graph.num_edges, np.int64)
    counting = _engine.plan(graph, "edge", resources, part_of(report, 0, 0))
    counting.run(cycles)
    least, most = int(cycles.min(where=is_open, initial=2**62)), int(cycles.max(where=is_open, initial=0))
    steps = counting.plan["steps_per_edge"]
    is_large = (
        steps >= _STEPS_PER_EDGE_WORTH_A_CUT and steps * np.count_nonzero(is_open) >= _STEPS_WORTH_A_CUT
    )
    high = min(part.high, most + 1)
    k = min(max(min(_guess_middle(cycles[is_open]), (least + high) // 2), least + 1), high - 1)
    may_be_above = cycles >= k
    # Edges that are all in the same number of cycles go in one batch, at that level.
    is_peeled = least == most
    if not is_peeled and not (is_large and _can_fork(peeling)):
        # The other arrays shrink with the graph that is left.
        room = peeling.spare_bytes + _INDEX_BYTES_PER_EDGE * (2 * len(wings) - graph.num_edges)
        work = _engine.plan_whole(graph, "edge", resources, peeling.threads, report)
        work.revise(copy_room=4 * graph.num_edges * _can_fork(peeling))
        is_peeled = work.peel_wings(cycles, is_open.view(np.uint8), part.low, room)
    if is_peeled:
        chosen[chosen] = is_open
        wings[chosen] = cycles[is_open]
        return None
    chosen[chosen] = may_be_above
    return [Part(part.low, k), Part(k, high)], chosen


def _guess_middle(cycles: Counts) -> int:
    """Guess the wing number that halves the work. A wrong guess costs only time.

    An edge's work grows a little more slowly than its count. The guess lies well below the middle of that
    work, since the edges below a count take many others with them, and the lower half walks the whole graph.
    """
    sample = np.sort(cycles[:: len(cycles) // 8192 + 1])
    work = np.cumsum(sample**0.75)
    return int(sample[work.searchsorted(work[-1] / 8)])


def shrink_to_wing(peeling: Peeling, kept: Flags, k: int, report: Report | None = None) -> None:
    """Clear the flags of the edges that are not in the k-wing of the kept ones."""
    is_done, done = k == 0, 0.0
    while not is_done and kept.any():
        # Nothing says how many rounds are left, so each is reported as a fixed part of what remains.
        share = (1 - done) / 4
        entry_edges = np.empty(2 * np.count_nonzero(kept), np.uint32)
        graph = peeling.keep(kept, part_of(report, done, 0), entry_edges)
        cycles, most_steps = peeling.count(graph, "edge", part_of(report, done, share))
        done += share
        call = peeling.call(graph, part_of(report, done, 0))
        is_done = _groups.peel_to_k_wing(call, entry_edges, cycles, k, most_steps)
        kept[kept] = cycles >= k
        del graph, entry_edges, cycles, call
