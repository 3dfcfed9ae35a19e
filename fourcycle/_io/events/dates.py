"""Reads dates that are written as text."""

import datetime
import itertools
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._utils.errors import InputError, Reading
from ..._utils.steps import blocks
from ..request import Request, excerpt
from ..scan.text import decode
from .cells import Cells

_ISO_SHAPE = re.compile(
    rb"(0000[-/.]00[-/.]00(?:[T ]00(?::00(?::00(?:[.,](0{1,9}))?)?)?)?)"
    rb"(?:(?<=.{13}) ?(Z|UTC|[+-]00(?::?00)?))?"
)
# Other spellings of a date, and then those that could mean two days.
_PLAIN_DATES = (
    "%Y-%m-%d|%Y/%m/%d|%Y.%m.%d|%d %b %Y|%d %B %Y|%d-%b-%Y|%d-%b-%y|%b %d, %Y|%B %d, %Y|%a, %d %b %Y|"
)
_UNCLEAR_DATES = [
    order.replace("/", gap)
    for gap in "/.-"
    for order in ("%d/%m/%Y", "%m/%d/%Y", "%d/%m/%y", "%m/%d/%y", "%y/%m/%d")
]
_TIMES_OF_DAY = ["%H:%M", "%H:%M:%S", "%H:%M:%S.%f", "%I:%M %p", "%I:%M:%S %p"]
_CLOCKS = ["", *map("".join, itertools.product(" T", _TIMES_OF_DAY, ["", "%z", " %z"]))]
_MEANINGS = {"%d": "days first", "%m": "months first", "%y": "years first"}
_EPOCH = datetime.datetime(1970, 1, 1)


def parse_dates(
    cells: Cells, time_format: str | None, request: Request
) -> tuple[NDArray[np.datetime64], str | None]:
    """Return the times of a column of text, and "UTC" if they have zones."""
    _check_format(time_format)
    if time_format is not None and cells.array.dtype.kind in "iuS":
        cells.array = _with_leading_zeros(cells.array.astype("S", copy=False), time_format)
    if cells.array.dtype.kind != "S":
        wanted = "time_format applies to text" if time_format else "times must be numbers, dates or text"
        raise InputError(f"{wanted}, but {cells.described} holds {cells.array.dtype}")
    rows = {} if time_format else cells.first_rows()
    matches = {shape: match for shape in rows if (match := _ISO_SHAPE.fullmatch(shape))}
    if not rows or len(matches) < len(rows):
        odd_row = min((rows[shape] for shape in rows.keys() - matches), default=0)
        formats = [time_format] if time_format else _formats_of(cells, odd_row, request)
        return _by_formats(cells, formats)
    zone = _common_zone(cells, {rows[shape]: bool(match[3]) for shape, match in matches.items()})
    unit = "ns" if any(len(match[2] or "") > 6 for match in matches.values()) else "us"
    times = np.empty(len(cells.array), f"datetime64[{unit}]")
    for block, shapes in cells.shapes():
        for shape, match in matches.items():
            chosen = block.start + np.flatnonzero(shapes == shape)
            times[chosen] = _iso_times(cells, chosen, match, unit)
    return times, zone


def _check_format(time_format: Any) -> None:
    """Refuse what `strptime` takes, and then passes over."""
    if time_format is not None and not isinstance(time_format, str):
        raise InputError(f"time_format must be text such as '%d/%m/%Y', not {time_format!r:.60}")
    if time_format and "%p" in time_format and "%I" not in time_format:
        raise InputError("in time_format, the hours that go with %p are %I")
    if time_format and "%Z" in time_format:
        raise InputError("a zone's name (%Z) can mean several zones: write the times with offsets, for %z")


def _with_leading_zeros(texts: NDArray[np.bytes_], time_format: str) -> NDArray[np.bytes_]:
    """A date such as 01032024 loses its zero when it is taken for a number."""
    if not re.fullmatch("(%[YymdjHMS])+", time_format):
        return texts
    width = len(_EPOCH.strftime(time_format))
    return np.where(np.char.str_len(texts) < width, np.char.zfill(texts, width), texts)


def _iso_times(
    cells: Cells, rows: NDArray[np.intp], shape: re.Match[bytes], unit: str
) -> NDArray[np.datetime64]:
    texts = cells.array[rows]
    # NumPy would wrap around.
    if unit == "ns" and (is_far := (texts < b"1678") | (texts >= b"2262")).any():
        raise cells.refuse(int(rows[is_far.argmax()]), "but times with nanoseconds must be from 1678 to 2261")
    local = texts.astype(f"S{shape.end(1)}")
    letters = local.view(np.uint8).reshape(len(local), local.itemsize)
    letters[:, [4, 7]], letters[:, 19:20] = ord("-"), ord(".")
    try:
        times: NDArray[np.datetime64] = local.astype(f"datetime64[{unit}]")
    except ValueError:
        raise cells.refuse(
            next(row for row, text in zip(rows, local, strict=True) if not _is_iso(text)), "which is no time"
        ) from None
    if shape[3] and shape[3][:1] in b"+-":
        offset = texts.view(np.uint8).reshape(len(texts), texts.itemsize)[:, shape.start(3) : shape.end(3)]
        digits = offset[:, 1:].astype(np.int64) - ord("0")
        minutes = 60 * (digits[:, :2] @ [10, 1]) + (digits[:, -2:] @ [10, 1] if len(shape[3]) > 3 else 0)
        times -= (minutes if shape[3][:1] == b"+" else -minutes).astype("timedelta64[m]")
    return times


def _is_iso(text: bytes) -> bool:
    try:
        np.datetime64(text.decode())
    except ValueError:
        return False
    return True


def _common_zone(cells: Cells, is_zoned: dict[int, bool]) -> str | None:
    first = min(is_zoned)
    other = min((row for row in is_zoned if is_zoned[row] != is_zoned[first]), default=None)
    if other is not None:
        unlike = f"which has {'a' if is_zoned[other] else 'no'} time zone, unlike the first time"
        raise cells.refuse(other, f"{unlike}: give each time its zone, or none")
    return "UTC" if is_zoned[first] else None


def _strptime(text: bytes, time_format: str) -> datetime.datetime | None:
    try:
        return datetime.datetime.strptime(decode(text), time_format)
    except (ValueError, re.error):
        return None


def _formats_of(cells: Cells, row: int, request: Request) -> list[str]:
    """Return the formats of a column that is not all ISO 8601, given a row that is not."""
    text = cells.array[row]
    for date, clock in itertools.product(_PLAIN_DATES.split("|"), _CLOCKS):
        if _strptime(text, (date + clock).strip()):
            # A spreadsheet leaves out the time of midnight.
            return [(date + each).strip() for each in dict.fromkeys([clock, *_CLOCKS])]
    sample = cells.array[:: len(cells.array) // 1000 + 1].tolist()
    fitting = [
        date + clock
        for date, clock in itertools.product(_UNCLEAR_DATES, _CLOCKS)
        if _strptime(text, date + clock) and all(_strptime(each, date + clock) for each in sample)
    ]
    if not fitting:
        raise cells.refuse(
            row, "which is no time in a known spelling: pass time_format, such as '%d/%m/%Y %H:%M'"
        )
    readings = [Reading(_MEANINGS[each[:2]], {"time_format": each}) for each in fitting]
    cause = f"{cells.described} has {excerpt(decode(text))}, and the order of day and month is never guessed"
    raise request.ambiguous(cause, *readings)


def _by_formats(cells: Cells, formats: list[str]) -> tuple[NDArray[np.datetime64], str | None]:
    times, is_zoned = np.empty(len(cells.array), "datetime64[us]"), dict[bool, int]()
    for block in blocks(len(times)):
        texts, firsts, places = np.unique(cells.array[block], return_index=True, return_inverse=True)
        microseconds = []
        for text, row in zip(texts.tolist(), (firsts + block.start).tolist(), strict=True):
            if (time := next(filter(None, (_strptime(text, each) for each in formats)), None)) is None:
                raise cells.refuse(row, f"which does not fit the format {formats[0]!r}")
            has_zone = time.tzinfo is not None
            is_zoned[has_zone] = min(is_zoned.get(has_zone, row), row)
            epoch = _EPOCH.replace(tzinfo=datetime.UTC) if has_zone else _EPOCH
            microseconds.append((time - epoch) // datetime.timedelta(microseconds=1))
        times[block] = np.array(microseconds, times.dtype)[places]
    return times, _common_zone(cells, {row: has_zone for has_zone, row in is_zoned.items()})
