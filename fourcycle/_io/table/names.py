"""What a table's column names say: which two hold the ends of an edge, and whether they are two sides."""

import functools
import itertools
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ..._utils.errors import InputError

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+|[^\W_]+")
_FILLER = {"id", "ids", "idx", "index", "node", "nodes", "vertex", "name", "label", "token", "key", "no"}
_FILLER_SUFFIX = re.compile(r"(?<=..)(nodeid|node|id)$")
_MAX_NAMES = 256

# The words for an arc's start, and those for its end that go with them.
_PARTNERS = {
    "source src origin orig": "target tgt trg dst dest destination sink resp",
    "from": "to",
    "sender": "receiver recipient",
    "follower": "followee followed",
    "citing": "cited",
    "caller": "callee",
    "payer originator": "payee beneficiary",
}
_MATCHED = {pair for words in _PARTNERS.items() for pair in itertools.product(*map(str.split, words))}
_FIRST_ENDS, _SECOND_ENDS = map(set, zip(*_MATCHED, strict=True))
# These do not mark a column as an end, but tell which end it is.
_FIRST_HINTS = _FIRST_ENDS | {"by", "payor", "debtor", "remitter", "regulator"}
_SECOND_HINTS = _SECOND_ENDS | {"creditor", "bene"}
# These also name other things, or pass for ids, so they count only in the leading columns.
_WEAK_ENDS = {("u", "v"), ("start", "end"), ("head", "tail"), ("tail", "head"), ("parent", "child")}
_WEAK_ENDS |= {("child", "parent"), ("ego", "alter"), ("user", "friend"), ("pre", "post")}
# These are the ends of a triple, when a relation stands between them.
_TRIPLE_ENDS = {("head", "tail"), ("subject", "object"), ("start", "end")}
_RELATIONS = {"relation", "rel", "predicate", "role", "type"}
_NUMBERED_ENDS = {("1", "2"), ("a", "b"), ("0", "1")}
_VERTEX_NOUNS = {"user", "person", "protein", "gene", "interactor", "author", "actor", "character"}
_VERTEX_NOUNS |= {"hero", "drug", "word", "airport", "city", "country", "team", "player", "entity", "item"}
_LEFT_NOUNS = {"user", "customer", "reviewer", "buyer", "visitor", "member", "author", "actor", "student"}
_RIGHT_NOUNS = {"item", "product", "movie", "film", "book", "isbn", "asin", "song", "track", "artist"}
_RIGHT_NOUNS |= {"anime", "business", "venue", "game", "video", "paper", "article", "course"}
# In a log, these say what a user did to an item, so another noun is the better end.
_VAGUE_NOUNS = {"event", "group", "tag"}
_RIGHT_NOUNS |= _VAGUE_NOUNS
_MEASURES = {"weight", "rating", "score", "count", "timestamp", "time", "date", "amount", "price"}
_KINDS = {"type", "kind", "class", "category", "namespace", "table", "relation", "role", "layer"}
_ROW_NUMBERS = {"", "unnamed 0", "index", "row id", "rowid", "edge id", "edge", "index level 0"}
_END_WORDS = _FIRST_ENDS.union(_SECOND_ENDS, _LEFT_NOUNS, _RIGHT_NOUNS, *_WEAK_ENDS, *_NUMBERED_ENDS)
_END_WORDS |= {"x", "y", "left", "right"}
# Neo4j names the set of ids that each end is from.
_NEO4J_END = re.compile(r".*:(START|END)_ID(?:\((.*)\))?|_(start|end)")


class Ends(NamedTuple):
    """Two columns that are named as a pair. `rest` has the other words of their names."""

    columns: tuple[int, int]
    two_sides: bool
    rest: frozenset[str] = frozenset()

    @property
    def are_kinds(self) -> bool:
        return not self.rest.isdisjoint(_KINDS)


def named_pairs(names: Sequence[str]) -> list[Ends]:
    """Find the pairs of columns whose names are known as the ends of an edge, the plainest first."""
    return list(_named_pairs(tuple(names[:_MAX_NAMES])))


# Each question asks about the same names.
@functools.lru_cache(maxsize=8)
def _named_pairs(names: Sequence[str]) -> list[Ends]:
    # pandas adds ".1" to a name that it has had already.
    names = [name[:-2] if name.endswith(".1") and name[:-2] in names else name for name in names]
    words = list(map(_words, names))
    cores = list(map(_core, words))
    lead = int(len(words) > 2 and " ".join(words[0]) in _ROW_NUMBERS | {"id", "row"})
    found = []
    repeats = Counter(names)
    known = [
        at
        for at, name in enumerate(names)
        if not name.isdecimal() and (repeats[name] > 1 or any(map(_is_known, cores[at])))
    ]
    for i, j in itertools.permutations(known, 2):
        # Related names stand close together.
        if abs(i - j) <= 16 and len(cores[i]) == len(cores[j]):
            is_vertex = "id" in words[i] or (len(cores[i]) == 1 and min(len(words[i]), len(words[j])) > 1)
            if meaning := _meaning(cores[i], cores[j], sorted((i, j)) == [lead, lead + 1], is_vertex):
                found.append(Ends((min(i, j), max(i, j)) if meaning[0] else (i, j), *meaning))
            elif i < j and words[i] and names[i] == names[j] and not is_measure(names[i]):
                found.append(Ends((i, j), False, frozenset(words[i] if (i, j) != (lead, lead + 1) else ())))
    # In "source,payer,payee", the source is a channel.
    matched = [
        ends for ends in found if _MATCHED.intersection(zip(*(cores[at] for at in ends.columns), strict=True))
    ]
    taken = {at for ends in matched for at in ends.columns}
    found = [ends for ends in found if ends in matched or taken.isdisjoint(ends.columns)]
    spaces = {at: match[2] for at, name in enumerate(names) if (match := _NEO4J_END.fullmatch(name))}
    if len(spaces) == 2:
        start, end = sorted(spaces, key=lambda at: names[at] != "_start" and ":START_ID" not in names[at])
        return [
            Ends((min(spaces), max(spaces)), True)
            if len(set(spaces.values())) == 2
            else Ends((start, end), False)
        ]
    triple = [" ".join(core) for core in cores[lead : lead + 3]]
    if not found and tuple(triple[::2]) in _TRIPLE_ENDS and triple[1] in _RELATIONS:
        return [Ends((lead, lead + 2), False)]

    def order(ends: Ends) -> tuple[bool, bool, list[int]]:
        one, other = (_FILLER.intersection(words[at]) for at in ends.columns)
        return bool(ends.rest), bool(one and other) and one != other, sorted(ends.columns)

    return sorted(found, key=order)


def named_sides(first: str, second: str) -> bool | None:
    """Tell whether two chosen columns are two sides, or None if their names do not say."""
    pairs = named_pairs([first, second])
    return pairs[0].two_sides if pairs else None


def runs_backwards(first: str, second: str) -> bool:
    """Tell whether the names of two columns say that an arc goes from the second to the first."""
    one, other = (set(_core(_words(name))) for name in (first, second))
    leads = [len(words & _FIRST_HINTS) - len(words & _SECOND_HINTS) for words in (one - other, other - one)]
    return leads[0] < leads[1]


def is_measure(name: str) -> bool:
    return name.lower() in _MEASURES


def is_kind(name: str) -> bool:
    return not _KINDS.isdisjoint(_words(name)[-1:])


def is_id(name: str) -> bool:
    return _words(name)[-1:] == ["id"]


def is_end(name: str) -> bool:
    return not (_FIRST_ENDS | _SECOND_ENDS | _LEFT_NOUNS | _RIGHT_NOUNS | {"u", "v"}).isdisjoint(
        _core(_words(name))
    )


def is_left(name: str) -> bool:
    return not _LEFT_NOUNS.isdisjoint(_core(_words(name)))


def numbers_rows(name: str) -> bool:
    return " ".join(_words(name)) in _ROW_NUMBERS


def position_of(column: str | int, names: Sequence[str]) -> int:
    """Find a column by position, by its exact name, or by its name in any case."""
    if isinstance(column, int):
        return column
    for candidates, name in (
        (names, column),
        ([name.lstrip("#%").casefold() for name in names], column.strip().lstrip("#%").casefold()),
    ):
        if candidates.count(name) > 1:
            raise InputError(f"more than one column is named {column!r}: give its position instead")
        if name in candidates:
            return candidates.index(name)
    raise InputError(
        f"no column is named {column!r}; the table has {', '.join(map(repr, names[:20])) or 'no header'}"
    )


def _is_known(word: str) -> bool:
    return word in _END_WORDS or word[:-1] in _LEFT_NOUNS or word[:-1] in _RIGHT_NOUNS


def _words(name: str) -> list[str]:
    return [word.lower() for word in _WORD.findall(name[:100])]


def _core(words: list[str]) -> list[str]:
    """Drop the words that only say that this is an id."""
    return [_FILLER_SUFFIX.sub("", word) for word in words if word not in _FILLER]


def _meaning(
    one: list[str], other: list[str], leading: bool, is_vertex: bool
) -> tuple[bool, frozenset[str]] | None:
    """Tell whether two names that differ in one word are two sides, and which words they do not need."""
    differences = [(a, b) for a, b in zip(one, other, strict=True) if a != b]
    if len(differences) != 1:
        return None
    (pair,), rest = differences, frozenset(a for a, b in zip(one, other, strict=True) if a == b)
    if (pair[0] in _FIRST_ENDS and pair[1] in _SECOND_ENDS) or (leading and pair in _WEAK_ENDS):
        return False, rest
    if pair in _NUMBERED_ENDS and (rest & (_VERTEX_NOUNS | _KINDS) or is_vertex):
        return False, rest
    if pair == ("x", "y") and rest & _KINDS:
        return False, rest
    if pair == ("left", "right") and rest == {"side"}:  # As this package writes them.
        return True, frozenset()
    if not rest and pair[0].removesuffix("s") in _LEFT_NOUNS and {pair[1], pair[1][:-1]} & _RIGHT_NOUNS:
        return True, frozenset(_VAGUE_NOUNS & {pair[1]})
    return None
