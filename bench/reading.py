"""Time the reading of edge lists beside pyarrow and pandas, and measure the peak memory.

    python bench/reading.py [CASE ...] [--lines N] [--folder DIR] [--repeats K] [--readers NAME ...]
                            [--against PYTHON]

Each run is a fresh process. Its peak memory is counted above what it held after its imports.
With --against, the fourcycle of another interpreter reads each file too, in turn with this one.
The files are made once, and kept if a folder is given. Linux only, for /proc.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

LINES_PER_VERTEX = 10
BUDGET = 64 << 20
# Each kind of file, and the readers to compare on it. "fcg" opens what "convert" wrote.
CASES = {
    "uniform": ["fourcycle", "pyarrow", "pyarrow-symmetric", "convert", "fcg"],
    "skewed": ["fourcycle", "pyarrow", "pyarrow-symmetric"],
    "both-ways": ["fourcycle", "pyarrow"],
    "64-bit": ["fourcycle", "convert"],
    "weighted": ["fourcycle"],
    "text": ["fourcycle", "pandas"],
}


def write_case(path, case, lines):
    import pyarrow as pa
    import pyarrow.compute
    import pyarrow.csv

    rng = np.random.default_rng(1)
    vertices = lines // LINES_PER_VERTEX
    names = rng.integers(2**63, size=vertices) if case == "64-bit" else rng.permutation(vertices)
    with open(path, "wb") as file:
        for start in range(0, lines, 10**7):
            draws = rng.random((2, min(10**7, lines - start))) ** (3 if case == "skewed" else 1)
            ends = names[(draws * vertices).astype(np.int64)]
            if case == "both-ways":
                half = ends[:, ::2]
                ends = np.concatenate([half, half[::-1]], axis=1)
                ends = ends[:, ends[0].argsort()]
            columns = [pa.array(ids) for ids in ends]
            if case == "text":
                join = pyarrow.compute.binary_join_element_wise
                columns = [join("user", ids.cast("string"), "_") for ids in columns]
            if case == "weighted":
                columns.append(pa.array(rng.integers(1, 100, len(ends[0]))))
            options = pyarrow.csv.WriteOptions(include_header=False, delimiter="\t", quoting_style="none")
            pyarrow.csv.write_csv(pa.table(columns, names=list("uvw"[: len(columns)])), file, options)


def prepare(reader, path):
    """Import what a reader needs, and return the work to time."""
    if reader.startswith("pyarrow"):
        import pandas  # noqa: F401 (to_numpy would import it on the clock)
        import pyarrow.csv as csv
        from scipy.sparse import coo_array

        def work():
            table = csv.read_csv(
                path, csv.ReadOptions(column_names=["u", "v"]), csv.ParseOptions(delimiter="\t")
            )
            u, v = table["u"].to_numpy(), table["v"].to_numpy()
            if reader.endswith("symmetric"):
                u, v = np.concatenate([u, v]), np.concatenate([v, u])
            size = max(u.max(), v.max()) + 1
            return coo_array((np.ones(len(u), bool), (u, v)), shape=(size, size)).tocsr()

        return work
    if reader == "pandas":
        import pandas as pd

        def work():
            table = pd.read_csv(path, sep="\t", header=None)
            return pd.factorize(pd.concat([table[0], table[1]], ignore_index=True))

        return work
    import fourcycle

    saved = f"{path}.fcg"
    if reader == "convert":
        from fourcycle._store.convert import convert
        from fourcycle._utils.resources import Resources

        return lambda: convert(path, saved, Resources(max_memory=BUDGET))
    read = fourcycle.read  # The package may import its modules only now.
    return lambda: read(saved if reader == "fcg" else path)


def memory(name):
    words = Path("/proc/self/status").read_text().split()
    return int(words[words.index(name) + 1]) * 1024


def run_once(reader, path):
    work = prepare(reader, path)
    before, started, used = memory("VmRSS:"), time.perf_counter(), os.times().user
    result = work()
    seconds, user = time.perf_counter() - started, os.times().user - used
    csr = result.indptr.nbytes + result.indices.nbytes if hasattr(result, "num_edges") else 0
    print(json.dumps([seconds, memory("VmHWM:") - before, csr, user]))


def compare(folder, case, options):
    path = Path(folder) / f"{case}-{options.lines}.txt"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        write_case(path.with_suffix(".part"), case, options.lines)
        path.with_suffix(".part").rename(path)
    results = {}
    # The readers take turns, so that a slow spell of the machine falls on all of them.
    readers = [reader for reader in CASES[case] if not options.readers or reader in options.readers]
    for reader in (["against"] * bool(options.against) + readers) * options.repeats:
        # With -I, the other interpreter ignores PYTHONPATH, and so finds its own fourcycle.
        python = [options.against, "-I"] if reader == "against" else [sys.executable]
        command = [*python, __file__, "--run", reader, str(path)]
        results.setdefault(reader, []).append(json.loads(subprocess.check_output(command)))
    for reader, runs in results.items():
        seconds, peak, csr = min(run[0] for run in runs), max(run[1] for run in runs), runs[0][2]
        ratio = f"{peak / csr:5.2f} x CSR" if csr else ""
        times = f"{seconds:7.3f} s ({min(run[3] for run in runs):6.2f} s user)"
        print(f"{case:10} {reader:19} {times} {peak / 2**20:7.0f} MiB  {ratio}", flush=True)


def main():
    if sys.argv[1:2] == ["--run"]:
        run_once(*sys.argv[2:])
        return
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(CASES))
    parser.add_argument("--lines", type=int, default=10**7)
    parser.add_argument("--folder", help="where to keep the generated files")
    parser.add_argument("--repeats", type=int, default=3, help="the best time and the worst peak are shown")
    parser.add_argument("--readers", nargs="+", help="run only these, such as fourcycle")
    parser.add_argument("--against", metavar="PYTHON", help="an interpreter with another version")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        for case in options.cases or CASES:
            compare(options.folder or temporary, case, options)


if __name__ == "__main__":
    main()
