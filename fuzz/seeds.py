"""Valid inputs for the fuzzer to start from. Each row of the table of formats needs some."""

import bz2
import gzip
import io
import lzma
import sys
import tarfile
import zipfile

import numpy as np

import fourcycle as fc

# Parts the names and the contents of several files in one input.
SEPARATOR = b"|#|"
PAIRS = b"1 2\n2 3\n"
TEXTS = {
    "edgelist": [
        b"# Nodes: 4 Edges: 4\n# FromNodeId\tToNodeId\n"
        + b"1\t2\r\n2\t3\r\n" * 9
        + b"-3\t18446744073709551615\n",
        b'\xef\xbb\xbfTitle\n\nid;Source;Target\n1;"a ""b""";\xe9\n;;\n2;"c\nd";#e\n',
        b"crew,voyage\n1,2.0\n3,4e+01\ncrew,voyage\n",
        b"1::007::5\n2::8::1\n",
        b"a b {'w': 1}\n'c' d # x\n",
        "a,b\n1,2\n".encode("utf-16"),
    ],
    "events": [
        b"source,target,when\na,b,2024-01-01T10:00:00.123456789+01:00\nb,a,2024-01-02 11:00Z\n",
        b"1 2 -1.5\n2 3 1e3\n3 4 1700000000.000000001\n4 1 7\n",
        b'u;v;t\n1;2;"3 Jan 2024"\n2;1;4 Jan 2024 10:00\n',
    ],
    "konect": [b"% bip unweighted\n% 2 2 1\n1 1\n2 1\n", b"% sym positive\n1 2\t1 5\n2 3\t1 6\n"],
    "mtx": [
        b"%%MatrixMarket matrix coordinate real symmetric\n3 3 3\n2 1 0.0\n3 1 -1e3\n3 1 2\n",
        b"%%MatrixMarket matrix coordinate complex hermitian\n2 2 2\n2 1 .5 1D0\n1 2 -.5 1\n",
        b"%%MatrixMarket matrix array complex skew-symmetric\n2 2\n1 0\n",
    ],
    "dimacs": [b"c x\np sp 3 2\na 1 2 5\na 2 3 5\n", b"p ocr 2 2 2\n1 3\n2 4\n"],
    "metis": [b"% x\n4 2 11 1\n7 2 1\n7 1 1 3 1\n7 2 1\n7\n"],
    "alist": [b"3 2\n2 3\n2 2 1\n3 2\n1 2\n1 2\n1 0\n1 2 3\n1 2 0\n"],
    "adjlist": [
        b"#x\n# GMT now\n# \n0 1 2\n1 2\n2\n",
        b'a: b,"c d"\nb: e\n',
        b"1 2 3 4\n2 5\n",
        b"1\t2 3 4\n2\t1 3\n3\t0\n",
    ],
    "baskets": [b"1 2 3\n2 4\n\n5\n", b'milk,"rye bread"\ntea,,\n'],
    "matrix": [
        b',a,b,c\na,0,1,0.5\nb,1,0,\nc,"1",0,0\n',
        b"0 1 1\n1 0 0\n",
        b"sep=;\nTitle\nid;x;#y;Total\na;1;0,5;2\nb;TRUE;;1\nSum;2;1;3\n",
        b"3\na NA 1 0\nb 1 0 1\nc 0 1 0\n",
    ],
    "qc": [b"4 2 3\n0 1 -1 2\n- 0 1 1\n"],
    "ligra": [
        b"AdjacencyGraph\n3\n2\n0\n1\n2\n1\n0\n",
        b"AdjacencyHypergraph\n2 1 1 1\n0 1 0\n0 0\n",
        b"WeightedEdgeArray\n0 1 0.5\n1 2 3\n",
    ],
    "netzschleuder": [b'# source, target, name\n0,1,"a\nb"\n1,3,c\n'],
    "pajek": [
        b'*Vertices 3 1\n1 "a" 0.5\n*Edges\n1 2\n*Matrix\n0 1\n',
        b"%\n*Partition p\n*Vertices 2\n1\n2\n*Network n\n*Vertices 3\n*Arcs :1\n1: 1 2\n*Arcslist\n2 -3 1\n",
        b'#\n*Vertices\n0 a\n5 "b"\n7 c\n*Bipartite 5\n0 5\n*Links 1\n0 7 1\n',
    ],
    "gml": [
        b'graph [ node [ id 1 label "a&#233;" ] node [ id 2 ] edge [ source 1 target 2 ] ]\n',
        b'graph [ directed 1 # c\nnode [ id "a" type 1 x [ y 1.E-3 ] ] edge [ source "a" target "a" ] ]\n',
    ],
    "graphml": [
        b'<?xml version="1.0" encoding="latin1"?>'
        b'<graphml><graph><edge source="a" target="b"/></graph></graphml>',
        b'<graphml><key id="k" for="node" attr.name="name" attr.type="int"><default>0</default></key>'
        b'<graph edgedefault="directed"><node id="n0"/><node id="n1"><data key="k">&lt;</data></node>'
        b'<!-- c --><edge source="n0" target="n1"/><edge source="n0" target="n1"></edge></graph></graphml>',
    ],
    "gexf": [
        b'<gexf><graph><attributes class="node"><attribute id="0" title="type"><default>x</default>'
        b'</attribute></attributes><node id="a"><attvalue for="0" value="y"/><node id="b"/></node>'
        b'<edge source="a" target="b"><spell end="1"/></edge></graph></gexf>'
    ],
    "json": [
        b'{"directed": true, "nodes": [{"id": "a", "type": 0}, {"id": [1]}], '
        b'"links": [{"source": 0, "target": 1}]}',
        b'{"elements": [{"data": {"id": "1"}}, {"data": {"source": 1, "target": {"id": 2.5}}}]}',
        b'{"graphs": [{"nodes": {"a": {"metadata": {}}}, "edges": [["a", "b"]]}]}',
        b'{"nodes": [{"id": 1}], "adjacency": [[{"id": 1}]]}',
        b'{"from": 1, "to": 2}\n{"from": 2, "to": 3}\n',
        b'{"source": [1, 2], "target": [2, 3], "note": {"a": "\\"]"}}',
        b'[{"source": "a", "targets": ["b", "c"]}]',
    ],
    "graph6": [b"DQc\n", b">>sparse6<<:Fa@x^\n", b"&DI?AO?\n", b":~?@M__EC?GE\n"],
}
MATRIX_SEEDS = {
    "csr": {"indptr": [0, 1, 2], "indices": [1, 0], "data": [1, 0]},
    "coo": {"row": [0, 0], "col": [1, 1], "data": [1, -1]},
    "dia": {"offsets": [1], "data": [[1, 1]]},
    "bsr": {"indptr": [0, 1], "indices": [0], "data": [[[0, 1], [1, 0]]]},
}


def saved(write):
    """Return what a function writes to a file."""
    write(content := io.BytesIO())
    return content.getvalue()


def joined(files):
    return SEPARATOR.join(piece for name, content in files.items() for piece in (name.encode(), content))


def zipped(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def npy_bytes(array):
    return saved(lambda file: np.save(file, array))


def npy(path):
    return [npy_bytes(array) for array in ([[0, 1, 2, 3], [1, 2, 3, 0]], np.eye(3, k=1, order="F"))]


def npz(path):
    for layout, arrays in MATRIX_SEEDS.items():
        named = {"format": layout.encode(), "shape": [2, 2], **arrays}
        yield joined({name: npy_bytes(array) for name, array in named.items()})


def mat(path):
    from scipy import io as scipy_io
    from scipy import sparse

    matrix = np.eye(3, k=1)
    for variables in ({"A": matrix}, {"Problem": {"A": sparse.csc_matrix(matrix), "name": "x"}}):
        for compressed in (False, True):
            scipy_io.savemat(content := io.BytesIO(), variables, do_compression=compressed)
            yield content.getvalue()


def parquet(path):
    import pyarrow.parquet

    for columns in ({"src": [1, 2], "dst": [2.0, 3.0]}, {"user": ["a", "b"], "item": ["c", "c"]}):
        pyarrow.parquet.write_table(pyarrow.table(columns), content := io.BytesIO(), compression="none")
        yield content.getvalue()


def xlsx(path):
    import openpyxl

    book = openpyxl.Workbook()
    for row in (["source", "target"], [1, "a"], [2.5, True]):
        book.active.append(row)
    with zipfile.ZipFile(io.BytesIO(saved(book.save))) as archive:
        needed = [name for name in archive.namelist() if "theme" not in name and "docProps" not in name]
        yield joined({name: archive.read(name) for name in needed})


def fcg(path):
    for ids in ([1, 2, 3], ["a", "b", "é"], [(1, 2), 2.5, "c"]):
        for bipartite in (False, True):
            fc.Graph.from_edges(ids, [*ids[1:], ids[0]], bipartite=bipartite).save(path)
            yield path.read_bytes()
    fc.Graph.from_csr(np.array([0, 1, 2]), [1, 0]).save(path)
    yield path.read_bytes()


def text(path):
    """The first seed of each format but baskets is one that needs no option."""
    return [*TEXTS["edgelist"][1:], *(seeds[0] for name, seeds in TEXTS.items() if name != "baskets")]


def wrappers(path):
    if sys.version_info >= (3, 14):
        from compression import zstd
    else:
        from backports import zstd

    for compress in (gzip.compress, bz2.compress, lzma.compress, zstd.compress):
        yield compress(PAIRS) + bytes(4) + compress(PAIRS)
    yield zipped({"g.txt": PAIRS, "README": b""})
    with tarfile.open(fileobj=(content := io.BytesIO()), mode="w") as archive:
        member = tarfile.TarInfo("g.txt")
        member.size = len(PAIRS)
        archive.addfile(member, io.BytesIO(PAIRS))
    yield content.getvalue()[:1536]


def archive(path):
    yield joined({"m/m.mtx": TEXTS["mtx"][0], "m/m_b.mtx": b"", "citation.txt": b""})
    yield joined({"edges.csv": TEXTS["netzschleuder"][0], "nodes.csv": b"# index\n0\n1\n2\n3\n"})
    yield joined({"t/_SUCCESS": b"", "t/k=1/part-0": b"src,dst\n1,2", "t/k=2/part-1": b"src,dst\n2,3\n"})


def scanner(path):
    yield from (bytes([choice]) + seed for choice, seed in enumerate(text(path)[:16]))
    yield b"\1" + b"9223372036854775807,12345678,-1.5\n" * 4


def csr(path):
    yield bytes([0, 5, 0, 2, 4, 6, 8, 3, 1, 0, 2, 1, 3, 0, 2])


# For each target that has no entry in TEXTS, a function of a scratch path that gives its seeds.
MAKERS = {
    make.__name__: make for make in (npy, npz, mat, parquet, xlsx, fcg, text, wrappers, archive, scanner, csr)
}
