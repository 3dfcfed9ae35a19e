"""The package's structure: imports run one way, and only `_graph.py` sees inside a `Graph`."""

import ast
import importlib.util
import re
import subprocess
import sys
from pathlib import Path

import pytest

import fourcycle as fc

PACKAGE = Path(fc.__file__).parent
# A module may import from its own part, and from the rows below. The longest matching name counts.
LAYERS = [
    ["__main__"],
    ["_cli", "bench"],
    ["__init__"],
    ["distributed", "pyg", "_networkx"],
    ["_algorithms"],
    ["_store"],
    ["_io", "_engine", "_paper", "generators"],
    ["_graph"],
    ["_io.table.questions.sides"],  # `Graph.from_edges` asks it about two named columns.
    ["_io.table.questions.header"],
    ["_io.table.totals"],
    ["_io.table.names", "_io.table.profile", "_io.request"],
    ["_store.writer"],  # `Graph.save` calls it, so it and its helpers lie below `Graph`.
    ["_store.header"],
    ["_store.labels", "_labels"],
    ["_construct", "_kernels", "_hash_kernels"],
    ["_utils"],
    ["_types"],
]
DEPTH = {part: depth for depth, layer in enumerate(LAYERS) for part in layer}


def sources(*suffixes):
    return sorted(path for path in PACKAGE.rglob("*") if path.suffix in suffixes)


def module_name(path):
    return ".".join(path.relative_to(PACKAGE).with_suffix("").parts)


def part_of(module):
    """Return the entry of LAYERS that holds a module. A name that is no module belongs to `__init__`."""
    parts = [part for part in DEPTH if f"{module}.".startswith(f"{part}.")]
    return max(parts, key=len, default="__init__")


def imported_names(module, code):
    """Yield what the code imports from the package, also inside functions and by `import_module`."""
    package = f"fourcycle.{module}".rpartition(".")[0]
    for node in ast.walk(ast.parse(code)):
        names = []
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            names = [f"{base}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith("import_module"):
            literals = [arg.value for arg in node.args[:1] if isinstance(arg, ast.Constant)]
            names = [importlib.util.resolve_name(name, package) for name in literals]
        yield from (name.partition(".")[2] for name in names if name.partition(".")[0] == "fourcycle")


def wrong_imports(module, code):
    own = part_of(module)
    names = imported_names(module, code)
    return [name for name in names if part_of(name) != own and DEPTH[part_of(name)] <= DEPTH[own]]


def python_code(path):
    """Return a module's code, or just the imports of a Cython file."""
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".py":
        return text
    lines = re.findall(r"^\s*((?:from (?:fourcycle|\.)\S* c?import|c?import fourcycle).*)", text, re.M)
    return "\n".join(line.replace("cimport", "import") for line in lines)


def test_every_module_has_a_layer():
    modules = map(module_name, sources(".py", ".pyx", ".pxd"))
    assert [module for module in modules if part_of(module) == "__init__"] == ["__init__"]


def test_imports_run_one_way():
    paths = sources(".py", ".pyx", ".pxd")
    wrong = {module_name(path): wrong_imports(module_name(path), python_code(path)) for path in paths}
    assert {name: imports for name, imports in wrong.items() if imports} == {}


@pytest.mark.parametrize(
    ("module", "code"),
    [
        ("_utils.steps", "from .._graph import Graph"),
        ("_graph", "def save():\n    from ._store.file import read_fcg"),
        ("_store.writer", "from .. import _graph"),
        ("_engine.__init__", "import fourcycle._io"),
        ("_algorithms.stats", "importlib.import_module('fourcycle.distributed')"),
        ("_algorithms.stats", "from .. import count"),
    ],
)
def test_an_import_the_wrong_way_is_noticed(module, code):
    assert wrong_imports(module, code)


def test_only_its_own_module_reads_the_private_fields_of_a_graph():
    private = {name for name in fc.Graph.__slots__ if not name.startswith("__")}
    uses = [
        f"{module_name(path)}: {ast.unparse(node)}"
        for path in sources(".py")
        if module_name(path) not in ("_graph", "_construct.tensors")  # A tensor has `_indices` too.
        for node in ast.walk(ast.parse(python_code(path)))
        if isinstance(node, ast.Attribute) and node.attr in private and ast.unparse(node.value) != "self"
    ]
    assert uses == []


USE_EVERY_NAME = """
import sys, numpy
before = set(sys.modules)
from fourcycle import *
print(*{name.partition(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)
"""


def test_the_public_names_load_no_other_package_than_numpy():
    loaded = subprocess.check_output([sys.executable, "-c", USE_EVERY_NAME], text=True).split()
    assert {name for name in loaded if "cython" not in name} - {"numpy"} == {"fourcycle"}


# A folder of the engine may include its own headers, and those of the rows below.
ENGINE_LAYERS = [
    ["counts", "graphlets", "groups", "listing", "lengths", "events"],
    ["search", "ordered"],
    ["ranked"],
    ["plan", "randomized"],
    ["simd"],
    ["core"],
]


def test_the_folders_of_the_engine_include_each_other_one_way():
    depth = {folder: depth for depth, layer in enumerate(ENGINE_LAYERS) for folder in layer}
    headers = sorted((PACKAGE / "_engine").glob("*/*.hpp"))
    if not headers:
        pytest.skip("the package was installed without its C++")
    for header in headers:
        own = header.parent.name
        for folder in re.findall(r'#include "(\w+)', header.read_text(encoding="utf-8")):
            assert folder == own or depth[folder] > depth[own], f"{own}/{header.name} includes {folder}"
