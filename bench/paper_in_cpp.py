"""Time each of the paper's Cython kernels beside the same in plain C++, and compare their answers.

Ratios above 1 mean that the Cython kernel is faster. The C++ is compiled with $CXX, and needs the
package's build requirements: pip install -U --no-deps setuptools Cython cmeel-boost==1.82.0
"""

import argparse
import ctypes
import os
import runpy
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import fourcycle as fc

HERE = Path(__file__).resolve().parent
METHODS = ["array", "sorted", "boost_flat", "boost", "std"]
FUNCTIONS = {"total": fc.count, "vertex": fc.count_per_vertex, "edge": fc.count_per_edge}


def build_cpp(folder):
    boost = runpy.run_path(str(HERE.parent / "setup.py"))["boost_include_dir"]()
    compiler, flags = os.environ.get("CXX", "c++"), ["-std=c++11", "-O3", "-DNDEBUG", "-fPIC", f"-I{boost}"]
    subprocess.run([compiler, *flags, "-c", HERE / "paper_in_cpp.cpp", "-o", folder / "paper.o"], check=True)
    subprocess.run([compiler, "-shared", folder / "paper.o", "-o", folder / "paper.so"], check=True)
    library = ctypes.CDLL(str(folder / "paper.so"))
    version, wanted = library.boost_version(), fc.build_info()["boost"]
    if f"{version // 100000}.{version // 100 % 1000}.{version % 100}" != wanted:
        sys.exit(f"fourcycle was built with Boost {wanted}: point BOOST_INCLUDEDIR at that version")
    return library


def run_cpp(library, graph, mode, method):
    out = np.zeros({"total": 1, "vertex": graph.num_vertices, "edge": graph.num_edges}[mode], np.int64)
    pointers = [ctypes.c_void_p(array.ctypes.data) for array in (graph.indptr, graph.indices, out)]
    library.count(
        method.encode(), list(FUNCTIONS).index(mode), ctypes.c_uint32(graph.num_vertices), *pointers
    )
    return int(out[0]) if mode == "total" else out


def speed_ratio(library, graph, mode, method, runs):
    """Return the best CPU time of the C++ over the kernel's, from alternating runs."""
    theirs, ours = [], []
    for _ in range(runs):
        started = time.thread_time()
        expected = run_cpp(library, graph, mode, method)
        between = time.thread_time()
        found = FUNCTIONS[mode](graph, method=method)
        ours.append(time.thread_time() - between)
        theirs.append(between - started)
        if not np.array_equal(found, expected):
            sys.exit(f"the {mode} counts of {method} differ from those of the C++")
    return min(theirs) / min(ours)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="*", type=Path, help="graph files (default: two generated graphs)")
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=METHODS)
    parser.add_argument("--modes", nargs="+", choices=FUNCTIONS, default=list(FUNCTIONS))
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()

    graphs = {path.name.partition(".")[0]: fc.read(path) for path in options.graphs}
    graphs = graphs or {"grid": fc.generators.grid(4096, 128), "kronecker": fc.generators.kronecker(13)}
    if any(graph.indptr.itemsize != 4 for graph in graphs.values()):
        sys.exit("the C++ takes 32-bit offsets only")
    with tempfile.TemporaryDirectory() as folder:
        library = build_cpp(Path(folder))
        print(f"{'':17}  mean", *(f"{name:>5}" for name in graphs), sep="  ")
        for method in options.methods:
            for mode in options.modes:
                ratios = [
                    speed_ratio(library, graph, mode, method, options.runs) for graph in graphs.values()
                ]
                cells = (
                    f"{ratio:{max(len(name), 5)}.2f}" for name, ratio in zip(graphs, ratios, strict=True)
                )
                print(
                    f"{method:10} {mode:6} {statistics.geometric_mean(ratios):5.2f}",
                    *cells,
                    sep="  ",
                    flush=True,
                )


if __name__ == "__main__":
    main()
