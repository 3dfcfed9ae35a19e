"""Which columns are the ends? Weighs each pair of columns by its names and its values."""

import itertools

from ...._utils.errors import AmbiguousInput, InputError, Reading
from ...request import Request
from ..names import Ends, is_left, is_measure, named_pairs, numbers_rows, position_of
from ..profile import FEW_VALUES, TELLING_ROWS, Profile
from ..totals import Totals
from .fitness import (
    GRAVE,
    Pair,
    candidate_pairs,
    describe_ids,
    finer_pairs,
    fit_of,
    flaws_of,
    has_more_words,
    holds_no_ids,
    is_rival,
    is_varied_key,
    only_describes,
)


def choose_ends(profile: Profile, request: Request, totals: Totals | None) -> tuple[int, ...]:
    """Return the positions of the two ends, or of each end's type and id."""
    if request.columns is not None:
        columns = tuple(find_column(profile, column) for column in request.columns)
        if len(set(columns)) < len(columns):
            raise InputError(f"columns names one column twice: {request.columns}")
        if profile.value_column in columns:
            raise InputError(
                f"{profile.describe(profile.value_column)} cannot hold both ends and their values"
            )
        return columns
    if named := _named_ends(profile):
        return _by_names(profile, named, request)
    return _by_place(profile, request, totals)


def find_column(profile: Profile, column: str | int) -> int:
    names = profile.names or []
    if profile.sample.keys and not names:
        names = list(map(profile.name, range(profile.width)))
    at = position_of(column, names)
    if profile.sample.delimiter is None and at >= profile.width:
        raise InputError(f"the table has no column {at} (counted from 0); it has {names[:20]}")
    return at


def reading_of(profile: Profile, *columns: int) -> Reading:
    """Offer some columns, by name if their names can be typed and tell them apart."""
    names = [profile.name(at) for at in columns]
    are_distinct = all((profile.names or []).count(name) == 1 for name in names)
    by_name = are_distinct and (profile.sample.in_memory or all(map(_can_be_typed, names)))
    if len(columns) == 2:
        meaning = f"edges between {profile.describe(*columns)}"
    else:
        meaning = (
            f"edges between {profile.describe(*columns[1::2])}, "
            f"with ids local to {profile.describe(*columns[::2])}"
        )
    return Reading(meaning, {"columns": tuple(names) if by_name else columns})


def _can_be_typed(name: str) -> bool:
    return name == name.strip() != "" and "," not in name and not name.isdecimal()


def likely_ends(profile: Profile) -> list[Reading]:
    """Offer the pairs that fit best, each graph once."""
    ranked = sorted(candidate_pairs(profile), key=lambda pair: -fit_of(profile, pair))
    return _readings(profile, ranked or [_first_two(profile)])


def kinds_of(profile: Profile, ends: tuple[int, ...]) -> Pair | None:
    """Find the columns that give the type of each end: by their names, or as a few words beside each id."""
    i, j = ends
    named = named_pairs(profile.names or [])
    by_name = [pair.columns for pair in named if pair.are_kinds]
    related = [pair.columns for pair in named]
    for pair in [*by_name, *related, (i - 1, j - 1), (i + 1, j + 1)]:
        if min(pair) < 0 or max(pair) >= profile.width or not set(pair).isdisjoint(ends):
            continue
        if pair not in by_name and not (profile[i].numeric and profile[j].numeric):
            continue
        one, other = (profile[at] for at in pair)
        words = one.counts.keys() | other.counts.keys()
        are_types = len(words) <= 2 * FEW_VALUES and not any(map(str.isdigit, "".join(words)))
        are_related = pair in related or not profile.names or profile.pairs(*pair).shared
        fits = len(words) < 50 if pair in by_name else are_types and are_related
        if fits and not (one.gaps or other.gaps):
            return pair if (pair[0] < pair[1]) == (i < j) else (pair[1], pair[0])
    return None


def local_ids(profile: Profile, ends: tuple[int, ...], kinds: Pair, request: Request) -> AmbiguousInput:
    cause = f"one id has several types in {profile.describe(*kinds)}, so it may stand for several vertices"
    return request.ambiguous(cause, _local_reading(profile, ends, kinds), reading_of(profile, *ends))


def _local_reading(profile: Profile, ends: tuple[int, ...], kinds: Pair) -> Reading:
    return reading_of(profile, kinds[0], ends[0], kinds[1], ends[1])


def _has_local_ids(profile: Profile, ends: Pair, kinds: Pair) -> bool:
    typed = {
        pair
        for end, kind in zip(ends, kinds, strict=True)
        for pair in zip(profile[end].cells, profile[kind].cells, strict=True)
    }
    return len(typed) > len(dict(typed))


def _named_ends(profile: Profile) -> list[Ends]:
    """Return the pairs that the header names, less those that hold dates or only give the types of others."""
    names = profile.names or []
    first = [
        *profile.sample.index,
        *(names.index(key) for key in profile.sample.keys if key in names and is_left(key)),
    ]
    pairs = [ends for ends in named_pairs(names) if max(ends.columns) < profile.width or not profile.rows]
    pairs = [ends for ends in pairs if profile.value_column not in ends.columns]
    if len(names) > 2:
        pairs = [ends for ends in pairs if max(ends.columns) < 2 or _may_hold_ids(profile, ends.columns)]
    # Two sides come in the order of a CSV file, which starts with the index. A key has no place of its own.
    pairs = [
        ends._replace(columns=ends.columns[::-1])
        if ends.two_sides and ends.columns[1] in first and ends.columns[0] not in first
        else ends
        for ends in pairs
    ]
    kinds = [kinds_of(profile, ends.columns) for ends in pairs if profile.rows and not ends.are_kinds]
    types = set(itertools.chain(*filter(None, kinds)))
    return [
        ends for ends in pairs if len(names) < 4 or (not ends.are_kinds and types.isdisjoint(ends.columns))
    ]


def _may_hold_ids(profile: Profile, pair: Pair) -> bool:
    return not any(profile[at].calendar == "dates" or holds_no_ids(profile, at) for at in pair)


def _by_names(profile: Profile, named: list[Ends], request: Request) -> Pair:
    best, names = named[0].columns, profile.names or []
    if (extra := min(profile.widths, default=0) - len(names)) > 0 and all(row[-1] for row in profile.rows):
        shifted = best[0] + extra, best[1] + extra
        readings = [
            Reading(f"edges between fields {i} and {j}", {"columns": (i, j)}) for i, j in (best, shifted)
        ]
        raise request.ambiguous("the rows have more fields than the header has names", *readings)
    if rivals := _rivals_of_named(profile, named):
        pairs = sorted([best, *rivals], key=lambda pair: -len(profile.pairs(*pair).pairs))
        readings = _readings(profile, pairs)
        ids, kinds = pairs[:2]
        if describe_ids(profile, kinds, ids, 0.9) and _has_local_ids(profile, ids, kinds):
            readings.insert(0, _local_reading(profile, ids, kinds))
        cause = f"both {profile.describe(*best)} and {profile.describe(*rivals[0])} could be the ends"
        raise request.ambiguous(cause, *readings)
    if (types := kinds_of(profile, best)) and _has_local_ids(profile, best, types):
        raise local_ids(profile, best, types, request)
    return best


def _rivals_of_named(profile: Profile, named: list[Ends]) -> list[Pair]:
    """Find the pairs that could be the ends as well as the one that is most plainly named."""
    best, has_other_words = named[0].columns, bool(named[0].rest)
    others = [ends.columns for ends in named[1:] if set(ends.columns).isdisjoint(best)]
    rivals = [
        pair
        for pair in others
        if (profile.kinship(*pair) or (has_other_words and has_more_words(profile, pair, best)))
        and not flaws_of(profile, pair, GRAVE)
        and not describe_ids(profile, pair, best)
    ]
    # "from" and "to" may be the years of a tie between two other columns.
    if len(profile.names or ()) > 3 and all(profile[at].calendar == "years" for at in best):
        for pair in candidate_pairs(profile):
            is_likely = pair in others or max(pair) < min(best) or not profile[pair[1]].numeric
            if is_likely and set(pair).isdisjoint(best) and not flaws_of(profile, pair):
                rivals.append(pair)
    # "src_cell" and "dst_cell" may only say where two others were, whose names are not known.
    first = _first_two(profile)
    is_apart = has_other_words and set(first).isdisjoint(best) and first not in rivals
    is_fit = is_apart and profile.kinship(*first) and not flaws_of(profile, first)
    if is_fit and not describe_ids(profile, first, best):
        rivals.append(first)
    return rivals


def _by_place(profile: Profile, request: Request, totals: Totals | None) -> Pair:
    """Take the first two columns, if they look like ids and no other pair fits better."""
    first = _first_two(profile)
    has_no_choice = len(profile.possible_ends) <= 2 and not any(is_measure(profile.name(at)) for at in first)
    if has_no_choice or not profile.rows:
        return first
    if all(cell in ("->", "--", "-", "<->", "=>") for cell in profile[1].cells):
        return 0, 2
    candidates = [pair for pair in candidate_pairs(profile) if set(pair) != set(first)]
    flaws = flaws_of(profile, first, known=_known_of_first(profile, first, totals))
    fit = 2 * profile.kinship(*first) - sum(weight for weight, _ in flaws.values())
    rivals = [pair for pair in candidates if is_rival(profile, pair, first, fit, set(flaws))]
    best = sorted(rivals, key=lambda pair: -fit_of(profile, pair))[:12]
    # The classes of two people are as alike as the people are, and come after them.
    rivals = sorted(best, key=lambda pair: any(only_describes(profile, pair, other) for other in best))
    finer = finer_pairs(profile, first)
    rivals = rivals + finer if rivals and profile.kinship(*rivals[0]) == 2 else finer + rivals
    unfit = any(holds_no_ids(profile, at) for at in first)
    constant = len(profile.rows) > 4 * TELLING_ROWS and len(profile.pairs(*first).pairs) == 1 and candidates
    keys = [at for at in profile.possible_ends if at not in first and is_varied_key(profile, at, first)]
    if not (rivals or unfit or keys or constant):
        return first
    if unfit and len(candidates) == 1 and profile.kinship(*candidates[0]) == 2:
        return candidates[0]
    rivals += [(at, first[0]) for at in keys]
    ranked = [*rivals, *sorted(candidates, key=lambda pair: -fit_of(profile, pair))]
    if flaws:
        worst = max(flaws, key=flaws.__getitem__)
        cause = f"{profile.describe(worst)} {flaws[worst][1]}, so other columns may be the ends"
        ranked[1:1] = [pair for pair in ranked if set(pair).isdisjoint(flaws)][:1]
    elif constant:
        cause = f"{profile.describe(*first)} never change, so other columns may be the ends"
    else:
        cause = f"{profile.describe(*rivals[0])} could be the ends, as well as the first two"
    readings = _readings(profile, ranked)
    # The first two keep a place among the readings, as a table may well be what it seems.
    if not (unfit and readings):
        readings.insert(2, reading_of(profile, *first))
    raise request.ambiguous(cause, *readings)


def _first_two(profile: Profile) -> Pair:
    """Pass over a column that numbers or dates the rows, if its name or pandas says that it is an index."""
    positions, index = profile.possible_ends, profile.sample.index
    if len(positions) < 2 and profile.value_column is not None:
        raise InputError(
            f"the table needs two columns of ids beside {profile.describe(profile.value_column)}"
        )
    if len(positions) < 2:
        return 0, 1
    lead, follower = positions[:2]
    unique = profile[lead].unique and not profile.kinship(lead, follower)
    labels_rows = lead in index and (profile[lead].clock or (unique and len(index) == 1))
    is_numbering = profile.names and numbers_rows(profile.name(lead)) and len(index) < 2
    skip = len(positions) > 2 and bool(labels_rows or is_numbering)
    return positions[skip], positions[skip + 1]


def _known_of_first(profile: Profile, first: Pair, totals: Totals | None) -> dict[int, bool]:
    """Say whether each of the first two columns is, to its end, as constant or as varied as it starts.

    A large graph may start with one hub, or with ids that all differ, so until then the answer is no.
    """
    if profile.sample.complete:
        return {}
    known = dict.fromkeys(first, False)
    if totals is None:
        return known
    for end, at in enumerate(first):
        if len(profile[at].counts) == 1:
            known[at] = totals.ranges[end][0] == totals.ranges[end][1]
        elif profile[at].unique and any(not flaws_of(profile, pair) for pair in candidate_pairs(profile)):
            known[at] = totals.never_repeats(end)
    return known


def _readings(profile: Profile, pairs: list[Pair]) -> list[Reading]:
    """Offer each pair, unless an earlier one gives the same graph. Ids that are local to types come first."""
    readings: dict[object, Reading] = {}
    for pair in [pair for at, pair in enumerate(pairs[:12]) if pair[::-1] not in pairs[:at]]:
        if (kinds := kinds_of(profile, pair)) and _has_local_ids(profile, pair, kinds):
            readings[pair] = _local_reading(profile, pair, kinds)
        numbers: dict[str, int] = {}
        cells = itertools.chain(*zip(profile[pair[0]].cells, profile[pair[1]].cells, strict=True))
        readings.setdefault(
            tuple(numbers.setdefault(cell, len(numbers)) for cell in cells), reading_of(profile, *pair)
        )
    return list(readings.values())
