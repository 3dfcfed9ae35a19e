"""JSON that is a table: records, or columns of ids."""

import itertools
import json
import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

from ...._graph import Graph
from ...._utils.errors import InputError
from ...request import Request, excerpt, listed
from ...table.build import offering_readings, read_table
from ...table.frame import Frame, sample_of
from ...table.names import is_end, named_pairs
from ...table.profile import SAMPLE_ROWS, Profile
from ...table.questions.ends import likely_ends


def read_records(records: list[Any], request: Request) -> Graph:
    """Read objects as the same table in CSV is read, with their keys for its header."""
    request.note("JSON records")
    if not all(isinstance(record, dict) for record in records):
        raise InputError(
            f"the JSON's edges, such as {shown(records[0])}, are not all pairs: give the columns of the two "
            "ends, or load the file with json.load and use Graph.from_edges"
        )
    shapes = dict.fromkeys(map(tuple, records))
    names = list(dict.fromkeys(itertools.chain(*shapes)))
    ends = request.columns or [names[at] for pair in named_pairs(names)[:1] for at in pair.columns] or names
    records = _with_one_target_each(records, ends)
    # Records of vertices may come before all those of edges.
    step = max(len(records) / SAMPLE_ROWS, 1) if len(shapes) > 1 else 1
    some = [records[int(at * step)] for at in range(min(len(records), SAMPLE_ROWS))]

    def column(at: int) -> list[Any]:
        ids = [record.get(names[at]) for record in records]
        check_text(
            ids := ids
            if set(map(type, ids)) <= {int, str}
            else [end if end is None else as_id(end) for end in ids]
        )
        return ids

    sample = sample_of(names, len(names), len(records), lambda at: [row.get(names[at]) for row in some])
    if len(names) < 2:
        raise InputError(f"an edge needs two ends, but the JSON's records have only {names}")
    table = Frame(sample, lambda columns: iter([list(map(column, columns))]), request)
    # Records are more often things than edges, so their place alone does not make two keys the ends.
    if request.columns is None and not named_pairs(names):
        with offering_readings(sample, request):
            cause = f"the JSON's records have no keys that are known as the ends of an edge: {listed(names)}"
            raise request.ambiguous(cause, *likely_ends(Profile(sample, 0, names)))
    return read_table(table, request)


def _with_one_target_each(records: list[dict[str, Any]], keys: Sequence[Any]) -> list[dict[str, Any]]:
    """Give each member of a list its own record, if most have a list under one of the later keys."""
    for key in reversed(keys[1:]):
        kinds = Counter(type(record.get(key)) for record in records)
        if 2 * kinds[list] > len(records) and type(records[0].get(keys[0])) is not list:
            lists = ((record, record.get(key)) for record in records)
            return [
                record | {key: member}
                for record, members in lists
                for member in (members if type(members) is list else [members] * (members is not None))
            ]
    return records


def as_records(table: dict[str, Any]) -> list[dict[str, Any]] | None:
    """Turn a table that is given by its columns, as pandas and R write one, into an object for each row."""
    if isinstance(table.get("columns"), list) and isinstance(table.get("data"), list):
        rows = table["data"]
        fits = all(isinstance(row, list) and len(row) == len(table["columns"]) for row in rows)
        return [dict(zip(map(str, table["columns"]), row, strict=True)) for row in rows] if fits else None
    columns: dict[str, Any] = {name: cells for name, cells in table.items() if isinstance(cells, list | dict)}
    are_keyed = all(isinstance(cells, dict) for cells in columns.values())
    if sum(map(is_end, columns)) < 2 and not (are_keyed and 2 <= len(columns) == len(table)):
        return None
    if are_keyed:
        rows = next(iter(columns.values()))
        have_same_rows = all(cells.keys() == rows.keys() for cells in columns.values())
        if not (have_same_rows and all(map(str.isdecimal, rows))):
            return None
        return [{name: cells[row] for name, cells in columns.items()} for row in rows]
    columns = {
        name: cells
        for name, cells in columns.items()
        if isinstance(cells, list) and name not in ("nodes", "vertices")
    }
    if len(lengths := {len(cells) for name, cells in columns.items() if is_end(name)}) != 1:
        raise InputError("the JSON's columns of ids differ in length")
    columns = {name: cells for name, cells in columns.items() if len(cells) in lengths}
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def as_id(value: Any) -> Any:
    if type(value) in (int, str):
        return value
    if type(value) is float and math.isfinite(value):
        return int(value) if value.is_integer() else value
    if type(value) is list:
        return tuple(map(as_id, value))
    # Once D3 has laid a graph out, each end is a copy of its node.
    for key in ("id", "key", "index", "name") if type(value) is dict else ():
        if key in value:
            return as_id(value[key])
    raise InputError(f"the JSON has {shown(value)} where a node's id should be")


def check_text(labels: list[Any]) -> None:
    """JSON can spell half of a surrogate pair, which no output could hold."""
    try:
        "".join(label for label in labels if type(label) is str).encode()
    except UnicodeError:
        raise InputError("an id in the JSON is not valid Unicode") from None


def shown(value: Any) -> str:
    return excerpt(json.dumps(value))
