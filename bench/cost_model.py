"""Fit the planner's costs to timings, and write them to the engine's header. planner.py takes the timings."""

import itertools
import re
from pathlib import Path

import numpy as np

from fourcycle import _engine

COSTS_FILE = Path(__file__).resolve().parent.parent / "fourcycle/_engine/plan/fitted_costs.hpp"
PATHS = _engine.SIMD_PATHS[: _engine._native.BEST_PATH + 1]
KERNELS = ("flat", "in place", *PATHS)
# In the order of `Shape::amounts` in plan/costs.hpp.
TERMS = ("skipped", "row", "uneven", "entry", "uneven", "far", "cold", "step", "far", "cold")
LEAST_STEP_COST = 0.2  # In nanoseconds.
# Each weight is against an error in the logarithm of the ratio between two strategies.
WEIGHT_OF_TIMES = 0.15
WEIGHT_OF_HUB_BLOCKS = 2
WEIGHT_OF_A_NANOSECOND = 0.002


def fit_costs(mode, measured):
    """Return the costs of each kernel. `measured` has, for each graph, the timings of all its ways.

    A choice depends only on the ratios between the ways on one graph, so those are what is fitted.
    """
    from scipy.linalg import block_diag
    from scipy.optimize import least_squares

    timings = [timing for on_one_graph in measured for timing in on_one_graph]
    amounts = np.array([np.outer(np.equal(KERNELS, t.way.kernel), t.amounts).ravel() for t in timings])
    nanoseconds = 1e9 * np.array([timing.seconds for timing in timings])
    comparisons = block_diag(*(list(weighted_comparisons(on_one_graph)) for on_one_graph in measured))
    least, most = (np.tile(bound, len(KERNELS)) for bound in bounds(mode))

    def errors(costs):
        # The small penalty on each cost keeps a term that few graphs exercise from explaining their noise.
        return np.append(comparisons @ np.log(amounts @ costs / nanoseconds), WEIGHT_OF_A_NANOSECOND * costs)

    costs = least_squares(errors, np.clip(1, least, most), bounds=(least, most)).x
    return dict(zip(KERNELS, costs.reshape(len(KERNELS), -1), strict=True))


def weighted_comparisons(timings):
    """Yield the rows of a matrix that turns the errors of one graph's timings into those that matter."""
    unit = np.eye(len(timings))

    def compare(one, other):
        # A way that loses by far need not be predicted well.
        closeness = min(one, other).seconds / max(one, other).seconds
        return closeness**0.5 * (unit[timings.index(one)] - unit[timings.index(other)])

    yield from WEIGHT_OF_TIMES * unit
    in_place = [timing for timing in timings if timing.way.strategy != "ranked"]
    for path in PATHS:
        ranked = [timing for timing in timings if timing.way.kernel == path]
        # The planner leaves hub blocks out when it compares strategies.
        best, *others = sorted([ranked[0], *in_place])
        yield from (compare(best, other) for other in others)
        yield from (WEIGHT_OF_HUB_BLOCKS * compare(*pair) for pair in itertools.pairwise(ranked))


def bounds(mode):
    """Return the least and the greatest costs of one kernel: outside hub blocks, and then in them."""
    least, most = np.zeros(2 * len(TERMS)), np.full(2 * len(TERMS), np.inf)
    # No step is free, or a graph with many would be given to the wrong strategy.
    least[TERMS.index("step")] = LEAST_STEP_COST
    # Hub blocks visit single wedges only for edge counts, and then from the cache.
    first_absent = len(TERMS) + TERMS.index("step") + (mode == "edge")
    most[first_absent:] = 1e-9
    return least, most


def in_present_units(mode, costs, measured):
    """Scale new costs to the machine of the tables that stay, so that the planner can compare the two."""
    path = PATHS[-1]
    table = COSTS_FILE.read_text().partition(f"k{path.title()}Costs")[2].partition("\n};")[0]
    lines = "".join(line for line in table.splitlines() if f"// {mode}," in line)
    present = np.array(re.findall(r"\d+\.\d+", lines), float)
    amounts = np.array([min(t for t in timings if t.way.kernel == path).amounts for timings in measured])
    scale = np.median((amounts @ present) / (amounts @ costs[path]))
    return {kernel: scale * kernel_costs for kernel, kernel_costs in costs.items()}


def cost_tables(costs):
    """Arrange the costs as the header has them."""
    outside, inside = slice(len(TERMS)), slice(len(TERMS), None)
    tables = {
        "CostsByMode<InPlaceCosts> kInPlaceCosts": {
            mode: {"flat": costs[mode]["flat"][outside], "ordered": costs[mode]["in place"][outside]}
            for mode in costs
        }
    }
    for path in PATHS:
        tables[f"PathCosts k{path.title()}Costs"] = {
            mode: {"walk": costs[mode][path][outside], "hub block": costs[mode][path][inside]}
            for mode in costs
        }
    return tables


def write_costs(tables):
    """Replace these tables in the header. Those of the paths that this processor lacks stay."""
    text = COSTS_FILE.read_text()
    heading = "    //" + "".join(f"{term:>8}" for term in TERMS)[1:]
    for declaration, modes in tables.items():
        lines = [heading]
        for mode, pair in modes.items():
            for (way, costs), opening, closing in zip(
                pair.items(), ["{{", " {"], ["}, ", "}},"], strict=True
            ):
                numbers = ",".join(f"{abs(cost):7.2f}" for cost in costs)
                lines.append(f"    {opening}{numbers}{closing}  // {mode}, {way}")
        before, start, rest = text.partition(f"constexpr {declaration} = {{\n")
        text = before + start + "\n".join(lines) + rest[rest.index("\n};") :]
    COSTS_FILE.write_text(text)
