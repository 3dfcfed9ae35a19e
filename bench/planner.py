"""Fit the costs that the engine's planner uses, and judge its choices. Run it on an idle machine.

fit      time each strategy on each shape, and rewrite fourcycle/_engine/plan/fitted_costs.hpp
regret   the time of the planner's choice over that of the best forced one
budgets  how much slower a count of a mapped graph gets when its budget is doubled

Each command takes the generated graphs of shapes.py, and any graph files that are named.
Fitting needs SciPy, and the package must be built again afterwards.
"""

import argparse
import contextlib
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
from cost_model import fit_costs, write_costs
from shapes import SHAPES

import fourcycle as fc
from fourcycle import _engine
from fourcycle._utils.resources import Resources

MODES = ("total", "vertex", "edge")
# Counting in place is not timed where it is sure to lose by far.
MOST_STEPS_PER_ENTRY = 12


class Timing(NamedTuple):
    seconds: float
    strategy: str  # The one that was taken.
    amounts: list  # Of each term.


def graphs(options):
    for name, make in SHAPES.items():
        if options.only in name:
            yield name, make()
    for path in options.graphs:
        yield path.name.partition(".")[0], fc.read(path)


def time_once(graph, mode, strategy, resources):
    started = time.perf_counter()
    out = np.zeros({"total": 0, "vertex": graph.num_vertices, "edge": graph.num_edges}[mode], np.int64)
    work = _engine.plan(graph, mode, resources, task=_engine.Task(strategy))
    work.run(out)
    return Timing(time.perf_counter() - started, work.plan["strategy"].name, work.amounts())


def time_in_turn(graph, mode, strategies, options):
    """Return the best timing of each strategy. They take turns, so that a slow moment hits all alike."""
    resources = Resources(threads=options.threads)
    rounds = [[time_once(graph, mode, way, resources) for way in strategies] for _ in range(options.runs)]
    return [min(timings) for timings in zip(*rounds, strict=True)]


def worth_timing(graph):
    degrees = np.diff(graph.indptr).astype(float)
    steps = {"flat": degrees @ degrees, "in_place": fc.stats(graph)["average_degeneracy"] * graph.num_edges}
    return [*(name for name in steps if steps[name] <= MOST_STEPS_PER_ENTRY * len(graph.indices)), "ranked"]


def fit(options):
    measured = {mode: [] for mode in MODES}
    for name, graph in graphs(options):
        print(name, flush=True)
        strategies = worth_timing(graph)
        for mode in MODES:
            measured[mode].append(time_in_turn(graph, mode, strategies, options))
    write_costs({mode: fit_costs(measured[mode]) for mode in MODES})


def regret(options):
    print("| Graph | " + " | ".join(MODES) + " |\n|---|---|---|---|")
    ratios = []
    for name, graph in graphs(options):
        strategies, cells = worth_timing(graph), []
        for mode in MODES:
            chosen = _engine.plan(graph, mode, Resources(threads=options.threads)).plan["strategy"].name
            timings = time_in_turn(graph, mode, dict.fromkeys([chosen, *strategies]), options)
            ratios.append(timings[0].seconds / min(timings).seconds)
            instead = f" for {min(timings).strategy}" if ratios[-1] > 1 else ""
            cells.append(f"{ratios[-1]:.2f} ({chosen}{instead})")
        print(f"| {name} | " + " | ".join(cells) + " |", flush=True)
    above = sum(ratio > 1.1 for ratio in ratios)
    print(f"Of {len(ratios)} cases, {above} are above 1.1. The worst is {max(ratios):.2f}.")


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
            _engine.plan(graph, mode, resources)
            limits.append(resources)
        budget *= 2
    # The budgets take turns, so that a slow moment hits all alike.
    rounds = [[time_once(graph, mode, "any", limit).seconds for limit in limits] for _ in range(options.runs)]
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
