"""Progress bars for long work."""

import sys
import time
from types import TracebackType
from typing import Any

from .types import Report

_QUIET_SECONDS = 0.5
_FORMAT = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}{postfix}"
_UNITS = {"years": 365.25 * 86_400, "days": 86_400, "hours": 3600, "minutes": 60}


class Progress:
    """A context that gives a `Report` callback, or None when no bar is wanted.

    The bar appears, and tqdm is imported, only once the work has proved to be long.
    """

    def __init__(self, description: str, enabled: bool) -> None:
        self._description = description
        self._enabled = enabled
        self._bar: Any = None
        self._started = time.monotonic()

    def __enter__(self) -> Report | None:
        return self._report if self._enabled else None

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        if self._bar is not None:
            self._bar.close()

    def _report(self, done: float, total: float) -> None:
        fraction = min(done / total, 1.0) if total else 1.0
        if self._bar is not None:
            self._bar.set_postfix_str(_time_left(time.monotonic() - self._started, fraction), refresh=False)
            self._bar.update(fraction - self._bar.n)
        elif time.monotonic() - self._started >= _QUIET_SECONDS:
            from tqdm import tqdm

            self._bar = tqdm(
                desc=self._description,
                total=1.0,
                initial=fraction,
                bar_format=_FORMAT,
                leave=False,
                miniters=0,
                file=sys.stderr,
            )


def _time_left(seconds: float, fraction: float) -> str:
    if fraction <= 0:
        return ""
    left = seconds * (1 - fraction) / fraction
    unit = next((unit for unit, size in _UNITS.items() if left >= 2 * size), "seconds")
    return f"{left / _UNITS.get(unit, 1):,.0f} {unit} left"


def part_of(report: Report | None, done: float, share: float) -> Report | None:
    """Report some work as `share` of the whole, after the fraction `done`."""
    return report and (lambda steps, all_steps: report(done + share * steps / all_steps, 1))
