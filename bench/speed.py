"""Time the engine beside the paper's Algorithms 1, 3 and 4 in plain C++, and compare the answers.

engine   speed-ups on one and two threads and on each SIMD path, for files or for generated graphs
listing  `iter_cycles` on one thread and on two

Both clocks start at the same CSR arrays, so all preparation counts. paper_in_cpp.py builds the C++.
"""

import argparse
import itertools
import math
import os
import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
from paper_in_cpp import FUNCTIONS, build_cpp, run_cpp

import fourcycle as fc
from fourcycle._engine import SIMD_PATHS


def timed(function, *arguments, **options):
    started = time.perf_counter()
    result = function(*arguments, **options)
    return time.perf_counter() - started, result


def load(paths):
    """Yield graphs in ordinary memory, as the C++ would have them."""
    files = [sorted(path.iterdir()) if path.is_dir() else [path] for path in paths]
    for path in itertools.chain(*files):
        graph = fc.read(path)
        yield path.name.partition(".")[0], fc.Graph.from_csr(graph.indptr.copy(), graph.indices.copy())
    if not paths:
        yield "grid 2^14 x 2^7", fc.generators.grid(2**14, 2**7)
        yield "uniform, degree 4", fc.generators.chung_lu(10**6, 2 * 10**6, exponent=math.inf)
        yield "uniform, degree 40", fc.generators.chung_lu(50_000, 10**6, exponent=math.inf)
        yield "star", fc.Graph.from_biadjacency(np.ones((1, 2 * 10**6), bool))
        yield "K(2, n)", fc.Graph.from_biadjacency(np.ones((2, 10**6), bool))


def speed_ups(library, graph, mode, settings, runs):
    """Return the C++'s median time, and each setting's median speed-up over the run beside it."""
    times, ratios = [], {name: [] for name in settings}
    for _ in range(runs):
        theirs, expected = timed(run_cpp, library, graph, mode, "array")
        times.append(theirs)
        for name, (threads, path) in settings.items():
            os.environ["FOURCYCLE_SIMD"] = path
            ours, found = timed(FUNCTIONS[mode], graph, threads=threads)
            assert np.array_equal(found, expected), (mode, name)
            ratios[name].append(theirs / ours)
    return statistics.median(times), {name: statistics.median(values) for name, values in ratios.items()}


def engine(options):
    best = fc.build_info()["simd"]
    settings = {"1 thread": (1, best), "2 threads": (2, best)}
    if not options.no_paths:
        settings |= {path: (1, path) for path in reversed(SIMD_PATHS[: SIMD_PATHS.index(best)])}
    graphs, results = dict(load(options.graphs)), {}
    with tempfile.TemporaryDirectory() as folder:
        library = build_cpp(Path(folder))
        for mode in FUNCTIONS:
            print(
                f"\n| {mode} | C++, ms |",
                " | ".join(settings),
                "|\n|---" + "|---" * (len(settings) + 1) + "|",
            )
            for name, graph in graphs.items():
                seconds, results[mode, name] = speed_ups(library, graph, mode, settings, options.runs)
                cells = (f"{ratio:.1f}" for ratio in results[mode, name].values())
                print(f"| {name} | {seconds * 1000:.0f} |", " | ".join(cells), "|", flush=True)
            means = (statistics.geometric_mean(results[mode, g][name] for g in graphs) for name in settings)
            print("| geometric mean | |", " | ".join(f"{mean:.1f}" for mean in means), "|")
    if options.chart:
        draw(results, list(graphs), options.chart)


def draw(results, names, path):
    import matplotlib.pyplot as plt

    figure, panels = plt.subplots(
        1, 3, figsize=(10, 1.4 + 0.34 * len(names)), sharey=True, layout="constrained"
    )
    names = sorted(names, key=lambda name: results["total", name]["1 thread"])
    titles = {"total": "Total", "vertex": "Per vertex", "edge": "Per edge"}
    for panel, (mode, title) in zip(panels, titles.items(), strict=True):
        for shift, setting, colour in [(0.2, "1 thread", "#8fb8de"), (-0.2, "2 threads", "#1f5fa8")]:
            ratios = [results[mode, name][setting] for name in names]
            bars = panel.barh(np.arange(len(names)) + shift, ratios, 0.4, color=colour, label=setting)
            panel.bar_label(bars, fmt="%.1f", padding=2, fontsize=8)
        panel.axvline(1, color="0.3", linewidth=0.8)
        panel.set(title=title, yticks=range(len(names)), yticklabels=names, xmargin=0.15)
        panel.spines[["top", "right"]].set_visible(False)
    panels[-1].legend(loc="lower right", frameon=False)
    figure.supxlabel("Times faster than the paper's algorithms in C++", fontsize=11)
    figure.savefig(path, dpi=100)


def listing(options):
    def listed(graph, size, threads):
        return sum(len(batch) for batch in fc.iter_cycles(graph, batch_size=size, threads=threads))

    for name, graph in load(options.graphs):
        cycles = fc.count(graph)
        for size in (2**16, 2**20):
            runs = [[timed(listed, graph, size, threads) for threads in (1, 2)] for _ in range(options.runs)]
            assert {cycles for run in runs for _, cycles in run} == {cycles}
            one, two = np.min(runs, axis=0)[:, 0]
            print(f"{name}: {cycles:,} cycles, {size:,} at a time: {one:.3f} s, {one / two:.2f}x on two")


def main():
    checks = {check.__name__: check for check in (engine, listing)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("check", choices=checks)
    parser.add_argument(
        "graphs", nargs="*", type=Path, help="files or folders (default: generated flat graphs)"
    )
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--no-paths", action="store_true", help="engine: leave out the slower SIMD paths")
    parser.add_argument("--chart", type=Path, help="engine: draw the speed-ups in this image")
    options = parser.parse_args()
    checks[options.check](options)


if __name__ == "__main__":
    main()
