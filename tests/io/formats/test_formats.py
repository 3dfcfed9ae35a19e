"""The file formats other than edge lists."""

import csv
import gzip
import io
import os
import re
from pathlib import Path

import numpy as np
import oracle
import pytest
from reading import LETTERS, SQUARE, edges_of

import fourcycle as fc
from fourcycle import InputError

BANNER = "%%MatrixMarket matrix coordinate "
METIS = "4 4\n2 4\n1 3\n2 4\n1 3\n"
ALIST = "3 2\n2 3\n2 2 1\n3 2\n1 2\n1 2\n1 0\n1 2 3\n1 2 0\n"
ALIST_EDGES = {(1, 1), (1, 2), (1, 3), (2, 1), (2, 2)}
NODES = "".join(f'<node id="{name}"/>' for name in "abcd")
LINKS = "".join(f'<edge source="{u}" target="{v}"/>' for u, v in sorted(LETTERS))
GRAPHML = (
    f'<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><graph edgedefault="undirected">{NODES}{LINKS}'
)
GRAPHML += "</graph></graphml>"
GML = "".join(f'node [ id {i} label "{name}" graphics [ x 1 ] ]\n' for i, name in enumerate("abcd", 1))
GML = "graph [\n" + GML + "".join(f"edge [ source {u} target {v} ]\n" for u, v in sorted(SQUARE)) + "]\n"


@pytest.mark.parametrize(
    "content",
    [
        BANNER + "pattern symmetric\n% c\n\n4 4 4\n2 1\n3 2\n4 3\n4 1\n",
        "%MatrixMarket MATRIX Coordinate Pattern Symmetric \r\n 4 4 4\r\n2 1 0\r\n3 2 0\r\n4 3 0\r\n4 1 0",
        BANNER
        + "real general\n4 4 7\n1 2 -.5\n2 1 1\n2 3 1e-400\n% c\n3 4 1D+00\n4 1 inf\n1 3 -0.00e5\n2 2 1\n",
        BANNER + "real skew-symmetric\n4 4 4\n2 1\n3 2\n4 3\n004 1.0\n",
        BANNER + "complex hermitian\n4 4 5\n2 1 0 1\n3 2 1 0\n4 3 1 1\n4 1 1 1\n3 1 0 0.0\n",
        "%%MatrixMarket matrix array real symmetric\n4 4\n0\n1\n0\n.5\n0\n-1\n0.0\n0\n2\n0\n",
        "% made by hand\n" + BANNER + "pattern general\n4 4 4\n2 1\n3 2\n4 3\n4 1\n",
        "c graph\np edge 4 4\ne 1 2\nc more\nn 1 5\ne 2 3\ne 3 4\ne 4 1\n",
        "p sp 4 5\na 1 2 0\na 2 1 7\na 2 3 1\na 3 4 1\na 4 1 1\n",
        "p col 4 4\n" + "".join(f"e {u} {v}\ne {v} {u}\n" for u, v in sorted(SQUARE)),
        "p tw 4 4\n1 2\n2 3\n3 4\n4 1\n",
        "% c\n5 4\n2 4\n1 3\n% c\n2 4 \n1 3\n\n",
        "4 4 1\n2 9 4 0.5\n1 9 3 9\n2 9 4 9\n1 0.5 3 9\n",
        "4 4 011 2\n7 7 2 9 4 9\n7 7 1 9 3 9\n0 0 2 9 4 9\n7 7 1 9 3 9\n",
        "4 4 100 0\n7 2 4\n7 1 3\n7 2 4\n7 1 3\n",
    ],
)
def test_recognised_by_content(read, content, blocks):
    graph, _ = read(content)
    assert (edges_of(graph), graph.num_left) == (SQUARE, None)


@pytest.mark.parametrize(
    ("name", "content", "vertices"),
    [
        ("g.graph", METIS, 4),
        ("g.GRAPH", METIS + "\n\n", 4),
        ("g.metis", METIS.replace("4 4", "6 4"), 6),
        ("g.graph", "4 4 100\n7 2 4\n7 1 3\n7 2 4\n7 1 3\n", 4),
        ("g.graph", "4 11 100\n1 2 2 4\n1 1 3\n2 4\n1 3\n", 4),
        ("g.graph", "1 2\n2 3\n3 4\n4 1\n", 4),
        ("g.mtx", "5 5 4\n1 2\n2 3\n3 4\n4 1\n", 5),
    ],
)
def test_recognised_by_name(read, name, content, vertices):
    graph, _ = read(content, name)
    assert (edges_of(graph), graph.num_vertices) == (SQUARE, vertices)


@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric"])
@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("dtype", [int, float, complex])
def test_whatever_scipy_writes_as_matrix_market(read, symmetry, dense, dtype):
    sparse, files = pytest.importorskip("scipy.sparse"), pytest.importorskip("scipy.io")
    lower = np.tril(oracle.random_adjacency(3, 30)).astype(dtype)
    matrix = lower + {"general": 0, "symmetric": 1, "skew-symmetric": -1}[symmetry] * lower.T
    data = io.BytesIO()
    files.mmwrite(data, matrix if dense else sparse.coo_array(matrix), symmetry=symmetry)
    assert read(data.getvalue())[0].edges().tolist() == np.argwhere(lower.T).tolist()
    graph, _ = read(data.getvalue(), bipartite=True)
    assert edges_of(graph) == set(map(tuple, (np.argwhere(matrix) + 1).tolist()))


def test_a_rectangular_matrix_has_two_sides(read):
    content = BANNER + "integer general\n2 3 3\n1 1 5\n2 3 1\n1 2 0\n"
    graph, notes = read(content)
    assert (graph.labels.tolist(), edges_of(graph)) == ([1, 2, 1, 2, 3], {(1, 1), (2, 3)})
    assert "dropped 1 stored zero" in notes
    assert edges_of(read(content, bipartite=False)[0]) == {(2, 3)}


@pytest.mark.parametrize(
    "content",
    [
        ALIST,
        "# code\n" + ALIST.replace(" 0", "").replace("\n", "\r\n\r\n"),
        "3 2 16\n2 3\n2 2 1\n3 2\n1 9 2 0\n1 9 2 9\n1 9 0 0\n1 9 2 9 3 9\n1 0 2 9 0 0\n",
    ],
)
def test_alist(read, content, blocks):
    graph, _ = read(content)
    assert (edges_of(graph), graph.num_left) == (ALIST_EDGES, 2)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        (
            "g",
            BANNER + "pattern general\n4 4 3\n1 2\n2 3\n",
            "gives 3 entries, but the file has 2, so it is truncated",
        ),
        ("g", BANNER + "pattern general\n4 4 1\n1 2\n2 3\n", "gives 1 entries, but the file has 2"),
        (
            "g",
            BANNER + "pattern general\n4 4 1\n0 2\n",
            "line 3: the first id must be a whole number from 1 to 4",
        ),
        ("g", BANNER + "pattern general\n4 2 1\n1 3\n", "line 3: the second id .* from 1 to 2"),
        ("g", BANNER + "real general\n4 4 2\n1 2 1.5\n2 3", "line 4: .* has no value"),
        ("g", BANNER + "real general\n4 4 1\n1 2 1.5e", "line 3: "),
        ("g", BANNER + "pattern symmetric\n4 5 1\n1 2\n", "symmetric, but is 4 by 5"),
        ("g", BANNER + "pattern symmetric\n2 1\n3 1\n", "line 2: expected the MatrixMarket size line"),
        ("g", BANNER + "quaternion general\n", "line 1: 'quaternion'"),
        ("g", BANNER + "pattern general\n", "ends before"),
        ("g", BANNER + "pattern general\n9 9 99999999999\n1 2\n", "more than the file's"),
        ("g", BANNER + "pattern general\n5000000000 1 1\n1 1\n", "limit of 4,294,967,294"),
        (
            "g",
            BANNER + "pattern general\n2000000000 2000000000 1\n1 2\n",
            "header claims 2,000,000,000 vertices",
        ),
        (
            "g",
            "%%MatrixMarket matrix array real general\n2 2\n1\n2\n3\n",
            "gives 4 values, but the file has 3",
        ),
        ("g", "p edge 4 3\ne 1 2\n", "gives 3 edges, but the file has 1"),
        ("g", "p edge 4 1\ne 1 2\ne 2 3\n", "gives 1 edges, but the file has 2"),
        ("g", "p edge 4 1\ne 1 5\n", "line 2: the second id"),
        ("g", "p edge 4 2\ne 1 2\nq 2 3\n", "line 3: expected an edge"),
        ("g", "p edge 4000000000 1\ne 1 2\n", "header claims"),
        ("g", "p cnf 3 1\n1 -2 0\n", "not a graph"),
        ("g.graph", METIS[:-4], "ends after 3 of 4 vertices"),
        ("g.graph", METIS + "1\n", "line 6: .* more lines"),
        ("g.graph", "3 2\n2 3\n3\n1\n", "only one"),
        ("g.graph", "3 1\n2\n0\n\n", "line 3: a neighbour"),
        ("g.graph", "3 1\n2\nx\n\n", "line 3: "),
        ("g.graph", "3 1 1\n2 1\n1\n\n", "line 3: a weight"),
        ("g.graph", "3 1 7\n2\n1\n\n", "line 1: expected a METIS header"),
        ("g.graph", "4000000000 1\n2\n1\n", "header claims"),
        ("g.alist", ALIST[:-6], "promise 10 indices, but the file has 8"),
        ("g.alist", ALIST[:12], "truncated"),
        ("g.alist", ALIST.replace("1 2 0", "1 3 0"), "different matrices"),
        ("g.alist", ALIST.replace("1 0", "7 0"), "the row 7"),
        ("g.alist", "999999999 999999999\n1 1\n", "more than the file's"),
        ("g.npz", "1 2\n", "damaged"),
        ("g.fcg", "1 2\n", "not an .fcg file"),
        ("g.sif", "a pp b\n", "columns 0 and 2"),
        ("g", "<!DOCTYPE html>\n<html>", "web page"),
        ("g", '{"nodes": []}', "JSON"),
        ("g", "digraph G {\na -> b\n}", "Graphviz"),
        ("g", '<?xml version="1.0"?>\n<svg>', "not GraphML"),
        ("g", "version https://git-lfs.github.com/spec/v1\n", "LFS"),
    ],
)
def test_refusals(read, name, content, message):
    with pytest.raises(InputError, match=message):
        read(content, name)


def test_options_that_do_not_apply_are_refused(read):
    with pytest.raises(InputError, match="columns does not apply"):
        read(BANNER + "pattern general\n2 2 1\n1 2\n", columns=(0, 1))
    with pytest.raises(InputError, match="one set of vertices"):
        read(METIS, format="metis", bipartite=True)


def npz(**arrays):
    data = io.BytesIO()
    np.savez(data, **arrays)
    return data.getvalue()


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "dia", "bsr"])
@pytest.mark.parametrize("shape", [(6, 6), (4, 6), (6, 4)])
def test_npz(read, layout, shape):
    sparse = pytest.importorskip("scipy.sparse")
    matrix = np.random.default_rng(2).integers(-1, 2, shape)
    saved = sparse.csr_array(matrix)
    data = io.BytesIO()
    sparse.save_npz(data, saved.tobsr((2, 2)) if layout == "bsr" else saved.asformat(layout))
    expected = fc.Graph.from_adjacency(matrix) if shape == (6, 6) else fc.Graph.from_biadjacency(matrix)
    for content in (data.getvalue(), gzip.compress(data.getvalue())):
        graph, _ = read(content)
        assert (edges_of(graph), graph.num_left) == (edges_of(expected), expected.num_left)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"indices": [1, 2]}, "outside its shape"),
        ({"indptr": [0, 2, 1]}, "indptr"),
        ({"indptr": [0, 2]}, "indptr"),
        ({"indices": [1.0, 0.0]}, "'indices'"),
        ({"data": np.array([1, None])}, "damaged"),
        ({"format": "lil"}, "unknown layout"),
        ({"shape": [2, 2**31]}, "header claims"),
        ({"shape": [2]}, "not a sparse matrix"),
    ],
)
def test_bad_npz(read, change, message):
    good = {"format": "csr", "shape": [2, 2], "indptr": [0, 1, 2], "indices": [1, 0], "data": [1, 1]}
    assert read(npz(**{f"adj_{name}": value for name, value in good.items()}))[0].num_edges == 1
    with pytest.raises(InputError, match=message):
        read(npz(**good | change))


def parquet(**columns):
    arrow, files = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    data = io.BytesIO()
    files.write_table(arrow.table(columns), data, row_group_size=3)
    return data.getvalue()


def test_parquet(read):
    big = 2**53 + 1
    content = parquet(w=[0.5] * 4, dst=[2, 3, big, 1], src=[1, 2, 3, big])
    for data in (content, gzip.compress(content)):
        assert edges_of(read(data)[0]) == {(1, 2), (2, 3), (3, big), (1, big)}
    assert read(parquet(user=["a", "b"], item=["a", "a"]))[0].num_left == 2
    assert read(parquet(source=[1, 2], target=["2", "x"]))[0].labels.tolist() == ["1", "2", "x"]
    assert read(parquet(w=[0], a=[1], b=[2]), columns=("b", "a"))[0].labels.tolist() == [2, 1]
    for data, message in [
        (parquet(crew=[1, 2], voyage=[2, 3]), "two sides"),
        (
            parquet(source=[1, 2, 3, 4], target=[2, 3, 4, None]),
            "column 'target' has a missing value in row 3",
        ),
        (parquet(source=[1]), "two columns"),
        (content[:-9], "damaged"),
    ]:
        with pytest.raises(InputError, match=message):
            read(data)


def test_gml_has_entities_and_ids_of_any_size(read):
    nodes = f'node [ id {2**40} label "Zo&#235; &amp; co" ] node [ id {2**40 + 2**32} label "b" ]'
    graph, _ = read(f"graph [ {nodes} edge [ source {2**40} target {2**40 + 2**32} ] ]")
    assert edges_of(graph) == {("Zoë & co", "b")}


def test_the_ocr_problem_of_pace_has_two_sides(read):
    graph, _ = read("c x\np ocr 2 3 4\n1 3\n1 4\n2 3\n2 4\n")
    assert (graph.num_left, graph.num_vertices, fc.count(graph)) == (2, 5, 1)


PAJEK = '*Vertices 4\n1 "a"\n2 "b" 0.1 0.2\n3 c\n4 "d"\n'


@pytest.mark.parametrize(
    "content",
    [
        GRAPHML,
        GRAPHML.replace(' xmlns="http://graphml.graphdrawing.org/xmlns"', ""),
        ('<?xml version="1.0" encoding="UTF-16"?>\n' + GRAPHML).encode("utf-16"),
        ('\n<?xml version="1.0" encoding="ISO-8859-1"?><!-- é -->' + GRAPHML).encode("latin-1"),
        GML,
        'Creator "x" ' + GML.replace("node", "  # remark\nnode"),
        re.sub(r"(id|source|target) ([0-9])", r'\1 "n\2"', GML),
        GRAPHML.replace("/xmlns", "/xmlns/graphml"),
        GRAPHML.replace(
            "<graph ", '<key id="k" for="node" attr.name="pos" attr.type="vector_float"/><graph '
        ),
        ('Creator "Zoë"\r\n' + GML.replace("graph [", "graph\n[ directed 1")).encode("cp1252"),
        PAJEK + "*Edges\n1 2\n2 3 0\n3 4\n4 1",
        "% c\n*Network square\n" + PAJEK + "*Arcs\n1 2 1\n2 3 1\n\n*Edges\n3 4 1\n4 1 1\n",
        PAJEK + "*Arcs\n*Edges 4\n1\t2\n2\t3\n3\t4\n4\t1\n*Partition p\n*Vertices 4\n1\n1\n2\n2\n",
        PAJEK + "*Arcslist\n1 2 4\n3 2 4\n",
        PAJEK + '*Arcs :1 "likes"\n1 2\n2 3\n*Arcs :2 "knows"\n3 4\n4 1\n',
        PAJEK + "*Matrix\n0 1 0 1\n0 0 2.5 0\n0 0 0 1\n0 0 0 0\n",
    ],
)
def test_igraph_formats(read, content):
    pytest.importorskip("igraph")
    assert edges_of(read(content)[0]) == LETTERS


def test_igraph_labels_and_sides(read):
    pytest.importorskip("igraph")
    assert edges_of(read(GML.replace('"b"', '"a"'))[0]) == SQUARE
    assert edges_of(read("*Vertices 4\n*Edges\n1 2\n2 3\n3 4\n4 1\n")[0]) == SQUARE
    two_mode = '*Vertices 3 1\n1 "a"\n2 "a"\n3 "b"\n'
    for edges in ("*Edges\n1 2\n3 1\n", "*Matrix\n1 1\n"):
        graph, _ = read(two_mode + edges)
        assert (edges_of(graph), graph.num_left) == ({("a", "a"), ("a", "b")}, 1)
    marked = GML
    for position, name in enumerate("abcd"):
        marked = marked.replace(f'"{name}"', f'"{name}" bipartite {position % 2}')
    assert edges_of(read(marked, bipartite=True)[0]) == {("a", "b"), ("a", "d"), ("c", "b"), ("c", "d")}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (GRAPHML[:-20], "truncated"),
        (GRAPHML.replace("</graph>", "</graph><graph></graph>"), "several graphs"),
        (GML[:-8], "truncated"),
        (GML.replace("target 2", "target 9"), "not valid"),
        (PAJEK, "truncated"),
        (PAJEK + "*Edges\n1 9\n", "line 7: "),
        (PAJEK + "*Matrix\n0 1 0 1\n", "needs 16 values, but has 4"),
        ("*Vertices 2000000000\n*Edges\n", "header claims"),
        ("*Vertices 3 1\n*Edges\n2 3\n", "same one"),
    ],
)
def test_bad_network_files(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.skipif("FOURCYCLE_SHARED" not in os.environ, reason="needs the sample files")
def test_published_codes_need_no_option():
    folder = Path(os.environ["FOURCYCLE_SHARED"]) / "codes"
    with open(folder / "expected.tsv") as table:
        for row in csv.DictReader(table, delimiter="\t"):
            assert fc.count(folder / row["file"]) == int(row["4-cycles"])
