"""What does not fit a list of edges once its layout is known: cells of several ids, odd ids and odd rows.

Each function says what it has found, or returns None. To name the columns takes their rows as they stand.
"""

import itertools
import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...._graph import Graph
from ...._utils.errors import InputError, Reading
from ...._utils.steps import slices
from ...request import Request, excerpt
from ..names import named_pairs
from ..profile import FEW_VALUES, MISSING, NUMBER, SPREADSHEET_ERRORS, TELLING_ROWS, Profile, Sample, tokens
from ..text_ids import UNSEEN
from .ends import reading_of
from .shapes import ADJACENCY_LIST

_HIDDEN = re.compile(rf"^{UNSEEN}+|{UNSEEN}+$|[\xad\u200b\u2060\ufeff]|\x1b\[[0-9;]*m")
_FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}
_THOUSANDS = re.compile(r"[0-9]{1,3}([,\xa0\u202f][0-9]{3})+")
_STEP = 1 << 14
# With more ids than this that are no numbers, the ids are names.
_ODD_IDS = 8


class _Doubt(NamedTuple):
    cause: str
    reading: Reading | None = None


def as_they_stand(profile: Profile, columns: tuple[int, ...]) -> Reading:
    return reading_of(profile, *columns)._replace(meaning="an edge for each row, with the ids as they stand")


def check_cells(profile: Profile, columns: tuple[int, ...], request: Request) -> None:
    """Refuse ends whose first cells seem to hold several ids each, or a part of one."""
    if request.columns is not None or not profile.rows or all(profile[at].numeric for at in columns):
        return
    found = next(filter(None, (_lists_in_cells(profile, at) for at in columns)), None)
    if not found and profile.sample.delimiter and request.delimiter is None and columns == (0, 1):
        found = None if profile.sample.exact else _wrong_split(profile)
    if found:
        raise request.ambiguous(found.cause, *filter(None, [found.reading, as_they_stand(profile, columns)]))


def _lists_in_cells(profile: Profile, at: int) -> _Doubt | None:
    lists = [re.split("[,;|]", cell.strip("[](){}")) for cell in profile[at].counts]
    members = [member.strip() for parts in lists for member in parts]
    varied = len(set(map(len, lists))) > 2 and len(members) > 2 * len(lists) > len(profile.rows)
    if not varied or len(set(members)) >= 0.75 * len(members):
        return None
    may_be_adjlist = profile.sample.delimiter == "\t" and profile.width == 2 and not profile.names
    cause = f"{profile.describe(at)} may hold lists of ids, which need a row each"
    return _Doubt(cause, ADJACENCY_LIST if may_be_adjlist else None)


def _wrong_split(profile: Profile) -> _Doubt | None:
    """Tell whether another split would give ends that are more alike."""
    first, second, delimiter = profile[0], profile[1], profile.sample.delimiter or ""
    if first.holds(re.compile("[0-9]+:")):
        return _Doubt("each row starts with a number and a colon", ADJACENCY_LIST)
    if first.holds(re.compile(r"[(\[{][^)\]}]*")) or "{}" in second.counts:
        example = excerpt(delimiter.join(profile.rows[-1]))
        return _Doubt(f"the rows are split at brackets, as in {example}: remove them, or quote the ids")
    if profile.pairs(0, 1).containment >= 0.1 and not second.gaps:
        return None
    third_word = all(len(row) > 2 and row[2][:1].isalpha() for row in profile.rows)
    are_whole = profile.names or second.numeric or (first.stem and second.stem)
    if delimiter == " " and third_word and not are_whole:
        cause = "each row has a third word: if the ids hold spaces, quote them"
        return _Doubt(cause, reading_of(profile, 0, 2))
    # Ids such as 12-3 are common, so punctuation counts only where the second column may be a weight.
    gap = r"[\s,;|]+"
    if second.numeric:
        gap += "|[-:>/=]+"
    elif first.numeric and not second.clock:
        gap += "|:"
    lines = [delimiter.join(row[:2]) for row in profile.rows]
    other = Profile(Sample([re.split(gap, line)[:2] for line in lines], False), 0, None)
    is_another = set(other.widths) == {2} and other.rows[-1] != profile.rows[-1][:2]
    if len(lines) < 2 or not is_another or not other.kinship(0, 1):
        return None
    if other.pairs(0, 1).containment < 0.3 and not (other[0].numeric or other[0].stem):
        return None
    between = re.findall(gap, lines[-1])[0].strip(" \t")
    fits = between.isascii() and [line.split(between or None)[:2] for line in lines] == other.rows
    split = Reading(f"rows split at {repr(between) if between else 'blanks'}", {"delimiter": between or " "})
    cause = f"{excerpt(lines[-1])} may be split wrongly: use one delimiter throughout"
    return _Doubt(cause, split if fits and not second.gaps else None)


def check_missing(ids: list[Any], *, exact: bool = False) -> None:
    """Refuse an id that can only stand for a missing one. No option makes it a vertex."""
    if errors := SPREADSHEET_ERRORS.intersection(ids):
        raise InputError(
            f"the id {min(errors)!r} is a spreadsheet's error, or a formula with no saved value: mend its "
            "cell, or open the workbook and save it to compute the formulas"
        )
    for label in () if exact else _odd_ids(ids):
        if label.lower() in MISSING:
            raise InputError(f"{excerpt(label)} among numbers stands for a missing id: remove its rows")


def _odd_ids(ids: list[str]) -> list[str]:
    """Return the few ids that are no numbers, if the others are."""
    odd = list(itertools.islice((label for label in ids if not NUMBER.fullmatch(str(label))), _ODD_IDS + 1))
    are_few = len(odd) < min(len(ids), _ODD_IDS + 1)
    return odd if are_few and all(isinstance(label, str) for label in odd) else []


def joined_numbers(ids: list[str]) -> str | None:
    some = ids[:_STEP] + ids[_STEP:][-_STEP:]
    words = [label for label in some if not label.isalnum()]
    suspects = _odd_ids(ids) or words[:_ODD_IDS] * (2 * len(words) > len(some))
    for label in suspects:
        parts = tokens(label)
        has_separator = parts not in ([], [label.strip(" ")])
        if has_separator and all(map(NUMBER.fullmatch, parts)) and not _THOUSANDS.fullmatch(label):
            return (
                f"the id {excerpt(label)} may be numbers that were split wrongly: "
                "use one delimiter throughout"
            )
    return None


def common_gap(ids: list[str], degrees: NDArray[Any]) -> str | None:
    """Find an id such as NULL that has many edges. "Nan" is a name, and NA among other codes is a country."""
    if MISSING.isdisjoint(map(str.lower, ids)):
        return None
    if gap := next((label for label in _odd_ids(ids) if label.lower() in MISSING), None):
        return f"the id {excerpt(gap)} among numbers may stand for missing values: remove its rows"
    usual_length = Counter(map(len, ids[:_STEP])).most_common(1)[0][0]
    for label, degree in zip(ids, degrees.tolist(), strict=True):
        is_mark = degree > FEW_VALUES and label.lower() in MISSING and 1 < len(label) != usual_length
        if is_mark and (any(map(str.isupper, label[1:])) or degree == degrees.max()):
            return (
                f"the id {excerpt(label)} has many edges, and may stand for missing values: remove its rows"
            )
    return None


def look_alikes(ids: list[str]) -> str | None:
    """Find two ids that differ only in padding, in Unicode form or by a character that cannot be seen."""
    are_numbers = all(map(NUMBER.fullmatch, ids[:100]))
    spellings: dict[str, str] = {}
    for part in slices(len(ids), _STEP):
        joined = "|".join(["", *ids[part], ""])
        is_clean = joined.isprintable() and unicodedata.is_normalized("NFKC", joined)
        if not is_clean or " |" in joined or "| " in joined or (are_numbers and "|0" in joined):
            seen = ((_as_seen(label, are_numbers), label) for label in ids[part])
            spellings |= {plain: label for plain, label in seen if plain != label}
    if spellings and (twin := min(spellings.keys() & ids, default=None)):
        return (
            f"the ids {twin[:60]!a} and {spellings[twin][:60]!a} look alike: "
            "spell them in one way if they are one vertex"
        )
    return None


def _as_seen(label: str, is_number: bool) -> str:
    if not (label.isascii() and label.isalnum()):
        label = unicodedata.normalize("NFC", _HIDDEN.sub("", label)).translate(_FULL_WIDTH)
    return (label.lstrip("0") or "0") if is_number and label.isdecimal() else label


def second_header(graph: Graph, profile: Profile) -> str | None:
    """Find two words that touch no other edge, and that are known names or stand among numbers."""
    indptr, odd = graph.indptr, set(_odd_ids(graph.labels.tolist()))
    leaves = np.flatnonzero(np.diff(indptr) == 1)
    partners = graph.indices[indptr[leaves]]
    lone = np.flatnonzero(indptr[partners + 1] - indptr[partners] == 1)[:400]
    for names in graph.labels[np.column_stack([leaves[lone], partners[lone]])].tolist():
        words = all(
            isinstance(name, str) and len(name) > 1 and name[0].isalpha() and name not in profile.rows[0]
            for name in names
        )
        are_names = words and (names[0] in odd or ("".join(names).isalpha() and named_pairs(names)))
        if are_names or odd.issuperset(names):
            return (
                f"{excerpt(names[0])} and {excerpt(names[1])} are in no other row, "
                "and may be a second header or a footer: remove it"
            )
    return None


def vertex_section(graph: Graph, profile: Profile, columns: tuple[int, ...]) -> str | None:
    """Find rows that give each number its name, above the edges, as in the Trivial Graph Format."""
    numbers, names = (profile[at] for at in columns)
    count = next((row for row, cell in enumerate(names.cells) if cell.isdecimal()), len(names.cells))
    section = set(numbers.cells[:count])
    if not (numbers.numeric and 2 < count == len(section) == len(set(names.cells[:count]))):
        return None
    if count < len(names.cells):
        found = section >= set(names.cells[count:])
    else:
        found = numbers.counted and graph.num_edges >= graph.num_vertices
    return "the first rows may name the vertices: keep only the rows of edges" if found else None


def melted_matrix(
    profile: Profile, columns: tuple[int, ...], sizes: list[int], rows: int, edges: Callable[[], int]
) -> str | None:
    """Find a row for every pair of vertices, where a value of 0 says that there is no edge."""
    every_pair = sizes[0] * sizes[1] if len(sizes) == 2 else sizes[0] * (sizes[0] - 1) // 2
    if not TELLING_ROWS <= every_pair <= rows or min(sizes) < 2 or edges() != every_pair:
        return None
    diagonal = profile.pairs(*columns).loops * (len(sizes) == 1)
    for at in profile.positions:
        if at > max(columns) and 4 * (profile[at].numbers.count(0) - diagonal) > len(profile.rows):
            return (
                f"every pair has a row, and {profile.describe(at)} is often 0: "
                "remove those rows if 0 means no edge"
            )
    return None


def many_graphs(
    profile: Profile, columns: tuple[int, ...], vertices: int, edges: int, rows: int
) -> str | None:
    """Find small graphs that follow one another, each numbered from 0 or 1, so that most rows repeat."""
    if edges >= 0.4 * rows or vertices <= FEW_VALUES or len(profile.rows) < 3 * TELLING_ROWS:
        return None
    pairs = list(zip(*(profile[at].numbers for at in columns), strict=False))
    # Rows with times are meant to repeat, and a sorted list never starts again.
    timed = any(profile[at].clock for at in profile.positions if at not in columns)
    repeats = len(set(pairs)) < len(pairs)
    is_sorted = repeats and any(profile[at].rising for at in columns)
    if min(map(min, pairs), default=2) > 1 or timed or is_sorted:
        return None
    # A log of events goes up and down at random. These ids climb through each graph, and then start again.
    for ids in ([pair[0] for pair in pairs], list(map(min, pairs)), list(map(max, pairs))):
        rises, falls = (sum(map(order, ids, ids[1:])) for order in (float.__lt__, float.__gt__))
        if (falls or not repeats) and rises >= max(2 * falls, falls + TELLING_ROWS):
            return (
                "most rows repeat, and the ids keep starting again, so this may be many graphs: "
                "give each ids of its own"
            )
    return None
