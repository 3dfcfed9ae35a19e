"""Compression, archives, pipes and standard input."""

import bz2
import gzip
import io
import lzma
import os
import sys
import tarfile
import threading
import zipfile

import pytest
from reading import SQUARE, edges_of

import fourcycle as fc
from fourcycle import InputError

ONE_EDGE = "2 1\n2\n1\n"


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def tarred(files):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w:bz2") as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return data.getvalue()


WRAPPERS = {
    "gzip": gzip.compress,
    "joined gzip": lambda data: gzip.compress(data[:5]) + gzip.compress(data[5:]),
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "zip": lambda data: zipped({"d/": "", "d/g.txt": data, "__MACOSX/d/._g.txt": "x", "readme.html": "x"}),
    "gzip in zip": lambda data: zipped({"g.edges.gz": gzip.compress(data), "about.txt": "x"}),
    "tar": lambda data: tarred({"g/README.g": b"x", "g/out.g": data, "g/meta.g": b"x"}),
}
LINES = b"1 2\n2 3\n3 4\n4 1\n"


@pytest.mark.parametrize("kind", WRAPPERS)
def test_wrappers_in_a_file_and_on_standard_input(read, kind, monkeypatch):
    data = WRAPPERS[kind](LINES)
    assert edges_of(read(data)[0]) == SQUARE
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert edges_of(fc.read("-")) == SQUARE
    with pytest.raises(InputError, match="truncated or damaged"):
        read(data[:-9])


def test_the_name_inside_a_wrapper_counts(read):
    assert "METIS" in read(gzip.compress(ONE_EDGE.encode()), "g.graph.gz")[1]
    assert "METIS" in read(zipped({"g.graph": ONE_EDGE}))[1]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"a.csv": LINES, "b.csv": LINES}, "holds 2 files"),
        ({}, "holds no graph"),
        ({"[Content_Types].xml": "x"}, "save the table as CSV"),
    ],
)
def test_unclear_archives(read, files, message):
    with pytest.raises(InputError, match=message):
        read(zipped(files))


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_named_pipe(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    writer = threading.Thread(target=(tmp_path / "pipe").write_bytes, args=(LINES * 50_000,))
    writer.start()
    assert edges_of(fc.read(tmp_path / "pipe")) == SQUARE
    writer.join()


def test_a_missing_file_is_an_os_error(tmp_path):
    with pytest.raises(FileNotFoundError):
        fc.read(tmp_path / "nothing.txt")


@pytest.mark.skipif(os.name != "posix", reason="needs a terminal")
def test_one_ctrl_d_ends_typed_input(monkeypatch):
    keyboard, terminal = os.openpty()
    os.write(keyboard, LINES + b"\x04" + b"8 9\n" + b"\x04" * 30)
    with open(terminal) as typed, open(keyboard):
        monkeypatch.setattr(sys, "stdin", typed)
        assert edges_of(fc.read("-")) == SQUARE


MATRIX = b"%%MatrixMarket matrix coordinate pattern symmetric\n4 4 4\n2 1\n3 2\n4 3\n4 1\n"
COORDINATES = b"%%MatrixMarket matrix array real general\n4 1\n1\n2\n3\n4\n"


@pytest.mark.parametrize(
    "files",
    [
        {"m/m_coord.mtx": COORDINATES, "m/m.mtx": MATRIX, "m/m_b.mtx": COORDINATES, "m/m_nodename.txt": b"a"},
        {"m_1/m_1.mtx": MATRIX, "m_1/m_1_b.mtx": COORDINATES, "m_1/README.txt": b"x"},
        {"citations.csv": LINES},
        {"citations.txt": LINES, "README": b"x"},
        {"citation_network.edges": LINES, "about.txt": b"x"},
        {"license_plates.csv": LINES},
        {"g.txt": LINES, "CITATION.cff": b"x", "citation.txt": b"x", "citations.bib": b"x"},
        {"g.mtx": MATRIX, "g.gexf": b"x"},
        {"nodes.csv": b"Id,Label\n1,a\n", "edges.csv": b"Source,Target\n" + LINES.replace(b" ", b",")},
    ],
)
@pytest.mark.parametrize("pack", [zipped, tarred])
def test_the_graph_among_other_files(read, pack, files):
    graph, _ = read(pack(files))
    assert edges_of(graph) == SQUARE


@pytest.mark.parametrize(
    "files",
    [
        {"papers.csv": b"1,9\n", "citations.csv": LINES},
        {"all/m.mtx": MATRIX, "all/m_2.mtx": MATRIX},
        {"m/m.mtx": MATRIX, "m/other.mtx": MATRIX},
    ],
)
def test_an_archive_of_two_graphs_is_read_once_one_is_extracted(read, files):
    with pytest.raises(InputError, match="extract the one to read"):
        read(zipped(files))
    name = list(files)[-1]
    assert edges_of(read(zipfile.ZipFile(io.BytesIO(zipped(files))).read(name))[0]) == SQUARE


def test_citations_beside_another_text_file_may_be_the_graph(read):
    with pytest.raises(InputError, match=r"citations\.txt"):
        read(zipped({"papers.txt": b"1 9\n", "citations.txt": LINES}))


def netzschleuder(edges="0,1,2\n1,2,1\n2,4,1\n4,0,1\n"):
    nodes = "".join(f'{index},"a\n9,b","array([0.1, 0.2])"\n' for index in range(6))
    files = {"edges.csv": "# source, target, weight\n" + edges, "nodes.csv": "# index, name, _pos\n" + nodes}
    return zipped(files | {"gprops.csv": "# prop_name, value\nname,toy\n"})


def test_netzschleuder_keeps_its_isolated_vertices(read):
    graph, _ = read(netzschleuder())
    assert (graph.labels.tolist(), edges_of(graph)) == (list(range(6)), {(0, 1), (1, 2), (2, 4), (0, 4)})
    assert edges_of(read(netzschleuder(), columns=("source", "target"))[0]) == edges_of(graph)
    assert read(netzschleuder("0,2,1\n1,2,1\n"), bipartite=True)[0].num_left == 2
    assert read(netzschleuder(""))[0].num_vertices == 6


@pytest.mark.parametrize("ends", [(0, 6), ("a", "b")])
def test_netzschleuder_edges_that_are_not_in_its_nodes(read, ends):
    content = netzschleuder("{},{},1\n".format(*ends))
    with pytest.raises(InputError, match="format edgelist"):
        read(content)
    assert edges_of(read(content, format="edgelist")[0]) == {ends}


@pytest.mark.parametrize("rest", ["1 2\n2 3\n3\n", "*Vertices 2\n*Edges\n3\n", "<gexf>\n<graph>\n<node/>"])
def test_lines_are_counted_past_many_blank_ones(read, rest):
    with pytest.raises(InputError, match="line 5000003"):
        read(" \n\n" * 2_500_000 + rest)


def test_a_comment_above_many_blank_lines_still_counts(read):
    assert read("% bip\n" + "\n" * 5_000_000 + "1 1\n")[0].num_left == 1
    with pytest.raises(InputError, match="line 5000004"):
        read("# c\n" + "\n" * 5_000_000 + "1 2\n2 3\n3\n")
