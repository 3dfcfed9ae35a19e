"""The table of formats, and the kinds of file that are named but not read."""

import bz2
import gzip
import io
import json
import os
import pickle
import re
import shlex
import shutil
import subprocess
import sys

import numpy as np
import pytest
from reading import LETTERS, SQUARE, edges_of, refusal

import fourcycle as fc
from fourcycle._io.detect import FORMATS, load

DOT = 'digraph "a square" {\ngraph [rankdir=LR];\na -> b -> "c c";\nsubgraph s { d -> {a "c c"} }\n}\n'


def run_pipeline(message, path):
    """Run the shell pipeline that ends a message, and return the JSON that it prints."""
    if os.name != "posix":
        pytest.skip("needs a POSIX shell")
    pipeline = re.search(r"(awk|gvpr) '.*", message)[0].replace("FILE", shlex.quote(str(path)))
    pipeline = pipeline.replace("| fourcycle", f"| {shlex.quote(sys.executable)} -m fourcycle")
    return subprocess.run(pipeline + " --json", shell=True, capture_output=True, check=True).stdout


def test_every_row_of_the_table_loads_and_is_documented():
    for row in FORMATS:
        assert callable(load(row.reader))
        assert not row.test or callable(load(row.test))
        assert f'``"{row.name}"``' in fc.read.__doc__


def test_a_plain_edge_list_imports_few_readers(read, tmp_path):
    (tmp_path / "g.txt").write_text("# edges\n1 2\n2 3\n")
    code = "import sys, fourcycle; fourcycle.read(sys.argv[1]); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code, tmp_path / "g.txt"], text=True)
    assert set(re.findall(r"_io\.formats\.(\w+)", modules)) <= {"unread", "alist", "metis", "sized"}


@pytest.mark.parametrize("opening", ["", "/* made\nby hand */\n", "// c\n\n# 1 x\nSTRICT ", "\ufeff"])
def test_graphviz_is_named(read, opening):
    assert "Graphviz" in refusal(read, opening + DOT)
    assert "Graphviz" in refusal(read, opening + "graph\n{\n1 -- 2\n}\n")


@pytest.mark.skipif(not shutil.which("gvpr"), reason="needs Graphviz")
def test_graphviz_lists_its_edges(read, tmp_path):
    answer = json.loads(run_pipeline(refusal(read, DOT), tmp_path / "graph.txt"))
    assert (answer["edges"], answer["cycles"], answer["warnings"]) == (4, 1, [])


@pytest.mark.parametrize(
    "content",
    [
        "graph theory {}\ntheory a--b {}\n",
        "graph theory {'weight': 1}\ntheory x=y {'weight': 2}\n",
        "digraph {x}\n{x} y\n",
        "[[a]] [[b]]\n[[b]] [[c]]\n",
        '{"a"} {"b"}\n{"b"} {"c"}\n',
        "dl n\nn m\n",
        "t 1\nv 2\n",
    ],
)
def test_edge_lists_that_start_like_other_files(read, content):
    assert read(content)[0].num_edges == 2


@pytest.mark.parametrize(
    "header", ["DL n=4\nformat = edgelist1", "dl nr=2, nc=2", "DL\nN=3\nFORMAT = FULLMATRIX"]
)
def test_ucinet(read, header):
    assert "UCINET" in refusal(read, f"{header}\ndata:\n1 2\n2 3\n")


def test_gdf(read):
    edges = "a,b\nb,c\nc,d\nd,a\n"
    assert "'edgedef>'" in refusal(read, "nodedef>name VARCHAR\na\nedgedef>node1,node2\n" + edges)
    assert edges_of(read(edges, header=False)[0]) == LETTERS


@pytest.mark.parametrize("start", ["t # 0", "t 4 4"])
def test_several_graphs(read, tmp_path, start):
    one = (
        start
        + "\n"
        + "".join(f"v {v} 7\n" for v in range(1, 5))
        + "".join(f"e {u} {v} 0\n" for u, v in SQUARE)
    )
    answer = json.loads(run_pipeline(refusal(read, one * 3 + "t # -1\n"), tmp_path / "graph.txt"))
    assert (answer["edges"], answer["cycles"], answer["warnings"]) == (12, 3, [])


def test_files_of_other_libraries(read, tmp_path):
    arrow, feather = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.feather")
    columns = list(zip(*SQUARE, strict=True))
    assert "with pickle" in refusal(read, pickle.dumps(columns))
    assert edges_of(fc.Graph.from_edges(*pickle.loads((tmp_path / "graph.txt").read_bytes()))) == SQUARE
    feather.write_feather(arrow.table(dict(zip("uv", columns, strict=True))), data := io.BytesIO())
    assert "with pyarrow.feather" in refusal(read, data.getvalue())
    assert edges_of(fc.Graph.from_edges(*feather.read_table(tmp_path / "graph.txt").columns)) == SQUARE


@pytest.mark.parametrize("run", [" ", "\t", "\n", "%", "[", "1"])
def test_signatures_pass_over_long_runs(run):
    """A pattern that backtracks would take hours."""
    for row in FORMATS:
        assert not row.signature or not re.match(row.signature, run.encode() * 2**20 + b"!")


@pytest.mark.parametrize(("name", "weight"), [("g.lgl", " 2.5"), ("g.lgl", ""), ("g.txt", "")])
def test_lgl(read, tmp_path, name, weight):
    content = f"# a\nb{weight}\nd{weight}\n# c\nb{weight}\nd{weight}\n"
    answer = json.loads(run_pipeline(refusal(read, content, name), tmp_path / name))
    assert (answer["edges"], answer["cycles"], answer["warnings"]) == (4, 1, [])
    assert edges_of(read("# 1999\n1 2\n2 3\n# 2000\n3 4\n4 1\n")[0]) == SQUARE


@pytest.mark.parametrize(
    ("start", "advice", "result"),
    [
        (b"7z\xbc\xaf\x27\x1c\0\4", "extract it", "1 2\n2 3\n3 4\n4 1\n"),
        (b"Rar!\x1a\7\1\0", "extract it", "1 2\n2 3\n3 4\n4 1\n"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0", "as CSV", "\ufeffFrom,To\r\n1,2\r\n2,3\r\n3,4\r\n4,1\r\n"),
        (b"version https://git-lfs.github.com/spec/v1\nsize 16\n", "git lfs pull", "1 2\n2 3\n3 4\n4 1\n"),
    ],
    ids=["7z", "rar", "xls", "lfs"],
)
def test_what_another_program_makes_of_the_file(read, start, advice, result):
    assert advice in refusal(read, start)
    if b"\0" in start:
        assert advice in refusal(read, start, format="edgelist")
    graph, _ = read(result)
    assert edges_of(graph) == SQUARE


def test_hdf5(read):
    """A data set of h5py gives its values as a NumPy array."""
    assert "with h5py" in refusal(read, b"\x89HDF\r\n\x1a\n\0\0")
    assert edges_of(fc.Graph.from_edges(*np.array(sorted(SQUARE)).T)) == SQUARE
    assert fc.count(fc.Graph.from_adjacency(np.array([[0, 1, 0, 1], [1, 0, 1, 0]] * 2))) == 1


def test_ucinet_exports_pajek(read):
    assert "as a Pajek file" in refusal(read, "dl n=4 format=lowerhalf\ndata:\n0\n1 0\n0 1 0\n1 0 1 0\n")
    vertices = "".join(f'{at} "{name}" 0.1 0.2 0.5\r\n' for at, name in enumerate("abcd", 1))
    edges = "".join(f"{u} {v} 1.0000\r\n" for u, v in SQUARE)
    assert edges_of(read(f"*Vertices 4\r\n{vertices}*Edges\r\n{edges}")[0]) == LETTERS


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("_delta_log/0.json", "Delta Lake.*plain Parquet or CSV"),
        (".hoodie/hoodie.properties", "Hudi.*plain Parquet or CSV"),
        *((f"part-1.csv.{codec}", "with gzip, bzip2") for codec in ("snappy", "deflate", "lz4", "lzo")),
    ],
)
def test_folders_are_written_again(tmp_path, name, advice):
    refused, exported = tmp_path / "refused", tmp_path / "exported"
    (refused / name).parent.mkdir(parents=True)
    (refused / name).write_bytes(b"\0\0\0\4")
    (refused / "part-0.csv").write_text("src,dst\n1,2\n")
    with pytest.raises(fc.InputError, match=advice):
        fc.read(refused)
    exported.mkdir()
    (exported / "part-0.csv.gz").write_bytes(gzip.compress(b"src,dst\n1,2\n2,3\n"))
    (exported / "part-1.csv.bz2").write_bytes(bz2.compress(b"src,dst\n3,4\n4,1\n"))
    assert edges_of(fc.read(exported)) == SQUARE
