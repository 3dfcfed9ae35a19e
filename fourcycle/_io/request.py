"""What every reader is given: the user's options, and a place to say how the input was read."""

import operator
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._utils.checks import positive_integer
from .._utils.errors import AmbiguousInput, InputError, Reading

OPTIONS = ("format", "bipartite", "columns", "delimiter", "header", "lift")
TWO_SIDES = Reading("two sides", {"bipartite": True})
ONE_SET = Reading("one set of vertices", {"bipartite": False})
MAX_READINGS = 4


class LineError(InputError):
    """A fault on one line of a text. Whoever opened the text says where that line is."""

    def __init__(self, line: int, problem: str) -> None:
        super().__init__(problem)
        self.line = line


@dataclass
class EventColumns:
    """Asks a table's reader for its rows, and holds them. The graph that is read then has no edges."""

    value_column: str | int | None = None
    are_directed: bool = False
    ends: tuple[Any, Any] | None = None  # Vertex numbers.
    values: list[Any] = field(default_factory=list)  # In pieces, of any library's kind.
    has_ends: Any = None  # If some rows of a frame have neither end, a mask of those that have both.
    described: str = ""  # The column of values, for messages.


@dataclass
class Request:
    """The options of `read`, checked, and the notes that reading adds."""

    format: str | None = None
    bipartite: bool | None = None
    columns: Any = None
    delimiter: str | None = None
    header: bool | None = None
    lift: int | None = None
    events: EventColumns | None = None
    notes: list[str] = field(default_factory=list, init=False)

    def __post_init__(self) -> None:
        for name in ("bipartite", "header"):
            # pandas users write header=0 for "the first row", so 0 must not pass for False.
            if (value := getattr(self, name)) is not None:
                if not isinstance(value, bool | np.bool_):
                    raise InputError(f"{name} must be True, False or None, not {value!r}")
                setattr(self, name, bool(value))
        if self.format is not None:
            self.format = str(self.format).lower()
        if self.columns is not None:
            self.columns = _columns(self.columns)
        if self.delimiter is not None:
            self.delimiter = _delimiter(self.delimiter)
        if self.lift is not None:
            self.lift = positive_integer(self.lift, "lift")

    @property
    def given(self) -> dict[str, Any]:
        return {name: value for name in OPTIONS if (value := getattr(self, name)) is not None}

    @property
    def value_column(self) -> str | int | None:
        return None if self.events is None else self.events.value_column

    def note(self, fact: str) -> None:
        if fact not in self.notes:
            self.notes.append(fact)

    def ambiguous(self, cause: str, *readings: Reading) -> AmbiguousInput:
        """Make the refusal. Each reading keeps the options that were given, so that it is complete."""
        whole = [Reading(meaning, self.given | options) for meaning, options in readings]
        return AmbiguousInput(cause, whole[:MAX_READINGS])

    def allow(self, kind: str, *names: str) -> None:
        """Refuse the options that a reader has no use for, since to ignore one would mislead."""
        for name in self.given:
            if name not in ("format", "bipartite", *names):
                raise InputError(f"the option {name} does not apply to {kind}")

    def two_sides(self, declared: bool, reason: str = "") -> bool:
        """Let the option overrule what the input says, and note the choice."""
        chosen = declared if self.bipartite is None else self.bipartite
        reason = reason if self.bipartite is None else "as asked"
        self.note((TWO_SIDES if chosen else ONE_SET).meaning + (f" ({reason})" if reason else ""))
        return chosen

    def note_dropped(self, dropped: dict[str, int], mirrored: int | None) -> None:
        """`mirrored` of the repeats only gave an edge's other direction. It is None if that is not known."""
        repeated = "repeated or reversed edge" if mirrored is None else "repeated edge"
        counts = {
            "loop": dropped["loops"],
            repeated: dropped["repeats"] - (mirrored or 0),
            "stored zero": dropped["stored_zeros"],
        }
        if mirrored:
            self.note(f"{plural(mirrored, 'edge')} given in both directions")
        found = [plural(count, noun) for noun, count in counts.items() if count]
        self.note("dropped " + (", ".join(found) or "nothing"))


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def excerpt(text: str) -> str:
    """Quote a piece of the input in a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(names: Iterable[str], most: int = 8) -> str:
    names = list(names)
    return ", ".join(map(excerpt, names[:most])) + (", ..." if len(names) > most else "")


def _columns(columns: Any) -> tuple[str | int, ...]:
    try:
        found = tuple(column if isinstance(column, str) else operator.index(column) for column in columns)
    except TypeError:
        found = ()
    in_range = all(isinstance(column, str) or 0 <= column < 2**20 for column in found)
    if isinstance(columns, str) or len(found) not in (2, 4) or len(set(found)) < len(found) or not in_range:
        raise InputError(f"columns must be two different names, or positions counted from 0, not {columns!r}")
    return found


def _delimiter(delimiter: Any) -> str:
    """Return the delimiter itself, or a space for runs of blanks."""
    if isinstance(delimiter, str) and delimiter and not set(delimiter) & set('\r\n\0"0123456789'):
        named = {"\\t": "\t", "tab": "\t", "space": " ", "\\s+": " "}
        return named.get(delimiter, delimiter.strip(" ") or " ")
    raise InputError(f"delimiter must be text without digits, quotes or line ends, not {delimiter!r}")
