"""What producers gain by promising together: the numbers of the ``coalitions`` command."""

from collections.abc import Hashable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lib import coalitions
from lib.coalitions import Choice, Offer, Rules, Structure, Trading
from lib.coalitions.rolling import WARM_UP
from lib.market import Prices, day_of, known_at_gate, reporting, slot_length
from lib.market.periods import season_of
from lib.market.slots import DAY

_LONGEST_MONTHLY_BACKTEST = 3.9 * 365 * DAY


@dataclass(frozen=True, eq=False)
class Pooling:
    """The coalitions for the next day, and the record of those before them.

    Attributes
    ----------
    choice, structure
        The coalitions chosen at the last gate; and the same, scored on the whole file.
    offers
        By coalition and kind, the fixed offers as season by hour, for the seasons that the file has.
    stopped
        The last reading of each meter that no longer reports.
    next_day, next_promises
        The day after the last reading, and its promises as time by coalition; None if none can be made yet.
    choices, trading
        The members chosen in the course of the file, and what they would have done; None if it is too short.
    every, backtest
        The length of a period, and the rows of ``coalitions.compare_offers``.
    without_forecast
        If a forecast was given, the same trading with offers from history.
    """

    choice: Choice
    structure: Structure
    offers: dict[int, dict[str, pd.DataFrame]]
    stopped: dict[Hashable, pd.Timestamp]
    next_day: np.datetime64
    next_promises: pd.DataFrame | None
    choices: dict[np.datetime64, Choice]
    trading: Trading | None
    every: str
    backtest: pd.DataFrame
    without_forecast: Trading | None = None

    @property
    def value(self) -> pd.DataFrame:
        """The trading's value by first day and coalition, with its gains over the two baselines."""
        assert self.trading is not None
        value = self.trading.value
        gains = {
            "over alone": value["pooled"] - value["alone"],
            "over no promise": value["pooled"] - value["no promise"],
        }
        return value.assign(**gains)

    @property
    def gain_of_forecast(self) -> float:
        """What the pool earned with the forecast, less what it would have earned without."""
        assert self.trading is not None and self.without_forecast is not None
        return self.trading.value["pooled"].sum() - self.without_forecast.value["pooled"].sum()

    @property
    def firm_power(self) -> float:
        """The sum of the contracts that are above zero, in kW."""
        return sum(max(contract, 0) for contract in self.structure.contracts)

    @property
    def miss_rates(self) -> pd.Series:
        """By kind of offer, the mean share of slots missed in the backtest."""
        if self.backtest.empty:
            return pd.Series()
        return self.backtest.groupby("offer")["shortfall rate"].mean().dropna()


def answer(
    power: pd.DataFrame,
    rules: Rules,
    confidence: float,
    prices: Prices,
    fees: float,
    tz: str | None,
    forecast: pd.DataFrame | None = None,
) -> Pooling:
    """Choose, promise and settle. ``power`` is net production in kW, and ``prices`` are by its slots."""
    metered = power.index[power.notna().any(axis=1)]
    next_day = day_of(metered[-1:], tz)[0] + 1
    times = pd.date_range(metered[0], metered[-1] + 3 * DAY, freq=slot_length(power.index))
    times = times[day_of(times, tz) <= next_day]
    with_next_day = power.reindex(times)
    is_reporting = reporting(with_next_day, tz)[day_of(times, tz) == next_day]
    stopped = _stopped(with_next_day, is_reporting.iloc[0], next_day, tz)

    latest_rules = rules
    if stopped and rules.n_coalitions:  # fewer meters may be left than coalitions were asked for
        latest_rules = replace(
            rules, n_coalitions=max(rules.count(int(is_reporting.iloc[0].sum()), strict=False), 1)
        )

    has_four_weeks = next_day - day_of(metered[:1], tz)[0] >= WARM_UP
    choices, trading, without_forecast, next_promises = {}, None, None, None
    if has_four_weeks:
        choice = coalitions.choose_at_gate(with_next_day, next_day, latest_rules, tz)
    else:  # nothing is promised, so the coalitions only describe the file and may see all of it
        choice = coalitions.choose(power.drop(columns=list(stopped)), latest_rules)

    record = power.index >= metered[0]
    prices = prices.during(record)
    every = "year" if metered[-1] - metered[0] > _LONGEST_MONTHLY_BACKTEST else "month"
    backtest = pd.DataFrame()
    if has_four_weeks and rules.market.phi > 0:
        choices = coalitions.choose_through(power[record], rules, tz)
        if choices:
            choice = choice.numbered_like(choices[max(choices)])
            trading = coalitions.trade(power[record], choices, prices, tz, fees)
            if forecast is not None:
                without_forecast = trading
                trading = coalitions.trade(power[record], choices, prices, tz, fees, forecast)
            backtest = coalitions.compare_offers(trading, choices, prices, every, confidence, tz)
        next_promises = coalitions.promises_of(with_next_day, choice, is_reporting, tz, forecast).fillna(0)

    structure = choice.scored_on(power)
    offers = _fixed_offers(power, structure, confidence)
    return Pooling(
        choice,
        structure,
        offers,
        stopped,
        next_day,
        next_promises,
        choices,
        trading,
        every,
        backtest,
        without_forecast,
    )


def _stopped(
    power: pd.DataFrame, is_reporting: pd.Series, day: np.datetime64, tz: str | None
) -> dict[Hashable, pd.Timestamp]:
    """The meters that once reported, were silent at the gate for a day, and have been since."""
    last_known = power.index[known_at_gate(power.index, day, tz)].max()
    last_readings = {
        meter: readings.last_valid_index() for meter, readings in power.loc[:, ~is_reporting].items()
    }
    return {meter: last for meter, last in last_readings.items() if last is not None and last <= last_known}


def _fixed_offers(
    power: pd.DataFrame, structure: Structure, confidence: float
) -> dict[int, dict[str, pd.DataFrame]]:
    found = {}
    for number, members in enumerate(structure.members, 1):
        output = power[members].dropna().sum(axis=1)
        seasons_seen = sorted(set(season_of(output.index)))
        offers: dict[str, Offer] = coalitions.offers(output, structure.market.phi, confidence)
        found[number] = {kind: one.table.iloc[seasons_seen].clip(lower=0) for kind, one in offers.items()}
    return found
