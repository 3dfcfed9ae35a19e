"""Time the cycles of other lengths than four, on one thread unless a column says two.

`graphs` takes files. `peers` compares the triangles at each vertex with igraph and NetworKit. `molecules`
compares AddCycleCounts with dense formulas in PyTorch. `search` gives the time of long cycles.
"""

import argparse
import timeit
from functools import partial
from pathlib import Path

import numpy as np

import fourcycle as fc


def best_times(*calls, runs=3):
    """The calls take turns, so that a slow spell of the machine falls on them all."""
    return np.min([[timeit.timeit(call, number=1) for call in calls] for _ in range(runs)], axis=0)


def named_graphs(paths):
    return ((path.name.partition(".")[0], fc.read(path)) for path in paths)


def graphs(paths):
    print(
        "| Graph | 3, s | 5, s | for each vertex | for each edge | 6, s | two threads |\n|---|" + "--:|" * 6
    )
    for name, graph in named_graphs(paths):
        jobs = [(fc.count, 3, 1), (fc.count, 5, 1), (fc.count_per_vertex, 5, 1), (fc.count_per_edge, 5, 1)]
        jobs += [(fc.count, 6, 1), (fc.count, 6, 2)]
        three, five, vertices, edges, six, threaded = best_times(
            *(partial(function, graph, length=length, threads=threads) for function, length, threads in jobs)
        )
        ratios = f"{vertices / five:.1f} | {edges / five:.1f}"
        print(
            f"| {name} | {three:.3f} | {five:.3f} | {ratios} | {six:.3f} | {six / threaded:.2f} |", flush=True
        )


def peers(paths):
    import igraph
    import networkit

    networkit.setNumberOfThreads(1)

    def with_networkit(graph):
        return networkit.centrality.LocalClusteringCoefficient(graph, turbo=True).run()

    print("| Graph | fourcycle, s | igraph | NetworKit |\n|---|--:|--:|--:|")
    for name, graph in named_graphs(paths):
        edges, degrees = graph.edges().astype(np.uint64), graph.degrees
        for_igraph, for_networkit = igraph.Graph(len(degrees), edges), networkit.Graph(len(degrees))
        for_networkit.addEdges(tuple(edges.T.copy()))
        calls = [
            partial(fc.count_per_vertex, graph, length=3, threads=1),
            partial(for_igraph.transitivity_local_undirected, mode="zero"),
            partial(with_networkit, for_networkit),
        ]
        for shares in (calls[1](), calls[2]().scores()):
            assert np.allclose(calls[0](), np.array(shares) * degrees * (degrees - 1) / 2)
        own, *others = best_times(*calls)
        print(f"| {name} | {own:.3f} |", *(f"{other / own:.1f} |" for other in others), flush=True)


def molecule(rng):
    """Rings of five or six atoms, fused or linked, with short chains on them. There are 20 to 30 atoms."""
    edges, atoms = [(0, 1)], 2
    while atoms < 24:
        u, v = edges[rng.integers(max(len(edges) - 6, 0), len(edges))]
        is_ring = rng.random() < 0.3
        path = [v, *range(atoms, atoms + (rng.integers(3, 5) if is_ring else 1))]
        edges += zip(path, path[1:] + [u] * is_ring, strict=False)
        atoms += len(path) - 1
    return np.array(edges).T, atoms


def dense_counts(batch):
    """Return the 3-, 4- and 5-cycles at each atom, and the 6-cycles of each molecule, by matrix powers."""
    from torch_geometric.utils import to_dense_adj

    a = to_dense_adj(batch.edge_index, batch.batch)
    powers = {1: a}
    for k in range(2, 7):
        powers[k] = powers[k - 1] @ a
    d, t, w4, w5, w6 = (powers[k].diagonal(dim1=1, dim2=2) for k in range(2, 7))
    beside_d, beside_t = ((a @ values[..., None])[..., 0] for values in (d, t))
    common = powers[2] * a
    four = (w4 - d * (d - 1) - beside_d) / 2
    five = (w5 - 2 * t * d - beside_t - 2 * (common @ d[..., None])[..., 0] + 5 * t) / 2
    six = w6 - 3 * t**2 - 6 * d * w4 + 6 * w4 - 4 * t + 4 * d**3 + 3 * d * beside_d - 12 * d**2 + 4 * d
    return t / 2, four, five, (six + 9 * (common * powers[2]).sum(2)).sum(1) / 12


def molecules(_):
    import torch
    from torch_geometric.data import Batch, Data

    from fourcycle.pyg import AddCycleCounts

    rng = np.random.default_rng(0)
    shapes = (molecule(rng) for _ in range(10_000))
    batch = Batch.from_data_list(
        [Data(edge_index=torch.tensor(np.hstack([edges, edges[::-1]])), num_nodes=n) for edges, n in shapes]
    )
    transform = AddCycleCounts(lengths=(3, 4, 5, 6))
    totals = [int(counts.sum()) for counts in dense_counts(batch)]
    assert transform(batch).node_cycles.sum(0).tolist() == [*totals[:3], 6 * totals[3]]
    own, dense = best_times(partial(transform, batch), partial(dense_counts, batch), runs=5)
    print(
        f"{batch.num_nodes:,} atoms in {own:.3f} s; dense, {torch.get_num_threads()} thread(s): {dense:.3f} s"
    )


def search(paths):
    print("| Graph | Length | Cycles | Seconds | Two threads |\n|---|--:|--:|--:|--:|")
    for name, graph in named_graphs(paths):
        for length in range(8, 40, 2):
            calls = [partial(fc.count, graph, length=length, threads=threads) for threads in (1, 2)]
            alone, threaded = best_times(*calls, runs=2)
            print(
                f"| {name} | {length} | {calls[1]():,} | {alone:.3f} | {alone / threaded:.2f} |", flush=True
            )
            if alone > 1:
                break


def main():
    checks = {check.__name__: check for check in (graphs, peers, molecules, search)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("check", choices=checks)
    parser.add_argument("files", nargs="*", type=Path)
    options = parser.parse_args()
    checks[options.check](options.files)


if __name__ == "__main__":
    main()
