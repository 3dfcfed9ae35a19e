"""Edge lists as people save them."""

import csv
import io
import itertools
import logging

import numpy as np
import pytest
from reading import LETTERS, SQUARE, edges_of, offered, readings_of

import fourcycle as fc
from fourcycle import InputError


def square(row, before="", after="", ids=(1, 2, 3, 4)):
    pairs = zip(ids, [*ids[1:], ids[0]], strict=True)
    return before + "".join(row.format(u, v, i=i) for i, (u, v) in enumerate(pairs, 1)) + after


def table(row):
    rows = np.random.default_rng(0).integers(1, (20, 20, 6), (60, 3)).tolist()
    return "".join(row.format(i=i, u=u, v=v, stars=s, time=10**9 + i) for i, (u, v, s) in enumerate(rows))


ROWS = [
    "{} {}\n",
    "{}\t{}\n",
    "{},{}\r\n",
    "{};{};1,5\n",
    "{}|{}\r",
    "{}, {}, 0\n",
    "  {}   {}  \n\n",
    '"{}","{}"\n',
]
ROWS += ["{},{},\r\r\n", "{} {} 0,5\n", "{} {} {{'a': 1, 'b': 2}}\n", "{} {} # why\n", "'{}','{}'\n"]
ROWS += ['{},{},"x,\ny ""z"""\n', "{},{},2020-01-01 10:00\n,,\n", '{}\t{}\t12" disc\n', '{}\t{}\t"open\n']


@pytest.mark.parametrize("row", ROWS)
def test_ways_to_write_a_row(read, row, blocks):
    assert edges_of(read(square(row))[0]) == SQUARE
    assert edges_of(read(square(row, ids="abcd").rstrip("\n"))[0]) == LETTERS


@pytest.mark.parametrize(
    "content",
    [
        square("{} {}\n", "# a comment, with; marks\n% more\n", "# the end"),
        square("{} {}\n", "# edges from A to B\n"),
        square("{} {} 1 1 1\n", "# edges from A to B\n"),
        square("{} {}\n", "# crew voyage\n"),
        square("{} {}\n", "#" + "x" * 200_000 + "\n"),
        square("{} {}\n", "My graph of things\n", "\x1a"),
        square("{}\t{}\n", "# FromNodeId\tToNodeId\n", "#9\t9\n"),
        square("{},{}\n", "Report,\n,\nsource,target\n"),
        square("{},{}\n", "Exported,2024-01-01\nBy,me\n\nFrom,To\n"),
        square("{},{},7\n", "Ends,,Facts\nsrc,dst,w\n"),
        square("{};{}\n", "sep=;\nnode1;node2\n"),
        square("{i},9,{},{}\n", "id,weight,Source Node,Target Node\n"),
        square("{i},{},{}\n", ",u,v\n"),
        square('"{i}" {} {}\n', '"from" "to"\n'),
        square("{},{}\n", "id_1,id_2\n", "\ufeffid_1,id_2\n1,2\n"),
        square("{},likes,{}\n", "subject,predicate,object\n"),
        square("{},knows,{},x\n", ":START_ID,role,:END_ID,:TYPE\n"),
        square("{i},0.5,{},{}\n", "step,amount,nameOrig,nameDest\n"),
        square("{},{}.0\n", "source,target\n"),
        square("{}.000000000000000000e+00 {}.000000000000000000e+00\n"),
        square("{}\t\t{}\n"),
        square("{} {}\t5\n"),
        square("{} -> {}\n", "// a remark\n// and one more\n", "// the end\n"),
        square("| {i} | {} | {} |\n", "| | source | target |\n|--:|---:|---:|\n"),
        square("  {} |   {}\n", " src | dst\n-----+-----\n", "(4 rows)\n"),
        square("{},{}\n", "src,dst\n", "\n(4 rows affected)\n"),
        square("{} {}\n", "", "(4 rows)\n"),
        square("{},{},7\n", "source,target,amount\n", "Grand Total,,28\n"),
        square("{};{};7\n", "", ";total;28\n"),
        "  source  target\n0  1  2\n1  2  3\n2  3  4\n3  4  1\n",
        "1\t2\n2\t3\n3 4\n4\t1\n",
        "1,2\n2,3 # note\n3,4\n4,1\n",
    ],
)
def test_the_same_square(read, content):
    graph, _ = read(content)
    assert (edges_of(graph), graph.num_left, graph.labels.dtype) == (SQUARE, None, np.int64)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(read, encoding, blocks):
    graph, _ = read("Source;Target\r\nZoë;Åke €\r\nÅke €;NA\r\n".encode(encoding))
    assert graph.labels.tolist() == ["Zoë", "Åke €", "NA"]


def test_two_encodings_of_one_label_are_one_vertex(read):
    graph, _ = read("Zoë,a\n".encode() + "b,Zoë\n".encode("cp1252"))
    assert (graph.labels.tolist(), graph.num_edges) == (["Zoë", "a", "b"], 2)


@pytest.mark.parametrize("delimiter", [",", "\t", ";"])
def test_whatever_the_csv_module_writes(read, delimiter, blocks):
    rng = np.random.default_rng(5)
    pool = ["".join(["x", *rng.choice(list('ab ,;\t"\n#é'), rng.integers(5)), "z"]) for _ in range(30)]
    rows = rng.choice(pool, (60, 3)).tolist()
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([["source", "target", "remark"], *rows])
    graph, _ = read(text.getvalue())
    assert edges_of(graph) == {tuple(sorted(row[:2])) for row in rows if row[0] != row[1]}


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize("rest", ["", " ", " -1.5 7", "\t1e5"])
def test_integers_of_every_length(read, signed, rest, blocks):
    ids = [
        edge + step for edge in (*(10**k for k in range(19)), 2**32, 2**53, 2**63 - 2) for step in (-1, 0, 1)
    ]
    ids += [-1, -(2**63), -(10**18)] if signed else [2**63, 10**19, 2**64 - 1]
    graph, _ = read("".join(f"{u} {v}{rest}\n" for u, v in itertools.pairwise(ids)))
    assert graph.labels.tolist() == sorted(ids)
    assert edges_of(graph) == {tuple(sorted(pair)) for pair in itertools.pairwise(ids)}


@pytest.mark.parametrize("late", ["x", "009", "1.5", "+1", str(2**64), "1:", "12345678/"])
def test_one_late_text_id_makes_all_ids_text(read, late, blocks):
    graph, notes = read("-5 9007199254740993\n" + "7 1\n" * 300 + f"{late} 7\n" + "7 1\n" * 30)
    assert graph.labels.tolist() == ["-5", "9007199254740993", "7", "1", late]
    assert graph.num_edges == 3
    assert "line 302" in notes


def test_ids_that_no_one_integer_type_holds_are_text(read, blocks):
    graph, _ = read("-1 2\n" + "2 3\n" * 50 + f"3 {2**63}\n")
    assert graph.labels.tolist() == ["-1", "2", "3", str(2**63)]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("from,to\na,x#1\n#b,c\n", {("a", "x#1"), ("#b", "c")}),
        ("#python,#numpy\n# remark\n#numpy,#scipy\n", {("#numpy", "#python"), ("#numpy", "#scipy")}),
        ("node1,node2\nnode2,node3\n", {("node1", "node2"), ("node2", "node3")}),
        ("u v\nv w\n", {("u", "v"), ("v", "w")}),
        ("the,cat\nfrom,to\n", {("cat", "the"), ("from", "to")}),
        ("x 1\n1 2\n2 3\n", {("1", "x"), ("1", "2"), ("2", "3")}),
        ("1,2,unknown\n2,3,5\n", {(1, 2), (2, 3)}),
        ("a,b,NA\nb,c,1\n", {("a", "b"), ("b", "c")}),
        ("Ann Lee,Bob Ray\nBob Ray,Cy\n", {("Ann Lee", "Bob Ray"), ("Bob Ray", "Cy")}),
        ('"Ann Lee" "Bob \\"B\\" Ray"\n', {("Ann Lee", 'Bob "B" Ray')}),
        ('"Weird Al" Y,b\n', {('"Weird Al" Y', "b")}),
        ("sp|P1|X sp|Q2|Y\nsp|P1|X sp|Q3|Z\n", {("sp|P1|X", "sp|Q2|Y"), ("sp|P1|X", "sp|Q3|Z")}),
        ("std::a,std::b\nstd::b,std::c\n", {("std::a", "std::b"), ("std::b", "std::c")}),
        ("fe80::1 fe80::2\n", {("fe80::1", "fe80::2")}),
        ("a, b\tc, d\n", {("a, b", "c, d")}),
        ("250.0,250.00\nV1,250\n", {("250.0", "250.00"), ("250", "V1")}),
        ("1e+05 2\n100000 3\n", {(2, 100000), (3, 100000)}),
    ],
)
def test_labels_that_could_be_mistaken(read, content, expected):
    assert edges_of(read(content)[0]) == expected


K22 = "1,1\n1,2\n2,1\n2,2\n"


@pytest.mark.parametrize(
    ("content", "options", "num_left"),
    [
        (K22, {}, None),
        (K22, {"bipartite": True}, 2),
        ("% bip unweighted\n" + K22, {}, 2),
        ("% bip unweighted\n" + K22, {"bipartite": False}, None),
        ("% bip unweighted\nsource,target\n" + K22, {"format": "edgelist"}, 2),
        ("% x\n% bipartite weighted\n" + K22, {}, 2),
        (K22.replace(",", "::"), {}, 2),
        ("userId,movieId\n" + K22, {}, 2),
        ("User-ID,ISBN\n" + K22, {}, 2),
        ("# user item\n" + K22, {}, 2),
        ("user_id:token,item_id:token\n" + K22, {}, 2),
        ("left_side,right_side\n" + K22, {}, 2),
        ("user1,user2\n" + K22, {}, None),
        ("FromNodeId,ToNodeId\n" + K22, {}, None),
        ("crew,voyage\n1,3\n2,3\n", {}, 2),
        ("crew,voyage,year\na,x,1\nb,x,2\n", {}, 2),
        ("who,what\na,x\nb,x\n", {"header": True}, 2),
        ("who,what\na,x\nb,x\n", {}, None),
        ("visitorid,event,itemid\n1,view,1\n", {}, 1),
        ("user,event,weight\n1,1,1\n", {}, 1),
        ("who,firm,from,to\na,x,2020-01-01,2021-01-01\n", {}, 1),
    ],
)
def test_one_side_or_two(read, content, options, num_left):
    assert read(content, **options)[0].num_left == num_left


def test_sides_of_text_keep_their_own_order(read):
    graph, _ = read("user,item\nb,a\na,b\nb,c\n")
    assert (graph.labels.tolist(), edges_of(graph)) == (list("baabc"), {("b", "a"), ("a", "b"), ("b", "c")})


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (square("9,{1},{0}\n", "w,b,a\n"), {"columns": ("a", "B"), "bipartite": False}),
        (square("9 {1} {0}\n", "#w b a\n"), {"columns": ("a", "b"), "bipartite": False}),
        (square("0.5 {} x {}\n"), {"columns": (1, 3)}),
        (square("{}->{}\n"), {"delimiter": "->"}),
        (square("{}\t{}\n"), {"delimiter": "\\t"}),
        (square("{} {}\n", "4 4\n"), {"header": True, "bipartite": False}),
    ],
)
def test_options(read, content, options):
    assert edges_of(read(content, **options)[0]) == SQUARE


def test_header_false_keeps_the_first_row(read):
    assert read("from,to\nto,be\n", header=False)[0].num_edges == 2


@pytest.mark.parametrize(
    ("content", "options", "place_or_cause"),
    [
        ("0 1\n1 2\n2\n3 0\n", {}, "graph.txt, line 3: "),
        (",1\n0,1\n1,2\n", {}, "line 1: .* missing"),
        ("1\t2\t5\n1\t\t5\n2\t3\t5\n", {}, "line 2: .* missing"),
        ('a,b\n"c,d\ne,f\n', {}, "line 2: a quote"),
        ('a,b\n"c,d\n"e",f\n', {}, "line 2: a quote"),
        ("1 2\n3 4\n\0\0\0", {}, "line 3: .* zero byte"),
        ("a pp b\nb pp c d\n", {"name": "g.sif", "columns": (0, 2)}, "line 2: "),
        ("a,b\nb,c\n", {"delimiter": ";"}, "';'"),
        ("1 2\n2 NaN\n", {}, "'NaN'"),
        ("#N/A,2\n1,2\n", {}, "'#N/A'"),
        ("1.23457E+17,1\n", {}, "floating-point"),
        ("9007199254740992.0 1\n", {}, "floating-point"),
        ("a,b\n1,2\n", {"columns": ("a", "c")}, "'c'"),
        ("1,2\n", {"columns": (0, 5)}, "line 1: "),
        ("1,2\n", {"columns": "ab"}, "columns must be"),
        ("1,2\n", {"columns": (-1, 0)}, "columns must be"),
        ("1,2\n", {"header": 0}, "header must be"),
        ("1,2\n", {"lift": 0}, "lift must be"),
        ("1,2\n", {"lift": 3}, "lift does not apply"),
        ("1,2\n", {"delimiter": ""}, "delimiter must be"),
        ("1,2\n", {"format": "dot"}, "format must be"),
        ("\ufeff1 2\n".encode("utf-16-le")[:-1], {}, "truncated"),
        ("% bip\n% 2 2 2\n1 2\n2 3\n", {}, "2 vertices"),
    ],
)
def test_damage_and_bad_options(read, content, options, place_or_cause):
    with pytest.raises(InputError, match=place_or_cause):
        read(content, **options)


def test_errors_keep_their_line_across_blocks(read, blocks):
    with pytest.raises(InputError, match="line 602: "):
        read("# c\r\n" + '1,2,"x\r\ny"\r\n' * 300 + "3\r\n" + "4\r\n", columns=(0, 1))


@pytest.mark.parametrize("before", ["", "1 2\n" * 20_000])
@pytest.mark.parametrize("size", [2**20 + 1, 2**23])
def test_long_lines_are_refused(read, before, size):
    with pytest.raises(InputError, match=f"line {before.count(chr(10)) + 1}: .* limit of 1 MiB"):
        read(before + "1 " + "2" * size)


@pytest.mark.parametrize(
    ("content", "reading"),
    [
        ("5\n0 1\n", {"header": True}),
        (square("{} {}\n", "4 4\n"), {"header": True}),
        ("crew,voyage\n" + K22, {"bipartite": True}),
        ("V1,V2\n" + K22, {"bipartite": False}),
        ("# A bipartite graph\n1 1\n", {"bipartite": True}),
        (table("{u}\t{v}\t{stars}\t{time}\n"), {"bipartite": True}),
        ("1: 2 3\n2: 1 3\n", {"format": "adjlist"}),
        ("0 1 2 3 4 5\n1 2\n2 7 8\n", {"format": "adjlist"}),
        ("0,1,0,1\n1,0,1,0\n0,1,0,1\n1,0,1,0\n", {"format": "matrix"}),
        ("0,3,0,2\n3,0,5,0\n0,5,0,1\n2,0,1,0\n", {"format": "matrix", "header": False}),
        ("1 2 5\n2 3 5\n3 4\n", {"columns": (0, 1)}),
        ("from,to\n7,5,1\n5,6,1\n", {"columns": (1, 2)}),
        (square("{} pp {}\n", ids="abcd"), {"columns": (0, 2)}),
        (square("{}\tpp\t{}\n", ids="abcd"), {"columns": (0, 2)}),
        (square("e {} {}\n"), {"columns": (1, 2)}),
        (square("0.5 {} {}\n"), {"columns": (1, 2)}),
        (square("7{i},{},{}\n", "id,crew,voyage\n"), {"columns": ("crew", "voyage")}),
        (table("{time} {u} {v} 2A 2B\n"), {"columns": (1, 2)}),
        (table("e{u}\tr{stars}\te{v}\n"), {"columns": (0, 2)}),
        ("payment,lender,borrower\n" + table("p{i},{u},{v}\n"), {"columns": ("lender", "borrower")}),
        ("kind,lender,borrower\n" + table("cash,{u},{v}\n"), {"columns": ("lender", "borrower")}),
        ("# Nodes: 3 Edges: 9\n1 2\n", {"format": "edgelist"}),
        ("007 7\n", {"columns": (0, 1)}),
        ("Zo\u00eb,Zoe\u0308\n", {"columns": (0, 1)}),
        ("Zoe\u0308,Zo\u00eb\n", {"columns": (0, 1)}),
        ("\uff11 2\n1 3\n", {"columns": (0, 1)}),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_ambiguous_tables(read, content, reading):
    assert any(reading.items() <= options.items() for options in readings_of(read, content))
    assert all(graph.num_vertices for graph in offered(read, content))


@pytest.mark.parametrize(
    "content",
    [
        table("{u} {v} {time}\n"),
        table("{u} {v} {i}\n"),
        table("{u} {v} 1 {time}\n"),
        table("{u},{v},-{stars},{time}\n"),
        table("{u},x{v},{stars}\n"),
        table("{u} {v}" + " {stars}" * 12 + "\n"),
        table("{u} {v}" + " 0.{stars}" * 100 + "\n"),
        "% asym\n" + table("{u} {v} {stars} {time}\n"),
        "crew,voyage,year\n" + table("c{u},{v},{i}\n"),
    ],
    ids=range(9),
)
def test_ordinary_extra_columns_change_nothing(read, content):
    assert edges_of(read(content)[0]) == edges_of(read(content, columns=(0, 1))[0])


@pytest.mark.parametrize("content", ["", "\n\n", "# Nodes: 0 Edges: 0", "source,target\n"])
def test_no_edges(read, content):
    graph, notes = read(content)
    assert (graph.num_vertices, "holds no edges" in notes) == (0, True)


def test_what_was_dropped_is_logged(tmp_path, caplog):
    (tmp_path / "g.txt").write_text("1 2\n2 1\n3 3\n")
    with caplog.at_level(logging.INFO, "fourcycle"):
        graph = fc.as_graph(tmp_path / "g.txt")
    assert (graph.num_vertices, graph.dropped) == (3, {"loops": 1, "repeats": 1, "stored_zeros": 0})
    assert "1 edge given in both directions; dropped 1 loop" in caplog.text
