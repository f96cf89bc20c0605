"""Form on the past, then settle what comes next."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from lib.checks import one_of, whole_number
from lib.coalitions.contracts import Market, contract, one_trace, promised, slot_hours
from lib.coalitions.fleet import table_of
from lib.coalitions.formation import form
from lib.coalitions.offering import Offer, TooLittleHistory, offer
from lib.coalitions.structure import Structure

PRICE, PENALTY = 50.0, 150.0  # for a unit of energy promised, and for one not delivered; assumed


def settle(
    power: pd.Series, promise: pd.Series | float, price: float = PRICE, penalty: float = PENALTY
) -> dict[str, float]:
    """Settle a promise. With power in MW and prices in EUR/MWh, energies are in MWh and revenue in EUR.

    Only slots with a positive promise are on the market: the ``shortfall rate`` is a share of
    those. Output above the promise is ``spilled``, and earns nothing.
    """
    output, hours = one_trace(power), slot_hours(power)
    sold = np.maximum(promised(promise, power), 0)
    short = np.maximum(sold - output, 0)[sold > 0]
    return {
        "shortfall rate": float((short > 0).mean()) if len(short) else np.nan,
        "sold": hours * sold.sum(),
        "short": hours * short.sum(),
        "spilled": hours * np.maximum(output - sold, 0).sum(),
        "revenue": hours * (price * sold.sum() - penalty * short.sum()),
    }


def offers(power: pd.Series, phi: float = 0.1, confidence: float = 0.9) -> dict[str, Offer]:
    """The "uncalibrated", "flat" and "shaped" offers; with under three years, the two uncalibrated ones."""
    plain = {"uncalibrated": offer(power, phi, None)}
    with suppress(TooLittleHistory):
        return plain | {
            "flat": offer(power, phi, confidence),
            "shaped": offer(power, phi, confidence, shaped=True),
        }
    return plain | {"uncalibrated shaped": offer(power, phi, None, shaped=True)}


def holdout(
    structure: Structure,
    past: pd.DataFrame,
    future: pd.DataFrame,
    confidence: float = 0.9,
    price: float = PRICE,
    penalty: float = PENALTY,
) -> pd.DataFrame:
    """Fit each valid coalition's :func:`offers` on the past, and settle each year of the future."""
    before, after, rows = structure.output(past), structure.output(future), []
    for coalition in before.columns[structure.table()["valid"]]:
        rows += _settled(
            before[coalition], after[coalition], structure.market.phi, confidence, price, penalty
        )
    return pd.DataFrame(rows)


def _settled(
    before: pd.Series, after: pd.Series, phi: float, confidence: float, price: float, penalty: float
) -> list[dict]:
    return [
        {"year": year, "coalition": before.name, "offer": kind}
        | settle(part, one.at(part.index), price, penalty)
        for kind, one in offers(before, phi, confidence).items()
        for year, part in after.groupby(after.index.year)
        if len(part) > 1
    ]


def backtest(
    traces: pd.DataFrame,
    n_coalitions: int,
    market: Market,
    methods: Iterable[str] = ("search",),
    confidence: float = 0.9,
    every: str = "year",
    first: int = 3,
    price: float = PRICE,
    penalty: float = PENALTY,
    **options: Any,
) -> pd.DataFrame:
    """Before each "year" or "month" after the ``first`` few, form on all the past; then settle it.

    Returns a row for each method, period, valid coalition and kind of offer, with the columns of
    :func:`settle`; no row if no coalition was ever valid. Other ``options`` go to :func:`form`.
    """
    one_of("every", every, ["year", "month"])
    table = table_of(traces)
    if not isinstance(table.index, pd.DatetimeIndex):
        raise ValueError("A backtest needs to know the dates. Give the traces a DatetimeIndex.")
    periods = table.index.tz_localize(None).to_period(every[0].upper())
    later = periods.unique().sort_values()[whole_number("first", first) :]
    if later.empty:
        raise TooLittleHistory(
            f"Too little history: nothing follows the first {first} {every}s. "
            "Lower first=, or use every='month'."
        )
    parts = []
    for method in methods:
        for period in later:
            past = table[periods < period]
            started = np.ptp(past.to_numpy(), axis=0) > 0  # nobody else can be chosen
            past = past.loc[:, started]
            structure = form(past, n_coalitions, market, method, strict=False, **options)
            settled = holdout(structure, past, table[periods == period], confidence, price, penalty)
            parts.append(
                settled.drop(columns="year", errors="ignore").assign(method=method, period=str(period))
            )
    rows = pd.concat(parts, ignore_index=True)
    return rows[["method", "period", *rows.columns.drop(["method", "period"])]]


def selection_effect(traces: pd.DataFrame, n_coalitions: int, market: Market, **options: Any) -> float:
    """Measure the ``selection`` of :func:`offer` on the history alone.

    Coalitions are formed on the even years and settled on the odd ones, and the other way round.
    That shows how much more often than ``phi`` their contracts are missed. The same coalitions
    with the roles of the years exchanged show how much of that is just the weather.
    """
    table = table_of(traces)
    years, excess = table.index.year, []
    if years.nunique() < 2:
        raise TooLittleHistory("Too little history: measuring the selection effect takes two years.")
    halves = [table[years % 2 == parity] for parity in (0, 1)]
    for chosen_on, other in (halves, halves[::-1]):
        structure = form(chosen_on, n_coalitions, market, **options)
        seen, unseen = structure.output(chosen_on), structure.output(other)
        for coalition in seen.columns[structure.table()["valid"]]:
            missed = (unseen[coalition] < contract(seen[coalition], market.phi)).mean()
            reverse = (seen[coalition] < contract(unseen[coalition], market.phi)).mean()
            excess.append(np.log(missed / reverse) / 2)
    return float(np.mean(excess) * years.nunique() / 2)
