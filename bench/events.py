"""Time the counts of signs, directions and times. Linux only, for /proc.

`counts` gives the edges of some files seeded signs, directions, and times in one year. The window is 30 days.
`payments` plants rings in generated CSV files, and finds them in a fresh process, with a window of 7 days.
"""

import argparse
import multiprocessing
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
from lengths import best_times, named_graphs
from scale import MIB, resident

import fourcycle as fc

DAY = 86_400
MONTH = {"time": "time", "window": 30 * DAY}
COUNTS = {
    "Signed": partial(fc.count_signed, sign="sign"),
    "Directed": fc.count_directed,
    "Temporal": partial(fc.count_temporal, **MONTH),
    "Timed rings": partial(fc.count_rings, **MONTH),
}
PLANTED = 1000


def counts(paths):
    print("| Graph |", *(f"{name}, s |" for name in COUNTS), "\n|---|" + "--:|" * len(COUNTS))
    for name, graph in named_graphs(paths):
        rng, rows = np.random.default_rng(0), graph.num_edges
        table = pd.DataFrame(
            rng.permuted(graph.edges().astype(np.int64), axis=1), columns=["source", "target"]
        )
        table = table.assign(sign=rng.choice([-1, 1, 1, 1], rows), time=rng.integers(0, 365 * DAY, rows))
        times = (
            best_times(*(partial(count, table, threads=threads) for threads in (1, 2)))
            for count in COUNTS.values()
        )
        print(f"| {name} |", *(f"{alone:.2f} / {threaded:.2f} |" for alone, threaded in times), flush=True)


def write_payments(path, rows):
    """Write a year of payments, most of them to a few busy accounts. Return the rows of the planted rings."""
    rng, accounts = np.random.default_rng(0), rows // 10
    senders, receivers = ((accounts * rng.random(rows) ** skew).astype(int) for skew in (2, 3))
    seconds = rng.integers(0, 365 * DAY, rows)
    planted = rng.choice(rows, (PLANTED, 4), replace=False)
    members = rng.choice(accounts, planted.shape, replace=False)
    senders[planted], receivers[planted] = members, np.roll(members, -1, axis=1)
    seconds[planted] = seconds[planted[:, :1]] + rng.integers(1, DAY, planted.shape).cumsum(axis=1)
    when = (np.datetime64("2024-01-01", "s") + seconds).astype("datetime64[ms]")
    table = pl.DataFrame(
        {"when": when, "sender": senders, "receiver": receivers, "amount": rng.integers(1, 10**5, rows) / 100}
    )
    table.with_columns(pl.format("ACC{}", name).alias(name) for name in ("sender", "receiver")).write_csv(
        path, datetime_format="%Y-%m-%dT%H:%M:%SZ"
    )
    return planted


def find_rings(path):
    started = time.perf_counter()
    rings = fc.ring_table(path, time="when", window="7D")
    return time.perf_counter() - started, resident("VmHWM"), rings.filter(regex="^row").to_numpy()


def payments(_):
    print("| Payments | Seconds | Peak, MiB | Rings | Planted ones found |\n|--:|--:|--:|--:|--:|")
    for rows in (10**6, 10**7):
        with (
            tempfile.TemporaryDirectory() as folder,
            ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool,
        ):
            planted = write_payments(path := Path(folder, "payments.csv"), rows)
            seconds, peak, rings = pool.submit(find_rings, path).result()
        found = len(set(map(tuple, planted.tolist())) & set(map(tuple, rings.tolist())))
        print(
            f"| {rows:,} | {seconds:.1f} | {peak / MIB:,.0f} | {len(rings):,} | {found:,} of {PLANTED:,} |",
            flush=True,
        )


def main():
    checks = {check.__name__: check for check in (counts, payments)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("check", choices=checks)
    parser.add_argument("files", nargs="*", type=Path)
    options = parser.parse_args()
    checks[options.check](options.files)


if __name__ == "__main__":
    main()
