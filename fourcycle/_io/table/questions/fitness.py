"""How well a pair of columns would do as the ends of edges."""

import itertools
from collections import Counter

from ..names import is_end, is_id, is_kind, is_measure, numbers_rows
from ..profile import FEW_VALUES, MISSING, TELLING_ROWS, Profile

Pair = tuple[int, int]


# How much a flaw weighs against a pair. A degree of kinship weighs 2 for it.
_SLIGHT, GRAVE = 1, 3
_PERIODS = ("year", "month", "week", "day", "hour", "dt")


def has_more_words(profile: Profile, pair: Pair, other: Pair) -> bool:
    """The first rows of a large graph may share no id, so a pair of varied words is not ruled out."""
    words = [profile[at] for at in pair if not profile[at].numeric]
    return len(words) == 2 and max(len(column.counts) for column in words) >= len(profile[other[0]].counts)


def holds_no_ids(profile: Profile, at: int) -> bool:
    column = profile[at]
    is_void = len(profile.rows) >= TELLING_ROWS and {cell.lower() for cell in column.counts} <= MISSING
    return column.fractional or is_measure(profile.name(at)) or (is_void and bool(column.counts))


def _holds_codes(profile: Profile, at: int) -> bool:
    column = profile[at]
    is_long = bool(profile.names) and min(column.numbers, default=0) > 2**40
    is_code = any(map(str.isalpha, column.stem)) or is_id(profile.name(at)) or is_long
    return is_code and not (column.clock or column.gaps)


def finer_pairs(profile: Profile, first: Pair) -> list[Pair]:
    """Where one of two unlike columns may be a step, a rank or a source, pair the other with later codes."""
    coarse, fine = sorted(first, key=lambda at: (not profile[at].numeric, len(profile[at].counts)))
    column = profile[coarse]
    is_coarse = len(column.counts) <= FEW_VALUES or 0 < max(column.numbers, default=0) < 100
    if len(profile.rows) < 2 * TELLING_ROWS or profile.kinship(*first) or not is_coarse:
        return []
    codes = [
        at
        for at in profile.possible_ends
        if at not in first
        and _holds_codes(profile, at)
        and max(len(column.counts) / 2, FEW_VALUES) < len(profile[at].counts) < len(profile.rows)
        and not profile[at].describes(profile[fine])
    ]
    return [(fine, at) for at in codes] if profile.names or not profile[fine].numeric else []


def candidate_pairs(profile: Profile) -> list[Pair]:
    usable = [at for at in profile.possible_ends if profile[at].counts and not holds_no_ids(profile, at)]
    if profile.names:
        usable = [at for at in usable if not (numbers_rows(profile.name(at)) and profile[at].unique)]
    return [(i, j) for i, j in itertools.combinations(usable, 2) if profile.have_same_gaps(i, j)]


def flaws_of(
    profile: Profile, pair: Pair, least: int = _SLIGHT, known: dict[int, bool] | None = None
) -> dict[int, tuple[int, str]]:
    """Say, for each column of a pair that looks unlike ids, how much and why."""
    found, pairs = {}, profile.pairs(*pair)
    # The children of a tree never repeat either, but most of its parents are among them.
    is_forest = not pairs.loops and pairs.containment > 0.5 and (pairs.overlap > 0.3 or profile[pair[0]].stem)
    rows, telling = len(profile.rows), len(profile.rows) >= TELLING_ROWS
    has_few_pairs = rows > 2 * TELLING_ROWS and len(pairs.pairs) <= FEW_VALUES
    for at, partner in (pair, pair[::-1]):
        column, other = profile[at], profile[partner]
        values, is_unlike = len(column.counts), column.numeric != other.numeric
        throughout = (known or {}).get(at, True)
        is_same_clock = column.clock == other.clock and (column.clock != "dates" or profile.kinship(*pair))
        may_be_key = is_id(profile.name(at)) or (telling and (at < partner or profile.names))
        is_constant = rows > 2 and values == 1 and (known is None or profile.names or is_unlike)
        is_coarse = 1 < values <= min(FEW_VALUES, rows / (2 if is_unlike else 4)) and not column.rising
        may_be_class = rows > 5 * TELLING_ROWS or column.numeric or other.numeric or at > partner
        flaws = [
            (GRAVE, "seems to hold no ids", holds_no_ids(profile, at)),
            (GRAVE, f"looks like {column.clock}", column.clock and not is_same_clock),
            (GRAVE, "has empty cells", telling and 10 * column.gaps > rows and at < 2),
            (GRAVE, "makes few pairs with its neighbour", has_few_pairs and values > 1),
            (_SLIGHT, "is named like a type", is_kind(profile.name(at))),
            (_SLIGHT, "numbers the rows", telling and column.counted and not is_forest),
            (_SLIGHT, "never repeats", column.unique and throughout and may_be_key and not is_forest),
            (_SLIGHT, "never changes", is_constant and throughout),
            (_SLIGHT, f"has only {values} values", telling and is_coarse and may_be_class),
            (GRAVE, "only renames another", at > partner and telling and _renames(profile, at, partner)),
        ]
        if flaw := next(((weight, why) for weight, why, holds in flaws if holds and weight >= least), None):
            found[at] = flaw
    return found


def _renames(profile: Profile, at: int, partner: int) -> bool:
    pairs = profile.pairs(partner, at)
    one_to_one = len(pairs.pairs) == len(pairs.left) == len(pairs.right) > 1
    one, other = profile[at], profile[partner]
    unlike = profile.names or (one.numeric, one.stem) != (other.numeric, other.stem)
    return one_to_one and bool(unlike) and 2 * len(pairs.pairs) < len(profile.rows)


def fit_of(profile: Profile, pair: Pair) -> float:
    flaws = sum(weight for weight, _ in flaws_of(profile, pair).values())
    return 2 * profile.kinship(*pair) - flaws + 0.5 * all(is_id(profile.name(at)) for at in pair)


def is_rival(profile: Profile, pair: Pair, first: Pair, fit: int, flawed: set[int]) -> bool:
    """Tell whether a pair fits better than the first two columns, whose place counts for them."""
    displaced = set(first) - set(pair)
    kinship = profile.kinship(*pair)
    if len(displaced) == 2:
        if not flawed and profile.kinship(*first) and describe_ids(profile, pair, first):
            return False
        if kinship == 2 and not profile[pair[0]].numeric and not describe_ids(profile, pair, first):
            return True
    mixed, alike = (profile[i].numeric != profile[j].numeric for i, j in (first, pair))
    by_name = (
        first[0] in pair and all(is_id(profile.name(at)) for at in pair) and not is_id(profile.name(first[1]))
    )
    evident = (
        len(profile.rows) >= TELLING_ROWS
        or (mixed and not alike)
        or (flawed and kinship)
        or (kinship == 2 and not profile.kinship(*first))
        or fit < -2
        or profile.name(first[0]).lower() == "id"
    )
    own = fit_of(profile, pair) // 1 + 2 * by_name
    least = -2 if fit < -2 else 0 if len(profile.rows) >= TELLING_ROWS else -1
    return bool(evident) and own >= least and own - len(displaced - flawed) > fit


def describe_ids(profile: Profile, pair: Pair, ids: Pair, share: float = 1) -> bool:
    """Tell whether two columns only give a name or a class to the ids of two others."""
    for at, end in zip(pair, ids, strict=True):
        values = Counter(cell for cell, _ in set(zip(profile[end].cells, profile[at].cells, strict=True)))
        if sum(count == 1 for count in values.values()) < share * len(values):
            return False
    return True


def only_describes(profile: Profile, pair: Pair, ids: Pair) -> bool:
    return (
        set(pair).isdisjoint(ids)
        and describe_ids(profile, pair, ids)
        and not describe_ids(profile, ids, pair)
    )


def is_varied_key(profile: Profile, at: int, first: Pair) -> bool:
    """The first rows come from few subfolders, so they cannot show whether a key holds ids."""
    keys, name = profile.sample.keys, profile.name(at)
    if at < profile.width - len(keys) or not keys.get(name):
        return False
    is_period = name.lower() in _PERIODS or is_measure(name) or profile[at].clock
    return is_end(name) or (len(keys[name]) > FEW_VALUES and not is_period and profile.kinship(*first) < 2)
