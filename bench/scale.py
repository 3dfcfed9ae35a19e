"""Time and peak memory of the engine on large graphs. Reads /proc, so it runs on Linux.

sizes    Kronecker and Chung-Lu graphs in memory, beside the paper's algorithms where asked
budget   a mapped graph under a budget of a quarter of its size, against no budget
huge     a file with more than 2^32 CSR entries and a closed-form count (17 GiB of disk)
workers  one Dask worker against two, on the loopback address
"""

import argparse
import logging
import math
import multiprocessing
import re
import tempfile
import time
import zlib
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import fourcycle as fc
from fourcycle import distributed
from fourcycle._store.writer import Writer

COUNTS = {"total": fc.count, "vertex": fc.count_per_vertex, "edge": fc.count_per_edge}
MIB = 2**20


class Run(NamedTuple):
    seconds: float
    peak: int  # Resident bytes above the interpreter, less the result.
    answer: int  # The total, or a checksum of the local counts.
    choice: str


def resident(field: str) -> int:
    return 1024 * int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def measure_here(path: Path, mode: str, in_memory: bool, options: dict[str, Any]) -> Run:
    notes: list[str] = []
    logger = logging.getLogger("fourcycle")
    logger.setLevel(logging.INFO)
    logger.addFilter(lambda record: bool(notes.append(record.getMessage())))
    bare = resident("VmRSS")
    graph = fc.read(path)
    if in_memory:
        graph = fc.Graph.from_csr(graph.indptr.copy(), graph.indices.copy(), validate=False)
        Path("/proc/self/clear_refs").write_text("5")  # Forgets the peak of the copying.
    started = time.perf_counter()
    result: Any = COUNTS[mode](graph, **options)
    seconds = time.perf_counter() - started
    peak = resident("VmHWM") - bare - getattr(result, "nbytes", 0)
    return Run(seconds, peak, result if mode == "total" else zlib.crc32(result), notes[-1])


def measure(path: Path, mode: str, *, in_memory: bool, **options: Any) -> Run:
    """Count in a fresh process, so that its peak is this count's."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(measure_here, path, mode, in_memory, options).result()


def generate(family: str, edges: int, folder: Path) -> tuple[Path, int]:
    """Save a graph of about this many edges, with 10 to 24 for each vertex. Return its CSR's size too."""
    path = folder / f"{family}-{edges}.fcg"
    if not path.exists():
        scale = int(math.log2(edges / 12))
        if family == "kronecker":
            fc.generators.kronecker(scale, edge_factor=math.ceil(1.04 * edges / 2**scale)).save(path)
        else:
            fc.generators.chung_lu(edges // 10, edges).save(path)
    graph = fc.read(path)
    size = graph.indptr.nbytes + graph.indices.nbytes
    print(f"{family}: {graph.num_vertices:,} vertices, {graph.num_edges:,} edges, CSR {size / MIB:,.0f} MiB")
    return path, size


def sizes(options: argparse.Namespace, folder: Path) -> None:
    for edges in options.edges or [10**7, 10**8]:
        for family in options.families:
            path, size = generate(family, edges, folder)
            for mode in options.modes:
                run = measure(path, mode, in_memory=True, threads=options.threads)
                line = f"  {mode:6} {run.seconds:7.2f} s, peak {run.peak / size:.2f} x the CSR"
                if options.paper:
                    paper = measure(path, mode, in_memory=True, method="array")
                    assert paper.answer == run.answer
                    line += f", paper {paper.seconds:.1f} s ({paper.seconds / run.seconds:.1f} x)"
                print(f"{line}; {run.choice}", flush=True)


def budget(options: argparse.Namespace, folder: Path) -> None:
    for edges in options.edges or [4 * 10**7]:
        for family in options.families:
            path, size = generate(family, edges, folder)
            for mode in options.modes:
                free = measure(path, mode, in_memory=True, threads=options.threads)
                limits = {"max_memory": size // 4, "scratch_dir": folder}
                run = measure(path, mode, in_memory=False, threads=options.threads, **limits)
                assert run.answer == free.answer
                print(
                    f"  {mode:6} {run.seconds:.2f} s, {run.seconds / free.seconds:.2f} x unconstrained, "
                    f"peak {run.peak / MIB:.0f} of {size / 4 / MIB:.0f} MiB; {run.choice}",
                    flush=True,
                )


def huge(options: argparse.Namespace, folder: Path) -> None:
    """Write copies of a set of cliques of many sizes. A clique of s vertices has 3 C(s, 4) cycles."""
    cliques = np.tile(np.arange(10, 41), 200)
    firsts = cliques.cumsum() - cliques
    rows = [
        first + np.nonzero(~np.eye(size, dtype=bool))[1] for first, size in zip(firsts, cliques, strict=True)
    ]
    tile, degrees = np.concatenate(rows).astype(np.uint32), np.repeat(cliques - 1, cliques)
    copies = 2**32 // len(tile) + 10
    path = folder / "huge.fcg"
    with open(path, "wb") as file:
        writer = Writer(file)
        for copy in range(copies):
            writer.add_indices(tile + np.uint32(copy * len(degrees)))
        writer.finish(degrees for _ in range(copies))
    expected = copies * sum(3 * math.comb(int(size), 4) for size in cliques)
    print(
        f"{copies * len(degrees):,} vertices, {copies * len(tile):,} entries, {expected:,} cycles", flush=True
    )
    run = measure(path, "total", in_memory=False, threads=options.threads, max_memory="4GiB")
    path.unlink()
    assert run.answer == expected, run.answer
    print(f"  correct in {run.seconds:.0f} s, peak {run.peak / MIB:,.0f} of 4,096 MiB; {run.choice}")


def workers(options: argparse.Namespace, folder: Path) -> None:
    from dask.distributed import Client

    path, _ = generate("kronecker", (options.edges or [10**8])[0], folder)
    results = []
    for number in (1, 2):
        with Client(
            n_workers=number, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as client:
            started = time.perf_counter()
            results.append((distributed.count(path, client=client), time.perf_counter() - started))
        print(f"  {number} worker(s): {results[-1][0]:,} cycles in {results[-1][1]:.1f} s", flush=True)
    assert results[0][0] == results[1][0]
    print(f"  speed-up {results[0][1] / results[1][1]:.2f}")


def main() -> None:
    checks = {check.__name__: check for check in (sizes, budget, huge, workers)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("check", choices=checks)
    parser.add_argument("--edges", type=int, nargs="+")
    parser.add_argument(
        "--families", nargs="+", choices=["kronecker", "chung-lu"], default=["kronecker", "chung-lu"]
    )
    parser.add_argument("--modes", nargs="+", choices=COUNTS, default=list(COUNTS))
    parser.add_argument("--threads", type=int)
    parser.add_argument("--paper", action="store_true", help="sizes: also time method='array'")
    parser.add_argument("--folder", type=Path, help="keep the generated graphs here, and reuse them")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        checks[options.check](options, options.folder or Path(scratch))


if __name__ == "__main__":
    main()
