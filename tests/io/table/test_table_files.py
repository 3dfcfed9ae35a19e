"""Tables with typed columns: Parquet files and folders, and Excel workbooks."""

import io
import itertools
import random
import re
import sys
import zipfile
from decimal import Decimal

import pytest
from reading import LETTERS, SQUARE, edges_of, meant, offered, readings_of

import fourcycle as fc
from fourcycle import InputError

pd = pytest.importorskip("pandas")
pa = pytest.importorskip("pyarrow")
pq = pytest.importorskip("pyarrow.parquet")
openpyxl = pytest.importorskip("openpyxl")

RNG = random.Random(1)
EDGES = RNG.sample(list(itertools.combinations(range(1, 31), 2)), 130)
APART = RNG.sample(list(itertools.product(range(1, 21), range(101, 146))), 260)
ROWS = [(1, 2), (2, 3), (3, 4), (4, 1)]


def parquet(columns, names):
    pq.write_table(pa.table(columns, names=names), data := io.BytesIO())
    return data.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


def crews():
    return pd.DataFrame(APART, columns=["crew", "ship"]).assign(trips=lambda frame: frame.crew % 3 + 0.5)


@pytest.mark.parametrize(
    "make",
    [
        crews,
        lambda: crews().sample(frac=1, random_state=0),
        lambda: crews().set_index(["crew", "ship"]),
        lambda: crews().drop(columns="trips").set_index("crew"),
        lambda: crews().groupby(["crew", "ship"]).size().to_frame("n"),
    ],
)
def test_one_frame_is_one_graph_in_every_file(read, make):
    frame, sheet = make(), io.BytesIO()
    frame.to_excel(sheet, merge_cells=False)
    for content in (frame.to_csv(), frame.to_parquet(), sheet.getvalue()):
        graph, _ = read(content)
        assert (edges_of(graph), graph.num_left) == (set(APART), 20)


@pytest.mark.parametrize(
    "index", [lambda n: pd.date_range("2020", periods=n), lambda n: [f"k{i}" for i in range(n)]]
)
def test_an_index_that_labels_the_rows_is_no_end(read, index):
    frame = crews().set_index(pd.Index(index(len(APART)), name="stamp"))
    assert edges_of(read(frame.to_parquet())[0]) == set(APART)


def test_an_index_that_may_be_an_end(read):
    assert edges_of(read(crews().set_index("crew").to_parquet())[0]) == set(APART)
    frame = crews().assign(sea=lambda frame: "sea" + (frame.ship % 2).astype(str)).set_index("sea")
    assert edges_of(meant(read, frame.to_parquet())[0]) == set(APART)


def test_every_kind_of_file_gets_the_same_readings(read):
    frame = pd.DataFrame(EDGES, columns=["i", "j"])
    frame.insert(0, "t", range(1000, 1000 + 20 * len(frame), 20))
    frame.to_excel(sheet := io.BytesIO(), index=False)
    for content in (frame.to_csv(index=False), frame.to_parquet(), sheet.getvalue()):
        assert readings_of(read, content) == readings_of(fc.as_graph, frame)
        assert edges_of(offered(read, content)[0]) == set(EDGES)


def test_a_matrix_in_parquet(read):
    frame = pd.DataFrame([[0, 1, 1, 0, 0], [1, 0, 0, 1, 0]] * 3, columns=list("abcde"))
    assert meant(read, frame.to_parquet())[0].num_edges == 12


@pytest.mark.parametrize(
    "numbers",
    [pa.array([1e10, 2e15]), pa.array([Decimal(10**10), Decimal(2 * 10**15)], pa.decimal128(30, 2))],
)
def test_whole_numbers_are_spelled_as_integers(read, numbers):
    names, texts = ["src", "dst"], [str(2 * 10**15), "x"]
    assert read(parquet([numbers, texts], names))[0].labels.tolist() == [str(10**10), *texts]
    assert read(parquet([numbers, [5, 10**10]], names))[0].labels.tolist() == [5, 10**10, 2 * 10**15]


def test_two_columns_of_one_name_are_one_set(read):
    graph, _ = read(parquet(list(map(list, zip(*ROWS, strict=True))), ["node", "node"]))
    assert (edges_of(graph), graph.num_left) == (SQUARE, None)


def test_a_folder_of_parquet_parts(tmp_path):
    def write(number, columns, names):
        (tmp_path / f"part-0000{number}.snappy.parquet").write_bytes(parquet(columns, names))

    write(0, [[], [], []], ["w", "src", "dst"])
    write(1, [[9, 9], [1, 2], [2, 3]], ["w", "src", "dst"])
    write(2, [[4, 1], [9, 9], [3, 4]], ["dst", "w", "src"])
    assert edges_of(fc.read(tmp_path)) == SQUARE
    for columns, names, message in [
        ([[1], [2]], ["a", "b"], "part-00003.*has the columns"),
        ([["1"], ["2"]], ["src", "dst"], "part-00003.*one type"),
        ([[1, None], [2, 3]], ["src", "dst"], "part-00003.*missing value in row 1"),
    ]:
        write(3, columns, names)
        with pytest.raises(InputError, match=message):
            fc.read(tmp_path)


@pytest.mark.parametrize("options", [{}, {"format": "xlsx"}])
@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (ROWS, SQUARE),
        ([["My network"], [], ["w", "From", "To"], *([0.5, u, float(v)] for u, v in ROWS)], SQUARE),
        ([[], *([None, *row] for row in [("source", "target"), *ROWS])], SQUARE),
        ([["source", "target", "note"], ["a", "b", "x\ty"], *map(list, ["bc", "cd", "da"])], LETTERS),
        ([["from", "to"], ["#a b", 'say "c"']], {("#a b", 'say "c"')}),
    ],
)
def test_a_sheet(read, rows, expected, options):
    graph, notes = read(workbook(Empty=[], Edges=rows), **options)
    assert (edges_of(graph), "sheet 'Edges'" in notes) == (expected, True)


def test_a_sheet_may_hold_a_matrix(read):
    content = workbook(Sheet=[[0, 1, 0, 1], [1, 0, 1, 0], [0, 1, 0, 1], [1, 0, 1, 0]])
    assert fc.count(meant(read, content)[0]) == 1


def test_several_sheets(read):
    graph, notes = read(workbook(Nodes=[["id", "label"], [1, "a"]], Links=[["from", "to"], *ROWS]))
    assert (edges_of(graph), "'Nodes'" in notes) == (SQUARE, True)
    content = workbook(Spring=[["a", "b"], [7, 8]], Autumn=[["c", "d"], *ROWS])
    with pytest.raises(InputError, match="'Spring', 'Autumn'"):
        read(content)
    assert edges_of(read(content, columns=("c", "d"), bipartite=False)[0]) == SQUARE


@pytest.mark.parametrize("cell", ["#N/A", "#REF!", "=A2"])
@pytest.mark.parametrize("end", [0, 1])
def test_an_error_or_an_unsaved_formula_is_no_vertex(read, cell, end):
    rows = [["source", "target"], *map(list, LETTERS), ["a", "c"], ["b", "d"]]
    rows[-2][end] = cell
    with pytest.raises(InputError, match="spreadsheet's error"):
        read(workbook(Sheet=rows))


def test_a_strict_workbook(read):
    usual = rb"http://schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/"
    with zipfile.ZipFile(io.BytesIO(workbook(Sheet=ROWS))) as old:
        files = {
            name: re.sub(usual, rb"http://purl.oclc.org/ooxml/\1/", old.read(name)) for name in old.namelist()
        }
    with zipfile.ZipFile(strict := io.BytesIO(), "w") as new:
        for name, content in files.items():
            new.writestr(name, content)
    assert edges_of(read(strict.getvalue())[0]) == SQUARE


def test_a_sheet_that_understates_its_size(read):
    data = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook(Sheet=ROWS))) as old, zipfile.ZipFile(data, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b'ref="A1:B4"', b'ref="A1:B2"'))
    assert edges_of(read(data.getvalue())[0]) == SQUARE


def test_formulas_count_once_they_are_computed(read):
    content = workbook(Sheet=[[f"={u}", f"={v}"] for u, v in ROWS])
    with pytest.raises(InputError, match="no saved value"):
        read(content)
    # A spreadsheet program saves each formula's value beside it.
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(saved := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb"<f>(.)</f><v ?(/>|></v>)", rb"<f>\1</f><v>\1</v>", old.read(name)))
    assert edges_of(read(saved.getvalue())[0]) == SQUARE


def test_parts_of_mixed_types_read_once_they_have_one(tmp_path):
    def write(number, columns):
        (tmp_path / f"part-0000{number}.parquet").write_bytes(parquet(columns, ["src", "dst"]))

    write(0, [[1, 2], [2, 3]])
    write(1, [["3", "4"], ["4", "1"]])
    with pytest.raises(InputError, match="write all parts with one type"):
        fc.read(tmp_path)
    write(1, [[3, 4], [4, 1]])
    assert edges_of(fc.read(tmp_path)) == SQUARE


def test_bad_workbooks(read, monkeypatch):
    with zipfile.ZipFile(broken := io.BytesIO(), "w") as archive:
        archive.writestr("xl/workbook.xml", "<")
    for content, options, message in [
        (workbook(Sheet=[]), {}, "holds no values"),
        (workbook(Sheet=[[1, 2], [], [3, None], [3, 4]]), {}, "line 3"),
        (workbook(Sheet=[[1234567890123450000, 1]]), {}, "floating-point"),
        (broken.getvalue(), {}, "Excel data is truncated or damaged"),
        ("1 2\n", {"format": "xlsx"}, "no Excel workbook"),
    ]:
        with pytest.raises(InputError, match=message):
            read(content, **options)
    content = workbook(Sheet=ROWS)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ImportError, match="'excel' extra"):
        read(content)
