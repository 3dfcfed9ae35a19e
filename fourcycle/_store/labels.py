"""The labels in an .fcg file: integers, text, or JSON for a mixture. Pickle is never used."""

import enum
import json
import mmap
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._construct.columns import object_array
from .._utils.errors import InputError
from .._utils.steps import slices

# No UTF-8 text holds this byte.
_TERMINATOR = b"\xff"
_STEP = 1 << 17
_STEP_BYTES = 1 << 22


class LabelKind(enum.IntEnum):
    COUNTED = 0
    INT64 = 1
    UINT64 = 2
    TEXT = 3
    JSON = 4


_DTYPES = {LabelKind.INT64: "<i8", LabelKind.UINT64: "<u8"}


def encode_labels(labels: NDArray[Any]) -> tuple[LabelKind, Iterator[bytes]]:
    """Choose how to store the labels, and return their bytes in pieces."""
    pieces = [labels[part] for part in slices(len(labels), _STEP)]
    if labels.dtype.kind != "O":
        kind = LabelKind.UINT64 if labels.dtype.kind == "u" else LabelKind.INT64
        return kind, (piece.astype(_DTYPES[kind]).tobytes() for piece in pieces)
    is_text = all(issubclass(kind, str) for piece in pieces for kind in set(map(type, piece)))
    spell: Callable[[Any], str] = (lambda label: label) if is_text else _to_json
    return LabelKind.TEXT if is_text else LabelKind.JSON, (
        b"".join([spell(label).encode(errors="surrogatepass") + _TERMINATOR for label in piece])
        for piece in pieces
    )


def load_labels(mapping: mmap.mmap, start: int, end: int, kind: LabelKind, count: int) -> NDArray[Any]:
    """Read the labels, which run from `start` to `end`."""
    if kind in _DTYPES:
        return np.frombuffer(mapping, _DTYPES[kind], count, start)
    labels: list[Any] = []
    try:
        while start < end:
            stop = mapping.find(_TERMINATOR, min(start + _STEP_BYTES, end - 1), end)
            if stop < 0:
                raise ValueError("the last one has no end")
            texts = [text.decode(errors="surrogatepass") for text in mapping[start:stop].split(_TERMINATOR)]
            labels += texts if kind == LabelKind.TEXT else [_hashable(json.loads(text)) for text in texts]
            start = stop + 1
        if len(labels) != count:
            raise ValueError(f"there are {len(labels)} for {count} vertices")
    except (ValueError, RecursionError) as error:
        raise InputError(f"the labels in the .fcg file are damaged: {error}") from error
    return object_array(labels)


def _to_json(label: Any) -> str:
    def plain(value: Any) -> Any:
        is_number = isinstance(value, np.integer | np.floating | np.bool_)
        if is_number and type(value.item()) in (int, float, bool):
            return value.item()
        raise InputError(
            f"an .fcg file holds labels that are numbers, strings or tuples of those, not {label!r}"
        )

    return json.dumps(label, default=plain, ensure_ascii=False, separators=(",", ":"))


def _hashable(value: Any) -> Any:
    if isinstance(value, dict):
        raise ValueError("one is a JSON object")
    return tuple(map(_hashable, value)) if isinstance(value, list) else value
