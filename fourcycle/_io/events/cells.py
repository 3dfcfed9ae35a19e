"""The column of signs or times, as one array, and the numbers that it holds."""

import re
import unicodedata
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._construct.columns import object_array
from ..._utils.errors import InputError
from ..._utils.steps import blocks
from ..request import excerpt
from ..scan.native import VALUE_BYTES
from ..scan.text import decode
from ..table.frame import spelled
from ..table.profile import MISSING

# A text's *shape* has 0 for each digit. A column has few shapes, so they can be checked one by one.
_TO_SHAPE = bytes.maketrans(b"123456789", b"0" * 9)
_INTEGER = re.compile(rb"[+-]?0{1,20}")
_NUMBER = re.compile(rb"[+-]?(0+[.,]?0*|\.0+)([eE][+-]?0{1,3})?")
_THOUSAND_OR_ONE = re.compile(rb"[+-]?0{1,3},000")
# An amount as a spreadsheet shows it, once its blanks and any sign of a currency are gone.
_AMOUNT = re.compile(r"(?P<minus>[-(]?)\+?(?P<digits>[0-9][0-9,.']*)(?P<after>[-)]?)")
_SIGN_WORDS = {"+": "1", "-": "-1", "positive": "1", "negative": "-1"}
_MOST_PLACES = 9


class Cells:
    """`array` holds numbers, NumPy's times, or text as bytes. `zone` is that of a library's zoned times."""

    def __init__(self, pieces: list[Any], described: str, has_ends: NDArray[np.bool_] | None) -> None:
        self.described, self._has_ends = described, has_ends
        self.zone: Any = None
        arrays: list[NDArray[Any]] = []
        while pieces:
            arrays.append(self._as_array(pieces.pop(0), sum(map(len, arrays))))
        arrays = [array for array in arrays if len(array)]
        if len({array.dtype.kind in "iuf" or array.dtype.kind for array in arrays}) > 1:
            raise InputError(f"the parts differ in the type of {described}: write them all with one type")
        self.array: NDArray[Any] = (
            arrays[0] if len(arrays) == 1 else np.concatenate(arrays or [np.empty(0, int)])
        )

    def fault(self, row: int, problem: str) -> InputError:
        row = row if self._has_ends is None else int(np.flatnonzero(self._has_ends)[row])
        return InputError(f"row {row:,} (counted from 0): {self.described} {problem}")

    def refuse(self, row: int, wanted: str) -> InputError:
        text = spelled(self.array[row].item())
        return self.fault(
            row,
            "has a missing value"
            if text.lower() in MISSING - {"inf", "-inf"}
            else f"has {excerpt(text)}, {wanted}",
        )

    def shapes(self) -> Iterator[tuple[slice, NDArray[np.bytes_]]]:
        for block in blocks(len(self.array)):
            yield block, np.frombuffer(self.array[block].tobytes().translate(_TO_SHAPE), self.array.dtype)

    def first_rows(self) -> dict[bytes, int]:
        """Return the first row with each shape, in order."""
        found: dict[bytes, int] = {}
        for block, shapes in self.shapes():
            for row in np.flatnonzero(np.append(True, shapes[1:] != shapes[:-1])).tolist():
                found.setdefault(shapes[row], block.start + row)
        return found

    def holds_numbers(self) -> bool:
        if self.array.dtype.kind != "S":
            return self.array.dtype.kind in "iuf"
        return bool(_NUMBER.fullmatch(self.array[0].translate(_TO_SHAPE)))

    def numbers(self, wanted: str, *, needs_sizes: bool = True) -> tuple[NDArray[Any], Fraction]:
        """Return integers, and the unit that they count. A decimal fraction is taken as it is written."""
        values = self.array
        if values.dtype.kind == "S":
            shapes = self.first_rows()
            for shape, row in shapes.items():
                if not _NUMBER.fullmatch(shape):
                    raise self.refuse(row, wanted)
            # A comma is a decimal mark if any number shows that it is.
            commas = [shape for shape in shapes if b"," in shape]
            if needs_sizes and commas and all(map(_THOUSAND_OR_ONE.fullmatch, commas)):
                raise self.refuse(
                    shapes[commas[0]], "whose comma could mark thousands or decimals: write it without"
                )
            if max(shape.count(b"0") for shape in shapes) > 15 and (exact := _long_numbers(values, shapes)):
                return exact
            if commas:
                values = np.frombuffer(values.tobytes().replace(b",", b"."), values.dtype)
            values = values.astype(
                np.int64 if all(map(_INTEGER.fullmatch, shapes)) and values.itemsize < 19 else float
            )
        if values.dtype.kind in "iu":
            return values, Fraction(1)
        if values.dtype.kind != "f" or not np.isfinite(values).all():
            raise self.refuse(int(np.isfinite(values).argmin()) if values.dtype.kind == "f" else 0, wanted)
        return _scaled(values)

    def signs(self, are_summed: bool) -> NDArray[np.int64]:
        """Return integers that are not zero, and whose sums cannot overflow."""
        wanted = "which is neither a number nor + or -"
        if self.array.dtype.kind == "S" and not all(map(_NUMBER.fullmatch, self.first_rows())):
            texts, places = np.unique(self.array, return_inverse=True)
            self.array = np.array(_plain_amounts(list(map(decode, texts.tolist()))))[places]
        values = self.array
        if are_summed or values.dtype.kind not in "iuf" or not np.isfinite(values).all():
            values = self.numbers(wanted, needs_sizes=are_summed)[0]
        if not values.all():
            raise self.fault(
                int((values == 0).argmax()),
                "has 0 or False, which is no sign: make it -1 if it means negative, or leave out its row",
            )
        if not are_summed:
            values = np.sign(values)
        elif (bits := int(np.abs(values.astype(float)).sum()).bit_length()) > 62:
            values = _away_from_zero(values / 2 ** (bits - 61))
        return np.ascontiguousarray(values, np.int64)

    def _as_array(self, piece: Any, first_row: int) -> NDArray[Any]:
        if find_missing := getattr(piece, "isna", None) or getattr(piece, "is_null", None):
            self._refuse_missing(np.asarray(find_missing()), first_row)
            kind = getattr(piece, "dtype", None) or piece.type
            kind = getattr(kind, "pyarrow_dtype", kind)
            self.zone = getattr(kind, "tz", None) or getattr(kind, "time_zone", None)
            if hasattr(piece, "isna") and (self.zone or str(kind).startswith("timestamp")):
                piece = piece.to_numpy(f"datetime64[{kind.unit}]")  # In UTC, as the other libraries give it.
            elif str(kind).startswith(("String", "Categorical", "Enum", "Decimal", "Int128")):
                piece = piece.to_list()
        array = object_array(piece) if isinstance(piece, list) else np.asarray(piece)
        if array.dtype.kind in "OUT":
            array = np.concatenate(
                [
                    np.empty(0, "S1"),
                    *(
                        self._as_text(array[block].tolist(), first_row + block.start)
                        for block in blocks(len(array))
                    ),
                ]
            )
        elif array.dtype.kind in "fmM":
            self._refuse_missing(np.isnan(array), first_row)
        return array.astype(np.int8) if array.dtype.kind == "b" else array

    def _as_text(self, objects: list[Any], first_row: int) -> NDArray[np.bytes_]:
        """Python's numbers, dates and times are all spelled exactly, and then read as a file's are."""
        texts = [
            spelled(int(value) if isinstance(value, bool) else value).strip().encode("utf-8", "replace")
            for value in objects
        ]
        if max(map(len, texts)) > VALUE_BYTES:
            row = next(row for row, text in enumerate(texts) if len(text) > VALUE_BYTES)
            raise self.fault(
                first_row + row,
                f"has {excerpt(decode(texts[row]))}, which is too long for a number or a time",
            )
        self._refuse_missing(np.array(list(map(len, texts))) == 0, first_row)
        return np.array(texts)

    def _refuse_missing(self, missing: NDArray[np.bool_], first_row: int) -> None:
        if missing.any():
            raise self.fault(first_row + int(missing.argmax()), "has a missing value")


def _plain_amounts(texts: list[str]) -> list[bytes]:
    """Respell words for signs, and amounts such as "(1,250.50)" or "-1.250,5 €". Other texts stay."""
    bare = [
        "".join(
            letter
            for letter in unicodedata.normalize("NFKC", text)
            if unicodedata.category(letter) not in ("Sc", "Zs")
        ).replace("\N{MINUS SIGN}", "-")
        for text in texts
    ]
    # Among numbers, a dash stands for a missing one.
    if not any(map(_AMOUNT.fullmatch, bare)):
        return [_SIGN_WORDS.get(word.lower(), text).encode() for word, text in zip(bare, texts, strict=True)]
    grouping = {found[1] for word in bare if (found := re.search(r"([,.])[0-9]{3}[,.]", word))}
    dropped = dict.fromkeys(map(ord, ["'", *(grouping if len(grouping) == 1 else ())]))
    amounts = [
        "-" * bool(found["minus"] or found["after"]) + found["digits"].translate(dropped)
        if (found := _AMOUNT.fullmatch(word))
        else text
        for word, text in zip(bare, texts, strict=True)
    ]
    return [amount.encode() for amount in amounts]


def _long_numbers(
    texts: NDArray[np.bytes_], shapes: dict[bytes, int]
) -> tuple[NDArray[Any], Fraction] | None:
    """Read numbers with more digits than a float holds, such as nanoseconds, if 64 bits hold them."""
    places = max(len(re.split(b"[.,]", shape + b".")[1]) for shape in shapes)
    try:
        if places == 0:
            return texts.astype(np.int64), Fraction(1)
        if places > _MOST_PLACES or any(b"e" in shape.lower() for shape in shapes):
            return None
        numbers = (Decimal(text.decode().replace(",", ".")).scaleb(places) for text in texts)
        return np.fromiter(map(int, numbers), np.int64, len(texts)), Fraction(1, 10**places)
    except (OverflowError, ValueError):
        return None


def _scaled(values: NDArray[np.floating]) -> tuple[NDArray[np.int64], Fraction]:
    """Count in the largest decimal unit that gives these floats back, or else in the finest binary one."""
    greatest, wide = float(np.abs(values).max(initial=0)), values.astype(np.float64, copy=False)
    for scale in (10**places for places in range(_MOST_PLACES + 1) if greatest * 10**places < 2**53):
        parts = ((np.rint(wide[block] * scale) / scale, values[block]) for block in blocks(len(values)))
        if all((rounded.astype(values.dtype) == given).all() for rounded, given in parts):
            return np.rint(wide * scale).astype(np.int64), Fraction(1, scale)
    shift = 62 - int(np.frexp(greatest)[1])
    return _away_from_zero(np.ldexp(wide, shift)), Fraction(2) ** -shift


def _away_from_zero(values: NDArray[Any]) -> NDArray[np.int64]:
    """Round so that a sign stays one."""
    return np.asarray(np.copysign(np.ceil(np.abs(values)), values), np.int64)
