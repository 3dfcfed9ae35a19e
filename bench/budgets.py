"""Measure the peak memory of each function under a budget, each in a fresh process. Linux only, for /proc.

Each gets the least budget that it accepts, and then three times that. The peak leaves out the result.
"""

import argparse
import ctypes
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from scale import MIB, resident

import fourcycle as fc

ONE_SET = {
    "count": {},
    "count_per_vertex": {},
    "count_per_edge": {"induced": True},
    "square_clustering": {},
    "robins_alexander_clustering": {},
    "stats": {},
    "vertex_orbits": {},
    "edge_orbits": {},
    "wing_numbers": {},
    "k_wing": {"k": 5},
    "group_table": {},
    "pair_table": {"top": 100_000},
    "cycle_table": {"limit": 1000},
    "vertex_table": {"measures": ["cycles", "induced", "orbits"], "top": 5},
    "edge_table": {"measures": ["cycles", "induced", "orbits"], "top": 5},
    "estimate": {"seed": 0},
    "girth": {},
    "count, 6": {"length": 6},
    "count_per_vertex, 5": {"length": 5},
    "count_per_edge, 5": {"length": 5},
    "cycle_table, 7": {"length": 7, "limit": 1000},
    "rewire": {"seed": 0},
    "significance": {"samples": 2, "seed": 0},
}
TWO_SIDES = {"count_per_edge": {}, "tip_numbers": {}, "edge_table": {"measures": "orbits", "top": 5}}


def make_graph(edges, has_sides):
    graph = fc.generators.chung_lu(edges // 10, edges, exponent=2.8)
    return fc.Graph.from_edges(*graph.edges().T, bipartite=True) if has_sides else graph


def bytes_of(result):
    if isinstance(result, fc.Graph):
        return result.indptr.nbytes + result.indices.nbytes
    return result.memory_usage().sum() if hasattr(result, "memory_usage") else getattr(result, "nbytes", 0)


def measure_here(name, options, edges, has_sides, budget):
    """Return the peak and the time, or else the budget that the function asks for."""
    function = getattr(fc, name.partition(",")[0])
    function(make_graph(3000, has_sides), **options)  # This loads the code, which is no working memory.
    graph = make_graph(edges, has_sides)
    ctypes.CDLL(None).malloc_trim(0)  # Otherwise the function could reuse freed memory unseen.
    Path("/proc/self/clear_refs").write_text("5")
    before, started = resident("VmRSS"), time.perf_counter()
    try:
        result = function(graph, max_memory=budget, **options)
    except MemoryError as refusal:
        return refusal.needed
    return resident("VmHWM") - before - bytes_of(result), time.perf_counter() - started


def measure(*arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(measure_here, *arguments).result()


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--edges", type=int, default=2_000_000)
    parser.add_argument("--only", default="", help="only the functions with this in their name")
    options = parser.parse_args()
    for has_sides, functions in [(False, ONE_SET), (True, TWO_SIDES)]:
        for name in filter(lambda name: options.only in name, functions):
            given, budget = (name, functions[name], options.edges, has_sides), 1
            while np.isscalar(found := measure(*given, budget)):
                budget = found
            runs = {budget: found, 3 * budget: measure(*given, 3 * budget)}
            cells = (
                f"{peak / MIB:6.1f} of {size / MIB:6.1f} MiB, {seconds:5.1f} s"
                for size, (peak, seconds) in runs.items()
            )
            print(f"{name + ', two sides' * has_sides:28}", *cells, sep=" | ", flush=True)


if __name__ == "__main__":
    main()
