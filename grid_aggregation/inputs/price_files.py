"""One market's prices from one download or several."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from grid_aggregation.readers import InputError, market_prices
from grid_aggregation.readers.market_prices import MarketPrices


@dataclass(frozen=True)
class Download:
    """One file of prices, and the arguments of ``readers.read_prices`` for it.

    ``has_own_tz`` is True if its ``tz`` was given for this file, and is not just that of the meters.
    """

    path: Path
    options: dict[str, Any]
    has_own_tz: bool = False

    def read(self, column: str | None) -> pd.Series:
        """The prices of that column, or the file's only ones."""
        return market_prices.read_column(self.path, column, **self.options)


def read_downloads(downloads: Sequence[Download], columns: Any = None) -> MarketPrices:
    """Combine files that hold different prices of a market, or the same prices for different periods.

    ``columns`` is as for ``read_market``. Each column is read from every file that has it. But if a list
    names one column for each file, and two of the names are the same, they are taken in the files' order.
    Without ``columns``, a file whose names show no role holds the day-ahead price.
    """
    if len(downloads) == 1:
        return market_prices.read_market(downloads[0].path, columns, **downloads[0].options)
    found = _by_their_names(downloads) if columns is None else _by_the_columns_given(downloads, columns)
    if unused := [d.path.name for d in downloads if all(d is not own for own, _, _, _ in found)]:
        raise InputError(
            f"{unused[0]}: none of price_columns= is in it. Name the columns of every file of prices."
        )

    parts: dict[str, dict[str, pd.Series]] = {}
    report = []
    for download, role, column, series in found:
        parts.setdefault(role, {})[str(download.path)] = series
        which = f"{column!r} in " if column else "in "
        report.append(f"The {role.replace('_', '-')} price is {which}{download.path.name}.")
    names = " and ".join(download.path.name for download in downloads)
    if "day_ahead" not in parts:
        raise InputError(f"{names}: none holds a day-ahead price. Add that file, or give price_columns=.")
    market_prices.check_roles(names, parts)
    by_role = {role: _joined(role, own) for role, own in parts.items()}
    return market_prices.market_of(names, by_role, [series for *_, series in found], report)


_Found = list[tuple[Download, str, str | None, pd.Series]]  # a file, a role, its column, and the prices


def _by_their_names(downloads: Sequence[Download]) -> _Found:
    found: _Found = []
    for download in downloads:
        named = market_prices.named_roles(download.path)
        roles: dict[str, str | None] = dict(market_prices.of_one_market(named) or named)
        for role, column in (roles or {"day_ahead": None}).items():
            found.append((download, role, column, download.read(column)))
    return found


def _by_the_columns_given(downloads: Sequence[Download], columns: Any) -> _Found:
    given = market_prices.given_roles(columns)
    if len(given) == len(downloads) and len(set(given.values())) < len(given):
        pairs = zip(downloads, given.items(), strict=True)
        return [(download, role, column, download.read(column)) for download, (role, column) in pairs]
    found: _Found = []
    for role, column in given.items():
        errors = []
        for download in downloads:
            try:
                found.append((download, role, column, download.read(column)))
            except market_prices.NoSuchPrice as error:
                errors.append(str(error))
        if len(errors) == len(downloads):
            raise InputError(" ".join(errors))
    return found


def _joined(role: str, by_file: dict[str, pd.Series]) -> pd.Series:
    """One price from files of different periods. Where they overlap they must agree."""
    (_, joined), *others = by_file.items()
    for file, series in others:
        series = series.dropna()
        in_force = joined.reindex(series.index, method="ffill").where(series.index <= joined.index[-1])
        differs = in_force.notna() & ~np.isclose(in_force, series)
        if differs.any():
            raise InputError(
                f"{Path(file).name} and an earlier file give different {role.replace('_', '-')} prices for "
                f"{differs.idxmax():%Y-%m-%d %H:%M %Z}. If one holds another price, name each file's column "
                "with price_columns=, the day-ahead price first. Otherwise leave one out."
            )
        joined = joined.combine_first(series)
    return joined
