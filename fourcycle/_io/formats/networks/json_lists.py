"""JSON that gives each vertex the list of its neighbours, as NetworkX's `to_dict_of_lists` does."""

import itertools
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from ...._construct.columns import label_array
from ...._graph import Graph
from ...._utils.errors import InputError
from ...request import ONE_SET, TWO_SIDES, Request
from ...table.lists import adjacency_graph
from ...table.profile import stem_of
from ...table.table import Lists
from .json_tables import as_id, check_text

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,19}")


def holds_lists(document: Any, is_known: Callable[[str], bool]) -> bool:
    """Tell such lists from columns, from the rows of a matrix, and from the parts of a graph."""
    if type(document) is not dict or set(map(type, document.values())) != {list}:
        return False
    if not _are_ids(document):
        return False
    length = len(next(iter(document.values())))
    are_equally_long = all(len(members) == length for members in document.values())
    if are_equally_long and any(len(set(members)) < length for members in document.values()):
        return False
    are_numbered = len(document) > 2 and len(set(map(stem_of, document))) == 1  # As user1, user2 and user3.
    if are_numbered or _list_own_keys(document):
        return True
    known_keys = sum(map(is_known, document))
    if are_equally_long:
        return not known_keys and len(document) > length
    # Among many names, a few may be "source" or "item" by chance.
    return 4 * known_keys < len(document)


def read_lists(document: dict[str, list[Any]], request: Request) -> Graph:
    request.note("JSON adjacency lists")
    if request.bipartite is None and not _list_own_keys(document):
        raise request.ambiguous("most ids in the JSON's lists are not among its keys", TWO_SIDES, ONE_SET)
    # A key is always text, so 1 and "1" are one vertex.
    codes: dict[str, int] = {}
    items = list(itertools.chain.from_iterable([key, *members] for key, members in document.items()))
    code_of = {item: codes.setdefault(str(as_id(item)), len(codes)) for item in dict.fromkeys(items)}
    coded = np.fromiter(map(code_of.__getitem__, items), np.uint32)
    lengths = np.fromiter(map(len, document.values()), np.int64) + 1
    if "" in codes:
        raise InputError("an id in the JSON's lists is empty")
    names = list(codes)
    check_text(names)
    ids = label_array(list(map(int, names)) if all(map(_INTEGER.fullmatch, names)) else names)
    lists = Lists(coded, lengths, ids) if ids.dtype.kind == "O" else Lists(ids[coded], lengths)
    return adjacency_graph(lists, request)


def _are_ids(document: dict[str, list[Any]]) -> bool:
    """Tell whether the lists hold only text, or only whole numbers. Anything else may be weights."""
    # Null and NaN pass here, to be refused later by name.
    kinds = set(map(type, itertools.chain(*document.values()))) - {type(None)}
    fractions = (item % 1 for item in itertools.chain(*document.values()) if type(item) is float)
    return kinds == {str} or (kinds <= {int, float} and not any(fraction > 0 for fraction in fractions))


def _list_own_keys(document: dict[str, list[Any]]) -> bool:
    """Tell whether most of the ids in the lists are keys too."""
    members = set(itertools.chain(*document.values()))
    return 2 * sum(str(member).removesuffix(".0") in document for member in members) > len(members)
