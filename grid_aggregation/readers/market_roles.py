"""Which of a file's prices is the day-ahead price, and which settle imbalances.

A role is a matter of money. So it is taken only from a named format or an unmistakable name, and is asked
otherwise.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import permutations, product
from typing import TypeAlias

from grid_aggregation.readers import vocabulary
from grid_aggregation.readers.errors import InputError
from grid_aggregation.readers.names import has_word
from grid_aggregation.readers.prices import PriceList
from lib.utils.checks import listed
from lib.utils.messages import argument

Roles: TypeAlias = dict[str, str]  # the name of the price for each role
_MOST_IN_PAIRS = 6  # prices among which every short and long pair is offered


def given_roles(columns: Sequence[str] | Mapping[str, str] | str) -> Roles:
    """The ``columns`` of ``read_market``, by role."""
    if not isinstance(columns, Mapping):
        names = [columns] if isinstance(columns, str) else columns
        imbalance = ["imbalance"] if len(names) <= 2 else ["short", "long", "a fourth"]
        columns = dict(zip(["day_ahead", *imbalance], names, strict=False))
    return {re.sub("[- ]", "_", role).replace("forward", "day_ahead"): name for role, name in columns.items()}


def check_roles(files: str, roles: Iterable[str]) -> None:
    """Refuse imbalance prices that are neither a single one, nor a short and a long one."""
    if set(roles) - {"day_ahead"} not in (set(), {"imbalance"}, {"short", "long"}):
        raise InputError(
            f"{files}: prices for {listed(roles)} make no market. Name the day_ahead price, and then either "
            "one imbalance price, or short and long."
        )


def find_one(prices: PriceList, role: str, given: Roles) -> str:
    """The price that the user's name for a role means. If that is none, or several, it is a question."""
    wanted = given[role]
    names = prices.matching(wanted)
    if len(names) == 1:
        return names[0]
    cause = f"{len(names)} prices are called {wanted!r}." if names else f"there is no column {wanted!r}."
    choices = [{"columns": given | {role: name}} for name in names or prices.by_name]
    raise InputError(f"{prices.source}: {cause}", choices)


def find_roles(prices: PriceList, given: Roles | None = None, is_whole_market: bool = True) -> Roles:
    """The roles that the names settle, besides any that are ``given`` for imbalances.

    A file that is only one of a market's need not hold the day-ahead price.
    """
    names = [name for name in prices.by_name if name not in (given or {}).values()]
    by_role = {
        role: [name for name in names if prices.by_name[name].role == role] for role in vocabulary.PRICE_ROLES
    }
    unnamed = [
        name
        for name in names
        if not prices.by_name[name].role and not has_word(name, vocabulary.NOT_THE_PRICE)
    ]
    doubtful = [name for name in unnamed if has_word(name, vocabulary.MAYBE_IMBALANCE)]
    if not is_whole_market and len(names) == 1 and (role := prices.by_name[names[0]].role):
        return {role: names[0]}

    neutral = [name for name in unnamed if name not in doubtful]
    day_ahead = by_role["day_ahead"] or neutral or (doubtful if len(names) == 1 else [])
    if not day_ahead and is_whole_market:
        raise InputError(
            f"{prices.source}: there is no day-ahead price, only {listed(map(repr, prices.by_name))}. "
            f"Add the download of day-ahead prices, or name that column in {argument('columns')} "
            "if it is one of these."
        )
    is_the_only_price = list(prices.by_name) == neutral[:1] and not has_word(
        prices.source, vocabulary.MAYBE_IMBALANCE
    )
    day_ahead_is_clear = len(by_role["day_ahead"]) == 1 or is_the_only_price or not day_ahead
    others = [name for name in doubtful if name not in day_ahead]
    imbalance = given or _clear_imbalance(prices, by_role, others, day_ahead)
    if day_ahead_is_clear and imbalance is not None and (day_ahead or imbalance):
        return {"day_ahead": day_ahead[0], **imbalance} if day_ahead else imbalance

    what = "which price settles imbalances" if day_ahead_is_clear else "which is the day-ahead price"
    ways = [imbalance] if imbalance is not None else _imbalance_ways(by_role, others)
    totals = [] if day_ahead_is_clear else [name for name in names if has_word(name, vocabulary.TOTAL)]
    bases: list[Roles] = [{"day_ahead": name} for name in dict.fromkeys(day_ahead + totals)] or [{}]
    choices = [{"columns": base | way} for base, way in product(bases, ways) if base or way]
    raise InputError(f"{prices.source}: the names do not say beyond doubt {what}.", choices)


def _clear_imbalance(
    prices: PriceList, by_role: dict[str, list[str]], doubtful: list[str], day_ahead: list[str]
) -> Roles | None:
    """The imbalance prices, which may be none at all. None if the names leave them in doubt."""
    short, long, single = by_role["short"], by_role["long"], by_role["imbalance"]
    if len(short) == len(long) == 1:
        return {"short": short[0], "long": long[0]}
    if short or long or len(single) > 1:
        return None
    if single:
        return {"imbalance": single[0]}
    if not doubtful:
        return {}
    regulating = _regulating_pair(doubtful)
    if (
        regulating
        and len(doubtful) == 2
        and len(day_ahead) == 1
        and _lie_around(prices, regulating, day_ahead[0])
    ):
        return regulating
    return None


def _regulating_pair(names: list[str]) -> Roles:
    found = {
        role: [name for name in names if has_word(name, words)]
        for role, words in vocabulary.REGULATING.items()
    }
    return (
        {role: own[0] for role, own in found.items()} if all(len(own) == 1 for own in found.values()) else {}
    )


def _lie_around(prices: PriceList, regulating: Roles, day_ahead: str) -> bool:
    """Whether the up and down prices lie on either side of the day-ahead price, as under dual pricing."""
    middle = prices.series(day_ahead)
    above, below = (prices.series(regulating[role]).sub(middle).dropna() for role in ("short", "long"))
    return bool(min((above >= -0.01).mean(), (below <= 0.01).mean()) >= 0.99)


def _imbalance_ways(by_role: dict[str, list[str]], doubtful: list[str]) -> list[Roles]:
    """The imbalance prices to offer, the likeliest first. The last way is to have none."""
    named_pairs = [
        {"short": short, "long": long} for short, long in product(by_role["short"], by_role["long"])
    ]
    names = [*by_role["imbalance"], *by_role["short"], *by_role["long"], *doubtful]
    singles = [{"imbalance": name} for name in names]
    pairs = [{"short": short, "long": long} for short, long in permutations(names[:_MOST_IN_PAIRS], 2)]
    ways = [*named_pairs, *filter(None, [_regulating_pair(doubtful)]), *singles, *pairs, {}]
    return list({frozenset(way.items()): way for way in ways}.values())
