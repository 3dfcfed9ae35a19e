"""Time the methods on one graph, within limits on time and memory, and compare their answers."""

import _thread
import contextlib
import dataclasses
import functools
import hashlib
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from .. import _paper
from .._algorithms.counting import count, count_per_edge, count_per_vertex
from .._algorithms.stats import sparsity
from .._graph import Graph
from .._utils.checks import check_fits
from .._utils.errors import InputError
from .._utils.resources import Resources
from .._utils.steps import Ranges, slices
from .._utils.types import Counts, Mode
from ._cases import Case
from ._progress import RunProgress
from ._records import HASH_METHODS, Facts, Journal, Result, Timing

# A run that takes longer than this varies little, so it is not repeated.
_LONG_RUN_SECONDS = 1.0
# The signal that stops a run at the time limit. It is not SIGINT, so that Ctrl-C keeps its meaning.
if sys.platform == "win32":
    _ALARM = signal.SIGBREAK
else:
    _ALARM = signal.SIGALRM


class Disagreement(Exception):
    """Two methods gave different counts."""


class _OutOfTime(Exception):
    """A run passed the time limit."""


@dataclasses.dataclass
class Settings:
    """The options that apply to every graph."""

    modes: Sequence[Mode]
    methods: Sequence[str]
    runs: int
    time_limit: float
    max_memory: str | None
    journal: Journal


class Measurement:
    """Times every method on one graph. The graph is loaded only if the journal lacks one of its entries."""

    def __init__(self, case: Case, settings: Settings, progress: RunProgress) -> None:
        self._case, self._settings, self._progress = case, settings, progress
        self._result = Result(case.name, case.group)
        # For each mode, and for the total, this holds the first run to give an answer and that answer.
        self._answers: dict[str, tuple[str, object]] = {}

    def run(self) -> Result:
        try:
            self._result.facts = Facts(**self._recall_or_run(lambda: dict(sparsity(self._graph)), "stats"))
            if self._case.from_folder and self._result.facts.core_number < 2:
                self._result.facts = None
                raise InputError("it has no cycle, so it is probably not meant as a graph")
            for mode in self._settings.modes:
                self._measure_mode(mode)
        except FileNotFoundError as error:
            hint = "; --download fetches it" if self._case.in_paper else ""
            self._skip(f"{error.filename} is missing{hint}")
        except (InputError, OSError, ImportError, MemoryError) as error:
            self._skip(str(error) or "out of memory")
        self._progress.finish_graph()
        return self._result

    @functools.cached_property
    def _graph(self) -> Graph:
        self._require_memory(self._case.load_bytes)
        self._progress.start_loading(self._case.name)
        return self._case.load()

    def _measure_mode(self, mode: Mode) -> None:
        array_timed_out = False
        for method in self._settings.methods:
            entry: dict[str, Any]
            if array_timed_out and method in HASH_METHODS:
                entry = {"reason": "even the array passed the time limit"}
            else:
                entry = self._recall_or_run(functools.partial(self._time, mode, method), mode, method)
            if "seconds" in entry:
                self._compare(mode, method, entry)
                self._result.timings[mode, method] = Timing(entry["seconds"], entry["sort_seconds"])
            else:
                array_timed_out |= method == "array" and "time_limit" in entry
                self._skip(f"{mode}, {method}: {entry['reason']}")
            self._progress.finish_timing()

    def _recall_or_run(self, work: Callable[[], dict[str, Any]], *key: str) -> dict[str, Any]:
        """Return the journal's entry for `key`. If there is none, do the work and save its entry.

        A run that lacked memory is tried again. So is one that timed out, if the limit has been raised.
        """
        entry = self._settings.journal.get(self._case.identity, *key)
        if entry is None or ("reason" in entry and entry.get("time_limit", 0) < self._settings.time_limit):
            entry = work()
            self._settings.journal.add(entry, self._case.identity, *key)
        return entry

    def _time(self, mode: Mode, method: str) -> dict[str, Any]:
        """Return a journal entry that holds either the best time and the answer, or why the run failed."""
        graph, limit = self._graph, self._settings.time_limit
        self._progress.start_timing(self._case.name, mode, method)
        timings: list[Timing] = []
        try:
            working = _paper.working_memory(graph, mode, "array" if method == "auto" else method)
            self._require_memory(working + 8 * _result_size(graph, mode))
            for _ in range(self._settings.runs):
                with _time_limit(limit):
                    timing, answer = _run(graph, mode, method, self._settings.max_memory)
                timings.append(timing)
                summary = _summarise(answer)
                del answer  # The next run needs the memory.
                self._compare(mode, method, summary)
                if timings[0].seconds > _LONG_RUN_SECONDS:
                    break
        except _OutOfTime:
            return {"reason": f"it passed the --time-limit of {limit:g} s", "time_limit": limit}
        except MemoryError as error:
            return {"reason": str(error) or "out of memory"}
        return min(timings)._asdict() | summary

    def _compare(self, mode: Mode, method: str, entry: dict[str, Any]) -> None:
        """Check that all methods give the same counts, and that all modes give the same total."""
        for subject, answer in ((mode, entry["digest"]), ("sum", entry["cycles"])):
            first_run, expected = self._answers.setdefault(subject, (f"{method} ({mode})", answer))
            if answer != expected:
                raise Disagreement(f"{method} ({mode}) and {first_run} disagree on {self._case.name}")
        if self._result.facts:
            self._result.facts = self._result.facts._replace(cycles=entry["cycles"])

    def _require_memory(self, size: int) -> None:
        check_fits(size, Resources(max_memory=self._settings.max_memory).budget())

    def _skip(self, reason: str) -> None:
        self._result.skipped.append(reason)


def _run(graph: Graph, mode: Mode, method: str, max_memory: str | None) -> tuple[Timing, int | Counts]:
    """Count once on one thread. As in the paper, the method "sorted" has its sort timed separately."""
    started = time.perf_counter()
    if method != "sorted":
        function = {"total": count, "vertex": count_per_vertex, "edge": count_per_edge}[mode]
        answer = function(graph, method=method, threads=1, max_memory=max_memory)  # type: ignore[operator]
        return Timing(time.perf_counter() - started), answer
    ranges = Ranges(graph.indptr)
    rows = _paper.preprocess(graph, ranges)
    sorted_at = time.perf_counter()
    out = None if mode == "total" else np.zeros(_result_size(graph, mode), np.int64)
    total = _paper.count_sorted(graph, rows, mode, ranges, out)
    timing = Timing(seconds=time.perf_counter() - sorted_at, sort_seconds=sorted_at - started)
    if out is None:
        return timing, total or 0
    return timing, out


def _result_size(graph: Graph, mode: Mode) -> int:
    return {"total": 0, "vertex": graph.num_vertices, "edge": graph.num_edges}[mode]


def _summarise(answer: int | Counts) -> dict[str, Any]:
    """Reduce an answer to its number of cycles and a digest, which are small enough for the journal."""
    if isinstance(answer, int):
        return {"cycles": answer, "digest": str(answer)}
    digest, total = hashlib.sha256(), 0
    for part in slices(len(answer)):
        digest.update(answer[part].data)
        total += int(answer[part].sum())
    # Each cycle is counted at four vertices, or at four edges.
    return {"cycles": total // 4, "digest": digest.hexdigest()}


@contextlib.contextmanager
def _time_limit(seconds: float) -> Iterator[None]:
    """Raise _OutOfTime in the main thread when the time is up. It stops a count just as Ctrl-C does."""
    armed = True

    def expire(*_: object) -> None:
        if armed:
            raise _OutOfTime

    timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), _thread.interrupt_main, [_ALARM])
    previous = signal.signal(_ALARM, expire)
    try:
        timer.start()
        yield
    finally:
        armed = False
        timer.cancel()
        if timer.is_alive():
            timer.join()
        signal.signal(_ALARM, previous)
