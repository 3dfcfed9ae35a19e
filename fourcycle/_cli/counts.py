"""Run one of the three counts as the flags say: here or on a cluster, into memory or into a file."""

import argparse
import contextlib
import os
from collections.abc import Iterator
from typing import Any

import numpy as np

from .. import _engine
from .._algorithms import counting
from .._algorithms.measures import Item
from .._graph import Graph, file_of
from .._utils.errors import InputError, require
from .._utils.resources import Resources
from .._utils.scratch import scratch_path
from .._utils.types import Counts
from .console import shows_progress

_CONNECT_SECONDS = 10


def check_scratch_dir(options: argparse.Namespace) -> None:
    if options.scratch_dir is not None and not os.path.isdir(options.scratch_dir):
        raise InputError(f"--scratch-dir: {options.scratch_dir} is not a folder")


def check_flags(options: argparse.Namespace) -> None:
    """Refuse, before a long read, what is sure to fail after it."""
    check_scratch_dir(options)
    if getattr(options, "induced", False):
        require_local_engine(options, "--induced")
    if getattr(options, "length", [4]) != [4]:
        lengths = f"--length {','.join(map(str, options.length))}"
        require_local_engine(options, lengths)
        if getattr(options, "sample", None) is not None:
            raise InputError(f"--sample estimates only 4-cycles, so it rules out {lengths}")
    if getattr(options, "sample", None) is not None:
        require_local_engine(options, "--sample")
    if getattr(options, "scheduler", None) is not None:
        if options.method != "auto":
            raise InputError(
                f"--method {options.method} runs on one machine only, so it rules out --scheduler"
            )
        require("distributed", extra="distributed", purpose="--scheduler")


def require_local_engine(options: argparse.Namespace, flag: str) -> None:
    if options.method != "auto":
        raise InputError(f"{flag} needs the tuned engine, so it rules out --method {options.method}")
    if options.scheduler is not None:
        raise InputError(f"{flag} runs on one machine only, so it rules out --scheduler")


def resources_of(options: argparse.Namespace) -> Resources:
    """Gather the flags for threads, memory, scratch files and progress, of those that the verb has."""
    given = {name: getattr(options, name, None) for name in ("threads", "max_memory", "scratch_dir")}
    return Resources(progress=shows_progress(options), **given)


def totals(graph: Graph, options: argparse.Namespace) -> Iterator[tuple[int, int]]:
    """Yield each length with the number of its cycles."""
    resources = resources_of(options)
    resources = _engine.sharing_ranks(graph, resources) if len(options.length) > 1 else resources
    for length in options.length:
        if options.scheduler is not None:
            yield length, int(_count_on_cluster("count", graph, options))
        else:
            kind = {"length": length, "induced": options.induced}
            yield length, counting.count_into(None, graph, "total", resources, options.method, **kind)


def local_counts(graph: Graph, item: Item, options: argparse.Namespace) -> Counts:
    """Count for each vertex or edge. A result that is too large for memory lives in a scratch file."""
    resources = resources_of(options)
    if options.scheduler is None:
        return counting.cycles_column(graph, resources, mode=item, method=options.method)
    counts = resources.zeros(graph.num_vertices if item == "vertex" else graph.num_edges, np.int64)
    _count_on_cluster(f"count_per_{item}", graph, options, out=counts)
    return counts


def _count_on_cluster(function: str, graph: Graph, options: argparse.Namespace, **out: Counts) -> Any:
    from .. import distributed

    resources = resources_of(options)
    with _client(options.scheduler) as client, _file_for_workers(graph, resources.scratch_dir) as path:
        return getattr(distributed, function)(
            path,
            client=client,
            threads=resources.threads,
            progress=resources.progress,
            max_memory=resources.max_memory,
            scratch_dir=resources.scratch_dir,
            **out,
        )


def _client(address: str) -> Any:
    dask = require("distributed", extra="distributed", purpose="--scheduler")
    try:
        dask.comm.resolve_address(address)  # A client that fails at this step hangs when it is dropped.
        return dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None


@contextlib.contextmanager
def _file_for_workers(graph: Graph, scratch_dir: str | None) -> Iterator[str]:
    """Workers map an .fcg file, so any other graph is first saved as one in the scratch folder."""
    if file := file_of(graph):
        yield file.path
        return
    with scratch_path(scratch_dir, ".fcg") as path:
        graph.save(path)
        yield path
