"""The table of measures. A measure is one named column, or a few, for each vertex or each edge.

To add one, write its function in a new module of this package, and give it a row in `MEASURES`.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, Literal, NamedTuple, TypeAlias

from numpy.typing import NDArray

from .. import _engine
from .._graph import Graph, labels_of
from .._utils.errors import InputError
from .._utils.mapped import release
from .._utils.resources import Resources
from .clustering import square_clustering_column
from .counting import cycles_column, induced_column
from .graphlets.orbits import EDGE_ORBITS, VERTEX_ORBITS, orbit_columns
from .groups.tips import tip_column
from .groups.wings import wing_column
from .lengths import checked_length

Item: TypeAlias = Literal["vertex", "edge"]

_OF_LENGTH = re.compile("(cycles|induced)_([0-9]{1,18})")


class Measure(NamedTuple):
    """One row of the table.

    `function` takes the graph, the `Resources`, and then the values of each measure in `needs`. It
    returns an array with a row for each vertex, or for each row of `Graph.edges`. The array has one
    dimension if there is one column. `Resources.zeros` allocates it so that it need not fit in memory.
    """

    name: str
    item: Item
    columns: tuple[str, ...]
    function: Callable[..., NDArray[Any]]
    needs: tuple[str, ...] = ()
    uses: tuple[str, ...] = ()  # These follow `needs`, but only if the table has them anyway.
    is_whole: bool = True  # Its values are integers. None is ever negative.
    takes_side: bool = False  # `function` takes `side`, and returns the rows of that side alone.


def _degree_column(graph: Graph, resources: Resources) -> NDArray[Any]:
    return graph.degrees


def _orbit_names(count: int) -> tuple[str, ...]:
    return tuple(f"orbit_{number}" for number in range(count))


MEASURES = (
    Measure("cycles", "vertex", ("cycles",), partial(cycles_column, mode="vertex")),
    Measure("cycles", "edge", ("cycles",), partial(cycles_column, mode="edge")),
    Measure("degree", "vertex", ("degree",), _degree_column),
    Measure(
        "square_clustering",
        "vertex",
        ("square_clustering",),
        square_clustering_column,
        needs=("cycles",),
        is_whole=False,
    ),
    Measure("tip", "vertex", ("tip",), tip_column, takes_side=True),
    Measure("wing", "edge", ("wing",), wing_column),
    Measure("induced", "vertex", ("induced",), partial(induced_column, mode="vertex"), uses=("cycles",)),
    Measure("induced", "edge", ("induced",), partial(induced_column, mode="edge"), uses=("cycles",)),
    Measure(
        "orbits",
        "vertex",
        _orbit_names(VERTEX_ORBITS),
        partial(orbit_columns, per_edge=False),
        uses=("cycles",),
    ),
    Measure(
        "orbits", "edge", _orbit_names(EDGE_ORBITS), partial(orbit_columns, per_edge=True), uses=("cycles",)
    ),
)


def measure_names(item: Item) -> list[str]:
    return [*(measure.name for measure in MEASURES if measure.item == item), "cycles_K", "induced_K"]


def checked_names(names: str | Iterable[str], item: Item) -> list[str]:
    """Return the distinct names of one measure or more, so that a wrong one costs no long count."""
    listed = list(names) if isinstance(names, Iterable) and not isinstance(names, str) else [names]
    if not listed:
        raise InputError(f"measures must name at least one of {', '.join(measure_names(item))}")
    return list(dict.fromkeys(find_measure(name, item).name for name in listed))


def find_measure(name: str, item: Item) -> Measure:
    """Return a row of the table, or raise an error that lists the names there are."""
    rows = {measure.name: measure for measure in MEASURES if measure.item == item}
    if isinstance(name, str) and (match := _OF_LENGTH.fullmatch(name)):
        length, induced = checked_length(int(match[2])), match[1] == "induced"
        return Measure(name, item, (name,), partial(cycles_column, mode=item, length=length, induced=induced))
    if not isinstance(name, str) or name not in rows:
        raise InputError(
            f"a measure for each {item} must be one of {', '.join(measure_names(item))} "
            f"with a length for K, not {name!r}"
        )
    return rows[name]


def measure_columns(
    graph: Graph,
    item: Item,
    names: Iterable[str],
    resources: Resources,
    side: str | None = None,
    replaced: Mapping[str, Callable[[], NDArray[Any]]] | None = None,
) -> dict[str, NDArray[Any]]:
    """Return the columns of some measures, in order, and for one side only if that is given.

    Each measure is computed once, by the function in `replaced` if it has one there.
    """
    wanted = [find_measure(name, item) for name in names]
    rows = labels_of(graph).vertices_on(side) if item == "vertex" else slice(None)
    computed: dict[str, NDArray[Any]] = {}
    listed = {name for measure in wanted for name in (measure.name, *measure.needs)}
    if len(listed - {"degree"}) > 1:
        resources = _engine.sharing_ranks(graph, resources)

    def values_of(measure: Measure) -> NDArray[Any]:
        if measure.name in computed:
            return computed[measure.name]
        if replaced and measure.name in replaced:
            computed[measure.name] = replaced[measure.name]()
        else:
            needed = [
                values_of(find_measure(name, item))
                for name in (*measure.needs, *(name for name in measure.uses if name in listed))
            ]
            computed[measure.name] = measure.function(graph, resources, *needed)
        for values in computed.values():
            release(values)
        return computed[measure.name]

    columns: dict[str, NDArray[Any]] = {}
    for measure in wanted:
        values = (
            measure.function(graph, resources, side=side) if measure.takes_side else values_of(measure)[rows]
        )
        columns.update(zip(measure.columns, [values] if values.ndim == 1 else values.T, strict=True))
    return columns
