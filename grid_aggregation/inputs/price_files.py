"""One market's prices from one download or several."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from grid_aggregation.readers import InputError, market_prices, market_roles
from grid_aggregation.readers.market_prices import MarketPrices
from grid_aggregation.readers.market_roles import Roles
from grid_aggregation.readers.prices import PriceList
from lib.utils import messages
from lib.utils.messages import argument


@dataclass(frozen=True)
class Download:
    """One file of prices, and the arguments of ``readers.read_prices`` for it.

    ``has_own_tz`` is True if its ``tz`` was given for this file, and is not just that of the meters.
    """

    path: Path
    options: dict[str, Any]
    has_own_tz: bool = False


class _Found(NamedTuple):
    """A price of one file, and its role."""

    prices: PriceList
    role: str
    name: str


def read_downloads(downloads: Sequence[Download], columns: Any = None) -> MarketPrices:
    """Combine files that hold different prices of a market, or the same prices for different periods.

    ``columns`` is as for ``read_market``. Each column is read from every file that has it. But if a list
    names one column for each file, and two of the names are the same, they are taken in the files' order.
    Without ``columns``, a file whose one price has no role in its name holds the day-ahead price.

    These files stand beside one of meters, so a message calls their arguments ``price_tz`` and the like.
    """
    with messages.prefixed("price_", ("columns", "unit", "tz", "sheet")):
        if len(downloads) == 1:
            return market_prices.read_market(downloads[0].path, columns, **downloads[0].options)
        given = market_roles.given_roles(columns or {})
        wanted = list(given.values()) or None
        lists = [PriceList.read(download.path, columns=wanted, **download.options) for download in downloads]
        return _market_of(lists, _by_the_columns_given(lists, given) if given else _by_their_names(lists))


def _by_their_names(lists: Sequence[PriceList]) -> list[_Found]:
    found, question = [], None
    for prices in lists:
        try:
            roles = market_roles.find_roles(prices, is_whole_market=False)
        except InputError as error:
            question = question or error
            continue
        found += [_Found(prices, role, name) for role, name in roles.items()]
    if question:  # an answer names the columns of all the files
        settled = {own.role: own.name for own in found}
        raise InputError(
            question.cause, [{"columns": settled | choice["columns"]} for choice in question.choices]
        )
    return found


def _by_the_columns_given(lists: Sequence[PriceList], given: Roles) -> list[_Found]:
    is_one_for_each_file = len(given) == len(lists) and len(set(given.values())) < len(given)
    found = []
    for position, (role, wanted) in enumerate(given.items()):
        holders = (
            [lists[position]] if is_one_for_each_file else [own for own in lists if own.matching(wanted)]
        )
        if not holders:
            names = dict.fromkeys(name for prices in lists for name in prices.by_name)
            cause = f"{' and '.join(prices.source for prices in lists)}: there is no column {wanted!r}."
            raise InputError(cause, [{"columns": given | {role: name}} for name in names])
        found += [_Found(prices, role, market_roles.find_one(prices, role, given)) for prices in holders]
    return found


def _market_of(lists: Sequence[PriceList], found: list[_Found]) -> MarketPrices:
    for prices in lists:
        if all(own.prices is not prices for own in found):
            raise InputError(
                f"{prices.source}: none of {argument('columns')} is in it. "
                "Name the columns of every file of prices."
            )
    files = " and ".join(prices.source for prices in lists)
    roles = dict.fromkeys(own.role for own in found)
    if "day_ahead" not in roles:
        raise InputError(
            f"{files}: none holds a day-ahead price. Add that file, or give {argument('columns')}."
        )
    market_roles.check_roles(files, roles)

    reads = {own: own.prices.series(own.name) for own in found}
    by_role = {
        role: _joined({own: series for own, series in reads.items() if own.role == role}) for role in roles
    }
    report = [
        f"The {own.role.replace('_', '-')} price is {own.name!r} in {own.prices.source}." for own in found
    ]
    return market_prices.market_of(files, by_role, list(reads.values()), report)


def _joined(by_file: dict[_Found, pd.Series]) -> pd.Series:
    """One price from files of different periods. Where they overlap they must agree."""
    (_, joined), *others = by_file.items()
    for own, series in others:
        series = series.dropna()
        in_force = joined.reindex(series.index, method="ffill").where(series.index <= joined.index[-1])
        differs = in_force.notna() & ~np.isclose(in_force, series)
        if differs.any():
            raise InputError(
                f"{own.prices.source} and an earlier file give different {own.role.replace('_', '-')} "
                f"prices for {differs.idxmax():%Y-%m-%d %H:%M %Z}. If one holds another price, "
                f"name each file's column with {argument('columns')}, the day-ahead price first. "
                "Otherwise leave one out."
            )
        joined = joined.combine_first(series)
    return joined
