"""Numbers ids that are not all plain integers, and decides at the end what they are."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._construct.columns import label_array, object_array
from ..._construct.csr import Chunk
from ..._construct.numbering import BOTH, translate
from ..._construct.tables import TextTable, encode_objects
from ..._utils.allocation import transient_array
from ..._utils.errors import InputError
from ..._utils.steps import slices
from ..request import excerpt
from ..scan import native
from ..scan.rows import TextIds
from ..scan.text import decode

_STEP = 1 << 14
UNSEEN = r"[\s\xad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]"
_WHOLE = re.compile(
    rf"{UNSEEN}*([+-]?)(0|[1-9][0-9]{{0,19}})(?:[.,]([0-9]{{0,30}}))?(?:[eE]([+-][0-9]{{1,3}}))?{UNSEEN}*"
)
# Spreadsheets and R round the numbers that they write with an exponent, from about here on.
_LEAST_ROUNDED = 10**11


class TextNumbering:
    """Gives codes to ids in order of first appearance. Integers count as the text that spells them."""

    def __init__(self) -> None:
        self.table = TextTable()

    def codes(self, ids: TextIds) -> NDArray[np.uint32]:
        codes = np.empty(len(ids.bounds) - 1, np.uint32)
        self.table.encode(ids.text, ids.bounds, codes)
        return codes

    def encode(self, ids: Chunk | TextIds) -> Chunk:
        codes = self.codes(ids if isinstance(ids, TextIds) else _spelled(*ids))
        ends = transient_array(len(codes), np.uint32).reshape(2, -1)
        ends[0], ends[1] = codes[::2], codes[1::2]
        return ends[0], ends[1]

    def _labels(self) -> Iterator[list[bytes]]:
        return (self.table.ids(part.start, part.stop) for part in slices(len(self.table), _STEP))

    def integers(self) -> NDArray[Any] | None:
        """Return each code's id as an integer, if all of them spell one, as "2.0" and "1e+05" do."""
        values = []
        for labels in self._labels():
            for label in labels:
                if (value := _whole_number(decode(label))) is None:
                    return None
                values.append(value)
        array = label_array(values)
        return None if array.dtype.kind == "O" else array

    def texts(self, chunks: list[Chunk]) -> NDArray[np.object_]:
        """Return each code's id as text. Two encodings of one label are merged, in `chunks` too."""
        labels: list[str] = []
        recoded = False
        for encoded in self._labels():
            joined = b"\0".join(encoded)
            text = decode(joined)
            recoded |= len(text.encode()) != len(joined)
            labels += text.split("\0")
        if recoded:
            known: dict[Any, int] = {}
            codes = np.empty(len(labels), np.uint32)
            encode_objects(labels, known, codes)
            translate(chunks, BOTH, codes)
            labels = list(known)
        return object_array(labels)


def _spelled(sources: NDArray[Any], targets: NDArray[Any]) -> TextIds:
    dtype = np.uint64 if sources.dtype.kind == "u" else np.int64
    ids = TextIds(np.empty(40 * len(sources), np.uint8), np.empty(2 * len(sources) + 1, np.uint32))
    native.spell(sources.astype(dtype), targets.astype(dtype), *ids)
    return ids


def _whole_number(label: str) -> int | None:
    if not (match := _WHOLE.fullmatch(label)):
        return None
    sign, whole, fraction, exponent = match.groups("")
    # "1,000" and "1.000" may well be a thousand, and a lone "+" marks a telephone number.
    if (len(fraction) == 3 and not exponent and len(whole) <= 3) or (sign == "+" and not fraction):
        return None
    shift = int(exponent or 0) - len(fraction)
    value, rest = divmod(int(whole + fraction) * 10 ** max(shift, 0), 10 ** max(-shift, 0))
    if rest:
        return None
    if ((fraction or exponent) and value >= 2**53) or (shift > 0 and fraction and value >= _LEAST_ROUNDED):
        raise InputError(
            f"the id {excerpt(label)} was saved as a floating-point number, so different ids may have been "
            "rounded to it: save the ids as integers or as text"
        )
    return int(-value if sign == "-" else value)
