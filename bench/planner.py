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
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
from cost_model import PATHS, cost_tables, fit_costs, in_present_units, write_costs
from shapes import SHAPES

import fourcycle as fc
from fourcycle import _engine
from fourcycle._utils.resources import Resources

MODES = ("total", "vertex", "edge")
# Counting in place is not timed where it is sure to lose by far.
MOST_STEPS_PER_ENTRY = 12


class Way(NamedTuple):
    strategy: str = "any"
    hub_blocks: int = -1
    path: str = PATHS[-1]

    @property
    def kernel(self):
        """The name of the costs that apply."""
        return self.path if self.strategy == "ranked" else self.strategy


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
    os.environ["FOURCYCLE_SIMD"] = way.path
    started = time.perf_counter()
    out = np.zeros({"total": 0, "vertex": graph.num_vertices, "edge": graph.num_edges}[mode], np.int64)
    work = _engine.plan(graph, mode, way.strategy, resources, overrides=overrides)
    hub_blocks = work.run(out, None, 0, graph.num_vertices)[-1]
    seconds = time.perf_counter() - started
    outside, inside = work.amounts()
    return Timing(seconds, Way(_engine.STRATEGIES[work.strategy], hub_blocks, way.path), outside + inside)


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


def measure(options):
    """Return, for each mode and each graph, the timings of all the ways."""
    measured = {mode: [] for mode in MODES}
    for name, graph in graphs(options):
        print(name, flush=True)
        ways = ways_in_place(graph) + [
            way._replace(path=path) for way in ranked_ways(graph) for path in PATHS
        ]
        for mode in MODES:
            measured[mode].append(time_in_turn(graph, mode, ways, options))
    return measured


def fit(options):
    measured = measure(options)
    costs = {mode: fit_costs(mode, measured[mode]) for mode in MODES}
    if len(PATHS) < len(_engine.SIMD_PATHS):
        costs = {mode: in_present_units(mode, costs[mode], measured[mode]) for mode in MODES}
    write_costs(cost_tables(costs))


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
