"""Which columns are the ends? Weighs each pair of columns by its names and its values."""

import itertools
from collections import Counter

from ...._utils.errors import AmbiguousInput, InputError, Reading
from ...request import Request
from ..names import Ends, is_end, is_id, is_kind, is_left, is_measure, named_pairs, numbers_rows, position_of
from ..profile import FEW_VALUES, TELLING_ROWS, Profile
from ..totals import Totals

Pair = tuple[int, int]

# How much a flaw weighs against a pair. A degree of kinship weighs 2 for it.
_SLIGHT, _GRAVE = 1, 3


def choose_ends(profile: Profile, request: Request, totals: Totals | None) -> tuple[int, ...]:
    """Return the positions of the two ends, or of each end's type and id."""
    names = profile.names or []
    if request.columns is not None:
        columns = tuple(
            position_of(
                column, names or list(map(profile.name, range(profile.width))) * bool(profile.sample.keys)
            )
            for column in request.columns
        )
        if len(set(columns)) < len(columns):
            raise InputError(f"columns names one column twice: {request.columns}")
        if profile.sample.delimiter is None and max(columns) >= profile.width:
            raise InputError(f"the table has no column {max(columns)} (counted from 0); it has {names[:20]}")
        return columns
    if named := _named_ends(profile):
        return _by_names(profile, named, request)
    return _by_place(profile, request, totals)


def reading_of(profile: Profile, *columns: int) -> Reading:
    """Offer some columns, by name if their names can be typed and tell them apart."""
    names = [profile.name(at) for at in columns]
    typable = all(
        name and name == name.strip() and "," not in name and not name.isdecimal() for name in names
    )
    by_name = (typable or profile.sample.in_memory) and all(
        (profile.names or []).count(name) == 1 for name in names
    )
    if len(columns) == 2:
        meaning = f"edges between {profile.describe(*columns)}"
    else:
        meaning = (
            f"edges between {profile.describe(*columns[1::2])}, "
            f"with ids local to {profile.describe(*columns[::2])}"
        )
    return Reading(meaning, {"columns": tuple(names) if by_name else columns})


def likely_ends(profile: Profile) -> list[Reading]:
    """Offer the pairs that fit best, each graph once."""
    ranked = sorted(_candidates(profile), key=lambda pair: -_fit(profile, pair))
    return _readings(profile, ranked or [_first_two(profile)])


def kinds_of(profile: Profile, ends: tuple[int, ...]) -> Pair | None:
    """Find the columns that give the type of each end: by their names, or as a few words beside each id."""
    i, j = ends
    pairs = [pair.columns for pair in named_pairs(profile.names or []) if pair.are_kinds]
    pairs += [(i + step, j + step) for step in (-1, 1) if j == i + 2 and not profile.names]
    for pair in pairs:
        columns = [profile[at] for at in pair if 0 <= at < profile.width and at not in ends]
        are_types = (
            len(columns) == 2 and not any(each.gaps for each in columns) and len(columns[0].counts) < 50
        )
        if are_types and (profile.names or not any(column.numeric for column in columns)):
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
    if len(names) > 2:
        pairs = [
            ends
            for ends in pairs
            if not any(
                profile[at].clock == "dates" or profile[at].fractional
                for at in ends.columns
                if max(ends.columns) > 1
            )
        ]
    # Two sides come in the order of a CSV file, which starts with the index. A key has no place of its own.
    pairs = [
        ends._replace(columns=ends.columns[::-1])
        if ends.two_sides and ends.columns[1] in first and ends.columns[0] not in first
        else ends
        for ends in pairs
    ]
    return [ends for ends in pairs if not ends.are_kinds or len(names) < 4]


def _by_names(profile: Profile, named: list[Ends], request: Request) -> Pair:
    best, names = named[0].columns, profile.names or []
    if (extra := min(profile.widths, default=0) - len(names)) > 0 and all(row[-1] for row in profile.rows):
        shifted = best[0] + extra, best[1] + extra
        readings = [
            Reading(f"edges between fields {i} and {j}", {"columns": (i, j)}) for i, j in (best, shifted)
        ]
        raise request.ambiguous("the rows have more fields than the header has names", *readings)
    others = [ends.columns for ends in named[1:] if set(ends.columns).isdisjoint(best)]
    rivals = [
        pair
        for pair in others
        if (profile.kinship(*pair) or (named[0].rest and _has_more_words(profile, pair, best)))
        and not _flaws(profile, pair, _GRAVE)
        and not _describe(profile, pair, best)
    ]
    if len(names) > 3 and all(profile[at].clock == "years" for at in best):
        unflawed = [
            pair for pair in _candidates(profile) if set(pair).isdisjoint(best) and not _flaws(profile, pair)
        ]
        rivals += [
            pair
            for pair in unflawed
            if pair in others or max(pair) < min(best) or not profile[pair[1]].numeric
        ]
    if rivals:
        pairs = sorted([best, *rivals], key=lambda pair: -len(profile.pairs(*pair).pairs))
        local = [_local_reading(profile, pairs[0], pairs[1])] * (
            _describe(profile, pairs[1], pairs[0], 0.9) and _has_local_ids(profile, pairs[0], pairs[1])
        )
        cause = f"both {profile.describe(*best)} and {profile.describe(*rivals[0])} could be the ends"
        raise request.ambiguous(cause, *local, *_readings(profile, pairs))
    if (kinds := kinds_of(profile, best)) and _has_local_ids(profile, best, kinds):
        raise local_ids(profile, best, kinds, request)
    return best


def _has_more_words(profile: Profile, pair: Pair, other: Pair) -> bool:
    """The first rows of a large graph may share no id, so a pair of varied words is not ruled out."""
    words = [profile[at] for at in pair if not profile[at].numeric]
    return len(words) == 2 and max(len(column.counts) for column in words) >= len(profile[other[0]].counts)


def _by_place(profile: Profile, request: Request, totals: Totals | None) -> Pair:
    """Take the first two columns, if they look like ids and no other pair fits better."""
    first = _first_two(profile)
    if not profile.rows or (profile.width <= 2 and not any(map(is_measure, profile.names or ()))):
        return first
    if all(cell in ("->", "--", "-", "<->", "=>") for cell in profile[1].cells):
        return 0, 2
    candidates = [pair for pair in _candidates(profile) if set(pair) != set(first)]
    flaws = _flaws(profile, first, known=_known_of_first(profile, first, totals))
    fit = 2 * profile.kinship(*first) - sum(weight for weight, _ in flaws.values())
    rivals = [pair for pair in candidates if _is_rival(profile, pair, first, fit, set(flaws))]
    best = sorted(rivals, key=lambda pair: -_fit(profile, pair))[:12]
    # The classes of two people are as alike as the people are, and come after them.
    rivals = sorted(best, key=lambda pair: any(_only_describes(profile, pair, other) for other in best))
    unfit = any(profile[at].fractional or is_measure(profile.name(at)) for at in first)
    constant = len(profile.rows) > 4 * TELLING_ROWS and len(profile.pairs(*first).pairs) == 1 and candidates
    keys = [at for at in profile.positions if at not in first and _is_varied_key(profile, at, first)]
    if not (rivals or unfit or keys or constant):
        return first
    if unfit and len(candidates) == 1 and profile.kinship(*candidates[0]) == 2:
        return candidates[0]
    rivals += [(at, first[0]) for at in keys]
    ranked = [*rivals, *sorted(candidates, key=lambda pair: -_fit(profile, pair))]
    if flaws:
        worst = max(flaws, key=flaws.__getitem__)
        cause = f"{profile.describe(worst)} {flaws[worst][1]}, so other columns may be the ends"
        ranked.sort(key=lambda pair: worst in pair)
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
    positions, index = profile.positions, profile.sample.index
    if len(positions) < 2:
        return 0, 1
    lead, follower = positions[:2]
    unique = profile[lead].unique and not profile.kinship(lead, follower)
    labels_rows = lead in index and (profile[lead].clock or (unique and len(index) == 1))
    is_numbering = profile.names and numbers_rows(profile.name(lead)) and len(index) < 2
    skip = len(positions) > 2 and bool(labels_rows or is_numbering)
    return positions[skip], positions[skip + 1]


def _candidates(profile: Profile) -> list[Pair]:
    usable = [at for at in profile.positions if profile[at].counts and not profile[at].fractional]
    usable = [at for at in usable if not is_measure(profile.name(at))]
    usable = [
        at for at in usable if not (profile.names and numbers_rows(profile.name(at)) and profile[at].unique)
    ]
    return [(i, j) for i, j in itertools.combinations(usable, 2) if profile.have_same_gaps(i, j)]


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
        elif profile[at].unique and any(not _flaws(profile, pair) for pair in _candidates(profile)):
            known[at] = totals.never_repeats(end)
    return known


def _flaws(
    profile: Profile, pair: Pair, least: int = _SLIGHT, known: dict[int, bool] | None = None
) -> dict[int, tuple[int, str]]:
    """Say, for each column of a pair that looks unlike ids, how much and why."""
    found, pairs = {}, profile.pairs(*pair)
    # The children of a tree never repeat either, but most of its parents are among them.
    is_forest = not pairs.loops and pairs.containment > 0.5 and (pairs.overlap > 0.3 or profile[pair[0]].stem)
    for at, partner in (pair, pair[::-1]):
        column, other, rows = profile[at], profile[partner], len(profile.rows)
        throughout = (known or {}).get(at, True)
        telling = rows >= TELLING_ROWS
        few = (
            rows >= (4 if column.numeric == other.numeric else 2) * len(column.counts)
            and (rows > 5 * TELLING_ROWS or column.numeric or other.numeric or at > partner)
            and 1 < len(column.counts) <= FEW_VALUES
            and not column.rising
        )
        same_clock = column.clock == other.clock and (column.clock != "dates" or profile.kinship(*pair))
        flaws = [
            (_GRAVE, "seems to hold measurements", column.fractional or is_measure(profile.name(at))),
            (_GRAVE, f"looks like {column.clock}", column.clock and not same_clock),
            (_GRAVE, "has empty cells", telling and 10 * column.gaps > rows and at < 2),
            (
                _GRAVE,
                "makes few pairs with its neighbour",
                rows > 2 * TELLING_ROWS and len(pairs.pairs) <= FEW_VALUES and len(column.counts) > 1,
            ),
            (_SLIGHT, "is named like a type", is_kind(profile.name(at))),
            (_SLIGHT, "numbers the rows", telling and column.counted and not is_forest),
            (
                _SLIGHT,
                "never repeats",
                column.unique
                and throughout
                and not is_forest
                and (is_id(profile.name(at)) or (telling and (at < partner or profile.names))),
            ),
            (
                _SLIGHT,
                "never changes",
                rows > 2
                and len(column.counts) == 1
                and throughout
                and (known is None or profile.names or column.numeric != other.numeric),
            ),
            (_SLIGHT, f"has only {len(column.counts)} values", telling and few),
            (_GRAVE, "only renames another", at > partner and telling and _renames(profile, at, partner)),
        ]
        if flaw := next(((weight, why) for weight, why, holds in flaws if holds and weight >= least), None):
            found[at] = flaw
    return found


def _renames(profile: Profile, at: int, partner: int) -> bool:
    pairs = profile.pairs(partner, at)
    one_to_one = len(pairs.pairs) == len(pairs.left) == len(pairs.right) > 1
    unlike = (
        profile.names
        or profile[at].numeric != profile[partner].numeric
        or profile[at].stem != profile[partner].stem
    )
    return one_to_one and bool(unlike) and 2 * len(pairs.pairs) < len(profile.rows)


def _fit(profile: Profile, pair: Pair) -> float:
    flaws = sum(weight for weight, _ in _flaws(profile, pair).values())
    return 2 * profile.kinship(*pair) - flaws + 0.5 * all(is_id(profile.name(at)) for at in pair)


def _is_rival(profile: Profile, pair: Pair, first: Pair, fit: int, flawed: set[int]) -> bool:
    """Tell whether a pair fits better than the first two columns, whose place counts for them."""
    displaced = set(first) - set(pair)
    kinship = profile.kinship(*pair)
    if len(displaced) == 2 and not flawed and _describe(profile, pair, first) and profile.kinship(*first):
        return False
    if (
        kinship == 2
        and not profile[pair[0]].numeric
        and len(displaced) == 2
        and not _describe(profile, pair, first)
    ):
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
    own = _fit(profile, pair) // 1 + 2 * by_name
    least = -2 if fit < -2 else 0 if len(profile.rows) >= TELLING_ROWS else -1
    return bool(evident) and own >= least and own - len(displaced - flawed) > fit


def _describe(profile: Profile, pair: Pair, ids: Pair, share: float = 1) -> bool:
    """Tell whether two columns only give a name or a class to the ids of two others."""
    for at, end in zip(pair, ids, strict=True):
        values = Counter(cell for cell, _ in set(zip(profile[end].cells, profile[at].cells, strict=True)))
        if sum(count == 1 for count in values.values()) < share * len(values):
            return False
    return True


def _only_describes(profile: Profile, pair: Pair, ids: Pair) -> bool:
    return set(pair).isdisjoint(ids) and _describe(profile, pair, ids) and not _describe(profile, ids, pair)


def _is_varied_key(profile: Profile, at: int, first: Pair) -> bool:
    """The first rows come from few subfolders, so they cannot show whether a key holds ids."""
    values = (
        profile.sample.keys.get(profile.name(at), ())
        if at >= profile.width - len(profile.sample.keys)
        else ()
    )
    may_be_ids = len(values) > FEW_VALUES and not profile[at].clock and profile.kinship(*first) < 2
    is_period = profile.name(at).lower() in ("year", "month", "week", "day", "hour") or is_measure(
        profile.name(at)
    )
    return bool(values) and (
        is_end(profile.name(at)) or (may_be_ids and not is_period and profile.name(at) != "dt")
    )


def _readings(profile: Profile, pairs: list[Pair]) -> list[Reading]:
    """Offer each pair, unless an earlier one gives the same graph. Ids that are local to types come first."""
    readings: dict[object, Reading] = {}
    for pair in pairs[:12]:
        if (kinds := kinds_of(profile, pair)) and _has_local_ids(profile, pair, kinds):
            readings[pair] = _local_reading(profile, pair, kinds)
        numbers: dict[str, int] = {}
        cells = itertools.chain(*zip(profile[pair[0]].cells, profile[pair[1]].cells, strict=True))
        readings.setdefault(
            tuple(numbers.setdefault(cell, len(numbers)) for cell in cells), reading_of(profile, *pair)
        )
    return list(readings.values())
