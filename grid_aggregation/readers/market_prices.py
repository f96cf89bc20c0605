"""One market's prices from a file or a folder: the day-ahead price, and those that settle imbalances."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from grid_aggregation.readers import flow, market_roles
from grid_aggregation.readers.errors import InputError
from grid_aggregation.readers.notes import Doubt
from grid_aggregation.readers.prices import PriceList
from lib.market import Prices
from lib.market.prices import look_exchanged
from lib.utils.checks import listed
from lib.utils.messages import argument

UNNAMED_CURRENCY = "money"  # where a file gives only "ct/kWh" or the like


@dataclass(frozen=True, eq=False)
class MarketPrices:
    """Prices per MWh by time. With one imbalance price ``long`` is None; with none, ``short`` is too.

    ``states_its_zone`` is True if every time came with its offset or zone, so that no ``tz`` was used.
    """

    day_ahead: pd.Series
    short: pd.Series | None
    long: pd.Series | None
    currency: str
    report: list[str]
    warnings: list[str]
    states_its_zone: bool = False

    @property
    def market(self) -> Prices | None:
        """These prices as the market's rules take them, or None if there is no imbalance price."""
        return None if self.short is None else Prices(self.day_ahead, self.short, self.long, self.currency)


def read_market(
    path: str | Path,
    columns: Sequence[str] | Mapping[str, str] | None = None,
    unit: str | None = None,
    tz: str | None = None,
    **options: Any,
) -> MarketPrices:
    """Read a market's prices from a file, or from a folder of downloads.

    ``columns`` lists the day-ahead price, then one imbalance price or those for being short and long. It may
    also map "day_ahead", "imbalance", "short" and "long" to columns. Without it the roles are taken from a
    named format or from unmistakable names, and are asked for otherwise. The other arguments are those of
    ``readers.read_prices``.
    """
    given = market_roles.given_roles(columns or {})
    market_roles.check_roles(Path(path).name, given)
    names_all = "day_ahead" in given
    prices = PriceList.read(
        path, columns=list(given.values()) if names_all else None, unit=unit, tz=tz, **options
    )
    roles = {role: market_roles.find_one(prices, role, given) for role in given}
    if not names_all:
        roles = market_roles.find_roles(prices, roles)

    report = [f"The {role.replace('_', '-')} price is {name!r}." for role, name in roles.items()]
    if unused := [repr(name) for name in prices.by_name if name not in roles.values()]:
        report.append(f"Other prices are not used: {listed(unused)}.")
    by_role = {role: prices.series(name) for role, name in roles.items()}
    return market_of(prices.source, by_role, list(by_role.values()), report)


def market_of(
    files: str, by_role: dict[str, pd.Series], reads: Sequence[pd.Series], report: list[str]
) -> MarketPrices:
    """The market of these prices, with the currency, the reports and the warnings of the ``reads``."""
    currencies = {series.attrs["currency"] for series in reads} - {None}
    if len(currencies) > 1:
        raise InputError(
            f"{files}: the prices are in {listed(sorted(currencies))}. Pick columns of one currency."
        )
    lines = [line for series in reads for line in series.attrs["report"].splitlines()]
    overruled = [text for series in reads for text in series.attrs["overruled"]]
    warnings = [text for series in reads for text in series.attrs["warnings"]] + overruled
    if "long" in by_role and look_exchanged(*by_role["short"].align(by_role["long"], join="inner")):
        doubt = Doubt(
            f"{files}: the short price is mostly under the long one, so the two may be exchanged. In "
            f"{argument('columns')}, the price paid for a shortfall comes before the one received for a "
            "surplus."
        )
        flow.warn_of([doubt])
        warnings.append(doubt.text)
    other_lines = [line for line in dict.fromkeys(lines) if line not in overruled]
    return MarketPrices(
        day_ahead=by_role["day_ahead"],
        short=by_role.get("short", by_role.get("imbalance")),
        long=by_role.get("long"),
        currency=next(iter(currencies), UNNAMED_CURRENCY),
        report=report + other_lines,
        warnings=list(dict.fromkeys(warnings)),
        states_its_zone=all(series.attrs["states its zone"] for series in reads),
    )
