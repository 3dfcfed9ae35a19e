"""The NetworkX backend, reached through its entry point, so fourcycle must be installed."""

import logging
import os
import pickle
import random
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import networkx as nx
import pytest

pytestmark = [
    pytest.mark.skipif("fourcycle" not in nx.config.backends, reason="fourcycle is not installed"),
    pytest.mark.filterwarnings("ignore:Note. conversions to backend graphs are saved to cache"),
]

BUTTERFLIES = getattr(nx.bipartite, "butterflies", None)
PER_NODE = [
    nx.square_clustering,
    pytest.param(BUTTERFLIES, marks=pytest.mark.skipif(not BUTTERFLIES, reason="new in NetworkX 3.7")),
]
FUNCTIONS = [*PER_NODE, nx.bipartite.robins_alexander_clustering]


def random_graph(seed):
    """Mixed labels in shuffled order, isolated nodes, and sometimes loops or parallel edges."""
    rng = random.Random(seed)
    nodes = [rng.choice([v, str(v), (v, "x"), v + 0.5, frozenset([v])]) for v in range(rng.randint(2, 30))]
    rng.shuffle(nodes)
    graph = nx.MultiGraph() if seed % 4 == 0 else nx.Graph()
    graph.add_nodes_from((node, {}) for node in nodes)
    graph.add_edges_from(rng.sample(nodes, 2) for _ in range(rng.randint(0, 90)))
    if seed % 3 == 0:
        graph.add_edges_from((node, node) for node in rng.sample(nodes, 2))
    return graph


def outcome(function, graph, backend, **options):
    """The repr shows the order of the keys, and whether a value is an int, a float or a NumPy scalar."""
    try:
        return repr(function(graph, backend=backend, **options))
    except nx.NetworkXError as error:
        return repr(error)


def backend_chosen(caplog, function, *arguments):
    caplog.clear()
    with nx.config.backend_priority(algos=["fourcycle"]), caplog.at_level(logging.DEBUG, "networkx"):
        result = function(*arguments)
    assert result == function(*arguments, backend="networkx")
    return "fourcycle" if "Using backend 'fourcycle'" in caplog.text else "networkx"


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize("seed", range(40))
def test_results_are_those_of_networkx(function, seed):
    graph = random_graph(seed)
    if function is not nx.square_clustering and nx.number_of_selfloops(graph):
        with pytest.raises(NotImplementedError):
            function(graph, backend="fourcycle")
    else:
        assert outcome(function, graph, "fourcycle") == outcome(function, graph, "networkx")


@pytest.mark.parametrize("function", PER_NODE)
@pytest.mark.parametrize("seed", [1, 2, 4, 5])
def test_the_nodes_argument(function, seed):
    graph = random_graph(seed)
    some = list(graph)[::-2]
    for nodes in [*graph, some, set(some), [*some, "absent", *some], [], "absent", 999, [[]]]:
        expected = outcome(function, graph, "networkx", nodes=nodes)
        assert outcome(function, graph, "fourcycle", nodes=nodes) == expected
    with nx.config.backend_priority(algos=["fourcycle"]):
        assert function(nx.complete_graph(20), iter([3, 1])).keys() == {1, 3}


def test_the_conversion_is_cached_until_the_graph_changes():
    graph = nx.cycle_graph(4)
    nx.square_clustering(graph, backend="fourcycle").clear()
    with pytest.warns(UserWarning, match="cache"):
        assert nx.square_clustering(graph, backend="fourcycle")[0] == 1
    graph.remove_edge(1, 2)
    assert nx.square_clustering(graph, backend="fourcycle")[0] == 0


def test_a_view_follows_its_graph():
    graph = nx.cycle_graph(4)
    view = graph.subgraph(range(4))
    assert nx.square_clustering(view, 0, backend="fourcycle") == 1
    graph.remove_edge(1, 2)
    assert nx.square_clustering(view, 0, backend="fourcycle") == 0


@pytest.mark.parametrize("function", FUNCTIONS)
def test_priority_takes_real_work_and_leaves_tiny_graphs(caplog, function):
    assert backend_chosen(caplog, function, nx.grid_2d_graph(20, 20)) == "fourcycle"
    assert backend_chosen(caplog, function, nx.cycle_graph(4)) == "networkx"


def test_priority_leaves_a_few_nodes_to_networkx_until_the_graph_is_converted(caplog):
    graph = nx.grid_2d_graph(20, 20)
    assert backend_chosen(caplog, nx.square_clustering, graph, (1, 1)) == "networkx"
    assert backend_chosen(caplog, nx.square_clustering, graph, [(1, 1), (2, 2)]) == "networkx"
    assert backend_chosen(caplog, nx.square_clustering, graph, list(graph)[:300]) == "fourcycle"
    assert backend_chosen(caplog, nx.square_clustering, graph, (1, 1)) == "fourcycle"


def test_directed_graphs_are_declined(caplog):
    graph = nx.gnm_random_graph(50, 400, seed=1, directed=True)
    assert backend_chosen(caplog, nx.square_clustering, graph) == "networkx"
    with pytest.raises(NotImplementedError):
        nx.bipartite.robins_alexander_clustering(graph, backend="fourcycle")


def test_importing_networkx_does_not_import_the_backend():
    script = "import sys, networkx; print({'fourcycle', 'numpy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


BACKEND_INFO = """
import sys, networkx as nx
assert not {"fourcycle", "numpy"} & set(sys.modules)
assert "fourcycle : Exact counting" in nx.square_clustering.__doc__
assert "without self-loops" in nx.bipartite.robins_alexander_clustering.__doc__
from fourcycle import _networkx
assert set(nx.utils.backends.backend_info["fourcycle"]["functions"]) == set(_networkx._FEWEST_EDGES)
"""


def test_networkx_describes_the_backend_without_importing_it(tmp_path):
    # The entry points are taken from the source, since an editable install may have older ones.
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    metadata = tmp_path / "fourcycle-0.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Name: fourcycle\nVersion: 0\n")
    groups = [
        f"[{group}]\nfourcycle = {row['fourcycle']}\n" for group, row in project["entry-points"].items()
    ]
    (metadata / "entry_points.txt").write_text("".join(groups))
    subprocess.run([sys.executable, "-W", "error", "-c", BACKEND_INFO], cwd=tmp_path, check=True)


LOAD_WITHOUT_FOURCYCLE = """
import pickle, sys
sys.modules["fourcycle"] = None
print(pickle.load(sys.stdin.buffer).number_of_edges())
"""


@pytest.mark.parametrize("view", [False, True])
def test_a_pickle_of_a_converted_graph_does_not_need_fourcycle(view):
    graph = nx.grid_2d_graph(3, 3).copy(as_view=view)
    expected = nx.square_clustering(graph, backend="fourcycle")
    data = pickle.dumps(graph)
    assert (
        subprocess.check_output([sys.executable, "-c", LOAD_WITHOUT_FOURCYCLE], input=data).strip() == b"12"
    )
    assert nx.square_clustering(pickle.loads(data), backend="fourcycle") == expected


def test_an_unpickled_graph_counts_as_not_converted(caplog):
    graph = nx.cycle_graph(4)
    nx.square_clustering(graph, backend="fourcycle")
    assert backend_chosen(caplog, nx.square_clustering, graph) == "fourcycle"
    assert backend_chosen(caplog, nx.square_clustering, pickle.loads(pickle.dumps(graph))) == "networkx"


def test_the_cluster_tests_of_networkx_pass_on_the_backend(tmp_path):
    modules = ["networkx.algorithms.tests.test_cluster", "networkx.algorithms.bipartite.tests.test_cluster"]
    logging_flags = ["--log-file=dispatch.log", "--log-file-level=DEBUG"]
    done = subprocess.run(
        [
            sys.executable,
            "-m",
            "pytest",
            "-q",
            "-p",
            "no:cacheprovider",
            *logging_flags,
            "--pyargs",
            *modules,
        ],
        env=os.environ | {"NETWORKX_TEST_BACKEND": "fourcycle", "NETWORKX_FALLBACK_TO_NX": "1"},
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert "xfailed" not in done.stdout
    log = (tmp_path / "dispatch.log").read_text()
    served = {"square_clustering", "robins_alexander_clustering", *(["butterflies"] if BUTTERFLIES else [])}
    assert set(re.findall(r"Using backend 'fourcycle' for call to '(\w+)'", log)) == served
    assert not served & set(re.findall(r"Falling back to use 'networkx'.* for call to '(\w+)'", log))


@pytest.mark.parametrize("seed", range(1, 12))
def test_the_girth_is_that_of_networkx(seed):
    graph = nx.gnm_random_graph(60, 15 + 4 * seed, seed=seed)
    assert outcome(nx.girth, graph, "fourcycle") == outcome(nx.girth, graph, "networkx")
