"""A file of market prices: which of its columns is the day-ahead price, and which settle imbalances."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from grid_aggregation import readers
from grid_aggregation.readers import InputError, words
from grid_aggregation.readers.errors import Reading
from grid_aggregation.readers.formats import read_tables
from grid_aggregation.readers.plan import Question
from lib.market import Prices
from lib.utils.checks import listed

UNNAMED_CURRENCY = "money"  # where a file gives only "ct/kWh" or the like


class NoSuchPrice(InputError):
    """A file lacks the column that was asked for, or has several and none was asked for."""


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
    """Read a file's prices, each by ``readers.read_prices``, which takes the further ``options``.

    ``columns`` lists the day-ahead price, then one imbalance price or those for being short and long. It may
    also map "day_ahead", "imbalance", "short" and "long" to columns. By default they are known by their
    names.
    """
    given = of_one_market(named_roles(path)) if columns is None else given_roles(columns)
    check_roles(str(path), given)
    wanted: dict[str, str | None] = {"day_ahead": None, **given}
    found = {role: read_column(path, name, unit=unit, tz=tz, **options) for role, name in wanted.items()}
    report = [f"The {role.replace('_', '-')} price is {name!r}." for role, name in given.items()]
    return market_of(str(path), found, list(found.values()), report)


def named_roles(path: str | Path) -> dict[str, str]:
    """For each role that exactly one of a file's columns is named for, that column."""
    table = next(read_tables(path, Reading()))
    named = {role: table.named(own, "volume|quantity|total") for role, own in words.MARKET.items()}
    return {role: table.names[found[0]] for role, found in named.items() if len(found) == 1}


def of_one_market(roles: dict[str, str]) -> dict[str, str]:
    """The day-ahead price, with the short and the long price if both are there, or else the single one."""
    imbalance = ("short", "long") if {"short", "long"} <= set(roles) else ("imbalance",)
    return {role: column for role, column in roles.items() if role in ("day_ahead", *imbalance)}


def given_roles(columns: Sequence[str] | Mapping[str, str]) -> dict[str, str]:
    """The ``columns`` of :func:`read_market`, by role."""
    if not isinstance(columns, Mapping):
        imbalance = ["imbalance"] if len(columns) <= 2 else ["short", "long", "a fourth"]
        columns = dict(zip(["day_ahead", *imbalance], columns, strict=False))
    return {re.sub("[- ]", "_", role).replace("forward", "day_ahead"): name for role, name in columns.items()}


def check_roles(files: str, roles: Iterable[str]) -> None:
    """Refuse imbalance prices that are neither a single one, nor a short and a long one."""
    if set(roles) - {"day_ahead"} not in (set(), {"imbalance"}, {"short", "long"}):
        raise InputError(
            f"{files}: prices for {listed(roles)} make no market. Name the day_ahead price, and then either "
            "one imbalance price, or short and long."
        )


def read_column(path: str | Path, column: str | None, **options: Any) -> pd.Series:
    """``readers.read_prices``, with errors whose cure is in the arguments that belong to a price file."""
    try:
        return readers.read_prices(path, columns=column, **options)
    except InputError as error:
        text = re.sub(
            r"columns=\{'price': ('.*?')\}",
            r"price_columns=[\1], with any imbalance prices after it",
            str(error),
        )
        kind = NoSuchPrice if isinstance(error, Question) else InputError
        raise kind(_with_price_arguments(text)) from None


def _with_price_arguments(text: str) -> str:
    return re.sub(r"\b(unit|tz)=", r"price_\1=", text)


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
    warnings = [text for series in reads for text in series.attrs["warnings"]]
    warnings += map(_with_price_arguments, overruled)
    return MarketPrices(
        day_ahead=by_role["day_ahead"],
        short=by_role.get("short", by_role.get("imbalance")),
        long=by_role.get("long"),
        currency=next(iter(currencies), UNNAMED_CURRENCY),
        report=report + [line for line in dict.fromkeys(lines) if line not in overruled],
        warnings=list(dict.fromkeys(warnings)),
        states_its_zone=all(series.attrs["states its zone"] for series in reads),
    )
