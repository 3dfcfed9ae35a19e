"""Random graphs, written in the ways that people and their libraries write tables."""

import io
import itertools
import random
from typing import NamedTuple

SHAPES = ["sparse", "dense", "hubs", "tree", "path", "ring", "star", "matching", "two sides"]
LABELS = ["from 0", "from 1", "spread", "numbered names", "words"]
ORDERS = ["sorted", "shuffled", "reversed", "both ways"]
EXTRAS = ["weight", "stars", "count", "unix time", "clock", "date", "year", "row number", "kind"]
HEADERS = [("source", "target"), ("From", "To"), ("node1", "node2"), ("src", "dst"), ("payer", "payee")]
COMMENTS = ["# A network", "% made by hand, in 2020", "# Undirected graph: g.txt\n# Each pair is saved once"]
DELIMITERS = [" ", "\t", ",", ";", "|", ", ", "  "]


class Written(NamedTuple):
    text: str
    edges: set[frozenset[str]]
    style: dict


def random_edges(rng, shape):
    n = rng.choice([12, 30, 60, 150, 700])
    if shape == "sparse":
        pairs = {tuple(sorted(rng.sample(range(n), 2))) for _ in range(3 * n)}
    elif shape == "dense":
        pairs = {pair for pair in itertools.combinations(range(min(n, 40)), 2) if rng.random() < 0.6}
    elif shape == "hubs":
        pairs = {(int(v * rng.random() ** 2), v) for v in range(1, n) for _ in range(4)}
    elif shape == "two sides":
        left = rng.choice([n // 3, n])
        pairs = {(rng.randrange(left), left + rng.randrange(n)) for _ in range(4 * n)}
    else:
        pairs = {
            "tree": [(rng.randrange(v), v) for v in range(1, n)],
            "path": [(v - 1, v) for v in range(1, n)],
            "ring": [(v, (v + 1) % n) for v in range(n)],
            "star": [(0, v) for v in range(1, n)],
            "matching": [(v, v + 1) for v in range(0, n, 2)],
        }[shape]
    return sorted(pairs)


def random_rows(rng, shape, labels, order):
    pairs = random_edges(rng, shape)
    if rng.random() < 0.3:
        pairs = sorted(pair[::-1] for pair in pairs)
    if order == "both ways":
        pairs = sorted(pairs + [pair[::-1] for pair in pairs])
    elif order == "reversed":
        pairs.reverse()
    elif order == "shuffled":
        rng.shuffle(pairs)
    count = max(map(max, pairs)) + 1
    names = {
        "from 0": lambda: range(count),
        "from 1": lambda: range(1, count + 1),
        "spread": lambda: rng.sample(range(3000, 10**7), count),
        "numbered names": lambda: [f"gene{v}" for v in range(count)],
        "words": lambda: [word(v) for v in rng.sample(range(10**5), count)],
    }[labels]()
    return [[str(names[u]), str(names[v])] for u, v in pairs]


def word(number):
    syllables = ["ka", "lo", "mi", "ne", "su", "ra", "ti", "vo", "be", "du"]
    return "".join(syllables[int(digit)] for digit in f"{number:05}").title()


def extra_column(rng, kind, rows):
    if kind == "row number":
        return list(map(str, range(start := rng.randrange(2), start + rows)))
    if kind == "clock":
        return [str(28800 + 20 * t) for t in itertools.accumulate(rng.choices([0, 1, 1, 5], k=rows))]
    draw = {
        "weight": lambda: round(rng.uniform(0.01, 0.99), 3),
        "stars": lambda: rng.randint(1, 5),
        "count": lambda: int(rng.paretovariate(0.8)),
        "unix time": lambda: rng.randrange(13 * 10**8, 16 * 10**8),
        "date": lambda: f"2021-{rng.randint(1, 12):02}-{rng.randint(1, 28):02}",
        "year": lambda: rng.randint(1990, 2020),
        "kind": lambda: rng.choice(["call", "mail", "visit"]),
    }[kind]
    return [str(draw()) for _ in range(rows)]


def joined(rng, rows, delimiter, header=None):
    comment = [rng.choice(COMMENTS)] if rng.random() < 0.3 else []
    lines = comment + [delimiter.join(row) for row in ([header] if header else []) + rows]
    return rng.choice(["\n", "\r\n"]).join([*lines, ""])


def plain_list(seed):
    """Two ids, and then perhaps a weight and a time. Rows with times may repeat."""
    rng = random.Random(seed)
    style = {"shape": rng.choice(SHAPES), "labels": rng.choice(LABELS), "order": rng.choice(ORDERS)}
    rows = random_rows(rng, **style)
    extras = [
        rng.choice(kinds) for kinds in (["weight", "stars", "count"], EXTRAS[3:7]) if rng.random() < 0.5
    ]
    if extras and extras[-1] in EXTRAS[3:7] and rng.random() < 0.5:
        rows = rng.choices(rows, k=4 * len(rows))
    edges = set(map(frozenset, rows))
    columns = [extra_column(rng, kind, len(rows)) for kind in extras]
    rows = [row + [column[at] for column in columns] for at, row in enumerate(rows)]
    return Written(joined(rng, rows, rng.choice(DELIMITERS)), edges, style | {"extras": extras})


def any_table(seed):
    """Extra columns in any position, under any header or none, or whatever a library writes."""
    rng = random.Random(seed)
    shape = rng.choice(["sparse", "dense", "hubs"] * 3 + SHAPES)
    style = {"shape": shape, "labels": rng.choice(LABELS), "order": rng.choice(ORDERS)}
    rows = random_rows(rng, **style)
    edges = set(map(frozenset, rows))
    writer = rng.choice(["text"] * 5 + ["pandas", "pandas", "networkx", "igraph"])
    style["writer"] = writer
    if writer in ("networkx", "igraph"):
        return Written(by_library(rng, writer, rows), edges, style)
    names = list(rng.choice(HEADERS))
    columns = [list(column) for column in zip(*rows, strict=True)]
    style["ends"] = ends = list(names)
    for kind in rng.sample(EXTRAS, rng.choice([0, 1, 1, 2])):
        at = rng.randint(0, len(columns))
        columns.insert(at, extra_column(rng, kind, len(rows)))
        names.insert(at, kind.replace(" ", "_"))
    header = rng.random() < 0.5
    style |= {"names": names, "header": header, "leading": names[: names.index(ends[1])]}
    if writer == "pandas":
        import pandas as pd

        style["index"] = index = rng.random() < 0.5
        frame = pd.DataFrame(dict(zip(names, columns, strict=True)))
        return Written(frame.to_csv(sep=rng.choice(",\t;"), header=header, index=index), edges, style)
    rows = [list(row) for row in zip(*columns, strict=True)]
    return Written(joined(rng, rows, rng.choice(DELIMITERS), names if header else None), edges, style)


def by_library(rng, library, rows):
    if library == "igraph":
        import tempfile

        import igraph

        graph = igraph.Graph.TupleList([(*row, rng.random()) for row in rows], weights=True)
        with tempfile.TemporaryDirectory() as folder:
            graph.write_ncol(f"{folder}/g", weights=rng.choice(["weight", None]))
            with open(f"{folder}/g") as file:
                return file.read()
    import networkx as nx

    graph, file = nx.Graph(), io.BytesIO()
    graph.add_weighted_edges_from((*row, rng.randint(1, 9)) for row in rows)
    delimiter = rng.choice(" \t,")
    rng.choice(
        [
            lambda: nx.write_edgelist(graph, file, delimiter=delimiter),
            lambda: nx.write_edgelist(graph, file, delimiter=delimiter, data=False),
            lambda: nx.write_weighted_edgelist(graph, file, delimiter=delimiter),
            lambda: nx.write_adjlist(graph, file),
        ]
    )()
    return file.getvalue().decode()
