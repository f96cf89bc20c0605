"""Form on the past, then settle what comes next."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from lib.coalitions.contracts import Market, contract, one_trace, promised
from lib.coalitions.fleet import table_of
from lib.coalitions.formation import form
from lib.coalitions.offering import Offer, TooLittleHistory, offer
from lib.coalitions.rolling import rolling_offer
from lib.coalitions.structure import Structure, evaluate
from lib.market import Prices, day_of, known_at_gate, settlement, slot_hours, slot_length
from lib.market.slots import DAY
from lib.utils.checks import one_of, whole_number

PRICE, PENALTY = 50.0, 150.0  # for a unit of energy promised, and for one not delivered; assumed
_MOST_FOR_EXACT = 12  # plants, up to which by_grouping finds the optimum


def firm_prices(price: float = PRICE, penalty: float = PENALTY) -> Prices:
    """A market that pays only for firm power: output above the promise earns nothing.

    Parameters
    ----------
    price, penalty
        As for :func:`settle`. They are its day-ahead and its short price.
    """
    return Prices(price, short=penalty, long=0.0)


def settle(
    power: pd.Series,
    promise: pd.Series | float,
    price: float = PRICE,
    penalty: float = PENALTY,
    *,
    prices: Prices | None = None,
) -> dict[str, float]:
    """Set an output against what was promised, and add up the energy and the money.

    ``revenue = price * energy sold - penalty * energy short``. Output above the promise earns nothing, and
    power that is drawn in a slot without a promise is left to the members' retailers.

    Parameters
    ----------
    power
        The output by time. In MW, it gives energies in MWh and revenue in EUR.
    promise
        One number, or a Series by time, in the unit of the output. Only slots with a positive promise are
        on the market. A NaN promises nothing.
    price
        Earned for energy that is promised, in EUR/MWh.
    penalty
        Paid for energy that is promised and not delivered, in EUR/MWh.
    prices
        A real market, in place of those two. Output above the promise then earns its long price.

    Returns
    -------
    dict
        The ``shortfall rate``, as a share of the slots on the market; the energy ``sold``, ``short``, and
        ``spilled`` above the promise; and the ``revenue``.
    """
    if isinstance(promise, pd.Series):
        promise = promise.fillna(0)
    output = one_trace(power)
    hours = slot_hours(getattr(power, "index", None))
    sold = np.maximum(promised(promise, power), 0)
    on_the_market = sold > 0
    delivered = np.where(on_the_market, output, np.maximum(output, 0))
    short = np.maximum(sold - delivered, 0)
    spilled = np.maximum(delivered - sold, 0)
    market = (prices or firm_prices(price, penalty)).by_slot(power.index)
    cost = settlement.settle(-sold * hours, -delivered * hours, market).total  # production is negative there
    return {
        "shortfall rate": float((short[on_the_market] > 0).mean()) if on_the_market.any() else np.nan,
        "sold": (sold * hours).sum(),
        "short": (short * hours).sum(),
        "spilled": (spilled * hours).sum(),
        "revenue": 0.0 - cost.sum(),
    }


def offers(power: pd.Series, phi: float = 0.1, confidence: float = 0.9) -> dict[str, Offer]:
    """Every kind of :func:`offer` that a history allows, by name.

    "uncalibrated" is the paper's in-sample contract. "flat" and "shaped" are cross-validated, which takes
    three years. With less history, the in-sample "uncalibrated shaped" takes their place.

    Parameters
    ----------
    power, phi, confidence
        As for :func:`offer`.
    """
    found = {"uncalibrated": offer(power, phi, confidence=None)}
    try:
        found["flat"] = offer(power, phi, confidence)
        found["shaped"] = offer(power, phi, confidence, shaped=True)
    except TooLittleHistory:
        found["uncalibrated shaped"] = offer(power, phi, confidence=None, shaped=True)
    return found


def holdout(
    structure: Structure,
    past: pd.DataFrame,
    future: pd.DataFrame,
    confidence: float = 0.9,
    price: float = PRICE,
    penalty: float = PENALTY,
    tz: str | None = None,
    *,
    prices: Prices | None = None,
    fitted_on: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Fit each valid coalition's :func:`offers` on the past, and settle each year of the future.

    A :func:`rolling_offer` is settled too, if the future follows the past in slots of a day or less. It runs
    on through the future, each day from what was known at noon before.

    Parameters
    ----------
    structure
        Coalitions that were formed on the past.
    past, future
        Net production, time by prosumer, in the two periods.
    confidence
        As for :func:`offer`.
    price, penalty, prices
        As for :func:`settle`.
    tz
        The time zone of the rolling offer's noon. UTC by default.
    fitted_on
        The part of the past on which the other offers are fitted. All of it by default.

    Returns
    -------
    DataFrame
        A row for each ``year``, ``coalition`` and kind of ``offer``, with the results of :func:`settle`.
    """
    phi = structure.market.phi
    before, after = structure.output(past), structure.output(future)
    whole = pd.concat([before, after])
    history = before if fitted_on is None else structure.output(fitted_on)
    can_roll = phi > 0 and _can_promise_daily(before.index, after.index)
    rows = []
    for coalition in valid_coalitions(structure):
        fitted = offers(history[coalition], phi, confidence)
        promises = {kind: one.at(after.index) for kind, one in fitted.items()}
        if can_roll:
            promises["rolling"] = rolling_offer(whole[coalition], phi, tz)
        for kind, promise in promises.items():
            for year, output in after[coalition].groupby(after.index.year):
                if len(output) > 1:  # one slot alone does not show its length
                    settled = settle(output, promise, price, penalty, prices=prices)
                    rows.append({"year": year, "coalition": coalition, "offer": kind} | settled)
    return pd.DataFrame(rows)


def valid_coalitions(structure: Structure) -> pd.Index:
    """The numbers of the coalitions that may enter the market."""
    table = structure.table()
    return table.index[table["valid"]]


def _can_promise_daily(past: pd.DatetimeIndex, future: pd.DatetimeIndex) -> bool:
    """Whether the future follows the past, in order, in slots of a day or less."""
    times = past.append(future)
    return times.is_monotonic_increasing and times.is_unique and slot_length(times) <= DAY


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
    tz: str | None = None,
    *,
    prices: Prices | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Walk through a record: before each period, form coalitions on the past; then settle that period.

    The past is all that is known at the gate for the period's first day, which is noon of the day before.

    Parameters
    ----------
    traces
        Net production, time by prosumer, in the unit of ``market.p_min``.
    n_coalitions, market
        As for :func:`form`.
    methods
        The methods of :func:`form` to compare.
    confidence, price, penalty, tz, prices
        As for :func:`holdout`.
    every
        The length of a period: "year" or "month".
    first
        How many periods at the start serve only as history.
    **options
        Further arguments for :func:`form`.

    Returns
    -------
    DataFrame
        A row for each ``method``, ``period``, valid ``coalition`` and kind of ``offer``, with the results
        of :func:`settle`. It has no row if no coalition was ever valid.
    """
    one_of("every", every, ["year", "month"])
    table = table_of(traces)
    if not isinstance(table.index, pd.DatetimeIndex):
        raise ValueError("A backtest needs to know the dates. Give the traces a DatetimeIndex.")
    periods = table.index.tz_localize(None).to_period("Y" if every == "year" else "M")
    settled_periods = periods.unique().sort_values()[whole_number("first", first) :]
    if settled_periods.empty:
        raise TooLittleHistory(
            f"Too little history: nothing follows the first {first} {every}s. "
            "Lower first=, or use every='month'."
        )
    parts = []
    for method in methods:
        for period in settled_periods:
            past, future = table[periods < period], table[periods == period]
            first_day = day_of(future.index, tz).min()
            known = past.sort_index()
            known = known[known_at_gate(known.index, first_day, tz)]
            has_started = np.ptp(known.to_numpy(), axis=0) > 0  # nobody else can be chosen
            structure = form(known.loc[:, has_started], n_coalitions, market, method, strict=False, **options)
            settled = holdout(
                structure, past, future, confidence, price, penalty, tz, prices=prices, fitted_on=known
            )
            settled = settled.drop(columns="year", errors="ignore")
            parts.append(settled.assign(method=method, period=str(period)))
    rows = pd.concat(parts, ignore_index=True)
    return rows[["method", "period", *rows.columns.drop(["method", "period"])]]


def by_grouping(
    traces: pd.DataFrame, n_coalitions: int, phi: float = 0.1, tz: str | None = None
) -> pd.DataFrame:
    """What a few plants sell alone, in the best coalitions of about equal size, and all together.

    Coalitions are formed and offers fitted on the first calendar year, and the rest is settled.

    Parameters
    ----------
    traces
        Output, time by plant, in any one unit.
    n_coalitions
        The number of coalitions in the middle case.
    phi
        The largest share of slots that may fall short.
    tz
        The time zone of the rolling offer's noon. UTC by default.

    Returns
    -------
    DataFrame
        By grouping and offer: the share of promised slots ``missed``, and the share of all output ``sold``.
    """
    table = table_of(traces)
    market = Market(phi, p_min=0, size_exponent=0)
    in_first_year = table.index.year == table.index.year[0]
    if in_first_year.all():
        raise TooLittleHistory("Too little history: nothing follows the first year. Give two calendar years.")
    past, future = table[in_first_year], table[~in_first_year]
    names = list(table.columns)
    equal_size = len(names) // whole_number("n_coalitions", n_coalitions)
    method = "exact" if len(names) <= _MOST_FOR_EXACT else "search"

    alone = evaluate(past, [[name] for name in names], market)
    grouped = form(past, n_coalitions, market, method, min_size=equal_size or 1, strict=False)
    together = evaluate(past, [names], market)
    structures = {"each alone": alone, f"{n_coalitions} coalitions": grouped, "all together": together}

    energy = future.sum(axis=1) @ slot_hours(future.index)
    rows = {}
    for grouping, structure in structures.items():
        for kind, settled in holdout(structure, past, future, tz=tz).groupby("offer", sort=False):
            missed = settled["shortfall rate"].mean()
            rows[grouping, kind] = missed, settled["sold"].sum() / energy
    return pd.DataFrame(rows, ["missed", "sold"]).T.rename_axis(["grouping", "offer"])


def selection_effect(traces: pd.DataFrame, n_coalitions: int, market: Market, **options: Any) -> float:
    """Measure the ``selection`` of :func:`offer` on the history alone.

    Coalitions are formed on the even years and settled on the odd ones, and the other way round.
    That shows how much more often than ``phi`` their contracts are missed. The same coalitions
    with the roles of the years exchanged show how much of that is just the weather.

    Parameters
    ----------
    traces
        Net production, time by prosumer, over two calendar years or more.
    n_coalitions, market, **options
        As for :func:`form`.
    """
    table = table_of(traces)
    years = table.index.year
    if years.nunique() < 2:
        raise TooLittleHistory("Too little history: measuring the selection effect takes two years.")
    even, odd = table[years % 2 == 0], table[years % 2 == 1]
    excesses = []
    for chosen_on, other in [(even, odd), (odd, even)]:
        structure = form(chosen_on, n_coalitions, market, **options)
        seen, unseen = structure.output(chosen_on), structure.output(other)
        for coalition in valid_coalitions(structure):
            missed = _miss_rate(seen[coalition], unseen[coalition], market.phi)
            missed_in_reverse = _miss_rate(unseen[coalition], seen[coalition], market.phi)
            excesses.append(np.log(missed / missed_in_reverse) / 2)
    # An offer raises miss rates by selection / years, and these members were chosen on half of the years.
    return float(np.mean(excesses) * years.nunique() / 2)


def _miss_rate(fitted_on: pd.Series, settled_on: pd.Series, phi: float) -> float:
    """The share of one period's slots that fall short of another period's contract."""
    return (settled_on < contract(fitted_on, phi)).mean()
