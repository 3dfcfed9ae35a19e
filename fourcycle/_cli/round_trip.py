"""Make sure that an edge list from `convert` reads back as the same graph, and say where it cannot."""

import itertools
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from .._graph import Graph, labels_of
from .._utils.errors import InputError
from .._utils.steps import blocks
from .console import counted
from .format import without_formulas

_MISREAD_UNLESS_QUOTED = re.compile(
    r"""
      [\#%] | //                               # A comment.
    | ['*<{\[\ufeff] | (?i:graph\b|creator\b)  # A quote, or the mark of another format.
    | (source|target|left_side|right_side)\Z   # A repeat of the header.
    | (?i:n/?a|nan|\(?null\)?|none|-?inf|[-?]|\\n)\Z  # The mark of a missing id.
    | .*[\xa0\xad\u0300-\u036f\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]
    | 0[0-9]                                   # These two may look like another id.
    | (?!-?[0-9]+\Z)                           # A number, unless it is a plain integer and nothing else.
      \s*[+-]?([0-9]+([.,][0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?(\s|\Z)
    """,
    re.VERBOSE,
)
_MISREAD_EVEN_IF_QUOTED = re.compile(
    r"""
      \A\Z                                                 # An empty id is a missing one.
    | \x00                                                 # A zero byte marks a binary file.
    | \A-0\Z                                               # This is the integer 0.
    | [\r\n][ \t]*(?i:\*vertices|\*network)              # Such a line marks Pajek.
    | \A\#[A-Z/0]+[A!?]\Z                                   # This is a spreadsheet's error.
    """,
    re.VERBOSE,
)
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,19}")
_EXACT_FORMATS = "convert to .fcg or .parquet"


def needs_quotes(label: str) -> bool:
    """Tell whether the reader could take a bare label for something else, although CSV allows it."""
    return _MISREAD_UNLESS_QUOTED.match(label) is not None


def losses(graph: Graph, format: str, *, verbatim: bool) -> list[str]:
    """Return a warning for each thing that the format cannot hold. Refuse if the edges would change."""
    warnings = []
    isolated = sum(int(np.count_nonzero(~_has_edges(graph, block))) for block in blocks(graph.num_vertices))
    if isolated:
        left_out = counted(isolated, "isolated vertex", "isolated vertices")
        warnings.append(f"an edge list has no place for the {left_out}; convert to .fcg to keep every vertex")
    if not labels_of(graph).are_objects:
        return warnings

    sides = _written_labels(graph)

    def respell(spell: Callable[[Any], str], change: str, advice: str) -> None:
        changed = [label for side in sides for label in side if spell(label) != label]
        if changed:
            sides[:] = [_respelled_apart(side, spell, advice) for side in sides]
            warnings.append(
                f"{counted(len(changed), 'label')}, such as {_shown(changed[0])}, will read back {change}; "
                f"{advice} to keep them as they are"
            )

    respell(str, "as text", "convert to .fcg")
    if format == "parquet":
        return warnings
    for label in filter(_MISREAD_EVEN_IF_QUOTED.search, itertools.chain(*sides)):
        raise InputError(f"the label {_shown(label)} would not read back from a text file: {_EXACT_FORMATS}")
    for label in itertools.chain(*sides) if format == "tsv" else ():
        if "\r" in label or ("\t" in label and "\n" in label):
            raise InputError(
                f"the label {_shown(label)} would not read back from TSV: convert to .csv, .fcg or .parquet"
            )
    if format == "csv" and not verbatim:
        respell(
            without_formulas, "with the ' that keeps a spreadsheet from running a formula", "pass --verbatim"
        )
    if any(sides) and all(_INTEGER.fullmatch(label) for side in sides for label in side):
        warnings.append(f"the labels are text, but may read back as integers; {_EXACT_FORMATS} to keep them")
    return warnings


def _has_edges(graph: Graph, vertices: slice) -> Any:
    return graph.indptr[1:][vertices] > graph.indptr[:-1][vertices]


def _written_labels(graph: Graph) -> list[list[Any]]:
    """List the labels that are in some edge, for each side."""
    first_right = graph.num_left or 0
    sides = slice(0, first_right), slice(first_right, graph.num_vertices)
    return [graph.labels[side][_has_edges(graph, side)].tolist() for side in sides]


def _respelled_apart(labels: list[Any], spell: Callable[[Any], str], advice: str) -> list[str]:
    """Respell the labels of one side, unless that makes two of them the same."""
    originals: dict[str, Any] = {}
    for label in labels:
        spelling = spell(label)
        if spelling in originals:
            raise InputError(
                f"the labels {_shown(originals[spelling])} and {_shown(label)} would read back "
                f"as one vertex: {advice}"
            )
        originals[spelling] = label
    return list(originals)


def _shown(label: Any) -> str:
    return f"{label!r:.60}"
