"""Tables that could be several graphs: each is read rightly, or refused with a reading that is right."""

import pickle
import random

import numpy as np
import pytest
from reading import edges_of, meant, offered, readings_of, spelled, spelled_graph
from scipy.spatial import Delaunay

from fourcycle import AmbiguousInput, InputError

RNG = random.Random(1)
EDGES = sorted({tuple(sorted(RNG.sample(range(1, 31), 2))) for _ in range(150)})
RNG.shuffle(EDGES)
NAMED = [(f"n{u}", f"n{v}") for u, v in EDGES]
WORDS = [tuple("".join("abcdefghij"[int(d)] for d in f"{end:03}") for end in edge) for edge in EDGES]
RATED = sorted({(RNG.randrange(1, 21), RNG.randrange(1, 46)) for _ in range(300)} | {(3, 3)})
RNG.shuffle(RATED)
APART = [(u, v + 100) for u, v in RATED]
WIDE = [tuple(RNG.sample(range(900), 2)) for _ in range(700)]
NEAREST = {u: [v for v in RNG.sample(range(400), 5) if v != u][:4] for u in range(400)}
SQUARE = [(1, 2), (2, 3), (3, 4), (4, 1)]
CUBE = {v: [v ^ 1, v ^ 2, v ^ 4] for v in range(8)}
RAGGED = {u: sorted(v for w, v in EDGES if w == u) for u in range(1, 31)}
BASKETS = {user: RNG.sample(range(40), RNG.randint(1, 9)) for user in range(25)}
COUNTS = [[RNG.choice([0, 0, 2, 5, 11]) for _ in range(7)] for _ in range(15)]
BASE = [[0, 0, 0, 0, 0, 0], [0, 1, 2, 3, 4, 5], [0, 2, 4, 6, 1, 3]]
LIFTED = [
    (7 * i + k, 7 * j + (k + shift) % 7)
    for i, row in enumerate(BASE)
    for j, shift in enumerate(row)
    for k in range(7)
]


def rows(pattern, edges=EDGES, above=""):
    lines = [
        pattern.format(u, v, i=i, t=28800 + 20 * (i // 2), unix=10**9 + i * 7919 % 1000, k=1 + i * i % 11 % 5)
        for i, (u, v) in enumerate(edges)
    ]
    return above + "\n".join(lines) + "\n"


def lists(neighbours):
    return "".join(" ".join(map(str, [u, *vs])) + "\n" for u, vs in neighbours.items())


def pairs(neighbours):
    return [(u, v) for u, vs in neighbours.items() for v in vs]


def grid(matrix, names=False):
    return "".join(f"p{i}," * names + ",".join(map(str, row)) + "\n" for i, row in enumerate(matrix))


def entries(matrix):
    return [(i, j) for i, row in enumerate(matrix) for j, value in enumerate(row) if value]


def case(name, content, edges, *, two_sides=False, **options):
    return pytest.param(content, options, spelled(edges, two_sides), id=name)


M, SIZES = len(EDGES), f"20 45 {len(RATED)}\n"
BEES = "plant," + ",".join(f"bee{j}" for j in range(7)) + "\n"
PLANTS = [(f"p{i}", f"bee{j}") for i, j in entries(COUNTS)]
WEIGHTED = [[0, 0.5, 0, 2], [1.5, 0, 1, 0], [0, 0, 0, 3], [0.25, 0, 0, 0]]
CLIQUE = [(u, v) for u in range(1, 7) for v in range(u + 1, 7)]
SORTED = sorted({tuple(sorted(random.Random(k).sample(range(200), 2))) for k in range(1600)})
SORTED_WORDS = [tuple("".join("abcdefghij"[int(d)] for d in f"{end:03}") for end in edge) for edge in SORTED]
COUNTED = "".join(f"{i} {u} {v}\n" for i, (u, v) in enumerate(SORTED, 1))
HOSTS = [(f"10.1.0.{u}", f"10.1.0.{v}") for u, v in EDGES]
FLOWS = rows("4{i},44{k},{},{}", HOSTS, "src_port,dst_port,src_host,dst_host\n")

TABLES = [
    case("sorted layers", rows("1 {} {} 1", SORTED[:900]) + rows("2 {} {} 1", SORTED[700:]), SORTED),
    case("sorted weeks", rows("1 {} {}", SORTED[::5]) + rows("2 {} {}", SORTED), SORTED),
    case("row numbers of a sorted list", COUNTED, SORTED),
    case("two pairs of known names", FLOWS, HOSTS),
    case(
        "known names over years", rows("{},{},199{k},200{k}", WORDS, "a,b,from,to\n"), WORDS, bipartite=False
    ),
    case("unnamed last fields", rows("{},{},1,2", RATED, "user,item,rest\n"), RATED, two_sides=True),
    case("one graph many times, named", rows("{k},{},{}", CLIQUE * 9, "g,src,dst\n"), CLIQUE),
    case("clock", rows("{t} {} {}"), EDGES),
    case("clock and classes", rows("{t}\t{}\t{}\tA{k}\tA{k}"), EDGES),
    case("unix times", rows("{unix} {} {}"), EDGES),
    case("dates", rows("2024-05-0{k},{},{}", SQUARE), SQUARE),
    case("date and time", rows("2024-05-0{k} 10:1{k} {} {}"), EDGES),
    case("years", rows("199{k},{},{}", WORDS), WORDS),
    case("years under a header", rows("199{k},{},{}", APART, "year,crew,ship\n"), APART, two_sides=True),
    case("snapshots", rows("{k} {} {}"), EDGES),
    case("one long snapshot", rows("0 {} {}", WIDE), WIDE),
    case("numbered relations", rows("{} {k} {}", WIDE), WIDE),
    case("an id and its name", rows("{0},name{0},{1}", APART), APART, two_sides=True, bipartite=True),
    case("nearest neighbours", lists(NEAREST), pairs(NEAREST), bipartite=False),
    case("row numbers", rows("{i},{},{}"), EDGES),
    case("row numbers and relations", rows("{i}\t{}\tr{k}\t{}", NAMED), NAMED),
    case("row ids", rows("x{i},{},{}"), EDGES),
    case("row ids under #", rows("1{i}\t{}\t{}", NAMED, "#Pair no.\tBait\tPrey\n"), NAMED),
    case("a constant", rows("cash,{},{}"), EDGES),
    case("kinds first", rows("k{k} {} {}", APART), APART, two_sides=True, bipartite=True),
    case("relations", rows("{}\tr{k}\t{}", WORDS), WORDS),
    case("one relation", rows("{} pp {}", NAMED), NAMED),
    case("weights first", rows("0.{k} {} {}"), EDGES),
    case("an id column", rows("{i},{},{}", APART, "id,crew,ship\n"), APART, two_sides=True),
    case("tagged rows", rows("e {} {}"), EDGES),
    case("sif", rows("{} pp {}", NAMED), NAMED),
    case("n and m", rows("{} {}", above=f"30 {M}\n"), EDGES),
    case("m and n", rows("{} {}", above=f"{M} 31\n"), EDGES),
    case("n and m above weights", rows("{} {} {k}", above=f"30 {M}\n"), EDGES),
    case("n and m above names", rows("{} {}", NAMED, f"30 {M}\n"), NAMED),
    case("n, n and m", rows("{} {}", above=f"30 30 {M}\n"), EDGES),
    case("m alone", rows("{} {} {k}", above=f"{M}\n"), EDGES),
    case("n and m on two lines", rows("{} {}", above=f"30\n{M}\n"), EDGES),
    case("two sizes and m", rows("{} {}", RATED, SIZES), RATED, two_sides=True),
    case("two sizes above signs", rows("{} {} -1", RATED, "21 46 999\n"), RATED, two_sides=True),
    case("two sizes", rows("{} {}", RATED, "21 46\n"), RATED, two_sides=True),
    case("two sizes skipped", rows("{} {}", RATED, SIZES), RATED, two_sides=True, header=True),
    case("pandas' numbers", rows("{},{}", NAMED, "0,1\n"), NAMED),
    case("an unknown header", rows("{},{}", WORDS, "payer,payee\n"), WORDS, bipartite=False),
    case("no header", "from to\nfrom a\na to\n", [("from", "to"), ("from", "a"), ("a", "to")]),
    case("unknown sides", rows("{},{}", RATED, "crew,ship\n"), RATED, two_sides=True),
    case("unknown set", rows("{},{}", above="crew,mate\n"), EDGES),
    case("prose", rows("{} {}", above="# user item projection\n"), EDGES),
    case("no prose", rows("{} {}", RATED, "# user item pairs\n"), RATED, two_sides=True),
    case("a bipartite comment", rows("{} {}", RATED, "# It is bipartite\n"), RATED, two_sides=True),
    case("unknown names after #", rows("{},{}", RATED, "#crew,ship\n"), RATED, two_sides=True),
    case("ratings", rows("{} {} {k} {unix}", RATED), RATED, two_sides=True),
    case("spaces, then a tab", rows("{} {}\t{k}", WORDS), WORDS),
    case("a bar in a remark", rows("{} {} x|y{k}", WORDS), WORDS),
    case("late spaces", "1\t2\t1\n" * 900 + "2 3\t1\n", [(1, 2), (2, 3)]),
    case("semicolons in a remark", rows("{},{},a;b;c;d", WORDS), WORDS),
    case("equal lists", lists(CUBE), pairs(CUBE)),
    case("short lists", lists(RAGGED), pairs(RAGGED)),
    case("lists with colons", "1: 2 3\n2: 3\n", [(1, 2), (1, 3), (2, 3)]),
    case("lists of names", "a b c d\nb c\nc d a\n", ["ab", "ac", "ad", "bc", "cd"]),
    case("baskets", lists(BASKETS), pairs(BASKETS), two_sides=True),
    case("a weighted matrix", grid(WEIGHTED), entries(WEIGHTED)),
    case("a table of counts", grid(COUNTS), entries(COUNTS), two_sides=True),
    case("named counts", BEES + grid(COUNTS, names=True), PLANTS, two_sides=True),
    case("no matrix", rows("{} {} 0 1 0", [(2, 0), (3, 1), (2, 1)]), [(2, 0), (3, 1), (2, 1)]),
    case("two wide rows", rows("{} {}" + " 7" * 9, SQUARE[:2]), SQUARE[:2]),
    case("one graph many times", rows("{} {}", CLIQUE * 9), CLIQUE),
    case("a cut KONECT file", rows("{} {}", SQUARE, "% sym\n% 5\n"), SQUARE),
]


@pytest.mark.parametrize(("content", "options", "edges"), TABLES)
def test_the_graph_is_read_or_offered(read, content, options, edges):
    assert edges in map(spelled_graph, meant(read, content, **options))


MOLECULES = [[(v, v + 1) for v in range(size)] + [(0, size)] for size in RNG.choices(range(3, 12), k=40)]
JOINED = [(u + 20 * at, v + 20 * at) for at, graph in enumerate(MOLECULES) for u, v in graph]
TEAMS = [RNG.sample(range(12), RNG.randint(2, 7)) for _ in range(40)]
TRIPLES = [RNG.sample(range(12), 3) for _ in range(150)]
HALVES = rows("{},{},1", EDGES[:9]) + rows("{};{};1", EDGES[9:])
MELTED = [f"{u},{v},{int((u, v) in EDGES)}\n" for u in range(1, 31) for v in range(1, 31)]
LISTED = "from,to\n" + "".join(f'{u},"{vs}"\n' for u, vs in RAGGED.items() if vs)
GAPS = rows("{},NA", WORDS[:30])


def members(sets):
    return [(number, member) for number, group in enumerate(sets) for member in group]


FLAWED = [
    ("a-b\t1\nb-c\t2\nc-a\t3\na-\t4\n", ["ab", "bc", "ca"]),
    (rows("{},{}\t{k}", SORTED_WORDS), SORTED_WORDS),
    (rows("{} {},{k}", SORTED_WORDS), SORTED_WORDS),
    (rows("{}-{}\t{k}", SORTED), SORTED),
    (rows("{} {}:{k}", SORTED), SORTED),
    (rows("({}, {})"), EDGES),
    (rows("{} {};", WORDS), WORDS),
    (rows("{} {},", WORDS), WORDS),
    (LISTED, EDGES),
    (rows("{},{}", WORDS) + GAPS, WORDS),
    ("".join(MELTED), EDGES),
    (rows("{},{}") + rows("{},{}", above="payer,payee\n"), EDGES),
    (rows("{},{}", WORDS) + "Source,Target\n", WORDS),
    ("".join(f"{v} name{v}\n" for v in range(1, 31)) + rows("{} {}", above="#\n"), EDGES),
    ("".join(rows("{} {} {k}", graph) for graph in MOLECULES), JOINED),
    (HALVES, EDGES),
    (rows("{},{} 0.5"), EDGES),
    (rows("{}\t{};"), EDGES),
    (rows("{}\u00a0{} 5"), EDGES),
    (rows("{}:{} 5"), EDGES),
    ("1 2\n" * 900 + "2; 3\n", SQUARE[:2]),
    ("1,2\n2\u2060,3\n", SQUARE[:2]),
    ("a b\nb\tc\nc\ta\nc\td\n", ["ab", "bc", "ca", "cd"]),
    ("a b\n#c a\nb #c\n", ["ab", ("#c", "a"), ("#c", "b")]),
    (rows("#{} {}", WORDS), [(f"#{u}", v) for u, v in WORDS]),
    (rows("{} {}", WORDS) + rows("#{} {}", NAMED), WORDS + [(f"#{u}", v) for u, v in NAMED]),
    (rows("{} {}", WORDS[9:]) + rows("#{} {}", WORDS[:9]), WORDS[9:]),
    ("A B x\nC D x\n", [("A B", "x"), ("C D", "x")]),
    ("a b\nC D a\n", ["ab", ("C D", "a")]),
    ("(0, 0) (0, 1)\n", [("(0, 0)", "(0, 1)")]),
    ("1 2\n2 {}\n3 {}\n", [(1, 2), (1, 3)]),
    (rows("{} {}", above=f"# from to\n30 {M}\n"), EDGES),
    ("v 1 0\nv 2 0\nv 3 0\n" + rows("e {} {}"), EDGES),
    ("".join(rows("{},{}", graph) for graph in MOLECULES), JOINED),
]


@pytest.mark.parametrize(("content", "edges"), FLAWED, ids=range(len(FLAWED)))
def test_a_flawed_table_gives_its_graph_or_none(read, content, edges):
    try:
        graph, _ = read(content)
    except InputError:
        return
    assert spelled_graph(graph) == spelled(edges)


@pytest.mark.parametrize("sets", [TEAMS, TRIPLES])
def test_sets_of_ids_are_offered_as_baskets(read, sets):
    assert spelled(members(sets), two_sides=True) in map(spelled_graph, offered(read, grid(sets)))


@pytest.mark.parametrize("seed", range(5))
def test_a_small_mesh_is_no_weighted_list(read, seed):
    faces = Delaunay(np.random.default_rng(seed).random((25, 2))).simplices.tolist()
    assert spelled(members(faces), two_sides=True) in map(spelled_graph, offered(read, grid(faces)))


def test_a_base_matrix_is_offered_but_needs_its_lift(read):
    content = grid(BASE).replace(",", " ")
    assert {"format": "qc"} in readings_of(read, content)
    assert edges_of(read(content, format="qc", lift=7)[0]) == set(LIFTED)


def test_each_reading_answers_every_open_question(read):
    content = rows("{i},{},{}", RATED, above="step,crew,ship\n")
    assert readings_of(read, content)[0] == {"columns": ("crew", "ship"), "bipartite": True}


def test_an_option_answers_only_its_own_question(read):
    content = rows("{i},{},{}", RATED, above="step,crew,ship\n")
    assert {each["bipartite"] for each in readings_of(read, content, columns=(1, 2))} == {True, False}
    assert all("columns" in each for each in readings_of(read, content, header=True, bipartite=True))


def test_a_refusal_can_be_pickled(read):
    with pytest.raises(AmbiguousInput) as caught:
        read(rows("{t} {} {}"))
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (str(copy), copy.readings) == (str(caught.value), caught.value.readings)


@pytest.mark.parametrize(
    "content",
    [
        rows("{} {} {k}", sorted(EDGES * 4)),
        rows("{} {} {unix}", sorted(EDGES) * 4),
        rows("{} {} {k}", [(0, v) for v in range(1, 700)] + SORTED),
        rows("{} {} {k}", CLIQUE),
        rows("{0},{1},n{0},n{1}", above="source,target,source_name,target_name\n"),
        rows("{},{},4{i},44{k}", HOSTS, "src_host,dst_host,src_port,dst_port\n"),
        rows("{},NA", [(code, "") for code in ("ZA", "BW", "AO", "ZM", "DE", "CN", "US")], "from,to\n"),
    ],
    ids=["sorted repeats", "snapshots", "hub", "clique", "names of ends", "ports last", "Namibia"],
)
def test_lists_that_only_resemble_an_ambiguous_one(read, content):
    lines = [line.replace(",", " ").split() for line in content.splitlines()]
    assert spelled_graph(read(content)[0]) == spelled(line[:2] for line in lines[content[0].isalpha() :])


def test_ends_that_are_not_side_by_side(read):
    content = rows("{},2024-01-0{k},{k}.5,{}", NAMED, "payer,day,sum,payee\n")
    assert spelled_graph(meant(read, content)[0]) == spelled(NAMED)


def test_two_pairs_that_could_be_the_ends(read):
    content = "from_bank,from_account,to_bank,to_account\n" + "".join(
        f"{a},{u},{b},{v}\n" for (a, b), (u, v) in zip(EDGES, SORTED_WORDS, strict=False)
    )
    graphs = list(map(spelled_graph, offered(read, content)))
    assert spelled(EDGES) in graphs
    assert spelled(SORTED_WORDS[:M]) in graphs


@pytest.mark.parametrize("header", ["source_type,source_id,target_type,target_id\n", ""])
def test_ids_that_are_local_to_a_type(read, header):
    typed = [(("drug", u), ("gene", v)) for u, v in RATED] + [(("gene", u), ("gene", v)) for u, v in EDGES]
    content = header + "".join(f"{a},{u},{b},{v}\n" for (a, u), (b, v) in typed)
    assert edges_of(offered(read, content)[0]) == set(typed)


def test_types_that_clash_only_far_down(read):
    lines = [f"drug,{u},gene,{u % 50 + 10**6}\n" for u in range(30_000)] + ["gene,7,gene,1000001\n"]
    content = "source_type,source_id,target_type,target_id\n" + "".join(lines)
    assert [graph.num_vertices for graph in offered(read, content)] == [30_051, 30_050]


def test_ratings_with_no_header(read):
    two_sides, one_set = offered(read, rows("{}\t{}\t{k}", RATED))
    assert (edges_of(two_sides), one_set.num_left) == (set(RATED), None)


@pytest.mark.parametrize("comment", ["# Nodes: 4 Edges: {}\n", "% sym unweighted\n% {} 4 4\n"])
def test_a_stated_number_of_edges(read, comment):
    assert meant(read, rows("{} {}", SQUARE, comment.format(3)))[0].num_edges == 4
    assert [graph.num_edges for graph in offered(read, rows("{} {}", SQUARE, comment.format(9)))] == [4]


def test_cytoscapes_table_has_no_ends(read):
    with pytest.raises(InputError, match="GraphML"):
        read(rows("{i},{0} (pp) {1},pp", NAMED, "SUID,shared name,shared interaction\n"))


@pytest.mark.parametrize(
    ("pattern", "above"),
    [
        ("{k},c{0},{k}0,m{1}", "step,customer,age,merchant\n"),
        ("c{0},{k},m{1}", "title,rank,name\n"),
        ("DB,c{0},x,m{1}", ""),
    ],
)
def test_a_step_or_a_rank_before_the_ends(read, pattern, above):
    graphs = offered(read, rows(pattern, RATED, above))
    assert {frozenset((f"c{u}", f"m{v}")) for u, v in RATED} == set(map(frozenset, edges_of(graphs[0])))


@pytest.mark.parametrize("names", ["src_label,src_id,dst_label,dst_id", "head_kind,head,tail_kind,tail"])
def test_types_under_any_names(read, names):
    typed = [(("drug", u), ("gene", v)) for u, v in RATED] + [(("gene", u), ("gene", v)) for u, v in EDGES]
    content = names + "\n" + "".join(f"{a},{u},{b},{v}\n" for (a, u), (b, v) in typed)
    assert set(typed) in map(edges_of, offered(read, content))


@pytest.mark.parametrize("above", ["node1,node2,node3\n", ""])
def test_three_columns_of_ids(read, above):
    content = above + grid(TRIPLES)
    assert spelled_graph(offered(read, content)[0]) == spelled(members(TRIPLES), two_sides=True)
    assert edges_of(read(content, format="baskets")[0]) == set(members(TRIPLES))


def test_baskets_that_widen_far_down(read):
    sets = [*WIDE, *WIDE, *TRIPLES]
    assert set(members(sets)) in map(edges_of, offered(read, grid(sets)))


def test_nearest_neighbours_as_text(read):
    assert spelled(pairs(NEAREST)) in map(spelled_graph, offered(read, grid(NEAREST.values())))
