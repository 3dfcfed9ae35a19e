"""Signed, directed and timed cycles, against brute force."""

import _thread
import itertools
import math
import os
import threading
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fourcycle as fc

SEEDS = range(40)


def random_table(seed, most_rows=40):
    """Few vertices, so that pairs repeat in both directions, and few times, so that many are equal."""
    rng = np.random.default_rng(seed)
    n, rows = rng.integers(4, 10), rng.integers(8, most_rows)
    table = pd.DataFrame(rng.integers(0, n, (rows, 2)), columns=["source", "target"])
    table["value"] = rng.choice([-2, -1, 1, 1, 3], rows)
    table["time"] = rng.integers(-5, rng.choice([3, 20, 200]), rows)
    return table


def ends_of(table, two_sides):
    return [((0, u), (int(two_sides), v)) for u, v in zip(table.source, table.target, strict=True)]


def cycles_of(ends, length=4, *, directed=False):
    """Yield the vertices of each cycle once, and for each of its steps, the rows that could take it."""
    rows = {}
    for row, (u, v) in enumerate(ends):
        for pair in [(u, v)] if directed else [(u, v), (v, u)]:
            rows.setdefault(pair, []).append(row)

    def extend(path):
        if len(path) < length:
            for u, v in rows:
                if u == path[-1] and v > path[0] and v not in path:
                    yield from extend([*path, v])
        elif (path[-1], path[0]) in rows and (directed or path[1] < path[-1]):
            yield path, [rows[pair] for pair in itertools.pairwise([*path, path[0]])]

    for start in {u for u, _ in rows}:
        yield from extend([start])


def check(function, table, kinds, found, two_sides, **options):
    """`found` has the kind, the vertices and the rows of each cycle."""
    options |= {"bipartite": two_sides}
    totals, rows = (function(table, per=per, **options) for per in ("graph", "row"))
    vertices = function(table, per="vertex", **options)
    sides = (vertices.side == "right").astype(int) if two_sides else [0] * len(vertices)
    for kind in kinds:
        own = [cycle for cycle in found if cycle[0] == kind]
        at_vertices, at_rows = (Counter(itertools.chain(*(cycle[part] for cycle in own))) for part in (1, 2))
        assert getattr(totals, kind, totals) == len(own)
        assert getattr(rows, kind, rows).tolist() == [at_rows[row] for row in range(len(table))]
        assert vertices[kind].tolist() == [at_vertices[v] for v in zip(sides, vertices.vertex, strict=True)]


@pytest.mark.parametrize("repeats", ["min", "max", "sum", "last"])
@pytest.mark.parametrize("seed", SEEDS)
def test_signs(seed, repeats):
    table, two_sides, found = random_table(seed), seed % 3 == 0, []
    combine = {"min": min, "max": max, "sum": sum, "last": lambda values: values[-1]}[repeats]
    values = table.value.tolist()
    for path, steps in cycles_of(ends_of(table, two_sides)):
        if product := math.prod(combine([values[row] for row in rows]) for rows in steps):
            found.append(("balanced" if product > 0 else "unbalanced", path, list(itertools.chain(*steps))))
    check(fc.count_signed, table, ["balanced", "unbalanced"], found, two_sides, sign="value", repeats=repeats)


@pytest.mark.parametrize("seed", SEEDS)
def test_directions(seed):
    table, two_sides, found = random_table(seed), seed % 5 == 0, []
    ends = ends_of(table, two_sides)
    for path, steps in cycles_of(ends):
        ways = [{ends[row][0] == u for row in rows} for u, rows in zip(path, steps, strict=True)]
        for forward in itertools.product(*ways):
            kind = {0: "rings", 4: "rings", 1: "feedforwards", 3: "feedforwards"}.get(sum(forward))
            kind = kind or ("bifans" if forward[0] == forward[2] else "biparallels")
            rows = [
                row
                for u, way, step in zip(path, forward, steps, strict=True)
                for row in step
                if (ends[row][0] == u) == way
            ]
            found.append((kind, path, rows))
    check(fc.count_directed, table, ["rings", "bifans", "biparallels", "feedforwards"], found, two_sides)


@pytest.mark.parametrize("seed", SEEDS)
def test_windows(seed):
    table, two_sides = random_table(seed), seed % 3 == 0
    times = table.time.to_numpy()
    cycles = [
        (np.ptp(times[list(rows)]), path, rows)
        for path, steps in cycles_of(ends_of(table, two_sides))
        for rows in itertools.product(*steps)
    ]
    for window in (0, 2, 11, 90, 10**30):
        found = [("cycles", path, rows) for span, path, rows in cycles if int(span) <= window]
        check(fc.count_temporal, table, ["cycles"], found, two_sides, time="time", window=window)


def listed(table, length, **options):
    rings = fc.ring_table(table, length=length, bipartite=False, **options)
    rows = rings.filter(regex="^row").to_numpy()
    assert np.array_equal(rings.filter(regex="^v"), table.source.to_numpy()[rows])
    assert np.array_equal(np.roll(rings.filter(regex="^v"), -1, axis=1), table.target.to_numpy()[rows])
    assert "time" not in options or np.array_equal(rings.filter(regex="^time"), table.time.to_numpy()[rows])
    return list(map(tuple, rows.tolist()))


@pytest.mark.parametrize("length", [2, 3, 4, 5, 6, 7])
@pytest.mark.parametrize("seed", range(16))
def test_rings(seed, length):
    table = random_table(seed, 70)
    times, through = table.time.tolist(), int(table.source[0])
    rings = list(cycles_of(ends_of(table, False), length, directed=True))
    found = [("rings", path, list(itertools.chain(*steps))) for path, steps in rings]
    check(fc.count_rings, table, ["rings"], found, False, length=length)
    firsts = Counter(frozenset(rows[0] for rows in steps) for _, steps in rings)
    assert Counter(map(frozenset, listed(table, length))) == firsts
    chains = [
        (path, rows[start:] + rows[:start])
        for path, steps in rings
        for rows in itertools.product(*steps)
        for start in range(length)
        if all(times[a] < times[b] for a, b in itertools.pairwise(rows[start:] + rows[:start]))
    ]
    for window in (None, 3, 14, 90):
        found = [
            ("rings", path, rows)
            for path, rows in chains
            if times[rows[-1]] - times[rows[0]] <= (window or 999)
        ]
        options = {"time": "time", "window": window}
        check(fc.count_rings, table, ["rings"], found, False, length=length, **options)
        assert sorted(everything := listed(table, length, **options)) == sorted(rows for _, _, rows in found)
        assert listed(table, length, limit=3, **options) == everything[:3]
        expected = sorted(rows for _, path, rows in found if (0, through) in path)
        assert sorted(listed(table, length, vertex=through, **options)) == expected
    assert fc.count_rings(table, length=length, time="time", bipartite=True) == 0


def large_table(rows=60_000):
    rng = np.random.default_rng(0)
    table = pd.DataFrame((9000 * rng.random((rows, 2)) ** 3).astype(int), columns=["source", "target"])
    return table.assign(value=rng.choice([-1, 1], rows), time=rng.integers(0, 1000, rows))


@pytest.mark.parametrize(
    ("function", "options"),
    [
        (fc.count_signed, {"sign": "value", "repeats": "last"}),
        (fc.count_directed, {}),
        (fc.count_temporal, {"time": "time", "window": 100}),
        (fc.count_rings, {"time": "time", "window": 100, "length": 5}),
        (fc.count_rings, {"length": 3}),
    ],
)
def test_threads_change_nothing_and_a_small_budget_is_refused(function, options):
    table = large_table()
    alone = function(table, per="row", threads=1, **options)
    assert np.any(alone)
    assert np.array_equal(function(table, per="row", threads=7, **options), alone)
    assert function(table, threads=3, **options) == function(table, threads=1, **options)
    with pytest.raises(MemoryError, match="needs at least"):
        function(table, max_memory="1MB", **options)


def test_the_counts_agree_with_each_other_on_a_larger_table():
    table = large_table()
    pairs = pd.DataFrame(fc.as_graph(table).edges(), columns=["source", "target"]).assign(value=-1, time=0)
    cycles = fc.count(table)
    assert sum(fc.count_signed(table, sign="value", repeats="max")) == cycles == sum(fc.count_directed(pairs))
    assert fc.count_temporal(pairs, time="time", window=0) == cycles
    options = {"time": "time", "window": 60}
    rings = listed(table, 4, threads=1, **options)
    assert rings == listed(table, 4, threads=4, **options)
    assert len(set(rings)) == fc.count_rings(table, **options) > 0


@pytest.mark.parametrize("size", [255, 256, 65_535, 65_536])
def test_two_hubs_that_fill_a_counter(size):
    table = pd.DataFrame(
        {"source": np.arange(2).repeat(size), "target": np.tile(np.arange(2, size + 2), 2), "value": 1}
    )
    assert fc.count_signed(table, sign="value") == (math.comb(size, 2), 0)
    assert fc.count_directed(table, per="row").bifans.tolist() == [size - 1] * len(table)
    assert fc.count_temporal(table, time="value", window=0) == math.comb(size, 2)


def test_pairs_with_very_many_events():
    events = 100_000
    arcs = np.arange(4).repeat(events)
    table = pd.DataFrame({"source": arcs, "target": (arcs + 1) % 4, "time": np.arange(4 * events)})
    assert (
        fc.count_temporal(table, time="time", window=10**6) == fc.count_rings(table, time="time") == events**4
    )
    assert set(fc.count_rings(table, time="time", per="row").tolist()) == {events**3}
    assert len(fc.ring_table(table, time="time", limit=10)) == 10
    for function in (fc.count_temporal, fc.count_rings):
        with pytest.raises(OverflowError, match="int64"):
            function(table, time="time", window=10**6, per="vertex")
    table["time"] = np.tile(np.arange(events), 4) * 4 + arcs
    assert (
        fc.count_temporal(table, time="time", window=3)
        == fc.count_rings(table, time="time", window=3)
        == 4 * events - 3
    )


def test_an_endless_search_shows_progress_and_stops_on_ctrl_c(capsys):
    table = large_table()
    threading.Timer(1.2, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        fc.count_rings(table, length=12, time="time", progress=True)
    assert "counting rings" in capsys.readouterr().err


@pytest.mark.skipif("FOURCYCLE_SHARED" not in os.environ, reason="FOURCYCLE_SHARED is not set")
def test_published_tables():
    folder = Path(os.environ["FOURCYCLE_SHARED"], "events")
    for line in (folder / "expected.tsv").read_text().splitlines()[1:]:
        name, count, options, result = line.split("\t")[:4]
        if count == "signed":
            given = {"bipartite": True} if options == "two sides" else {"repeats": "min"}
            found = fc.count_signed(folder / name, sign="value", **given)
        elif count == "directed":
            found = fc.count_directed(folder / name)
        else:
            function = getattr(fc, f"count_{count}")
            found = [
                function(folder / name, time="time", window=window) for window in (3600, 86_400, 604_800)
            ]
        assert " ".join(map(str, found)) == result
