"""Check the null model and the estimates.

mixing        the mean count of rewired graphs, after more and more swaps for each edge
significance  the time for 100 samples of a graph of 100,000 edges
coverage      how often the 95% interval holds for 100 seeds, and its width over what the spread calls for
speed         the time of an estimate beside that of the count, on kronecker(21)
"""

import argparse
import time
from pathlib import Path

import numpy as np

import fourcycle as fc
from fourcycle._algorithms.randomized import mixing as mixing_chain


def graphs(options):
    for path in options.graphs:
        yield path.name.partition(".")[0], fc.read(path, bipartite=options.bipartite)


def best_time(call, runs=3):
    times = []
    for _ in range(runs):
        started = time.perf_counter()
        call()
        times.append(time.perf_counter() - started)
    return min(times)


def mixing(options):
    """Each mean is given as its distance from the last, in standard deviations of one sample."""
    lengths = (1, 2, 5, 20)
    print(
        "| Graph | Unmixed | " + " | ".join(map(str, lengths[:-1])) + " |\n|---" + "|--:" * len(lengths) + "|"
    )
    for name, graph in graphs(options):
        results = []
        for swaps in lengths:
            mixing_chain.SWAPS_PER_EDGE = swaps
            results.append(fc.significance(graph, samples=options.samples, seed=swaps))
        last = results.pop()
        cells = [f"{last.z:,.0f}", *(f"{(result.mean - last.mean) / last.std:.1f}" for result in results)]
        print(f"| {name} | " + " | ".join(cells) + " |", flush=True)


def significance(options):
    graph = fc.generators.chung_lu(10_000, 104_000)
    print(f"{graph}: {best_time(lambda: fc.significance(graph, seed=0), 2):.2f} s")


def coverage(options):
    print("| Graph | Intervals that hold | Width | Error of the estimate |\n|---|--:|--:|--:|")
    for name, graph in graphs(options):
        exact = fc.count(graph)
        cycles, low, high = np.array([fc.estimate(graph, fraction=0.2, seed=seed) for seed in range(100)]).T
        held, width = (
            ((low <= exact) & (exact <= high)).sum(),
            (high - low).mean() / (2 * 1.96 * cycles.std()),
        )
        print(f"| {name} | {held} | {width:.2f} | {cycles.std() / exact:.1%} |", flush=True)


def speed(options):
    graph = fc.generators.kronecker(21)
    exact, sampled = best_time(lambda: fc.count(graph), 2), best_time(lambda: fc.estimate(graph, seed=0))
    print(f"{graph}: count {exact:.2f} s, estimate {sampled:.2f} s, {sampled / exact:.2f} of it")


def main():
    checks = {check.__name__: check for check in (mixing, significance, coverage, speed)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("check", choices=checks)
    parser.add_argument("graphs", nargs="*", type=Path)
    parser.add_argument("--bipartite", action="store_true")
    parser.add_argument("--samples", type=int, default=30, help="mixing: for each length")
    options = parser.parse_args()
    checks[options.check](options)


if __name__ == "__main__":
    main()
