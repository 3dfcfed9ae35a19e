"""Parses JSON with the standard library, a window at a time, and keeps what could be a graph."""

import json
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from ...._utils.checks import format_size
from ...._utils.errors import InputError
from ...._utils.steps import slices
from ...request import LineError
from ...scan.text import MAX_VALUE_BYTES, Text, long_value

_WINDOW = 1 << 16
# An item that is longer than this holds more than an id and a few attributes.
_LIGHT_ITEM = 1 << 9
_KEPT_ATTRIBUTES = 32
_SPACE = re.compile(r"\s*")
_BETWEEN_LINES = re.compile(r"(?<=[}\]])\s*\n\s*(?=[{\[])")
_DECODER = json.JSONDecoder(strict=False)


class JsonStream:
    """`matters` tells the keys whose values are kept at any size. The others share one limit."""

    def __init__(self, text: Text, matters: Callable[[str], bool]) -> None:
        # A value that outgrows the window is parsed in vain up to there, so the window stays short.
        self._pieces = (piece[part] for piece in text.decoded() for part in slices(len(piece), _WINDOW))
        self._matters = matters
        self._window, self._at, self._passed, self._line, self._ended = "", 0, 0, text.line, False
        self._room = MAX_VALUE_BYTES

    def document(self) -> Any:
        """Return the value at the top, or a list if there are several, as in JSON Lines."""
        values: list[Any] = []
        retry = 0
        while self._peek():
            if values and self._passed + self._at >= retry:
                stop = self._window.rfind("\n", self._at)
                batch = self._batch(stop, partial(_BETWEEN_LINES.sub, ",")) if stop > 0 else []
                values += batch
                retry = 0 if batch else self._passed + len(self._window)
            if self._peek():
                values.append(self._value())
        return values[0] if len(values) == 1 else values

    def _refill(self, size: int) -> None:
        if len(self._window) - self._at >= size or self._ended:
            return
        self._line += self._window.count("\n", 0, self._at)
        parts, self._passed = [self._window[self._at :]], self._passed + self._at
        while sum(map(len, parts)) < 2 * size and not self._ended:
            parts.append(next(self._pieces, ""))
            self._ended = not parts[-1]
        self._window, self._at = "".join(parts), 0

    def _peek(self) -> str:
        """Pass any blanks, and return the next character."""
        start = self._passed + self._at
        while True:
            self._refill(_WINDOW)
            self._at = _SPACE.match(self._window, self._at).end()  # type: ignore[union-attr]
            if self._passed + self._at - start > MAX_VALUE_BYTES:
                raise long_value(self._place(self._at))
            if self._at < len(self._window) or self._ended:
                self._refill(_WINDOW)
                return self._window[self._at : self._at + 1]

    def _place(self, at: int) -> int:
        return self._line + self._window.count("\n", 0, min(at, len(self._window) - 1))

    def _value(self, limit: float = float("inf")) -> Any:
        """Parse a value, or go into it if it is longer than the window. Refuse one that runs past `limit`."""
        opening, size = self._peek(), _WINDOW
        while True:
            try:
                value, stop = _DECODER.raw_decode(self._window, self._at)
                break
            except json.JSONDecodeError as error:
                if self._ended or opening not in '"[{':
                    problem = f"the JSON is truncated or not valid: {error.msg.removesuffix(' at')}"
                    raise LineError(self._place(error.pos), problem) from error
            except ValueError as error:
                raise InputError("the JSON has a number with too many digits") from error
            if opening != '"':
                return self._list(limit) if opening == "[" else self._object(limit)
            if size > MAX_VALUE_BYTES:
                raise long_value(self._place(self._at))
            self._refill(size := 2 * size + 1)
        is_heavy, self._at = stop - self._at > _LIGHT_ITEM, stop
        return self._lightened(value) if is_heavy else value

    def _members(self, closing: str, limit: float) -> Iterator[None]:
        self._at += 1
        more = self._peek() != closing
        while more:
            yield
            if self._passed + self._at > limit:
                raise LineError(
                    self._place(self._at),
                    "the values beside the graph are longer than the limit of "
                    f"{format_size(MAX_VALUE_BYTES)}",
                )
            if (mark := self._peek()) not in (",", closing):
                raise LineError(
                    self._place(self._at), f"the JSON is truncated or not valid: expected ',' or {closing!r}"
                )
            more, self._at = mark == ",", self._at + (mark == ",")
        self._at += 1

    def _list(self, limit: float) -> list[Any]:
        items: list[Any] = []
        retry = 0
        for _ in self._members("]", limit):
            opening, batch = self._peek(), []
            if self._passed + self._at >= retry:
                # Where the next items end is a guess, which is right if they parse.
                head = (
                    re.escape(self._window[self._at : self._at + 12].partition(":")[0])
                    if opening == "{"
                    else re.escape(opening) * (opening in '["')
                )
                cuts = re.finditer(rf",\s*{head}", self._window[self._at + _WINDOW // 2 : self._at + _WINDOW])
                cut = next(cuts, None)
                batch = self._batch(self._at + _WINDOW // 2 + cut.start(), str) if cut else []
                retry = self._passed + self._at + (0 if batch else _WINDOW // 2)
            items += batch or [self._value(limit)]
        return items

    def _batch(self, stop: int, joined: Callable[[str], str]) -> list[Any]:
        try:
            items: list[Any] = _DECODER.decode(f"[{joined(self._window[self._at : stop])}]")
        except ValueError:
            return []
        is_heavy, self._at = stop - self._at > _LIGHT_ITEM * len(items), max(stop, self._at)
        return list(map(self._lightened, items)) if is_heavy else items

    def _object(self, limit: float) -> dict[str, Any]:
        members: dict[str, Any] = {}
        for _ in self._members("}", limit):
            start = self._passed + self._at
            if self._peek() != '"' or ((key := self._value()) is None) or self._peek() != ":":
                raise LineError(self._place(self._at), "the JSON is truncated or not valid: expected a key")
            self._at += 1
            is_beside = not self._matters(key) and len(members) < _KEPT_ATTRIBUTES
            members[key] = self._value(min(limit, start + self._room) if is_beside else limit)
            self._room -= (self._passed + self._at - start) * (
                is_beside and isinstance(members[key], list | dict)
            )
        return members

    def _lightened(self, value: Any) -> Any:
        """Drop the long attributes of a node or an edge, such as texts and vectors."""
        if type(value) is not dict or not any(
            self._matters(key) and type(item) in (int, str) for key, item in value.items()
        ):
            return value
        light = [
            key
            for key, item in value.items()
            if type(item) not in (list, dict, str) or len(item) < _KEPT_ATTRIBUTES
        ][:_KEPT_ATTRIBUTES]
        return {key: item for key, item in value.items() if key in light or self._matters(key)}
