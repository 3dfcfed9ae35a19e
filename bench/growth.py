"""Show how the time of a peeling grows on shapes that invite quadratic work: chains, and chains with hubs.

Each row gives the time at ten times the edges over that at the first size, and two threads over one.
"""

import argparse
import timeit
from functools import partial

import numpy as np

import fourcycle as fc


def band(n, hubs):
    """Each left vertex shares two neighbours with the next, some of which are hubs."""
    left = np.arange(n)
    right = [np.full(n, hub) if hub < hubs else left + hub for hub in range(3)]
    return fc.Graph.from_edges(np.tile(left, 3), np.concatenate(right), bipartite=True)


def fans(n, hubs):
    """A path, with hubs that are joined to all of it."""
    path = np.arange(n)
    spokes = [(np.full(n, n + 1 + hub), path) for hub in range(hubs)]
    return fc.Graph.from_edges(*np.hstack([(path, path + 1), *spokes]))


def strip(n):
    return fc.generators.grid(4, n // 2)


two_wing = partial(fc.k_wing, k=2)
CASES = {
    "tips of a band": (fc.tip_numbers, partial(band, hubs=0)),
    "tips of a band with a hub": (fc.tip_numbers, partial(band, hubs=1)),
    "wings of a fan": (fc.wing_numbers, partial(fans, hubs=1)),
    "wings of two fans": (fc.wing_numbers, partial(fans, hubs=2)),
    "wings of a strip": (fc.wing_numbers, strip),
    "2-wing of a fan": (two_wing, partial(fans, hubs=1)),
    "2-wing of a strip": (two_wing, strip),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--size", type=int, default=100_000, help="the length of the shorter chain")
    options = parser.parse_args()
    print("| Case | Longer chain, s | Growth | Two threads |\n|---|--:|--:|--:|")
    for name, (function, make) in CASES.items():
        short, long = make(options.size), make(10 * options.size)
        calls = [
            partial(function, graph, threads=threads) for graph, threads in [(short, 1), (long, 1), (long, 2)]
        ]
        first, second, threaded = np.min(
            [[timeit.timeit(call, number=1) for call in calls] for _ in range(3)], axis=0
        )
        print(f"| {name} | {second:.2f} | {second / first:.1f} | {threaded / second:.2f} |", flush=True)


if __name__ == "__main__":
    main()
