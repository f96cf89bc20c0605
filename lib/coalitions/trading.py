"""What coalitions would have promised day by day, and what that was worth against not pooling."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lib.coalitions import backtests
from lib.coalitions.contracts import Market
from lib.coalitions.membership import MONTHLY_YEARS, Choice
from lib.coalitions.rolling import rolling_offers
from lib.market import Prices, day_of, reporting, settle, slot_hours
from lib.market.prices import KWH_A_MWH
from lib.utils.progress import bar

_HISTORY_PERIODS = MONTHLY_YEARS  # before offers are compared; so a year that is settled has one membership


@dataclass(frozen=True, eq=False)
class Trading:
    """The record of coalitions that promised at every noon for the next day.

    Attributes
    ----------
    promises, output
        Time by coalition, in kW. A promise is NaN until the first can be made. The output counts a missing
        reading as zero, and is NaN only where no meter at all has one; such a slot is not settled.
    lacks_a_reading
        Time by coalition: whether a member that was promised has no reading.
    value
        By the ``first day`` of a choice of members and by ``coalition``: money received, so that a payment is
        negative. What comes from ``promises``, ``shortfalls``, the ``surplus`` and ``fees`` adds up to
        ``pooled``. ``imports`` is the part of the shortfalls that is power drawn from the grid. The two
        baselines are the same members trading ``alone``, and pooled with ``no promise``.
    sold_alone
        The kWh that the same members would have promised, each alone.
    fallbacks
        Time by coalition: whether the promise came from history, although a forecast was given.
    """

    promises: pd.DataFrame
    output: pd.DataFrame
    lacks_a_reading: pd.DataFrame
    value: pd.DataFrame
    sold_alone: float
    fallbacks: pd.DataFrame

    @property
    def promised(self) -> pd.DataFrame:
        """Time by coalition: whether a slot had a promise, and was settled."""
        return (self.promises > 0) & self.output.notna()

    @property
    def missed(self) -> pd.DataFrame:
        """Time by coalition: whether the output fell short of a promise."""
        return self.promised & (self.output < self.promises)

    @property
    def n_incomplete(self) -> int:
        """How many promised slots lack the reading of a member, over all coalitions."""
        return int((self.promised & self.lacks_a_reading).sum(axis=None))

    @property
    def n_fallbacks(self) -> int:
        """How many promised slots had no forecast to go by, over all coalitions."""
        return int((self.promised & self.fallbacks).sum(axis=None))

    @property
    def sold(self) -> pd.Series:
        """By coalition, the kWh promised in the slots that were settled."""
        return self.promises.where(self.promised).mul(slot_hours(self.promises.index), axis=0).sum()


@dataclass(frozen=True, eq=False)
class _Offers:
    """The rolling offers of any group of some meters. It keeps those from a forecast, which take seconds."""

    power: pd.DataFrame
    phi: float
    tz: str | None
    forecast: pd.DataFrame | None = None
    _kept: dict[tuple, pd.DataFrame] = field(default_factory=dict)

    def of(self, members: list[Hashable], skip_gaps: bool = False) -> pd.DataFrame:
        """The :func:`rolling_offers` of a sum of meters. With ``skip_gaps``, a missing reading is zero."""
        key = (frozenset(members), skip_gaps)
        if key in self._kept:
            return self._kept[key]
        output = self.power[members].sum(axis=1, skipna=skip_gaps, min_count=1)
        offers = rolling_offers(output, self.phi, self.tz, forecast=self.forecast)[["offer", "fallback"]]
        if self.forecast is not None:
            self._kept[key] = offers
        return offers

    def jointly(self, is_reporting: pd.DataFrame) -> pd.DataFrame:
        """Some meters' joint "offer", as :func:`promises_of` describes it, and whether it is a "fallback"."""
        joint = pd.DataFrame({"offer": 0.0, "fallback": False}, is_reporting.index)
        patterns, pattern_of_slot = np.unique(is_reporting.to_numpy(), axis=0, return_inverse=True)
        for number, pattern in enumerate(patterns):
            if not pattern.any():
                continue
            members = list(is_reporting.columns[pattern])
            times = is_reporting.index[pattern_of_slot.ravel() == number]
            joint.loc[times] = self.of(members).loc[times]
            too_soon = times[joint.loc[times, "offer"].isna()]
            if len(too_soon) and len(members) > 1:
                joint.loc[too_soon] = self.of(members, skip_gaps=True).loc[too_soon]
        return joint

    def by_coalition(self, choice: Choice, is_reporting: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The table of :func:`promises_of`, and one like it that marks the fallbacks."""
        structure = choice.structure
        promises, fallbacks = {}, {}
        for number, (members, contract) in enumerate(
            zip(structure.members, structure.contracts, strict=True), 1
        ):
            joint = self.jointly(is_reporting[members])
            promises[number] = joint["offer"] * _may_promise(contract, structure.market)
            fallbacks[number] = joint["fallback"]
        return pd.DataFrame(promises).rename_axis(columns="coalition"), pd.DataFrame(fallbacks)


def promises_of(
    power: pd.DataFrame,
    choice: Choice,
    is_reporting: pd.DataFrame,
    tz: str | None = None,
    forecast: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Each coalition's :func:`rolling_offer`, as time by coalition. One under ``p_min`` promises nothing.

    A day's promise covers only the members that are reporting, and learns from the slots in which all of
    those have a reading. While there are too few such slots, as after one has joined, it learns from all
    slots, with a missing reading as zero.

    Parameters
    ----------
    power
        Net production, time by meter, with NaN in the gaps.
    choice
        The coalitions.
    is_reporting
        From ``lib.market.reporting``, for all the meters in the slots for which promises are wanted.
    tz, forecast
        As for :func:`rolling_offer`. The result's ``attrs`` count the "fallback slots", in which a coalition
        had no forecast to go by.
    """
    offers = _Offers(power, choice.structure.market.phi, tz, forecast)
    promises, fallbacks = offers.by_coalition(choice, is_reporting)
    promises.attrs = {"fallback slots": int(fallbacks.any(axis=1).sum())}
    return promises


def _may_promise(contract: float, market: Market) -> bool:
    """Without a minimum bid size anyone may. A rolling offer then finds the hours that have a surplus."""
    return market.p_min <= 0 or market.is_valid(contract)


def trade(
    power: pd.DataFrame,
    choices: Mapping[np.datetime64, Choice],
    prices: Prices,
    tz: str | None = None,
    fees: float = 0.0,
    forecast: pd.DataFrame | None = None,
) -> Trading:
    """Promise through a record with the members of the time, and settle all that those members did.

    Each promise is sold day-ahead. Whatever the output lacks of it is bought at the short price, imports
    included, and whatever exceeds it is sold at the long price. A meter in no coalition counts nowhere.
    Before the first choice nothing is promised, and the members of that choice are settled.

    Parameters
    ----------
    power
        Net production in kW, time by meter, with NaN in the gaps.
    choices
        From :func:`choose_through`: at least one.
    prices
        The market's prices.
    tz
        The time zone of the days and of noon. UTC by default.
    fees
        Network fees and taxes per MWh that a member imports. They are the same pooled and alone.
    forecast
        As for :func:`rolling_offer`. Every coalition, and every member alone, has all of its columns.
    """
    market = next(iter(choices.values())).structure.market
    prices = prices.by_slot(power.index).map(lambda price: price[:, None])  # as columns, beside the members
    is_reporting = reporting(power, tz)
    is_metered = power.notna().any(axis=1)
    mwh_a_kw = slot_hours(power.index) * is_metered.to_numpy() / KWH_A_MWH
    has_begun = day_of(power.index, tz) >= min(choices)
    offers = _Offers(power, market.phi, tz, forecast)
    offers_alone = pd.DataFrame(
        {meter: offers.of([meter])["offer"] for meter in bar(power.columns, "Offering alone")}
    )
    offers_alone = offers_alone.fillna(0) * is_reporting
    offers_alone[~has_begun] = 0.0

    promises, fallbacks, output, lacks_a_reading = [], [], [], []
    value, sold_alone = {}, 0.0
    for first_day, choice, slots in _periods(power.index, choices, tz):
        produced = power[slots]
        promised, fell_back = offers.by_coalition(choice, is_reporting[slots])
        promised[~has_begun[slots]] = np.nan
        is_missing = produced.isna() & is_reporting[slots]
        groups = dict(enumerate(choice.structure.members, 1))
        promises.append(promised)
        fallbacks.append(fell_back)
        output.append(pd.DataFrame({k: produced[members].sum(axis=1) for k, members in groups.items()}))
        lacks_a_reading.append(
            pd.DataFrame({k: is_missing[members].any(axis=1) for k, members in groups.items()})
        )

        to_mwh = mwh_a_kw[slots, None]
        prices_then = prices.during(slots)
        for number, members in groups.items():
            alone = offers_alone.loc[slots, members].to_numpy() * _may_promise_alone(choice, members) * to_mwh
            jointly = promised[[number]].fillna(0).to_numpy() * to_mwh
            delivered = produced[members].fillna(0).to_numpy() * to_mwh
            value[first_day, number] = _value(delivered, jointly, alone, prices_then, fees)
            sold_alone += KWH_A_MWH * alone.sum()

    return Trading(
        promises=pd.concat(promises).rename_axis(columns="coalition"),
        output=pd.concat(output).where(is_metered, axis=0).rename_axis(columns="coalition"),
        lacks_a_reading=pd.concat(lacks_a_reading).eq(True),
        value=pd.DataFrame.from_dict(value, orient="index").rename_axis(["first day", "coalition"]),
        sold_alone=sold_alone,
        fallbacks=pd.concat(fallbacks).eq(True),
    )


def _periods(
    times: pd.DatetimeIndex, choices: Mapping[np.datetime64, Choice], tz: str | None
) -> Iterator[tuple[np.datetime64, Choice, NDArray[np.bool_]]]:
    """Each choice with its first day and its slots. The first also takes the slots before it."""
    first_days = sorted(choices)
    number_of_slot = np.maximum(np.searchsorted(first_days, day_of(times, tz), side="right") - 1, 0)
    for number, first_day in enumerate(first_days):
        yield first_day, choices[first_day], number_of_slot == number


def _may_promise_alone(choice: Choice, members: list[Hashable]) -> NDArray[np.bool_]:
    market = choice.structure.market
    return np.array([_may_promise(choice.contracts_alone[member], market) for member in members])


def _value(
    delivered: NDArray, jointly: NDArray, alone: NDArray, prices: Prices, fees: float
) -> dict[str, float]:
    """One row of ``Trading.value``, from MWh by slot: members' output, their promise, and each one's own."""
    output = delivered.sum(axis=1, keepdims=True)
    # Settlement counts consumption and payments as positive. So what goes in and what comes out change sign.
    pooled = settle(-jointly, -output, prices)
    each_alone = settle(-alone, -delivered, prices).total
    without_promise = settle(0, -output, prices).total
    fees_paid = fees * np.maximum(-delivered, 0).sum()
    paid = {
        "promises": pooled.day_ahead.sum(),
        "shortfalls": pooled.imbalance[output < jointly].sum(),
        "surplus": pooled.imbalance[output > jointly].sum(),
        "fees": fees_paid,
        "pooled": pooled.total.sum() + fees_paid,
        "imports": without_promise[output < 0].sum(),
        "alone": each_alone.sum() + fees_paid,
        "no promise": without_promise.sum() + fees_paid,
    }
    return {name: 0.0 - amount for name, amount in paid.items()}


def compare_offers(
    trading: Trading,
    choices: Mapping[np.datetime64, Choice],
    prices: Prices,
    every: str = "month",
    confidence: float = 0.9,
    tz: str | None = None,
) -> pd.DataFrame:
    """Set the rolling promises beside the fixed :func:`offers`, fitted on the history of each choice.

    Parameters
    ----------
    trading
        From :func:`trade`.
    choices, prices, tz
        As they were given to it.
    every
        "month" or "year". The first three serve only as history.
    confidence
        As for :func:`offer`.

    Returns
    -------
    DataFrame
        The rows of :func:`backtest`, with energy in kWh.
    """
    times = trading.output.index
    per_kwh = prices.by_slot(times).map(lambda price: price / KWH_A_MWH)
    days = day_of(times, tz)
    periods = pd.DatetimeIndex(days).to_period("Y" if every == "year" else "M")
    is_settled = periods.isin(periods.unique()[_HISTORY_PERIODS:]) & (days >= min(choices))
    rows = []
    for _, choice, slots_of_choice in _periods(times, choices, tz):
        structure = choice.structure
        for period in periods[slots_of_choice & is_settled].unique():
            slots = slots_of_choice & (periods == period)
            if slots.sum() < 2:  # one slot alone does not show its length
                continue
            prices_then = per_kwh.during(slots)
            for coalition in backtests.valid_coalitions(structure):
                fixed = backtests.offers(choice.history[coalition], structure.market.phi, confidence)
                promises = {kind: one.at(times[slots]) for kind, one in fixed.items()}
                promises["rolling"] = trading.promises.loc[slots, coalition]
                output = trading.output.loc[slots, coalition]
                counts = output.notna() & choice.holds_at(output.index)
                for kind, promise in promises.items():
                    settled = backtests.settle(
                        output.where(counts, 0), promise.where(counts), prices=prices_then
                    )
                    labels = {"method": structure.method, "period": str(period), "coalition": coalition}
                    rows.append(labels | {"offer": kind} | settled)
    return pd.DataFrame(rows)
