"""Is it a list of edges? Tells matrices and lists of neighbours from one."""

import itertools
import math

from ...._utils.errors import InputError, Reading
from ...request import Request
from ..names import named_pairs
from ..profile import TELLING_ROWS, Column, Profile, spread_alike
from .ends import likely_ends, reading_of
from .grid import Grid, emptiness

MATRIX = Reading("a matrix", {"format": "matrix"})
ADJACENCY_LIST = Reading("an adjacency list", {"format": "adjlist"})
_BASE_MATRIX = Reading("the base matrix of a quasi-cyclic code, if you add its lift", {"format": "qc"})
BASKETS = Reading("baskets, with each line joined to its ids", {"format": "baskets"})
_PADDING = ("", "-1")
_NEIGHBOURS = Reading("the neighbours of each row's number", {"format": "baskets", "bipartite": False})


def choose_shape(profile: Profile, request: Request) -> str:
    """Return the format that the table is in. To name its columns says that it is a list of edges."""
    if request.format in ("matrix", "adjlist", "baskets"):
        return request.format
    is_declared = request.columns is not None or request.value_column is not None
    has_two_columns = profile.width == 2 and len(profile.widths) == 1 and not profile.sample.is_array
    if is_declared or has_two_columns or not profile.rows:
        return "edgelist"
    names = profile.names or []
    if "shared interaction" in names:
        raise InputError(
            "this is Cytoscape's edge table, which has no columns for an edge's ends: export GraphML"
        )
    # In "author1,author2,author3", the first two are no pair.
    firsts = [names[ends.columns[0]] for ends in named_pairs(names)]
    if any("1" not in name or name.replace("1", "3") not in names for name in firsts):
        may_be_square = request.format != "edgelist" and len(profile.rows) <= profile.width
        is_matrix = may_be_square and (grid := Grid(profile)).has_same_names and grid.is_numeric
        return "matrix" if is_matrix else "edgelist"
    grid, lists = Grid(profile), _lists(profile)
    has_rival = profile.sample.is_array and (lists or grid.may_be_shifts)
    if request.format != "edgelist" and grid.is_plain and not has_rival:
        return "matrix"
    if shapes := lists + (_matrices(profile, grid) if grid.is_possible else []):
        is_ragged = len(profile.widths) > 1
        sign = "the rows differ in length" if is_ragged else "most columns hold one kind of value"
        cause = f"{sign}, so this may be no list of edges"
        raise request.ambiguous(cause, *shapes[:3], *likely_ends(profile))
    return "edgelist"


def _matrices(profile: Profile, grid: Grid) -> list[Reading]:
    if len(grid.labels) < 2:
        return [_BASE_MATRIX, MATRIX] if grid.may_be_shifts else [MATRIX]
    # The most varied labels may be the vertices. Leading numbers that are never 0 may describe the rows too.
    labels = max(grid.labels, key=lambda at: len(profile[at].counts))
    first = next((at for at in grid.positions[:3] if emptiness(profile[at])), grid.positions[0])
    merged = [
        Reading(
            f"a matrix with a vertex for each value of {profile.describe(labels)}, "
            f"and entries from {profile.describe(start)} on",
            MATRIX.options | reading_of(profile, labels, start).options,
        )
        for start in dict.fromkeys([first, grid.positions[0]])
    ]
    return [*merged, MATRIX._replace(meaning="a matrix with a vertex for each row")]


def _lists(profile: Profile) -> list[Reading]:
    """Offer lists if the fields after the first two hold the same kind of ids as those."""
    rows = [[cell for cell in row if cell not in _PADDING] or [""] for row in profile.rows]
    ends, later = (Column([cell for row in rows for cell in row[part]]) for part in (slice(2), slice(2, 30)))
    if not later.cells or ends.numeric != later.numeric or profile.sample.index:
        return []
    if later.fractional or ends.fractional:
        return []
    if not (len(profile.widths) > 1 and not profile.names) and not _are_same_ids(profile, rows, ends, later):
        return []
    names_vertices = not ends.numeric or (profile[0].unique and (profile[0].rising or not _ascend(profile)))
    lists = [ADJACENCY_LIST, BASKETS] if names_vertices else [BASKETS, ADJACENCY_LIST]
    starts_with_vertex = profile[0].counted if profile.sample.is_array else profile[0].unique
    if ends.numeric and len(profile.widths) == 1 and not starts_with_vertex:
        lists.insert(0 if profile.sample.is_array else 1, _NEIGHBOURS)
    is_numbered = profile.width > 3 and profile.rows[0] == list(map(str, range(profile.width)))
    has_header = profile.names and len(profile.rows) < len(profile.sample.rows)
    if profile.sample.delimiter and (has_header or (is_numbered and profile.sample.delimiter == ",")):
        return [
            Reading(f"{meaning}, below a header", options | {"header": True}) for meaning, options in lists
        ]
    return lists


def _are_same_ids(profile: Profile, rows: list[list[str]], ends: Column, later: Column) -> bool:
    """Tell ids from weights: a row seldom lists an id twice, but may well have it for a weight."""
    if not ends.numeric:
        third = profile[2]
        shared = len(third.counts.keys() & ends.counts.keys())
        is_like_ends = 2 * shared > max(len(third.counts), 2) or third.stem == ends.stem != ""
        return is_like_ends and profile.kinship(0, 1) > 0
    # A point is often among its own nearest neighbours.
    if any(len(set(ids := row[profile.sample.is_array :])) < len(ids) for row in rows):
        return False
    lists = {row[0]: set(row[1:]) for row in rows}
    answers = [vertex in lists[other] for vertex in lists for other in lists[vertex] if other in lists]
    if len(lists) == len(rows) and len(answers) > max(1.5 * len(rows), 5) and all(answers):
        return True
    if len(rows) < TELLING_ROWS:
        return False
    if profile.width > 5 and _ascend(profile, within_range=False):
        return True
    chance = sum(
        profile.pairs(i, j).chance for i, j in itertools.combinations(profile.positions[:8], 2) if j > 1
    )
    known = len(later.counts.keys() & ends.counts.keys())
    mostly_known, alike = known >= 0.7 * len(later.counts), spread_alike(ends, later)
    unlikely = chance >= (2 if known >= 0.7 * len(ends.counts) else 4)
    if (3 * known >= len(ends.counts) and unlikely + mostly_known + alike >= 2) or _share_pairs(rows):
        return True
    # One further column needs more than a like spread: weights seldom stop just where the ids do.
    same_top = bool(later.numbers) and math.isclose(ends.quantiles[4], later.quantiles[4], rel_tol=0.02)
    all_alike = all(spread_alike(profile[1], profile[at]) for at in profile.positions[2:])
    return (all_alike and (profile.width > 3 or same_top)) or _ascend(profile)


def _share_pairs(rows: list[list[str]]) -> bool:
    """Tell whether an end and a later field are often another row's ends, as in the faces of a mesh.

    Weights that did so by chance would also equal an end of their own row.
    """
    pairs = {frozenset(row[:2]) for row in rows}
    shared = {frozenset((end, cell)) for row in rows for end in row[:2] for cell in row[2:30]} & pairs
    return len(shared) >= max(len(rows) / 4, TELLING_ROWS)


def _ascend(profile: Profile, *, within_range: bool = True) -> bool:
    """Tell whether each row could be a set of ids in order: its values rise, within one range."""
    columns = [profile[at] for at in profile.positions if profile[at].numbers and not profile[at].gaps]
    rising = all(
        all(map(float.__lt__, one.numbers, other.numbers)) for one, other in itertools.pairwise(columns)
    )
    if len(columns) < 3 or not rising:
        return False
    last, before = columns[-1].quantiles, columns[-2].quantiles
    return (last[0] < before[3] or not within_range) and last[4] <= 1.5 * before[4]
