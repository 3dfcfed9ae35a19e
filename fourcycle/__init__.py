"""Fast, exact counts and lists of 4-cycles (butterflies) and other short cycles in large sparse graphs."""

try:
    from . import _kernels  # noqa: F401
except ImportError as error:
    raise ImportError(
        f"cannot load fourcycle's compiled modules from {__path__[0]}. If that is the source folder, "
        "start Python elsewhere, or install with 'pip install -e .'"
    ) from error

__version__ = "0.1.0"

__all__ = [
    "AmbiguousInput",
    "Graph",
    "InputError",
    "as_graph",
    "build_info",
    "count",
    "count_directed",
    "count_per_edge",
    "count_per_vertex",
    "count_rings",
    "count_signed",
    "count_temporal",
    "cycle_table",
    "edge_orbits",
    "edge_table",
    "estimate",
    "generators",
    "girth",
    "group_table",
    "histogram",
    "iter_cycles",
    "k_wing",
    "pair_table",
    "plot_histogram",
    "read",
    "rewire",
    "ring_table",
    "robins_alexander_clustering",
    "significance",
    "square_clustering",
    "stats",
    "tip_numbers",
    "vertex_orbits",
    "vertex_table",
    "wing_numbers",
]

# These names load together when the first is used. The command is a part of this package, so an
# import here would run before it could handle Ctrl-C. Type checkers read the imports below instead.
_MODULE_OF = {
    "build_info": "._algorithms.build_info",
    "robins_alexander_clustering": "._algorithms.clustering",
    "square_clustering": "._algorithms.clustering",
    "count": "._algorithms.counting",
    "count_per_edge": "._algorithms.counting",
    "count_per_vertex": "._algorithms.counting",
    "histogram": "._algorithms.histogram",
    "iter_cycles": "._algorithms.listing",
    "stats": "._algorithms.stats",
    "Graph": "._graph",
    "as_graph": "._io",
    "read": "._io",
    "AmbiguousInput": "._utils.errors",
    "InputError": "._utils.errors",
}
# These load only when they are used, so that a plain count does not wait for them.
_MODULE_ON_DEMAND = {
    "estimate": "._algorithms.randomized.estimates",
    "rewire": "._algorithms.randomized.null_model",
    "significance": "._algorithms.randomized.null_model",
    "edge_orbits": "._algorithms.graphlets.orbits",
    "vertex_orbits": "._algorithms.graphlets.orbits",
    "count_signed": "._algorithms.events.motifs",
    "count_directed": "._algorithms.events.motifs",
    "count_temporal": "._algorithms.events.motifs",
    "count_rings": "._algorithms.events.rings",
    "ring_table": "._algorithms.events.rings",
    "girth": "._algorithms.girth",
    "cycle_table": "._algorithms.tables.cycles",
    "group_table": "._algorithms.groups.separate",
    "plot_histogram": "._algorithms.histogram",
    "edge_table": "._algorithms.tables.measured",
    "vertex_table": "._algorithms.tables.measured",
    "tip_numbers": "._algorithms.groups.tips",
    "pair_table": "._algorithms.groups.top_pairs",
    "k_wing": "._algorithms.groups.wings",
    "wing_numbers": "._algorithms.groups.wings",
}

TYPE_CHECKING = False  # Type checkers know this name, and importing it from `typing` is slow.
if TYPE_CHECKING:
    from . import generators
    from ._algorithms.build_info import build_info
    from ._algorithms.clustering import robins_alexander_clustering, square_clustering
    from ._algorithms.counting import count, count_per_edge, count_per_vertex
    from ._algorithms.events.motifs import count_directed, count_signed, count_temporal
    from ._algorithms.events.rings import count_rings, ring_table
    from ._algorithms.girth import girth
    from ._algorithms.graphlets.orbits import edge_orbits, vertex_orbits
    from ._algorithms.groups.separate import group_table
    from ._algorithms.groups.tips import tip_numbers
    from ._algorithms.groups.top_pairs import pair_table
    from ._algorithms.groups.wings import k_wing, wing_numbers
    from ._algorithms.histogram import histogram, plot_histogram
    from ._algorithms.listing import iter_cycles
    from ._algorithms.randomized.estimates import estimate
    from ._algorithms.randomized.null_model import rewire, significance
    from ._algorithms.stats import stats
    from ._algorithms.tables.cycles import cycle_table
    from ._algorithms.tables.measured import edge_table, vertex_table
    from ._graph import Graph
    from ._io import as_graph, read
    from ._utils.errors import AmbiguousInput, InputError
else:

    def __getattr__(name: str) -> object:
        from importlib import import_module

        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        import_module(".generators", __name__)
        for public, module in _MODULE_OF.items():
            globals().setdefault(public, getattr(import_module(module, __name__), public))
        if name in _MODULE_ON_DEMAND:
            globals()[name] = getattr(import_module(_MODULE_ON_DEMAND[name], __name__), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__} - {"TYPE_CHECKING"})
