"""One side or two? Asks whether an id in one column is the same vertex as that id in the other."""

import re
from collections.abc import Callable

from ...request import ONE_SET, TWO_SIDES, Request
from ..names import named_pairs, named_sides
from ..profile import TELLING_ROWS, Column, Profile
from ..totals import Totals
from .header import Top

_DECLARATION = re.compile(r"(?i)%+\s*(bip|bipartite|sym|asym)(?!\S)")
_MADE_UP = re.compile(r"(column_)?[0-9]*")

Sides = tuple[bool, str]


def declared_sides(profile: Profile, top: Top, columns: tuple[int, ...], request: Request) -> Sides | None:
    """Return whether there are two sides, and why, if an option, the file or its header says."""
    if request.bipartite is not None:
        return request.bipartite, "as asked"
    if len(columns) == 4:
        return False, "each id is within its type"
    if banner := next(filter(None, map(_DECLARATION.match, profile.sample.comments[:3])), None):
        return banner[1].lower().startswith("bip"), f"the file says {banner[1]!r}"
    if profile.sample.delimiter == "::":
        return True, "'::' marks ratings"
    two_sides = _by_names(profile, columns)
    return None if two_sides is None or (two_sides and top.prose) else (two_sides, "by the header")


def _by_names(profile: Profile, columns: tuple[int, ...]) -> bool | None:
    named = [ends.two_sides for ends in named_pairs(profile.names or []) if set(ends.columns) == set(columns)]
    return named[0] if named else named_sides(*map(profile.name, columns))


def observed_sides(
    profile: Profile, top: Top, columns: tuple[int, ...], totals: Totals, request: Request
) -> Sides:
    """Go by the ids that the columns share. Without names or any sign of two sides, there is one set."""
    are_made_up = all(_MADE_UP.fullmatch(profile.name(at)) for at in columns)
    has_header = not are_made_up and (not top.prose or bool(_by_names(profile, columns)))
    sign = "the header does not say" if has_header else _sign_of_two_sides(profile, top, columns, totals)
    if not sign or not totals.rows:
        return False, "nothing says otherwise"
    return _by_shared_ids(profile.describe(*columns), sign, has_header, totals, request)


def has_two_sides(names: tuple[str, str], totals: Callable[[], Totals]) -> bool:
    """Decide for two named columns as for the table that they would make."""
    if (known := named_sides(*names)) is not None or all(map(_MADE_UP.fullmatch, names)):
        return bool(known)
    columns, found = f"columns {names[0]!r} and {names[1]!r}", totals()
    return bool(found.rows) and _by_shared_ids(columns, "their names do not say", True, found, Request())[0]


def _by_shared_ids(columns: str, sign: str, has_header: bool, totals: Totals, request: Request) -> Sides:
    if not totals.shares_an_id:
        return has_header, "the columns share no id"
    if _are_ends_of_one_graph(totals):
        return False, "the columns share ids as the ends of one graph do"
    cause = f"{columns} share ids, but may be two sides that are numbered alike ({sign})"
    if (totals.loops and totals.texts is None) or not has_header:
        raise request.ambiguous(cause, TWO_SIDES, ONE_SET)
    raise request.ambiguous(cause, ONE_SET, TWO_SIDES)


def _sign_of_two_sides(profile: Profile, top: Top, columns: tuple[int, ...], totals: Totals) -> str:
    if any("bipartite" in comment.lower() for comment in profile.sample.comments):
        return "a comment says so"
    if totals.texts is not None or totals.rows < 2:
        return ""
    if len(set(top.sizes[:2])) == 2:
        bounds = zip(top.sizes, totals.highest, strict=False)
        if all(0 <= size - high <= size / 10 + 1 for size, high in bounds):
            return "the first row gives two sizes"
    words = {name for name in map(profile.name, columns) if len(name) > 1}
    if top.prose and len(words) == 2 and totals.loops:
        return "they have different names"
    return "they look like users and items" if _are_users_and_items(profile, columns, totals) else ""


def _are_users_and_items(profile: Profile, columns: tuple[int, ...], totals: Totals) -> bool:
    (low, high), (other_low, other_high) = totals.ranges
    highest = max(high, other_high)
    apart = (abs(low - other_low) + abs(high - other_high)) / (highest - min(low, other_low) + 1)
    rated = any(_holds_ratings(profile[at]) for at in profile.positions[2:3] if at not in columns)
    timed = rated and profile[2].quantiles[0] >= 0 and profile.width == 4 and profile[3].calendar == "times"
    if totals.rows < TELLING_ROWS or not (apart > 0.1 or timed):
        return False
    # Two sides that are numbered alike meet in a row now and then, and seldom mirror each other.
    is_plainly_rated = rated and apart > 0.2 and 2 * TELLING_ROWS < highest < 20 * totals.rows
    if not (totals.loops or is_plainly_rated) or totals.one_way:
        return False
    pairs = totals.pairs
    has_cycles = len(pairs.pairs) > len(pairs.left | pairs.right) or totals.rows > len(pairs.pairs) > 1000
    return (
        has_cycles and pairs.mirrored < 0.5 and pairs.chance / 4 - 1 <= totals.loops <= 3 * pairs.chance + 5
    )


def _holds_ratings(column: Column) -> bool:
    are_stars = (abs(value) <= 10 and (2 * value).is_integer() for value in column.numbers)
    return 2 < len(column.counts) <= 21 and column.numeric and all(are_stars)


def _are_ends_of_one_graph(totals: Totals) -> bool:
    """Names that both columns use are the same things. Numbers are, if they avoid or mirror each other."""
    if totals.texts is not None and not str(totals.texts[0]).isdecimal():
        return totals.sharing >= 0.5 and totals.rows >= TELLING_ROWS
    pairs = totals.pairs
    if pairs.chance >= 8 and totals.loops <= pairs.chance / 20:
        return True
    return pairs.mirrored > 0.9 and len(pairs.pairs) >= 2 * TELLING_ROWS and not totals.loops
