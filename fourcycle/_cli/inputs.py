"""Turn the GRAPH argument into a graph, and keep outputs away from the input."""

import argparse
import os
import re
import stat
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TextIO

from .. import generators
from .._graph import Graph
from .._io import read_with_notes
from .._utils.atomic import destination
from .._utils.errors import InputError
from .console import counted, inform, shows_progress

_READ_OPTIONS = ("format", "bipartite", "columns", "delimiter", "header", "lift")
_GENERATORS: dict[str, tuple[Callable[..., Graph], str, str]] = {
    "grid": (generators.grid, r"([0-9]{1,20})[xX]([0-9]{1,20})", "grid:RxC, such as grid:100x200"),
    "kronecker": (generators.kronecker, r"([0-9]{1,20})", "kronecker:SCALE, such as kronecker:18"),
}


def load(options: argparse.Namespace) -> Graph:
    """Read or generate the graph, and say in one line how that went."""
    if is_generated(options.graph):
        graph, notes = _generate(options), ["generated"]
    else:
        scratch_dir = getattr(options, "scratch_dir", None)
        graph, notes = read_with_notes(
            options.graph, progress=shows_progress(options), scratch_dir=scratch_dir, **read_options(options)
        )
    size = f"{counted(graph.num_vertices, 'vertex', 'vertices')}, {counted(graph.num_edges, 'edge')}"
    report_reading(options, [*notes, size])
    return graph


def report_reading(options: argparse.Namespace, notes: list[str]) -> None:
    name = "standard input" if options.graph == "-" else options.graph
    inform(options, f"{name}: {'; '.join(notes)}")


def flags_of(read_options: dict[str, Any]) -> list[str]:
    """Spell the options of `read` as the command takes them."""
    flags = []
    for option, value in read_options.items():
        name = option.replace("_", "-")
        if isinstance(value, bool):
            flags.append(f"--{'' if value else 'no-'}{name}")
            continue
        text = (
            ",".join(map(str, value))
            if name == "columns"
            else {"\t": "tab", " ": "space"}.get(value, str(value))
        )
        flags += [f"--{name}={text}"] if text.startswith("-") else [f"--{name}", text]
    return flags


def read_options(options: argparse.Namespace) -> dict[str, Any]:
    return {name: value for name in _READ_OPTIONS if (value := getattr(options, name, None)) is not None}


def is_generated(argument: str) -> bool:
    kind, colon, _ = argument.partition(":")
    return bool(colon) and kind in _GENERATORS and not os.path.exists(argument)


def _generate(options: argparse.Namespace) -> Graph:
    kind, _, size = options.graph.partition(":")
    generate, pattern, form = _GENERATORS[kind]
    if not (match := re.fullmatch(pattern, size)):
        raise InputError(f"{options.graph}: expected {form}")
    for name in read_options(options):
        raise InputError(f"--{name} says how to read a file, and {options.graph} is generated")
    return generate(*map(int, match.groups()), progress=shows_progress(options))


def protect_input(source: str, *outputs: str | None) -> None:
    """Refuse to write on the input under any of its names, or to write two things to one file.

    An output of None is one that was not asked for.
    """
    named = [path for path in outputs if path is not None]
    if len({os.path.realpath(path) for path in named}) < len(named):
        raise InputError(f"{named[0]}: the table and the plot need a file each")
    for path in named:
        if _is_input(source, _status(path) or _status(os.path.realpath(path))):
            raise InputError(f"{path} is the input, which is never replaced: choose another name")
        if _is_inside(destination(path), source):
            raise InputError(
                f"{path} is in the folder that is the input, and would be read as a part of the graph: "
                "choose a place outside it"
            )


def protect_input_from_redirection(source: str) -> None:
    """Refuse `fourcycle edges graph.txt >> graph.txt`, which would add the table to the graph."""
    if _is_input(source, _status(sys.stdout)):
        raise InputError("standard output is the input, which is never changed: redirect it elsewhere")


def _is_input(source: str, output: os.stat_result | None) -> bool:
    """Tell whether an existing file is the input, or one of its parts. A terminal may well be both."""
    if output is None or not stat.S_ISREG(output.st_mode):
        return False
    files: list[str | TextIO] = [sys.stdin]
    if source != "-":
        files = [source, *(os.path.join(top, name) for top, _, names in os.walk(source) for name in names)]
    return any(status and os.path.samestat(status, output) for status in map(_status, files))


def _is_inside(path: str, source: str) -> bool:
    folder = _status(source) if source != "-" else None
    if folder is None or not stat.S_ISDIR(folder.st_mode):
        return False
    return any(status and os.path.samestat(status, folder) for status in map(_status, Path(path).parents))


def _status(file: str | Path | TextIO | None) -> os.stat_result | None:
    """Return what identifies a file or a stream, or None if there is no such file."""
    if file is None:
        return None
    try:
        return os.stat(file if isinstance(file, str | Path) else file.fileno())
    except (OSError, ValueError):
        return None
