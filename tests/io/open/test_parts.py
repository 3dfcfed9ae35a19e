"""Folders of parts, as Spark, Hadoop and Dask write them."""

import gzip
import json
import os
import shutil
import tarfile

import pytest
from reading import LETTERS, SQUARE, edges_of, readings_of

import fourcycle as fc
from fourcycle import InputError

HALVES = "1,2\n2,3\n", "3,4\n4,1\n"


@pytest.fixture
def folder(tmp_path):
    def write(files):
        for name, content in files.items():
            path = tmp_path / "edges" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / "edges"

    return write


@pytest.mark.parametrize(
    "names",
    [
        ("part-00000-5c1e-c000.csv", "part-00002-5c1e-c000.csv"),
        ("part-r-00000", "part-r-00001"),
        ("0.part", "1.part"),
        ("000000_0", "000001_0"),
        ("data_0.csv", "data_1.csv"),
        ("00000000.csv", "00000001.csv"),
        ("year=2020/month=1/part-0.csv", "year=2021/month=1/part-0.csv"),
        ("_c=1/part-0.csv", "_c=2/part-0.csv"),
    ],
)
def test_the_names_that_writers_give(folder, names):
    extras = {".part-00000.crc": b"\0crc", "part-1.crc": b"\0", ".DS_Store": b"\0", "_logs/history": "x"}
    assert edges_of(fc.read(folder(dict(zip(names, HALVES, strict=True)) | extras))) == SQUARE


@pytest.mark.usefixtures("blocks")
@pytest.mark.parametrize("header", ["", "src,dst\n"])
def test_each_part_has_its_own_wrapping(folder, header):
    path = folder(
        {
            "part-0": "",
            "part-1": "\ufeff" + header + "1,2",
            "part-2.gz": gzip.compress(f"\ufeff{header}2,3".encode()),
            "part-3": header,
            "part-4": (header + "3,4\n").replace("\n", "\r\n").encode("utf-16"),
            "part-5": header + "4,1",
        }
    )
    graph = fc.read(path)
    assert (edges_of(graph), graph.dropped["repeats"]) == (SQUARE, 0)


def test_a_line_that_starts_every_part_is_a_header(folder):
    path = folder({"part-0": "bird,friend\na,b\nb,c\n", "part-1": "bird,friend\nc,d\nd,a\n"})
    assert edges_of(fc.read(path, bipartite=False)) == LETTERS


def test_parts_with_their_columns_in_another_order(folder):
    path = folder({"part-0": "src,dst,kind\na,b,x\nb,c,x\n", "part-1": "kind,src,dst\nx,c,d\nx,d,a\n"})
    with pytest.raises(InputError, match="columns in one order"):
        fc.read(path)
    assert edges_of(fc.read(folder({"part-1": "src,dst,kind\nc,d,x\nd,a,x\n"}))) == LETTERS


@pytest.mark.usefixtures("blocks")
@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("3,4\n5\n", "part.10, line 2"),
        ("3,4\n\0\n", "part.10, line 2: found a zero byte"),
        (gzip.compress(b"3,4\n" * 9, mtime=0)[:-6], "part.10: the gzip data is truncated"),
    ],
)
def test_an_error_names_the_part(folder, content, message):
    with pytest.raises(InputError, match=message):
        fc.read(folder({"part.2": "1,2\n" * 40, "part.9": "", "part.10": content, "part.11": "4,1\n" * 40}))


def test_other_folders_are_refused_with_a_way_forward(folder):
    path = folder({"export-0.csv": HALVES[0], "export-1.csv": HALVES[1]})
    with pytest.raises(InputError, match=r"'export-0.csv'.*name the file to read.*_SUCCESS"):
        fc.read(path)
    assert edges_of(fc.read(path / "export-0.csv")) == {(1, 2), (2, 3)}
    assert edges_of(fc.read(folder({"_SUCCESS": ""}))) == SQUARE


def test_an_unfinished_job(folder):
    path = folder({"part-0": HALVES[0], "part-1": HALVES[1], "_temporary/0/x": ""})
    with pytest.raises(InputError, match=r"has not finished.*_SUCCESS"):
        fc.read(path)
    assert edges_of(fc.read(folder({"_SUCCESS": ""}))) == SQUARE


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"_SUCCESS": ""}, "no data"),
        ({"part-0": "1,2\n", "old/part-0": "1,3\n", "_SUCCESS": ""}, "no set of parts"),
        ({"p=0.1/graph.txt": "1,2\n", "p=0.2/graph.txt": "1,3\n"}, "no set of parts"),
        ({"part-0.parquet": "", "_delta_log/0.json": "{}"}, "Delta Lake"),
        ({"part-0.csv.snappy": b"\0\0\0\4"}, "only Hadoop reads"),
    ],
)
def test_folders_that_are_no_table(folder, files, message):
    with pytest.raises(InputError, match=message):
        fc.read(folder(files))


@pytest.mark.usefixtures("blocks")
def test_a_key_of_the_subfolders_may_be_an_end(folder):
    files = {"src=a%20b/part-0": "dst,w\nc,7\nd,7\n", "src=e/part-0": "dst,w\nc,7\nd,8\n"}
    assert edges_of(fc.read(folder(files))) == {("a b", "c"), ("a b", "d"), ("c", "e"), ("d", "e")}


def test_a_key_beside_columns_with_no_names(folder):
    path = folder({"src=1/part-0": "2,7\n", "src=2/part-0": "3,7\n"})
    graphs = [edges_of(fc.read(path, **options)) for options in readings_of(fc.read, path)]
    assert {(1, 2), (2, 3)} in graphs


@pytest.mark.parametrize("key", ["user", "item", "year"])
@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_a_partitioned_parquet_table(tmp_path, library, key):
    pytest.importorskip("pyarrow")
    edges = sorted({(u % 9, u * u % 13) for u in range(60)})
    columns = {"user": [u for u, _ in edges], "item": [v for _, v in edges]}
    table = pytest.importorskip(library, minversion="1.1").DataFrame(
        columns | {"year": [2020 + u % 2 for u, _ in edges]}
    )
    if library == "pandas":
        table.to_parquet(tmp_path / "edges", partition_cols=[key])
    else:
        table.write_parquet(tmp_path / "edges", partition_by=[key])
    assert edges_of(fc.read(tmp_path / "edges")) == set(edges)


def test_only_the_parts_in_sparks_log_count(folder):
    def log(name):
        return "v1\n" + json.dumps({"path": f"file:///data/edges/{name}", "action": "add"})

    files = {"part-0": HALVES[0], "part-1": "1,3\n", "part-2": HALVES[1]}
    path = folder(files | {"_spark_metadata/0": log("part-0"), "_spark_metadata/1": log("part-2")})
    assert edges_of(fc.read(path)) == SQUARE
    with pytest.raises(InputError, match="part-3"):
        fc.read(folder({"_spark_metadata/2": log("part-3")}))


def test_a_tar_that_is_cut_between_its_members(folder, tmp_path):
    folder({"part-0": HALVES[0], "part-1": HALVES[1]})
    path = shutil.make_archive(tmp_path / "packed", "tar", tmp_path, "edges")
    with tarfile.open(path) as archive:
        last = archive.getmembers()[-1].offset
    os.truncate(path, last)
    with pytest.raises(InputError, match="truncated"):
        fc.read(path)


def test_rel_csv_is_no_documentation(folder, tmp_path):
    folder({"rel.csv": "".join(HALVES), "README.txt": "Some words"})
    assert edges_of(fc.read(shutil.make_archive(tmp_path / "packed", "zip", tmp_path, "edges"))) == SQUARE


@pytest.mark.parametrize("kind", ["zip", "gztar"])
def test_a_folder_in_an_archive(folder, tmp_path, kind):
    folder({"_SUCCESS": "", "part-0.gz": gzip.compress(HALVES[0].encode()), "k=1/part-1": HALVES[1]})
    assert edges_of(fc.read(shutil.make_archive(tmp_path / "packed", kind, tmp_path, "edges"))) == SQUARE


def test_what_dask_writes(tmp_path):
    pandas, frames = pytest.importorskip("pandas"), pytest.importorskip("dask.dataframe")
    edges = {(u, (u * u + 1) % 50 + 50) for u in range(50)}
    table = frames.from_pandas(pandas.DataFrame(sorted(edges), columns=["src", "dst"]), npartitions=12)
    table.to_csv(tmp_path / "edges", index=False, compute_kwargs={"scheduler": "sync"})
    assert edges_of(fc.read(tmp_path / "edges")) == edges


def test_parts_whose_one_column_is_the_other_end(folder):
    path = folder(
        {f"src={key}/part-0": "dst\n" + "".join(f"{'x' * 99}{v}\n" for v in range(999)) for key in "ab"}
    )
    assert fc.count(path) == 999 * 998 // 2
