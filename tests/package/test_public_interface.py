"""Pin what users rely on. Adding to these lists is fine; changing or removing an entry breaks them."""

import importlib
import inspect
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import pytest
from command import run

import fourcycle as fc

COUNTING = "method='auto', threads=None, progress=False, max_memory=None, scratch_dir=None"
RESOURCES = "threads=None, progress=False, max_memory=None, scratch_dir=None"
CLUSTER = f"length=4, client=None, {RESOURCES}"
TABLE = "library='pandas', columns=None, bipartite=None, format=None, delimiter=None, header=None"
EVENTS = f"{TABLE}, {RESOURCES}"
PUBLIC = [
    "read(path, *, format=None, bipartite=None, columns=None, delimiter=None, header=None, lift=None, "
    "progress=False)",
    "as_graph(graph, *, bipartite=None, columns=None, format=None)",
    f"count(graph, *, length=4, induced=False, {COUNTING})",
    f"count_per_vertex(graph, *, length=4, induced=False, {COUNTING}, out=None)",
    f"count_per_edge(graph, *, pairs=None, missing=None, length=4, induced=False, {COUNTING}, out=None)",
    "iter_cycles(graph, *, length=4, induced=False, batch_size=65536, method='auto', vertex=None, edge=None, "
    "threads=None, progress=False)",
    f"girth(graph, *, {RESOURCES})",
    f"count_signed(table, *, sign, repeats=None, per='graph', {EVENTS})",
    f"count_directed(table, *, per='graph', {EVENTS})",
    f"count_temporal(table, *, time, window, time_format=None, per='graph', {EVENTS})",
    f"count_rings(table, *, length=4, time=None, window=None, time_format=None, per='graph', {EVENTS})",
    f"ring_table(table, *, length=4, time=None, window=None, time_format=None, vertex=None, limit=None, "
    f"{EVENTS})",
    "square_clustering(graph, *, threads=None, progress=False, max_memory=None, scratch_dir=None)",
    "robins_alexander_clustering(graph, *, threads=None, progress=False, max_memory=None, scratch_dir=None)",
    f"vertex_table(graph, *, measures=('cycles',), side=None, top=None, library='pandas', {RESOURCES})",
    f"edge_table(graph, *, measures=('cycles',), pairs=None, missing=None, top=None, library='pandas', "
    f"{RESOURCES})",
    f"cycle_table(graph, *, length=4, induced=False, vertex=None, edge=None, side=None, limit=None, "
    f"library='pandas', {RESOURCES})",
    f"group_table(graph, *, k=None, min_vertices=4, library='pandas', {RESOURCES})",
    f"wing_numbers(graph, *, pairs=None, missing=None, {RESOURCES})",
    f"k_wing(graph, k, *, {RESOURCES})",
    f"tip_numbers(graph, *, side='left', {RESOURCES})",
    f"pair_table(graph, *, vertex=None, measures=('common_neighbors', 'cycles'), top=20, side=None, "
    f"library='pandas', {RESOURCES})",
    f"vertex_orbits(graph, *, {RESOURCES})",
    f"edge_orbits(graph, *, pairs=None, missing=None, {RESOURCES})",
    f"rewire(graph, *, seed=None, {RESOURCES})",
    f"significance(graph, *, samples=100, alternative='greater', seed=None, {RESOURCES})",
    f"estimate(graph, *, length=4, fraction=0.1, confidence=0.95, seed=None, {RESOURCES})",
    "histogram(counts, *, bins=None)",
    "plot_histogram(counts, *, ax=None)",
    f"stats(graph, *, {RESOURCES})",
    "build_info()",
    "InputError",
    "AmbiguousInput",
    "Graph",
    "Graph.from_edges(sources, targets, *, bipartite=None, num_vertices=None)",
    "Graph.from_adjacency(matrix)",
    "Graph.from_biadjacency(matrix)",
    "Graph.from_qc(base, lift)",
    "Graph.from_csr(indptr, indices, *, validate=True)",
    "Graph.num_vertices",
    "Graph.num_edges",
    "Graph.num_left",
    "Graph.labels",
    "Graph.degrees",
    "Graph.to_scipy()",
    "Graph.to_networkx()",
    "Graph.indptr",
    "Graph.indices",
    "Graph.dropped",
    "Graph.index(labels, side=None)",
    "Graph.edges()",
    "Graph.save(path)",
    "generators.grid(rows, columns, *, progress=False)",
    "generators.kronecker(scale, *, edge_factor=16, seed=0, progress=False)",
    "generators.chung_lu(num_vertices, num_edges, *, exponent=2.5, seed=0, progress=False)",
    f"distributed.count(path, *, {CLUSTER})",
    f"distributed.count_per_vertex(path, *, {CLUSTER}, out=None)",
    f"distributed.count_per_edge(path, *, {CLUSTER}, out=None)",
]
MODULES = ["generators", "distributed"]

EVERY_VERB = "-h --help -v --verbose -q --quiet --progress --no-progress"
READING = "--format --bipartite --no-bipartite --columns --delimiter --header --no-header --lift"
MEMORY = "--max-memory --scratch-dir"
ENGINE = f"--method --threads --scheduler {MEMORY}"
WRITING = "-o --output --output-format --verbatim"
PER = f"{WRITING} {MEMORY} --threads --json --per"
FLAGS = {
    "count": f"{ENGINE} --json --length --induced --sample --confidence --seed",
    "vertices": f"{ENGINE} {WRITING} --top --histogram --plot --length --square-clustering --measures --side",
    "edges": f"{ENGINE} {WRITING} --top --histogram --plot --length --measures",
    "pairs": f"{WRITING} {MEMORY} --threads --top --side --vertex --measures",
    "groups": f"{WRITING} {MEMORY} --threads -k --k --min-vertices",
    "list": f"{WRITING} --length --induced --limit --method --threads --vertex --edge --side",
    "stats": f"{WRITING} --json --threads --max-memory --scratch-dir",
    "significance": f"{MEMORY} --threads --json --samples --seed --alternative",
    "signed": f"{PER} --sign --repeats",
    "directed": PER,
    "temporal": f"{PER} --time --window --time-format",
    "rings": f"{PER} --time --window --time-format --length --list --vertex --limit",
    "convert": f"--output-format --verbatim {MEMORY}",
}


def public_items():
    yield from ((name, getattr(fc, name)) for name in fc.__all__ if name not in MODULES)
    yield from ((f"Graph.{name}", getattr(fc.Graph, name)) for name in dir(fc.Graph) if name[0] != "_")
    for name in MODULES:
        module = importlib.import_module(f"fourcycle.{name}")
        yield from ((f"{name}.{member}", getattr(module, member)) for member in module.__all__)


def spelled(name, item):
    if not inspect.isroutine(item):
        return name
    given = inspect.signature(item).parameters.values()
    bare = [parameter.replace(annotation=parameter.empty) for parameter in given if parameter.name != "self"]
    return f"{name}{inspect.Signature(bare)}"


def manual(page):
    return (Path(__file__).parents[2] / "docs" / page).read_text(encoding="utf-8")


def test_names_and_signatures():
    assert sorted(spelled(*entry) for entry in public_items()) == sorted(PUBLIC)
    assert [name for name, item in public_items() if not inspect.getdoc(item)] == []
    assert issubclass(fc.InputError, ValueError)


def test_nothing_else_looks_public():
    modules = {module.name for module in pkgutil.iter_modules(fc.__path__) if module.name[0] != "_"}
    assert modules == {*MODULES, "bench", "pyg"}
    assert {name for name in dir(fc) if name[0] != "_"} - modules == set(fc.__all__) - modules


def test_the_import_loads_only_numpy():
    script = (
        "import sys, numpy; before = set(sys.modules); import fourcycle;"
        "print(*{name.partition('.')[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert {name for name in loaded if "cython" not in name} - {"numpy"} == {"fourcycle"}


def test_verbs():
    assert re.findall(r"^    (\w+)", run("--help").output, re.M) == list(FLAGS)


@pytest.mark.parametrize("verb", FLAGS)
def test_flags(verb):
    entries = re.findall(r"^  (-.*?)(?:  |$)", run(verb, "--help").output, re.M)
    flags = re.findall(r"(?<!\S)-[\w-]+", " ".join(entries))
    assert sorted(flags) == sorted(f"{EVERY_VERB} {READING} {FLAGS[verb]}".split())


def test_the_manual_covers_every_name_and_flag():
    short = [entry.replace(RESOURCES, "**resources").replace(TABLE, "**reading") for entry in PUBLIC]
    assert [entry for entry in short if f"`{entry}`" not in manual("api.md")] == []
    flags = set(" ".join([EVERY_VERB, READING, *FLAGS.values()]).split()) - {"-h", "-v", "-q", "--output"}
    assert flags - set(re.findall(r"-[\w-]+", manual("usage.md"))) == set()
