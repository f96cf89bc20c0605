"""What a kWh costs a group that buys day-ahead and pays the balancing price for what it lacks."""

import math
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import astuple, dataclass
from functools import cache, cached_property, lru_cache
from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lib.demand.flexibility import between_days, shift, virtual_storage
from lib.demand.model import Model
from lib.market import Prices, settle
from lib.market.prices import KWH_A_MWH
from lib.utils.checks import one_of, share, whole_number
from lib.utils.progress import bar

MECHANISMS = ("storage", "shifting", "between_days")
BIDS = ("mean", "quantile")
_MOST_REDRAWS = 1000
_PRICING, _TRAINING = 0, 1  # two streams of random days, so that no bid is priced on the days that chose it


@dataclass(frozen=True)
class Tariff:
    """Prices in EUR/kWh, by default those of Methenitis et al.

    Attributes
    ----------
    retail
        Paid to a retailer, for whatever is used.
    day_ahead
        Paid for what is bought the day before, whether it is used or not.
    balancing
        Paid for what is used beyond that.
    loss
        No price, but a share: energy borrowed from tomorrow is bought back ``1 + loss`` times.
    """

    retail: float = 0.22
    day_ahead: float = 0.15
    balancing: float = 1.5
    loss: float = 0.3

    def __post_init__(self) -> None:
        if not all(0 <= value < math.inf for value in astuple(self)):
            raise ValueError(f"{self} has a negative or missing value. Give numbers of zero or more.")
        if not self.balancing > self.day_ahead:
            raise ValueError(
                f"Balancing at {self.balancing} is no dearer than day-ahead at {self.day_ahead}, "
                "so nobody would buy ahead. Raise the balancing price."
            )

    @property
    def market(self) -> Prices:
        """The wholesale prices among these, per MWh. Balancing is the short price; a surplus is wasted."""
        return Prices(KWH_A_MWH * self.day_ahead, short=KWH_A_MWH * self.balancing, long=0.0)


TARIFF = Tariff()


def cost(load: NDArray, bought: NDArray, flexibility: float, mechanism: str, tariff: Tariff) -> NDArray:
    """Each day's cost in EUR, if a slot lasts one hour. Power that is bought and not used is wasted.

    ``day_ahead * energy bought + balancing * shortage``, after storage has netted what it can. Between days,
    a further part of the shortage costs only ``(1 + loss) * day_ahead``, if that is cheaper.

    Parameters
    ----------
    load
        Days by slots, in kW. Any shifting has been done already.
    bought
        The power bought for each slot, in kW.
    flexibility
        The storage's capacity, as a share of the day's consumption. "shifting" has no storage.
    mechanism
        "storage", "shifting" or "between_days".
    tariff
        The prices.
    """
    gap = load - bought
    shortage = np.maximum(gap, 0).sum(axis=1)
    excess = np.maximum(shortage - gap.sum(axis=1), 0)
    capacity = (0 if mechanism == "shifting" else flexibility) * load.sum(axis=1)
    unmet = shortage - virtual_storage(shortage, excess, capacity)
    position = bought.sum() / KWH_A_MWH
    total = settle(position, position + unmet / KWH_A_MWH, tariff.market).total
    if mechanism == "between_days":
        borrowing_price = (1 + tariff.loss) * tariff.day_ahead
        saving = max(tariff.balancing - borrowing_price, 0)
        total -= saving * between_days(shortage, excess, capacity)
    return total


class Group:
    """A number of processes, with their days drawn once and shared by every question asked of them.

    Parameters
    ----------
    model, n, days, seed
        As for :func:`price`.
    """

    def __init__(self, model: Model, n: int, days: int, seed: int) -> None:
        self.model = model
        self.n = whole_number("The number of processes", n)
        self.days = whole_number("days", days)
        self.seed = seed

        @lru_cache(4)
        def unshifted_days(*stream: int) -> NDArray:
            return model.sample(n, days, [seed, *stream])

        self._unshifted_days = unshifted_days

    @cached_property
    def _sorted_training_days(self) -> NDArray:
        """The days that bids are learnt on, with each slot sorted by itself."""
        return np.sort(self._unshifted_days(_TRAINING), axis=0)

    def _load(self, bought: NDArray, flexibility: float, mechanism: str, *stream: int) -> NDArray:
        """The days of one stream, after any shifting: days by slots, in kW."""
        if mechanism == "shifting" and flexibility:
            seed = [self.seed, *stream]
            fixed, moved = shift(self.model, self.n, flexibility, self.days, seed, bought)
            return fixed + moved
        return self._unshifted_days(*stream)

    def bid(self, flexibility: float, mechanism: str, tariff: Tariff) -> tuple[float, NDArray]:
        """The level and the power of :func:`quantile_bid`, learnt on days that :meth:`price` never sees.

        Parameters
        ----------
        flexibility, mechanism, tariff
            As for :func:`price`.
        """

        def quantile(level: float) -> NDArray:
            rank = min(int(level * self.days), self.days - 1)
            return self._sorted_training_days[rank]

        @cache
        def mean_cost(percent: int) -> float:
            bought = quantile(percent / 100)
            load = self._load(bought, flexibility, mechanism, _TRAINING)
            costs = cost(load, bought, flexibility, mechanism, tariff)
            return round(float(costs.mean()), 9)

        def cost_rises_after(percent: int) -> bool:
            return mean_cost(percent + 2) > mean_cost(percent)

        if flexibility:
            level = 2 * bisect_left(range(0, 98, 2), True, key=cost_rises_after) / 100
        else:
            level = 1 - tariff.day_ahead / tariff.balancing
        return level, quantile(level)

    def price(self, flexibility: float, mechanism: str, tariff: Tariff, bid: str) -> NDArray[np.float64]:
        """Each day's cost over its own consumption, in EUR/kWh.

        Parameters
        ----------
        flexibility, mechanism, tariff, bid
            As for :func:`price`.
        """
        share("flexibility", flexibility)
        one_of("mechanism", mechanism, MECHANISMS)
        one_of("bid", bid, BIDS)
        if bid == "mean":
            bought = self.model.expected(self.n)
        else:
            _, bought = self.bid(flexibility, mechanism, tariff)
        prices = np.empty(0)
        for redraw in range(_MOST_REDRAWS):
            load = self._load(bought, flexibility, mechanism, _PRICING, redraw)
            load = load[load.any(axis=1)]  # a day with no consumption has no price
            costs = cost(load, bought, flexibility, mechanism, tariff)
            prices = np.append(prices, costs / load.sum(axis=1))
            if len(prices) >= self.days:
                return prices[: self.days]
        raise ValueError(
            f"{self.n} processes almost never consume anything. Use more, or other distributions."
        )


def price(
    model: Model,
    n: int,
    flexibility: float = 0.0,
    mechanism: str = "storage",
    days: int = 200,
    seed: int = 0,
    tariff: Tariff = TARIFF,
    bid: str = "mean",
) -> NDArray[np.float64]:
    """What a group pays for a kWh on each of some random days: the day's cost over its consumption, in EUR.

    The group buys the same power day-ahead for every day. It pays the balancing price for any shortage that
    its flexibility leaves, and gets nothing for a surplus. A day with no consumption has no price, so
    another day is drawn in its place.

    Parameters
    ----------
    model
        The distributions of a process, from :func:`decompose`.
    n
        The number of processes in a day.
    flexibility
        For "storage" and "between_days", the capacity as a share of the day's consumption. For
        "shifting", the share of the processes that can start at any time.
    mechanism
        "storage" nets shortage against excess within a day. "between_days" also borrows from the next day.
        "shifting" moves processes to where power was bought.
    days
        The number of days.
    seed
        Of those days.
    tariff
        The prices, by default the paper's.
    bid
        Buy the expected load day-ahead ("mean", as the paper does) or the cheapest "quantile".
    """
    return Group(model, n, days, seed).price(flexibility, mechanism, tariff, bid)


def quantile_bid(
    model: Model,
    n: int,
    flexibility: float = 0.0,
    mechanism: str = "storage",
    days: int = 200,
    seed: int = 0,
    tariff: Tariff = TARIFF,
) -> tuple[float, NDArray]:
    """The quantile of the load that is cheapest to buy day-ahead: its level, and its kW in each slot.

    With no flexibility this is the newsvendor bid, at the level ``1 - day_ahead / balancing``. Otherwise the
    level is found by bisection, in steps of 0.02.

    Parameters
    ----------
    model, n, flexibility, mechanism, days, seed, tariff
        As for :func:`price`.
    """
    one_of("mechanism", mechanism, MECHANISMS)
    return Group(model, n, days, seed).bid(share("flexibility", flexibility), mechanism, tariff)


def price_table(
    model: Model,
    sizes: Iterable[int],
    flexibilities: Iterable[float] = (0, 0.1, 0.25, 1),
    mechanisms: Iterable[str] = MECHANISMS,
    days: int = 200,
    seed: int = 0,
    tariff: Tariff = TARIFF,
    bid: str = "mean",
) -> pd.DataFrame:
    """The mean of :func:`price` in many cases. All the cases of one size meet the same days.

    Parameters
    ----------
    sizes
        The numbers of processes to try.
    flexibilities, mechanisms
        The values of ``flexibility`` and ``mechanism`` to try, in every combination.
    model, days, seed, tariff, bid
        As for :func:`price`.

    Returns
    -------
    DataFrame
        By mechanism, flexibility and size: the mean ``price`` and its standard ``error``, in EUR/kWh.
    """
    cases = list(product(mechanisms, flexibilities))
    rows = {}
    for n in bar(list(sizes), "Pricing"):
        group = Group(model, n, whole_number("days", days, 2), seed)
        for mechanism, flexibility in cases:
            prices = group.price(flexibility, mechanism, tariff, bid)
            error = prices.std(ddof=1) / math.sqrt(days)
            rows[mechanism, flexibility, n] = prices.mean(), error
    index = pd.MultiIndex.from_tuples(rows, names=["mechanism", "flexibility", "processes"])
    return pd.DataFrame(rows.values(), index, ["price", "error"]).sort_index()
