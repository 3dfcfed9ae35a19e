"""Tables of events: the same rows give the same answer however they are held, and nothing is guessed."""

import datetime
import decimal
import json

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import fourcycle as fc

RING = {"source": list("abcd"), "target": list("bcda")}


@pytest.fixture(autouse=True)
def in_an_empty_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


def saved(text, name="table.csv"):
    with open(name, "w", encoding="utf-8") as file:
        file.write(text)
    return name


def ring_file(times, delimiter=","):
    rows = [("source", "target", "when"), *zip(*RING.values(), times, strict=True)]
    return saved("".join(delimiter.join(row) + "\n" for row in rows))


def spans(table, fitting, too_short, **options):
    """Tell whether the one ring fits the first window and not the second."""
    return [fc.count_rings(table, time="when", window=each, **options) for each in (fitting, too_short)] == [
        1,
        0,
    ]


def payments():
    rng = np.random.default_rng(0)
    when = pd.Timestamp("2024-03-01") + pd.to_timedelta(rng.integers(0, 40 * 86_400, 400), "s")
    ends = np.char.add("acct", rng.integers(0, 25, (2, 400)).astype(str))
    return pd.DataFrame(
        {"when": when, "receiver": ends[0], "amount": rng.choice([-2.5, 1, 4], 400), "sender": ends[1]}
    )


def written(name, write, **options):
    def convert(table):
        write(table, name, **options)
        return name

    return convert


def zoned(table):
    return table.assign(when=table.when.dt.tz_localize("UTC").dt.tz_convert("Europe/Paris"))


HOLDERS = {
    "polars": pl.from_pandas,
    "arrow": pa.Table.from_pandas,
    "zoned": zoned,
    "zoned polars": lambda table: pl.from_pandas(zoned(table)),
    "zoned arrow": lambda table: pa.Table.from_pandas(zoned(table)),
    "pandas on arrow": lambda table: zoned(table).convert_dtypes(dtype_backend="pyarrow"),
    "text": lambda table: table.astype(str),
    "polars text": lambda table: pl.from_pandas(table.astype(str)),
    "objects": lambda table: zoned(table).astype(object),
    "categories": lambda table: table.astype("category"),
    "time as the index": lambda table: table.set_index("when"),
    "csv": written("t.csv", pd.DataFrame.to_csv),
    "zoned csv": lambda table: written("t.csv.gz", pd.DataFrame.to_csv, index=False)(zoned(table)),
    "european csv": written(
        "t.csv", pd.DataFrame.to_csv, sep=";", decimal=",", date_format="%d %b %Y %H:%M:%S"
    ),
    "utf-16": written(
        "t.txt", pd.DataFrame.to_csv, sep="\t", encoding="utf-16", date_format="%Y/%m/%d %H:%M:%S"
    ),
    "parquet": written("t.parquet", pd.DataFrame.to_parquet, row_group_size=70),
    "excel": written("t.xlsx", pd.DataFrame.to_excel, index=False),
    "json": written("t.jsonl", pd.DataFrame.to_json, orient="records", lines=True, date_format="iso"),
}


@pytest.mark.parametrize("holder", HOLDERS)
def test_every_holder_gives_the_same_rows(holder):
    table, week = payments(), {"time": "when", "window": "7D"}
    rows = list(
        zip(
            table.sender,
            table.receiver,
            (table.when - table.when.min()).dt.seconds + 86_400 * (table.when - table.when.min()).dt.days,
            table.amount,
            strict=True,
        )
    )
    held, in_seconds = HOLDERS[holder](table), {"time": 2, "window": 7 * 86_400, "columns": (0, 1)}
    for function, options, plain in [
        (fc.count_rings, week, in_seconds),
        (fc.count_temporal, week, in_seconds),
        (fc.count_directed, {}, {"columns": (0, 1)}),
        (
            fc.count_signed,
            {"sign": "amount", "repeats": "sum"},
            {"sign": 3, "repeats": "sum", "columns": (0, 1)},
        ),
    ]:
        expected = function(rows, per="row", **plain)
        assert np.any(expected)
        assert np.array_equal(function(held, per="row", **options), expected)
    for library in ("pandas", "polars", "pyarrow"):
        rings = fc.ring_table(held, library=library, **week)
        rings = rings if library == "pandas" else rings.to_pandas()
        assert rings.v2.tolist() == table.sender[rings.row2].tolist()
        assert (
            pd.to_datetime(rings.time2, utc=True).dt.tz_localize(None).tolist()
            == table.when[rings.row2].tolist()
        )
        assert (rings.time2.dt.tz is not None) == (holder.startswith(("zoned", "pandas on", "objects")))


def test_graphs_of_other_libraries():
    table, week = payments(), {"time": "when", "window": "7D"}
    network = nx.from_pandas_edgelist(table, "sender", "receiver", True, nx.MultiDiGraph)
    by_name = igraph.Graph.DataFrame(table[["sender", "receiver", "when"]], use_vids=False)
    expected = fc.count_rings(table, per="vertex", **week).set_index("vertex").rings.to_dict()
    for graph in (network, by_name):
        assert fc.count_rings(graph, per="vertex", **week).set_index("vertex").rings.to_dict() == expected
        assert fc.count_directed(graph) == fc.count_directed(table)
        with pytest.raises(fc.InputError, match=r"row 0.*'colour'.*missing"):
            fc.count_signed(graph, sign="colour")
    assert fc.count_temporal(nx.MultiGraph(network), **week) > 0
    for unfit in (nx.Graph(network), fc.as_graph(table)):
        with pytest.raises(fc.InputError, match=r"undirected|needs a table"):
            fc.count_directed(unfit)


def test_the_ends_are_chosen_among_the_other_columns():
    assert fc.count_rings(saved("5 1 2\n6 2 3\n7 3 4\n8 4 1\n"), time=0, window=3) == 1
    assert (
        fc.count_rings(saved("Export of May\n\nFrom;WHEN;To\n1;5;2\n\n2;6;1\n"), length=2, time="when") == 1
    )
    assert fc.count_signed(saved("% sym signed\n1 2 -1 9\n2 3 1 9\n3 4 1 9\n4 1 1 9\n"), sign=2) == (0, 1)
    with pytest.raises(fc.InputError, match="both"):
        fc.count_rings(ring_file("1234"), time="when", columns=("source", "when"))
    with pytest.raises(fc.InputError, match="no column is named 'date'"):
        fc.count_rings(ring_file("1234"), time="date")
    with pytest.raises(fc.InputError, match="format gml"):
        fc.count_directed(saved("graph [ node [ id 1 ] ]", "g.gml"))


def test_an_ambiguous_table_offers_readings_that_work():
    votes = pd.DataFrame({"senator": [0, 0, 1, 1], "vote": [-1, 1, 1, 1], "bill": [0, 1, 0, 1]})
    with pytest.raises(fc.AmbiguousInput) as refusal:
        fc.count_signed(votes, sign="vote")
    assert [fc.count_signed(votes, sign="vote", **each.options) for each in refusal.value.readings] == [
        (0, 1),
        (0, 0),
    ]


@pytest.mark.parametrize(
    ("times", "fitting", "too_short"),
    [
        (["0.1", "0.2", "0.3", "0.4"], 0.3, 0.2999),
        (["1e-12", "2e-12", "3e-12", "4.5e-12"], 3.6e-12, 3.4e-12),
        (
            ["1700000000.000000001", "1700000000.000000002", "1700000000.00000001", "1700000001"],
            0.999999999,
            "0.999999998",
        ),
        ([str(2**62 + step) for step in range(4)], 3, 2),
        ([str(-(2**63)), "0", "1", str(2**63 - 1)], 2**64 - 1, 2**64 - 2),
        ([f"2024-01-01T00:00:00.00000000{step}" for step in range(4)], "3ns", np.timedelta64(2, "ns")),
        (["2024-02-28", "2024-02-29 06:00", "2024-02-29T07:00:01.5", "2024-03-01"], "2 days", "47h59min"),
        (["1066-10-14", "1215-06-15", "1492-10-12", "2999-01-01"], "800000D", datetime.timedelta(700_000)),
        (
            [
                "2024-01-01T12:00+05:30",
                "2024-01-01T07:00Z",
                "2024-01-01 02:10-0500",
                "2024-01-01T08:30:00+01",
            ],
            "1h",
            "59m",
        ),
        (
            ["2024/1/2", "2024/1/2 5:00", "2024/01/03", "2024/1/9"],
            "1W",
            pd.Timedelta("7D") - pd.Timedelta("1ns"),
        ),
        (
            ["2024/01/02 10:00:00,1", "2024/01/02 10:00:00,2", "2024.01.02 10:00:01", "2024/01/03"],
            "14h",
            "839min",
        ),
        (["01-MAR-24", "02-MAR-24", "03-MAR-24", "04-MAR-24"], "3D", "2D"),
        (["9:00", "09:30:00", "1:00 PM", "13:30"], "4.5h", "4h"),
        (["2 January 2024", "3 January 2024", "1 May 2024", "2 May 2024"], "121d", "120.9d"),
    ],
)
def test_times_are_exact(times, fitting, too_short):
    assert spans(ring_file(times, ";"), fitting, too_short)
    assert spans(pl.DataFrame(RING | {"when": times}), fitting, too_short)


@pytest.mark.parametrize(
    ("times", "fitting", "too_short"),
    [
        (np.array([0.1, 0.2, 0.3, 0.4], np.float32), 0.3, 0.29),
        (np.array([1, 2, 3, 4]) / 3, 1.0001, 0.9999),
        (np.array([1, 2, 2**63, 2**64 - 1], np.uint64), 2**64 - 2, 2**64 - 3),
        (np.array([-100, 0, 1, 100], np.int8), 200, 199),
        ([decimal.Decimal(cents) / 100 for cents in range(4)], decimal.Decimal("0.03"), 0.02),
        ([datetime.date(2024, 1, day) for day in (1, 2, 3, 8)], "7D", "167h"),
        (np.arange(4).astype("timedelta64[ms]"), "3ms", "2999us"),
        (np.arange(4).astype("datetime64[ns]"), "3ns", "2ns"),
    ],
)
@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
def test_typed_times_are_exact(frame, times, fitting, too_short):
    assert spans(frame(RING | {"when": times}), fitting, too_short)


def test_the_order_of_day_and_month_is_never_guessed():
    path = ring_file(["03/04/2024", "04/04/2024", "05/04/2024", "06/04/2024"])
    with pytest.raises(fc.AmbiguousInput) as refusal:
        fc.count_rings(path, time="when", window="7D")
    days_first, months_first = (reading.options for reading in refusal.value.readings)
    assert spans(path, "3D", "2D", **days_first)
    assert spans(path, "92D", "91D", **months_first)
    assert spans(
        ring_file(["20240228", "20240229", "20240301", "20240302"]), "3D", "2D", time_format="%Y%m%d"
    )
    without_zeros = pd.DataFrame(RING | {"when": [1032024, 2032024, 3032024, 11032024]})
    assert spans(without_zeros, "10D", "9D", time_format="%d%m%Y")
    for misleading in ("%H:%M %p", "%H:%M %Z", 7):
        with pytest.raises(fc.InputError, match=r"%I|%z|must be text"):
            spans(path, "1D", "1h", time_format=misleading)


DAYS = ["2024-01-01", "2024-01-02", "2024-01-03", "2024-01-04"]


@pytest.mark.parametrize(
    ("times", "window", "named"),
    [
        (["1", "2", "", "4"], 5, "line 4"),
        (["1", "2", "NA", "4"], 5, "row 2.*missing"),
        (["1", "inf", "3", "4"], 5, "row 1"),
        (["1", "2", "soon", "4"], 5, "row 2.*'soon'"),
        (["1", "2", "9" * 99, "4"], 5, "line 4"),
        ([*DAYS[:3], "2024-02-30"], "7D", "row 3"),
        ([*DAYS[:3], "17"], "7D", "row 3"),
        ([*DAYS[:3], "today"], "7D", "row 3.*time_format"),
        ([*DAYS[:3], "2024-01-04T10:00Z"], "7D", "row 3.*zone"),
        ([*DAYS[:3], "3024-01-04T00:00:00.000000001"], "7D", "row 3.*2261"),
        (DAYS, 7, "window 7 needs a unit"),
        ("1234", "7D", "window '7D'.*86400"),
        ("1234", -1, "window must not be negative"),
        (DAYS, "-1h", "window must not be negative"),
        *(
            (DAYS, window, "window must be")
            for window in ("1M", "1 year", "", "D", None, True, float("nan"), [1])
        ),
    ],
)
def test_a_bad_time_or_window_is_named(times, window, named):
    with pytest.raises(fc.InputError, match=named):
        fc.count_temporal(ring_file(times), time="when", window=window)


def test_a_time_that_blanks_split_is_refused():
    with pytest.raises(fc.InputError, match="blank"):
        fc.count_temporal(saved("1 2 2024-01-01 10:00\n2 3 2024-01-01 11:00\n"), time=2, window="1h")


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
def test_a_missing_value_or_a_sign_of_zero_is_named(frame):
    for values in ([1, -1, None, 1], [1, -1, 0, 1], [1.0, -1.0, float("nan"), 1.0], ["+", "-", "maybe", "+"]):
        with pytest.raises(fc.InputError, match="row 2"):
            fc.count_signed(frame(RING | {"sign": values}), sign="sign")
    with pytest.raises(fc.InputError, match="row 1"):
        fc.count_rings(frame(RING | {"when": [datetime.datetime(2024, 1, 1), None] * 2}), time="when")
    assert fc.count_signed(frame(RING | {"sign": ["+", "-", "Positive", "+"]}), sign="sign") == (0, 1)


def test_rows_that_disagree():
    rows = [("a", "b", 0.1), ("b", "c", 1), ("c", "d", 1), ("d", "a", 1), ("b", "a", 0.2), ("a", "b", -0.3)]
    with pytest.raises(fc.InputError, match=r"rows 0 and 5.*repeats"):
        fc.count_signed(rows, sign=2)
    found = [fc.count_signed(rows, sign=2, repeats=repeats) for repeats in ("min", "max", "sum", "last")]
    assert found == [(0, 1), (1, 0), (0, 0), (0, 1)]


def test_loops_and_rows_with_no_ends_keep_their_places(caplog):
    table = pd.DataFrame(
        {"source": [None, "a", "a", "b"], "target": [None, "a", "b", "a"], "when": [None, 1, 2, 3]}
    )
    with caplog.at_level("INFO", "fourcycle"):
        assert fc.count_rings(table, length=2, time="when", per="row").tolist() == [0, 0, 1, 1]
    assert "dropped 1 loop" in caplog.text
    assert fc.ring_table(table, length=2, time="when")[["row1", "row2"]].to_numpy().tolist() == [[2, 3]]


def test_an_empty_table():
    for table in (saved("source,target,when\n"), pd.DataFrame(columns=["source", "target", "when"])):
        assert fc.count_temporal(table, time="when", window="7D") == 0
        assert fc.count_signed(table, sign="when") == (0, 0)
        assert fc.count_directed(table, per="vertex").empty
        assert fc.ring_table(table, time="when").shape == (0, 12)
    assert fc.count_directed([(1, 1)]) == fc.count_directed([]) == (0, 0, 0, 0)


def test_a_long_file_whose_ids_turn_out_to_be_text():
    arcs = np.arange(200_000)
    lines = [f"{u},{u ^ 1},{u}" for u in arcs.tolist()]
    path = saved("\n".join(["source,target,when", *lines, "x,y,1", "y,x,2"]))
    assert fc.count_rings(path, length=2, time="when", window=1, per="row").all()


def test_the_command():
    from command import run

    table = payments()
    table.to_csv("t.csv", index=False)
    week = ["--time", "when", "--window", "7D"]
    rings = fc.ring_table(table, time="when", window="7D", length=3)
    assert run("temporal", "t.csv", *week).output == f"{fc.count_temporal(table, time='when', window='7D')}\n"
    assert run("rings", "t.csv", "--length", 3, *week).output == f"{len(rings)}\n"
    header, *rows = run("rings", "t.csv", "--length", 3, "--list", *week).rows
    assert header == list(rings)
    assert rows == [[cell.replace(" ", "T") for cell in row] for row in rings.astype(str).to_numpy().tolist()]
    assert len(run("rings", "t.csv", "--list", "--vertex", "acct3", "--limit", 2).rows) == 3
    motifs = fc.count_directed(table)._asdict()
    assert json.loads(run("directed", "t.csv", "--json").output) == motifs | {"warnings": []}
    assert run("directed", "t.csv").rows[1:] == [[kind, str(count)] for kind, count in motifs.items()]
    assert run("directed", "t.csv", "--per", "vertex", "-o", "v.parquet").status == 0
    assert pd.read_parquet("v.parquet").bifans.sum() == 4 * motifs["bifans"]
    header, *rows = run("signed", "t.csv", "--sign", "amount", "--repeats", "last", "--per", "row").rows
    balanced = fc.count_signed(table, sign="amount", repeats="last", per="row").balanced
    assert header == ["row", "source", "target", "balanced", "unbalanced"]
    assert [(row[1], int(row[3])) for row in rows] == list(zip(table.sender, balanced.tolist(), strict=True))
    for flags in (["--window", "7D"], ["--limit", 1], ["--list", "--per", "row"], ["--json", "--per", "row"]):
        assert run("rings", "t.csv", *flags)[:2] == (1, "")
    status, _, notes = run("rings", ring_file(["03/04/2024"] * 4), "--time", "when")
    assert (status, notes.count("--time-format")) == (1, 2)


@pytest.mark.parametrize(
    "header",
    [
        "payee,customer",
        "paid_to,paid_by",
        "to_account,account",
        "account,from_account",
        "target,regulator",
        "To,From",
    ],
)
def test_a_column_that_is_named_like_a_target_is_not_the_source(header):
    table = pd.DataFrame(
        dict(zip(header.split(","), [RING["target"], RING["source"]], strict=True)) | {"t": range(4)}
    )
    assert fc.count_rings(table, time="t", bipartite=False) == 1
    assert fc.count_rings(table, time="t", bipartite=False, columns=header.split(",")) == 0


@pytest.mark.parametrize("header", ["source,payer,payee", "target,sender,receiver", "origin,from,to"])
def test_a_stray_name_does_not_break_up_a_pair(header):
    table = pd.DataFrame(dict(zip(header.split(","), [["web", "app"] * 2, *RING.values()], strict=True)))
    assert fc.count_rings(table) == fc.count(table) == 1


def test_lists_of_records():
    table = pd.DataFrame({"t": range(4), "to": RING["target"], "sender": RING["source"]})
    assert fc.count_rings(list(table.itertuples(index=False)), time="t") == 1
    for function in (fc.count, fc.count_rings):
        with pytest.raises(fc.InputError, match="data frame"):
            function(pd.DataFrame(RING).to_dict("records"))


def test_an_undirected_konect_file_has_no_directions():
    with pytest.raises(fc.AmbiguousInput) as refusal:
        fc.count_rings(path := saved("% sym unweighted\n1 2\n2 3\n3 4\n4 1\n"))
    assert fc.count_rings(path, **refusal.value.readings[0].options) == 1


@pytest.mark.parametrize(
    "amounts",
    [
        ["-1,250.5", "1,000", "250.5", "7"],
        ["(1.250,5)", "1.000", "250,5 €", "7"],
        ["\N{MINUS SIGN}1 250,5", "1 000", "250,50", "7"],
        ["1'250.5-", "$1000", "+250.5", "7"],
    ],
)
def test_amounts_as_spreadsheets_show_them(amounts):
    rows = [
        *zip("aaa", "bbb", amounts, strict=False),
        ("b", "c", amounts[3]),
        ("c", "d", "1"),
        ("d", "a", "1"),
    ]
    assert fc.count_signed(rows, sign=2, repeats="min") == (0, 1)
    assert fc.count_signed(rows, sign=2, repeats="sum") == (0, 0)
    with pytest.raises(fc.InputError, match="thousands"):
        fc.count_signed([("a", "b", "1,000"), ("a", "b", "-2")], sign=2, repeats="sum")
