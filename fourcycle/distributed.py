"""Counts on a Dask cluster. Needs the ``distributed`` extra.

Each worker maps the same .fcg file. A task is a part of the engine's work, so the scheduler sees
only a path and two vertex numbers. Dask schedules the tasks, and retries those of a lost worker.
"""

import collections
import itertools
import operator
import os
import threading
import traceback
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from . import _engine
from ._algorithms.counting import result_array
from ._algorithms.lengths import require_four
from ._graph import Graph
from ._store.file import check_sections, map_graph
from ._store.header import Header, header_of, read_header
from ._utils.errors import InputError, require
from ._utils.limits import free_memory
from ._utils.resources import Resources
from ._utils.steps import slices
from ._utils.types import Counts, Mode, Path

__all__ = ["count", "count_per_edge", "count_per_vertex"]

# Each task reads the whole graph a few times, so tasks should be few. These are enough to even out the
# load, and to lose little work with a lost worker.
_TASKS_PER_WORKER = 2
_LEAST_TASKS = 8
# Dask spills and then pauses a worker above about this part of its memory limit.
_USABLE_MEMORY = 0.6
# A task uses all of its worker's threads and memory, so a process runs one at a time.
_one_task_at_a_time = threading.Lock()
# Checking a file reads all of it, so a worker remembers the versions of files that have passed.
_checked_versions: collections.deque[tuple[object, ...]] = collections.deque(maxlen=16)


class _Job(NamedTuple):
    """One count, as the workers are told of it. `length` is that of the result, or 0 for a total."""

    path: str
    fingerprint: str
    mode: Mode
    length: int
    resources: Resources


def count(
    path: Path,
    *,
    length: int = 4,
    client: Any = None,
    threads: int | None = None,
    progress: bool = False,
    max_memory: int | str | None = None,
    scratch_dir: Path | None = None,
) -> int:
    """Count the 4-cycles of a saved graph on a Dask cluster.

    Parameters
    ----------
    path : str or path-like
        An .fcg file, from `Graph.save` or ``fourcycle convert``. This process and each worker must
        find it at the same absolute path.
    length : int, default 4
        Any other is refused.
    client : dask.distributed.Client, optional
        By default, the current client.
    threads : int, optional
        The threads that each worker uses. By default, as many as it was started with.
    progress : bool, default False
        Show a bar on standard error if the work takes long.
    max_memory : int or str, optional
        Each worker's budget, as for `fourcycle.count`. By default, it follows the worker's limit.
    scratch_dir : path, optional
        Where a worker puts a scratch file if its budget calls for one.

    Returns
    -------
    int

    Raises
    ------
    InputError
        If a worker cannot see the file, or sees a different one.
    """
    resources = Resources(threads=threads, progress=progress, max_memory=max_memory, scratch_dir=scratch_dir)
    require_four(length, "Dask")
    return int(_run(_describe(path, "total", resources), client))


def count_per_vertex(
    path: Path,
    *,
    length: int = 4,
    client: Any = None,
    threads: int | None = None,
    progress: bool = False,
    max_memory: int | str | None = None,
    scratch_dir: Path | None = None,
    out: Counts | None = None,
) -> Counts:
    """Count the 4-cycles through each vertex of a saved graph on a Dask cluster.

    Parameters
    ----------
    path, length, client, threads, progress, max_memory, scratch_dir
        As for `count`.
    out : ndarray of int64, optional
        A contiguous array to overwrite with the result.

    Returns
    -------
    ndarray of int64
        As from `fourcycle.count_per_vertex`.
    """
    resources = Resources(threads=threads, progress=progress, max_memory=max_memory, scratch_dir=scratch_dir)
    require_four(length, "Dask")
    return _run_into(out, _describe(path, "vertex", resources), client)


def count_per_edge(
    path: Path,
    *,
    length: int = 4,
    client: Any = None,
    threads: int | None = None,
    progress: bool = False,
    max_memory: int | str | None = None,
    scratch_dir: Path | None = None,
    out: Counts | None = None,
) -> Counts:
    """Count the 4-cycles through each edge of a saved graph on a Dask cluster.

    Parameters
    ----------
    path, length, client, threads, progress, max_memory, scratch_dir
        As for `count`. A worker also needs room for a few arrays the size of the result.
    out : ndarray of int64, optional
        A contiguous array to overwrite with the result.

    Returns
    -------
    ndarray of int64
        As from `fourcycle.count_per_edge`.
    """
    resources = Resources(threads=threads, progress=progress, max_memory=max_memory, scratch_dir=scratch_dir)
    require_four(length, "Dask")
    return _run_into(out, _describe(path, "edge", resources), client)


def _describe(path: Path, mode: Mode, resources: Resources) -> _Job:
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f"workers open the graph from the path of an .fcg file, not from a {type(path).__name__}: "
            "write one with Graph.save"
        )
    header = _header(path)
    length = {"total": 0, "vertex": header.num_vertices, "edge": header.num_entries // 2}[mode]
    return _Job(os.path.abspath(path), header.fingerprint, mode, length, resources)


def _header(path: Path) -> Header:
    try:
        return read_header(path)
    except InputError as error:
        raise InputError(
            f"{error}; workers need an .fcg file, from Graph.save or fourcycle convert"
        ) from None


def _run_into(out: Counts | None, job: _Job, client: Any) -> Counts:
    if out is not None:
        result_array(out, job.length)
    counts: Counts = _run(job, client)
    if out is None:
        return np.require(counts, requirements=["ALIGNED", "WRITEABLE"])  # It may be a view of a message.
    for part in slices(job.length):
        out[part] = counts[part]
    return out


def _run(job: _Job, client: Any) -> Any:
    dask = require("distributed", extra="distributed", purpose="counting on a cluster")
    if client is None:
        try:
            client = dask.get_client()
        except ValueError:
            raise InputError("there is no Dask client: pass client=dask.distributed.Client(...)") from None
    parts = max(_TASKS_PER_WORKER * len(client.nthreads()), _LEAST_TASKS)
    tasks = client.submit(_on_worker, _split, job, parts, pure=False).result()
    waiting, running, total = iter(tasks), dask.as_completed(loop=client.loop), None

    def start_tasks() -> None:
        # Dask would start a task for each thread of a worker, so only one for each worker is submitted.
        idle = max(len(client.nthreads()), 1) - running.count()
        for task in itertools.islice(waiting, max(idle, 0)):
            running.add(client.submit(_on_worker, _count_task, job, task, pure=False))

    start_tasks()
    with job.resources.bar("counting") as report:
        for done, partial in enumerate(running, 1):
            if partial.status != "finished" and partial.exception() is not None:
                raise partial.exception()
            start_tasks()  # This comes before the addition, which would make the free worker look busy.
            total = partial if total is None else client.submit(operator.add, total, partial, priority=1)
            if report is not None:
                report(done, len(tasks))
    assert total is not None
    return total.result()


def _on_worker(step: Callable[[Graph, _Job, Any], Any], job: _Job, argument: Any) -> Any:
    """Run one step with the graph mapped, and unmap it however the step ends.

    A worker that kept the mapping would keep the file's disk space after its deletion, and on Windows
    would prevent that deletion.
    """
    with _one_task_at_a_time:
        try:
            return step(_open(job), job, argument)
        except BaseException as error:
            traceback.clear_frames(error.__traceback__)  # Dask keeps the error, whose frames hold the graph.
            raise


def _split(graph: Graph, job: _Job, parts: int) -> list[_engine.Task]:
    # Dask's nanny takes the pages of a mapped file for the worker's own, and kills it at its limit.
    resources, limit = _worker_resources(job), _worker().memory_manager.memory_limit
    size = graph.indptr.nbytes + graph.indices.nbytes
    limits_pages = bool(limit) and size + resources.budget() > _USABLE_MEMORY * limit
    return _engine.split(graph, job.mode, parts, resources, limits_pages=limits_pages)


def _count_task(graph: Graph, job: _Job, task: _engine.Task) -> int | Counts:
    resources = _worker_resources(job)
    out = np.zeros(job.length, np.int64)
    outcome = _engine.count(graph, job.mode, out, resources, task=task)
    return outcome.total if job.mode == "total" else out


def _worker() -> Any:
    return require("distributed", extra="distributed", purpose="counting on a cluster").get_worker()


def _worker_resources(job: _Job) -> Resources:
    """Fill in what the user left out from this worker's own limits, keeping room for two results."""
    worker = _worker()
    limit = worker.memory_manager.memory_limit
    usable = min(int(_USABLE_MEMORY * limit), free_memory()) if limit else free_memory()
    return Resources(
        threads=job.resources.threads or worker.state.nthreads,
        max_memory=job.resources.max_memory or max(usable - 2 * 8 * job.length, 1),
        scratch_dir=job.resources.scratch_dir,
    )


def _open(job: _Job) -> Graph:
    """Map the file, having checked that it is the one that the client saw."""
    where = f"the worker at {_worker().address}"
    try:
        with open(job.path, "rb", buffering=0) as file:
            header, status = header_of(file), os.fstat(file.fileno())
            if header.fingerprint != job.fingerprint:
                raise InputError("it holds another graph")
            version = job.path, header, status.st_ino, status.st_mtime_ns, status.st_ctime_ns
            if version not in _checked_versions:
                check_sections(file, header)
                _checked_versions.append(version)
            return map_graph(file, header, job.path)
    except OSError as error:
        raise InputError(
            f"{where} cannot open {job.path} ({error.strerror}): put the file where every worker can read it"
        ) from None
    except InputError as error:
        raise InputError(f"{where} sees a different file from the client's: {job.path}: {error}") from None
