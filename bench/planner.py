"""Fit the costs that the engine's planner uses, and judge its choices. Run it on an idle machine.

fit      time each strategy on each shape, and rewrite fourcycle/_engine/plan/fitted_costs.hpp
regret   the time of the planner's choice over that of the best forced one
budgets  how much slower a count of a mapped graph gets when its budget is doubled

Each command takes the generated graphs of shapes.py, and any graph files that are named.
Fitting needs SciPy, and the package must be built again afterwards.
"""

import argparse
import contextlib
import os
import re
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
from shapes import SHAPES

import fourcycle as fc
from fourcycle import _engine
from fourcycle._utils.resources import Resources

COSTS_FILE = Path(__file__).resolve().parent.parent / "fourcycle/_engine/plan/fitted_costs.hpp"
MODES = ("total", "vertex", "edge")
PATHS = _engine.SIMD_PATHS[: _engine._native.BEST_PATH + 1]
# In the order of `Shape::amounts` in plan/costs.hpp.
TERMS = ("skipped", "row", "uneven", "entry", "uneven", "far", "cold", "step", "far", "cold")
# Counting in place is not timed where it is sure to lose by far.
MOST_STEPS_PER_ENTRY = 12
LEAST_STEP_COST = 0.2  # In nanoseconds.
PENALTY = 0.004  # For each nanosecond of a cost, against errors that are fractions of a time.
WEIGHT_OF_DIFFERENCES = 3
FITTING_ROUNDS = 4


class Way(NamedTuple):
    strategy: str = "any"
    hub_blocks: int = -1


class Timing(NamedTuple):
    seconds: float
    way: Way  # The one that was taken.
    amounts: list  # Of each term outside hub blocks, and then of each term in them.


def graphs(options):
    for name, make in SHAPES.items():
        if options.only in name:
            yield name, make()
    for path in options.graphs:
        yield path.name.partition(".")[0], fc.read(path)


def time_once(graph, mode, way, resources):
    overrides = _engine.Overrides(hub_blocks=way.hub_blocks, tiny_slices=False)
    started = time.perf_counter()
    out = np.zeros({"total": 0, "vertex": graph.num_vertices, "edge": graph.num_edges}[mode], np.int64)
    work = _engine.plan(graph, mode, way.strategy, resources, overrides=overrides)
    hub_blocks = work.run(out, None, 0, graph.num_vertices)[-1]
    seconds = time.perf_counter() - started
    outside, inside = work.amounts()
    return Timing(seconds, Way(_engine.STRATEGIES[work.strategy], hub_blocks), outside + inside)


def time_in_turn(graph, mode, ways, options):
    """Return the best timing of each way. They take turns, so that a slow moment hits all alike."""
    resources = Resources(threads=options.threads)
    rounds = [[time_once(graph, mode, way, resources) for way in ways] for _ in range(options.runs)]
    return [min(timings) for timings in zip(*rounds, strict=True)]


def ways_in_place(graph):
    degrees = np.diff(graph.indptr).astype(float)
    steps = {"flat": degrees @ degrees, "in place": fc.stats(graph)["average_degeneracy"] * graph.num_edges}
    return [Way(name) for name in steps if steps[name] <= MOST_STEPS_PER_ENTRY * len(graph.indices)]


def ranked_ways(graph):
    """Try more hub blocks only on graphs with enough wedges for them."""
    degeneracy = fc.stats(graph)["average_degeneracy"]
    return [Way("ranked", blocks) for blocks in (0, 1, 2, 4, 8) if blocks <= 1 + degeneracy / 20]


def fit(options):
    measured = {mode: [] for mode in MODES}
    for name, graph in graphs(options):
        print(name, flush=True)
        unranked, blocks = ways_in_place(graph), ranked_ways(graph)
        for mode in MODES:
            timings = {t.way.strategy: [t] for t in time_in_turn(graph, mode, unranked, options)}
            for path in reversed(PATHS):
                os.environ["FOURCYCLE_SIMD"] = path
                timings[path] = time_in_turn(graph, mode, blocks, options)
            measured[mode].append(timings)
    costs = {mode: fit_mode(mode, measured[mode]) for mode in MODES}
    if len(PATHS) < len(_engine.SIMD_PATHS):
        costs = {mode: in_present_units(mode, costs[mode], measured[mode]) for mode in MODES}
    write_costs(cost_tables(costs))


def in_present_units(mode, costs, measured):
    """Scale new costs to the machine of the tables that stay, so that the planner can compare the two."""
    path = PATHS[-1]
    table = COSTS_FILE.read_text().partition(f"k{path.title()}Costs")[2].partition("\n};")[0]
    lines = "".join(line for line in table.splitlines() if f"// {mode}," in line)
    present = np.array(re.findall(r"\d+\.\d+", lines), float)
    amounts = np.array([min(timings[path]).amounts for timings in measured])
    scale = np.median((amounts @ present) / (amounts @ costs[path]))
    return {kernel: scale * kernel_costs for kernel, kernel_costs in costs.items()}


def fit_mode(mode, measured):
    """Return the costs of each kernel. `measured` has the timings of each kernel on each graph.

    Only the ratios between the ways on one graph matter, and a shared machine is slower at some moments
    than at others. So each graph gets a pace of its own, which is fitted in turn with the costs.
    """
    paces = np.ones(len(measured))
    for _ in range(FITTING_ROUNDS):
        costs = {}
        for kernel in ("flat", "in place", *PATHS):
            groups = [
                (timings[kernel], pace)
                for timings, pace in zip(measured, paces, strict=True)
                if kernel in timings
            ]
            costs[kernel] = fit_kernel(mode, groups)
        paces = np.array([pace_of(timings, costs) for timings in measured])
        paces /= np.median(paces)
    return costs


def pace_of(timings, costs):
    ratios = [t.seconds * 1e9 / (costs[kernel] @ t.amounts) for kernel in timings for t in timings[kernel]]
    return np.median(ratios)


def fit_kernel(mode, groups):
    """Find the costs with the least relative error."""
    from scipy.optimize import lsq_linear

    rows, targets = [], []
    for timings, pace in groups:
        best = min(timings)
        rows.append(np.array(best.amounts) * pace / (best.seconds * 1e9))
        targets.append(1)
        # Whether one more block pays is a matter of differences on one graph, so those count for more.
        for timing in timings:
            weight = WEIGHT_OF_DIFFERENCES / timing.seconds
            rows.append(np.subtract(timing.amounts, best.amounts) * pace * weight / 1e9)
            targets.append((timing.seconds - best.seconds) * weight)
    # A small penalty on each cost keeps a term that few graphs exercise from explaining their noise.
    size = 2 * len(TERMS)
    rows.extend(PENALTY * np.eye(size))
    targets.extend([0] * size)

    least, most = np.zeros(size), np.full(size, np.inf)
    # No step is free, or a graph with many would be given to the wrong strategy.
    least[TERMS.index("step")] = LEAST_STEP_COST
    # Hub blocks visit single wedges only for edge counts, and then from the cache.
    first_absent = len(TERMS) + TERMS.index("step") + (mode == "edge")
    most[first_absent:] = 1e-9
    return lsq_linear(np.array(rows), targets, bounds=(least, most), method="bvls").x.clip(0)


def cost_tables(costs):
    """Arrange the costs as the header has them."""
    outside, inside = slice(len(TERMS)), slice(len(TERMS), None)
    tables = {
        "CostsByMode<InPlaceCosts> kInPlaceCosts": {
            mode: {"flat": costs[mode]["flat"][outside], "ordered": costs[mode]["in place"][outside]}
            for mode in MODES
        }
    }
    for path in PATHS:
        tables[f"PathCosts k{path.title()}Costs"] = {
            mode: {"walk": costs[mode][path][outside], "hub block": costs[mode][path][inside]}
            for mode in MODES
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


def describe(way):
    return f"ranked, {way.hub_blocks} block(s)" if way.strategy == "ranked" else way.strategy


def regret(options):
    print("| Graph | " + " | ".join(MODES) + " |\n|---|---|---|---|")
    worst = 0
    for name, graph in graphs(options):
        ways, cells = [Way(), *ways_in_place(graph), *ranked_ways(graph)], []
        for mode in MODES:
            chosen, *forced = time_in_turn(graph, mode, ways, options)
            best = min(forced)
            # Two timings of the same way differ by noise alone.
            seconds = min(timing.seconds for timing in [chosen, *forced] if timing.way == chosen.way)
            ratio = max(seconds / best.seconds, 1)
            worst = max(worst, ratio)
            instead = f" for {describe(best.way)}" if ratio > 1 else ""
            cells.append(f"{ratio:.2f} ({describe(chosen.way)}{instead})")
        print(f"| {name} | " + " | ".join(cells) + " |", flush=True)
    print(f"The worst regret is {worst:.2f}.")


def budgets(options):
    worst = 0
    for name, graph in graphs(options):
        with tempfile.TemporaryDirectory() as folder:
            graph.save(Path(folder) / "graph.fcg")
            mapped = fc.read(Path(folder) / "graph.fcg")
            ratios = [worst_doubling(mapped, mode, options) for mode in MODES]
            del mapped
        worst = max(worst, *ratios)
        print(f"{name}: " + ", ".join(f"{ratio:.2f}" for ratio in ratios), flush=True)
    print(f"Twice the budget took at most {worst:.2f} times as long.")


def worst_doubling(graph, mode, options):
    """Double the budget from the least, one counter for each vertex, until it is ample."""
    limits, budget = [], 4 * graph.num_vertices
    while budget < max(8 * graph.indices.nbytes, 1 << 28):
        resources = Resources(threads=options.threads, max_memory=budget)
        with contextlib.suppress(MemoryError):
            _engine.plan(graph, mode, "any", resources)
            limits.append(resources)
        budget *= 2
    # The budgets take turns, so that a slow moment hits all alike.
    rounds = [[time_once(graph, mode, Way(), limit).seconds for limit in limits] for _ in range(options.runs)]
    seconds = np.min(rounds, axis=0)
    return max(np.divide(seconds[1:], seconds[:-1]))


def main():
    commands = {command.__name__: command for command in (fit, regret, budgets)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("command", choices=commands)
    parser.add_argument("graphs", nargs="*", type=Path, help="graph files to add to the generated ones")
    parser.add_argument("--only", default="", help="only the generated graphs with this in their name")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    commands[options.command](options)


if __name__ == "__main__":
    main()
