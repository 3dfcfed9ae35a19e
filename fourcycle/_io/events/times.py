"""Turns a column of times and a window into whole numbers of one unit, exactly."""

import datetime
import math
import numbers
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._utils.errors import InputError
from ..request import Request
from .cells import Cells
from .dates import (
    parse_dates,
)

_SECOND = 10**9
_NANOSECONDS = {
    "ns nanosecond": 1,
    "us \N{MICRO SIGN}s microsecond": 10**3,
    "ms millisecond": 10**6,
    "s sec second": _SECOND,
    "m min minute": 60 * _SECOND,
    "h hr hour": 3600 * _SECOND,
    "d day": 86_400 * _SECOND,
    "w week": 7 * 86_400 * _SECOND,
}
_UNITS = {name: size for names, size in _NANOSECONDS.items() for name in names.split()}
_AMOUNT = r"[0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30}"
_PART = re.compile(rf"({_AMOUNT})\s*([^\W\d]+),?\s*")


class Window(NamedTuple):
    """A length in nanoseconds, or else in the unit of a column of numbers. It may be infinite."""

    length: Fraction | float
    is_duration: bool
    spelled: str


class Times(NamedTuple):
    ticks: NDArray[np.uint64]  # From the earliest time.
    window: int
    shown: NDArray[Any]  # The times as the user has them, in UTC if they have a zone.
    zone: Any


def checked_window(window: Any) -> Window:
    length: Fraction | float | None = None
    shown, is_duration = f"{window!r:.60}", not isinstance(window, numbers.Real | Decimal)
    if isinstance(window, datetime.timedelta | np.timedelta64):
        length, is_duration = _nanoseconds_in(window), True
    elif isinstance(window, str) and re.fullmatch(
        rf"[+-]?(({_AMOUNT})([eE][+-]?[0-9]{{1,2}})?|inf)", window.strip()
    ):
        length, is_duration = float(window) if "inf" in window else Fraction(window), False
    elif isinstance(window, str):
        length = _spelled_duration(window.strip())
    elif not is_duration and not isinstance(window, bool) and window == window:
        length = float(window) if abs(window) == math.inf else Fraction(str(window))
    if length is None:
        raise InputError(
            f"window must be a number, a timedelta, or text such as '7D' or '1h30min', whose longest unit is "
            f"the week, not {shown}"
        )
    if length < 0:
        raise InputError(f"window must not be negative, but it is {shown}")
    return Window(length, is_duration, shown)


def _nanoseconds_in(duration: Any) -> Fraction | None:
    duration = duration.to_timedelta64() if hasattr(duration, "to_timedelta64") else duration
    if isinstance(duration, datetime.timedelta):
        return Fraction(duration // datetime.timedelta(microseconds=1) * 1000)
    unit = None if np.isnat(duration) else _unit_of(duration.dtype)
    return None if unit is None else unit * int(duration.astype(np.int64))


def _unit_of(dtype: np.dtype[Any]) -> Fraction | None:
    name, count = np.datetime_data(dtype)
    return None if name == "M" or name.lower() not in _UNITS else Fraction(count * _UNITS[name.lower()])


def _spelled_duration(text: str) -> Fraction | None:
    parts, total = text.removeprefix("-"), Fraction(0)
    if not parts or _PART.sub("", parts):
        return None
    for amount, name in _PART.findall(parts):
        unit = _UNITS.get(name.lower()) or (len(name) > 2 and _UNITS.get(name.lower().removesuffix("s")))
        if not unit or name in ("M", "MS"):  # In pandas, these are months.
            return None
        total += Fraction(amount) * unit
    return total if parts == text else -total


def read_times(cells: Cells, window: Window, time_format: str | None, request: Request) -> Times:
    if not len(cells.array):
        return Times(np.empty(0, np.uint64), 0, cells.array, None)
    zone, is_dated = cells.zone, time_format is not None or not cells.holds_numbers()
    if is_dated:
        shown = cells.array
        if time_format is not None or shown.dtype.kind not in "mM":
            shown, zone = parse_dates(cells, time_format, request)
        if (unit := _unit_of(shown.dtype)) is None:
            shown, unit = shown.astype("datetime64[D]"), Fraction(_UNITS["d"])
        ticks = shown.view(np.int64)
    else:
        ticks, unit = cells.numbers("which is no number, unlike the first time")
        shown = (
            cells.array if cells.array.dtype.kind != "S" else ticks if unit == 1 else ticks / float(1 / unit)
        )
    if window.is_duration != is_dated and 0 < window.length < math.inf:
        raise _unfit(window, cells.described)
    from_earliest = ticks.astype(np.uint64)
    from_earliest -= np.uint64(int(ticks.min()) % 2**64)
    return Times(
        from_earliest,
        int(min(window.length / unit, 2**64 - 1)) if window.length < math.inf else 2**64 - 1,
        shown,
        zone,
    )


def _unfit(window: Window, column: str) -> InputError:
    if not window.is_duration:
        return InputError(f"{column} holds dates, so the window {window.spelled} needs a unit, as in '7D'")
    return InputError(
        f"{column} holds bare numbers, so the window {window.spelled} has no meaning there: pass a number "
        "in their own unit, such as 86400 for a day of seconds, or time_format if they spell dates"
    )
