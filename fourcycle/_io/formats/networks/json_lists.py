"""JSON that gives each vertex the list of its neighbours, as NetworkX's `to_dict_of_lists` does."""

import itertools
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from ...._construct.columns import label_array
from ...._graph import Graph
from ...request import ONE_SET, TWO_SIDES, Request
from ...table.lists import adjacency_graph
from ...table.table import Lists
from .json_tables import as_id, check_text

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,19}")


def holds_lists(document: Any, is_known: Callable[[str], bool]) -> bool:
    """Tell such lists from columns, and from the parts of a graph, which have keys that are known."""
    if type(document) is not dict or set(map(type, document.values())) != {list}:
        return False
    others = (item for item in itertools.chain(*document.values()) if type(item) not in (int, str))
    # A missing id passes here, to be refused by name.
    if any(type(item) in (list, dict, bool) or (item and item % 1 > 0) for item in others):
        return False
    lengths = set(map(len, document.values()))
    may_be_columns = len(lengths) == 1 and len(document) <= max(lengths)
    # A numbered key, such as "user7", is a vertex.
    has_parts = any(is_known(key) for key in document if not re.search("[0-9]", key))
    return not (may_be_columns or has_parts) or _name_keys(document)


def read_lists(document: dict[str, list[Any]], request: Request) -> Graph:
    request.note("JSON adjacency lists")
    if request.bipartite is None and not _name_keys(document):
        raise request.ambiguous("most ids in the JSON's lists are not among its keys", TWO_SIDES, ONE_SET)
    # A key is always text, so 1 and "1" are one vertex.
    codes: dict[str, int] = {}
    items = list(itertools.chain.from_iterable([key, *members] for key, members in document.items()))
    code_of = {item: codes.setdefault(str(as_id(item)), len(codes)) for item in dict.fromkeys(items)}
    coded = np.fromiter(map(code_of.__getitem__, items), np.uint32)
    lengths = np.fromiter(map(len, document.values()), np.int64) + 1
    check_text(names := list(codes))
    ids = label_array(list(map(int, names)) if all(map(_INTEGER.fullmatch, names)) else names)
    lists = Lists(coded, lengths, ids) if ids.dtype.kind == "O" else Lists(ids[coded], lengths)
    return adjacency_graph(lists, request)


def _name_keys(document: dict[str, list[Any]]) -> bool:
    members = set(itertools.chain(*document.values()))
    return 2 * sum(str(member).removesuffix(".0") in document for member in members) > len(members)
