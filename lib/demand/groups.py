"""What groups of real meters would have paid on the wholesale market."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lib.demand import bidding
from lib.demand.bidding import trailing_forecast as trailing_forecast  # it was released from this module too
from lib.demand.market import TARIFF, Tariff
from lib.market import Prices, reporting, settle, slot_hours, slot_length
from lib.market.prices import KWH_A_MWH
from lib.market.slots import DAY
from lib.utils.checks import listed, one_of, whole_number
from lib.utils.statistics import mean_ignoring_gaps

BIDS = ("profile", "forecast", "quantile")
LEAST_DAYS = 21
_WARM_UP_DAYS = 59  # January and February, for a calendar year; they inform the bids and are not settled
_BOOTSTRAP_DRAWS = 400


class Spot(Prices):
    """Market prices per MWh, each a number or a Series by time: another name for ``lib.market.Prices``."""


@dataclass(frozen=True, eq=False)
class SettledGroups:
    """What random groups of meters would have paid for a kWh, together and one by one.

    Attributes
    ----------
    table
        As :func:`group_prices` gives it.
    by_group
        For each size, the price of each of its groups that used anything.
    """

    table: pd.DataFrame
    by_group: dict[int, NDArray[np.float64]]

    def with_fees(self, fees: float) -> "SettledGroups":
        """The same, with network fees and taxes of so much per kWh in every price."""
        table = self.table.copy()
        table[["price", "low", "high"]] += fees
        return SettledGroups(table, {size: own + fees for size, own in self.by_group.items()})

    def quantile(self, level: float) -> pd.Series:
        """By size, the lowest price that at least a share ``level`` of the groups did not exceed."""
        by_size = {
            size: np.quantile(own, level, method="inverted_cdf") for size, own in self.by_group.items()
        }
        return pd.Series(by_size)


def group_prices(
    load: pd.DataFrame,
    sizes: Iterable[int],
    bid: str = "forecast",
    tariff: Tariff | Prices | None = None,
    seed: int = 0,
    samples: int = 100,
    tz: str | None = None,
) -> pd.DataFrame:
    """What random groups of meters of each size would have paid for a kWh on the wholesale market.

    Each group buys its bid day-ahead. Its members' errors cancel in part, and it settles what is left::

        cost = day-ahead price * bid + imbalance price * (use - bid)

    The imbalance price is the short price where the group used more than its bid, and else the long price.
    The price for a size is the total cost of all its groups over their total use. The first 59 days or the
    first third of the record, whichever is less, only inform the bids and are not counted.

    Parameters
    ----------
    load
        Mean kW, time by meter, over at least 21 days. Nothing is bought for a meter that has no forecast
        yet, or was not reporting at the gate. A slot with no reading cannot be settled, so neither its use
        nor what was bought for it is counted.
    sizes
        The numbers of meters in a group, each at most the number of columns.
    bid
        "profile" buys the group's average daily load profile over the whole record, as Methenitis et al. do.
        "forecast" buys its :func:`trailing_forecast`. "quantile" is the newsvendor bid: that forecast, plus a
        quantile of its last 28 days' errors at the level ``(short - day-ahead) / (short - long)`` of those
        days' prices. That is 0.9 under the default tariff; under a single imbalance price 0.5 is taken. The
        last two bids use only what is known at noon of the day before.
    tariff
        A :class:`Tariff` per kWh, whose balancing price is the short price and whose long price is zero; or
        :class:`Spot` prices per MWh. The default is the paper's: 0.15 EUR/kWh day-ahead, and 1.5 for
        balancing.
    seed
        Of the groups and of the bootstrap.
    samples
        The number of groups of each size, or as many as the meters can fill at once if that is more. Size 1
        takes each meter once, and the full size has only one group.
    tz
        Days start at midnight of this zone's winter time, all year round. UTC by default.

    Returns
    -------
    DataFrame
        By size, per kWh and in the tariff's currency: the ``price``; its 95% interval from ``low`` to
        ``high``, by resampling both groups and weeks; and the part of the price that is due to
        ``imbalance``, which is what the groups would have saved by bidding exactly their use. Under a single
        imbalance price that can be negative.
    """
    return settle_groups(load, sizes, bid, tariff, seed, samples, tz).table


def settle_groups(
    load: pd.DataFrame,
    sizes: Iterable[int],
    bid: str = "forecast",
    tariff: Tariff | Prices | None = None,
    seed: int = 0,
    samples: int = 100,
    tz: str | None = None,
) -> SettledGroups:
    """The table of :func:`group_prices`, and the price of each single group behind it.

    Parameters
    ----------
    load, sizes, bid, tariff, seed, samples, tz
        As for :func:`group_prices`.
    """
    load = pd.DataFrame(load)
    n_meters = load.shape[1]
    sizes = [whole_number("A group's size", size) for size in sizes]
    if not sizes or max(sizes) > n_meters:
        raise ValueError(
            f"There are {n_meters} meters, so no group can have {max(sizes, default=0)}. "
            f"Give sizes from 1 to {n_meters}."
        )
    meters = _Meters(load, bid, tariff, tz)
    first_day = _first_settled_day(load.index)
    if not meters.use[:, first_day:].any():
        raise ValueError(
            f"Nothing is consumed after the first {first_day} days. Check the period and the sign."
        )

    rows, by_group = {}, {}
    for size in sizes:
        rng = np.random.default_rng([seed, size])
        groups = _random_groups(n_meters, size, samples, rng)
        use, cost, perfect_cost = _weekly_totals(meters, groups, first_day)
        price = cost.sum() / use.sum()
        imbalance = (cost.sum() - perfect_cost.sum()) / use.sum()
        low, high = _bootstrap_price(cost, use, rng)
        # A bootstrap of few or very uneven weeks can miss its own estimate. The interval is then widened.
        rows[size] = [price, min(low, price), max(high, price), imbalance]
        has_use = use.any(axis=1)
        by_group[size] = cost[has_use].sum(axis=1) / use[has_use].sum(axis=1)
    table = pd.DataFrame.from_dict(rows, "index", columns=["price", "low", "high", "imbalance"])
    return SettledGroups(table.rename_axis("size"), by_group)


def group_bid(
    load: pd.DataFrame, bid: str = "forecast", tariff: Tariff | Prices | None = None, tz: str | None = None
) -> pd.Series:
    """The power that all these meters together buy day-ahead, in kW by time.

    It covers the meters that were reporting at the gate, whether or not they have a reading on the day
    itself. So append empty slots to get tomorrow's bid.

    Parameters
    ----------
    load, bid, tariff, tz
        As for :func:`group_prices`.
    """
    meters = _Meters(load, bid, tariff, tz)
    return pd.Series(meters.bid_of_all().ravel()[meters.rows], load.index, name="bid")


def break_even(prices: pd.Series, retail: float) -> float:
    """The size from which groups pay no more than at a retailer, interpolated in the logarithm of size.

    It is the smallest size if that breaks even already, and NaN if the largest does not.

    Parameters
    ----------
    prices
        By size, such as the ``price`` of :func:`group_prices`.
    retail
        The retailer's price, in the same unit.
    """
    prices = prices.sort_index()
    dearer = np.flatnonzero(prices > retail)
    if not len(dearer):
        return float(prices.index[0])
    last = dearer[-1]
    if last == len(prices) - 1:
        return math.nan
    rising = prices.iloc[[last + 1, last]]
    return float(np.exp(np.interp(retail, rising, np.log(rising.index))))


class _Meters:
    """All that is needed to settle any group of the meters, worked out once.

    Attributes
    ----------
    use, expected
        Meter by day by slot, in kW: the load, and its profile or forecast. Both are zero where not counted.
    counted
        Meter by day by slot: whether something was bought for the meter, and there is a reading to settle.
    expected_of_all
        Day by slot, in kW: the profile or forecast of all meters that are bought for, with a reading or not.
        It is NaN where there are none.
    hours, prices
        Day by slot: the length of each slot, and the prices per MWh. They are zero outside the load's times.
    levels
        For the "quantile" bid, each day's level; otherwise None.
    rows
        Where each row of the load lies among the days' slots.
    """

    def __init__(self, load: pd.DataFrame, bid: str, tariff: Tariff | Prices | None, tz: str | None) -> None:
        one_of("bid", bid, BIDS)
        days = bidding.fold_into_days(load, tz)
        wrong = ((days.values < 0) | np.isinf(days.values)).any(axis=(0, 1))
        if wrong.any():
            raise ValueError(
                f"The load of {listed(load.columns[wrong])} is negative or infinite somewhere. "
                "Give consumption only, for example load.clip(lower=0)."
            )
        has_reading = ~np.isnan(days.values)
        is_bought_for = days.fold(reporting(load, tz).to_numpy())
        if bid == "profile":  # the paper's bid is made with hindsight, so it knows who will report
            expected = mean_ignoring_gaps(days.values, 0)
            is_bought_for |= has_reading
        else:
            expected = bidding.forecast_days(days)
            is_bought_for &= ~np.isnan(expected)
        counted = is_bought_for & has_reading
        self.use = _meter_first(np.where(counted, days.values, 0))
        self.expected = _meter_first(np.where(counted, expected, 0))
        self.counted = _meter_first(counted)
        total = np.where(is_bought_for, expected, 0).sum(axis=-1)
        self.expected_of_all = np.where(is_bought_for.any(axis=-1), total, np.nan)
        self.rows = days.rows

        tariff = tariff or TARIFF
        market = tariff.market if isinstance(tariff, Tariff) else tariff
        self.hours = days.fold(slot_hours(load.index))
        # A bid for tomorrow cannot know tomorrow's prices, so they are needed only up to the last reading.
        n_to_come = min(int(load.notna().any(axis=1).to_numpy()[::-1].argmax()), len(load) - 2)
        prices = market.by_slot(load.index[: len(load) - n_to_come])
        self.prices = prices.map(lambda price: days.fold(np.pad(price, (0, n_to_come))))
        self.levels = None
        if bid == "quantile":
            self.levels = bidding.newsvendor_levels(*map(np.asarray, self.prices.all_three))

    def bid_of_all(self) -> NDArray:
        """What all the meters together buy: day by slot, in kW."""
        _, _, errors = self._group(np.arange(len(self.use)))
        return np.nan_to_num(self._bid(self.expected_of_all, errors))

    def daily_totals(self, members: NDArray) -> NDArray:
        """Three rows by day: a group's use in kWh, its cost, and its cost had it bid exactly its use."""
        use, expected, errors = self._group(members)
        bought = np.where(np.isnan(errors), 0, self._bid(expected, errors))
        used_mwh, bought_mwh = use * self.hours / KWH_A_MWH, bought * self.hours / KWH_A_MWH
        cost = settle(bought_mwh, used_mwh, self.prices).total
        perfect_cost = self.prices.day_ahead * used_mwh
        return np.array([use * self.hours, cost, perfect_cost]).sum(axis=-1)

    def _group(self, members: NDArray) -> tuple[NDArray, NDArray, NDArray]:
        """Of the meters at these positions, together: use, expected use, and error (NaN if none counts)."""
        use = self.use[members].sum(axis=0)
        expected = self.expected[members].sum(axis=0)
        return use, expected, np.where(self.counted[members].any(axis=0), use - expected, np.nan)

    def _bid(self, expected: NDArray, errors: NDArray) -> NDArray:
        """The expected use, plus a quantile of the recent errors for the newsvendor bid."""
        if self.levels is None:
            return expected
        return np.maximum(expected + bidding.recent_error_quantile(errors, self.levels), 0)


def _meter_first(values: NDArray) -> NDArray:
    """From day by slot by meter to meter by day by slot. It is copied, so that a group is quick to add up."""
    return np.moveaxis(values, -1, 0).copy()


def _first_settled_day(times: pd.DatetimeIndex) -> int:
    """How many days at the start only inform the bids."""
    n_days = (times[-1] - times[0] + slot_length(times)) // DAY
    if n_days < LEAST_DAYS:
        raise ValueError(
            f"{n_days} days are too few to learn bids from and then settle. Give at least {LEAST_DAYS}."
        )
    return min(_WARM_UP_DAYS, n_days // 3)


def _random_groups(n_meters: int, size: int, samples: int, rng: np.random.Generator) -> NDArray:
    """The members' positions, a row a group. The meters are shuffled and dealt out, as often as it takes."""
    groups_a_deal = n_meters // size
    if size in (1, n_meters):  # one deal gives every possible group
        n_groups = groups_a_deal
    else:
        n_groups = max(whole_number("samples", samples), groups_a_deal)
    n_deals = math.ceil(n_groups / groups_a_deal)
    deals = [rng.permutation(n_meters)[: groups_a_deal * size] for _ in range(n_deals)]
    return np.concatenate(deals).reshape(-1, size)[:n_groups]


def _weekly_totals(meters: _Meters, groups: NDArray, first_day: int) -> NDArray:
    """The three ``daily_totals`` from the first settled day on, each as group by week."""
    daily = np.array([meters.daily_totals(group) for group in groups])  # group by total by day
    settled = daily[..., first_day:]
    week_starts = np.arange(0, settled.shape[-1], 7)
    weekly = np.add.reduceat(settled, week_starts, axis=-1)
    return weekly.swapaxes(0, 1)


def _bootstrap_price(cost: NDArray, use: NDArray, rng: np.random.Generator) -> NDArray:
    """95% interval of total cost over total use. Both are group by week, and both axes are resampled."""
    n_groups, n_weeks = cost.shape
    # Each row says how often one resample, with replacement, has drawn each group or each week.
    group_counts = rng.multinomial(n_groups, np.full(n_groups, 1 / n_groups), _BOOTSTRAP_DRAWS)
    week_counts = rng.multinomial(n_weeks, np.full(n_weeks, 1 / n_weeks), _BOOTSTRAP_DRAWS)
    total_cost = ((group_counts @ cost) * week_counts).sum(axis=1)
    total_use = ((group_counts @ use) * week_counts).sum(axis=1)
    has_use = total_use > 0
    return np.quantile(total_cost[has_use] / total_use[has_use], [0.025, 0.975])
