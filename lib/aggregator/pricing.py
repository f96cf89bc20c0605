"""The aggregator and the retailer set prices for consumers who seldom think of switching.

This is the sequential game of section 3 of Coló and Le Cadre. Wherever an array has an axis of two *sides*,
the aggregator comes first and the retailer second.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.interpolate import PchipInterpolator
from scipy.special import expit

from lib.utils.checks import one_of, share, whole_number

TOLERATED_GAIN = 0.001  # from deviating, as a share of a month's profit, in an equilibrium
TOLERATED_DRIFT = 0.02  # of a price or a profit, when the grids are doubled
AGGREGATOR, RETAILER = 0, 1

Value = Callable[[NDArray], NDArray]  # from shares to each side's later profit, in a last axis of two


@dataclass(frozen=True)
class Competition:
    """The rules of the pricing game. The paper gives only ``beta``.

    Attributes
    ----------
    beta
        The switching rate: the share of consumers who reconsider their supplier each month.
    noise
        The logit scale: that of their random preference for one supplier or the other, in EUR/MWh.
    cap
        The highest price allowed, in EUR/MWh.
    start
        The aggregator's share of demand before the first month.
    objective
        What each side maximises: "printed" is its profit as published, and "net" is that less
        the cost of buying the power.
    fineness
        Multiplies the points of the solver's grids of shares and prices.
    """

    beta: float = 0.3
    noise: float = 20.0
    cap: float = 120.0
    start: float = 0.5
    objective: str = "printed"
    fineness: int = 1

    def __post_init__(self) -> None:
        share("beta", self.beta, zero=False)
        share("start", self.start)
        whole_number("fineness", self.fineness)
        one_of("objective", self.objective, ["printed", "net"])
        if not (0 < self.noise < math.inf and 0 < self.cap < math.inf):
            raise ValueError(f"noise is {self.noise} and cap is {self.cap}. Give both as prices above zero.")

    def next_share(self, share: NDArray, undercut: NDArray) -> NDArray:
        """The aggregator's share of demand a month later.

        ``(1 - beta) * share + beta / (1 + exp(-undercut / noise))``: most consumers stay where they are, and
        the others choose by a logit model.

        Parameters
        ----------
        share
            Its share before that month, from 0 to 1.
        undercut
            The retailer's price less the aggregator's in that month, in EUR/MWh.
        """
        choose_aggregator = expit(undercut / self.noise)
        return (1 - self.beta) * share + self.beta * choose_aggregator


@dataclass(frozen=True, eq=False, repr=False)
class Outcome:
    """How the game is played.

    Attributes
    ----------
    rules
        Those under which it was played.
    table
        By month: both prices, the aggregator's ``share``, its ``activity`` (sales) and ``covering`` profit,
        each side's profit as published and net of buying power, and the ``gain``: the most that a
        side could add by another price that month, over its mean monthly profit from then on.
        Prices are in EUR/MWh, and profits in EUR.
    off_path
        The share of all months and market shares at which a side could gain over 0.1%. The
        profit that follows a deviation into those is that of the least-regret prices.
    """

    rules: Competition
    table: pd.DataFrame
    off_path: float

    @property
    def largest_gain(self) -> float:
        """The largest gain from deviating, over the months as played."""
        return float(self.table["gain"].max())

    @property
    def equilibrium(self) -> bool:
        """Whether no side gains over 0.1% by deviating in any month."""
        return self.largest_gain <= TOLERATED_GAIN

    @property
    def status(self) -> str:
        """The result in words: an equilibrium, or that this solver found no pure one."""
        return "equilibrium" if self.equilibrium else "no pure equilibrium"

    def __repr__(self) -> str:
        return f"{self.status} (largest gain {self.largest_gain:.2%})\n{self.table.round(2).to_string()}"


def covering(month: Any, share: NDArray) -> NDArray:
    """The aggregator's covering profit in EUR: its members' imbalance charges, less the charge on their sum.

    The paper gives no formula. If each consumer is a member with probability ``share``, the members' charges
    grow with that share, and the pool's with the standard deviation of its net error::

        max(share * charges - sqrt(share * own + share**2 * (1 - own)) * pooled, 0)

    Parameters
    ----------
    month
        A row of :func:`monthly_accounts`, which is for all the consumers: the sum of their ``charges``, the
        charge on their ``pooled`` error, and the sum of their ``own`` variances over that of the pool.
    share
        The aggregator's share of demand, from 0 to 1.
    """
    # Over the variance of all: a consumer's own variance counts if it is a member, a covariance if both are.
    variance = share * month.own + share**2 * (1 - month.own)
    pool_charge = np.sqrt(np.maximum(variance, 0)) * month.pooled
    return np.maximum(share * month.charges - pool_charge, 0)


def month_profits(month: Any, prices: NDArray, share: NDArray) -> tuple[NDArray, NDArray]:
    """Each side's profit in one month, in EUR: as published, and net of buying the power.

    Parameters
    ----------
    month, share
        As for :func:`covering`. The share is the one that the month's prices lead to.
    prices
        Both sides' prices in EUR/MWh, in a last axis of two. The profits have that axis too.
    """
    sold = month.demand * np.stack([share, 1 - share], axis=-1)
    profit = sold * prices
    profit[..., AGGREGATOR] += covering(month, share)
    return profit, profit - sold * month.cost


def compete(accounts: pd.DataFrame, rules: Competition | None = None) -> Outcome:
    """Solve the pricing game by backward induction on the aggregator's share, then play it forward.

    Each month both sides set a price from zero to the cap, to maximise their profit over all the months left.
    A side earns its price on its share of the demand, and the aggregator earns its covering profit too. Where
    a month has several mutual best responses the cheapest is played, and where it has none, the prices that
    leave least to gain. Those mean nothing, so check ``Outcome.equilibrium`` or use :func:`appraise`.
    :func:`compete_mixed` solves such a game in mixed strategies.

    Parameters
    ----------
    accounts
        A row for each month, from :func:`monthly_accounts`. Only the ``demand`` column, in MWh, is required.
        Without ``cost`` power is free, and without ``charges`` there is no covering profit.
    rules
        ``Competition()`` by default.
    """
    rules = rules or Competition()
    months = months_of(accounts)
    unit = float(accounts["demand"].max()) * rules.noise or 1.0  # of money: the order of a month's profit
    stages, off_path = _solve_backward(months, rules, unit)

    market_share = np.array([rules.start])
    rows = []
    for stage in stages:
        (prices,), _, (gain,) = stage.solve(market_share)
        market_share = rules.next_share(market_share, prices[RETAILER] - prices[AGGREGATOR])
        rows.append(_month_as_played(stage.month, prices, market_share) | {"gain": gain})
    return Outcome(rules, pd.DataFrame(rows, accounts.index), off_path)


def months_of(accounts: pd.DataFrame) -> list[Any]:
    """The rows of the ``accounts`` of :func:`compete`, with zero for each column that is left out."""
    has_demand = "demand" in accounts and not accounts.empty and (accounts["demand"] >= 0).all()
    if not has_demand or accounts.isna().any(axis=None):
        raise ValueError("Give a row for each month, with a demand of zero or more and no missing value.")
    absent = {name: 0.0 for name in ("cost", "charges", "pooled", "own") if name not in accounts}
    return list(accounts.assign(**absent).itertuples())


def _solve_backward(months: list[Any], rules: Competition, unit: float) -> tuple[list["_Stage"], float]:
    """Every month's game, each knowing what follows it; and the share of their states with no equilibrium."""
    shares = np.linspace(0, 1, 20 * rules.fineness + 1)
    later: Value = _nothing_later
    stages: list[_Stage] = []
    unsolved = []
    for months_left, month in enumerate(reversed(months), 1):
        stage = _Stage(rules, month, later, months_left)
        _, profits, gains = stage.solve(shares)
        # Rounded, because months with no equilibrium would magnify the last bits of a float.
        later = PchipInterpolator(shares, (profits / unit).round(5) * unit)
        stages.insert(0, stage)
        unsolved.append(gains > TOLERATED_GAIN)
    return stages, float(np.mean(unsolved))


def _nothing_later(shares: NDArray) -> NDArray:
    return np.zeros((*shares.shape, 2))


def _month_as_played(month: Any, prices: NDArray, market_share: NDArray) -> dict[str, float]:
    """One row of ``Outcome.table``, from both prices and the share that they lead to (an array of one)."""
    (covering_profit,) = covering(month, market_share)
    (profit,), (net,) = month_profits(month, prices, market_share)
    row = {"aggregator price": prices[AGGREGATOR], "retailer price": prices[RETAILER]}
    row["share"] = market_share[0]
    row |= {"activity": profit[AGGREGATOR] - covering_profit, "covering": covering_profit}
    row |= {"aggregator profit": profit[AGGREGATOR], "retailer profit": profit[RETAILER]}
    return row | {"aggregator net": net[AGGREGATOR], "retailer net": net[RETAILER]}


def drift(accounts: pd.DataFrame, outcome: Outcome) -> float:
    """The most that a month's price or profit moves, as a share of itself, when both grids are doubled.

    It is infinite if either run has no pure equilibrium. Quote a game only if it is under 2%.

    Parameters
    ----------
    accounts
        The months on which the game was played.
    outcome
        What :func:`compete` made of them.
    """
    if not outcome.equilibrium:
        return math.inf
    finer = compete(accounts, replace(outcome.rules, fineness=2 * outcome.rules.fineness))
    if not finer.equilibrium:
        return math.inf
    columns = ["aggregator price", "aggregator profit", "retailer price", "retailer profit"]
    before = outcome.table[columns].to_numpy()
    after = finer.table[columns].to_numpy()
    change = abs(after - before) / np.maximum(abs(before), 1e-9)
    return float(change.max())


@dataclass(frozen=True)
class _Stage:
    """One month of the game. ``later`` gives each side's profit after it, by the share that it leaves."""

    rules: Competition
    month: Any
    later: Value
    months_left: int

    @property
    def price_grid(self) -> NDArray:
        """From zero to the cap, with about ten prices to a logit scale, but 61 to 401 at a fineness of 1."""
        steps = int(np.clip(10 * self.rules.cap / self.rules.noise, 61, 401)) - 1
        return np.linspace(0, self.rules.cap, steps * self.rules.fineness + 1)

    def sales_and_other_profit(self, shares: NDArray, undercut: NDArray) -> tuple[NDArray, NDArray]:
        """Each side's MWh, and all its profit but their revenue. Neither needs the price levels."""
        share_after = self.rules.next_share(shares, undercut)
        sold = self.month.demand * np.stack([share_after, 1 - share_after], axis=-1)
        cost_of_power = self.month.cost if self.rules.objective == "net" else 0
        other_profit = self.later(share_after) - sold * cost_of_power
        other_profit[..., AGGREGATOR] += covering(self.month, share_after)
        return sold, other_profit

    def profits(self, shares: NDArray, aggregator_price: NDArray, retailer_price: NDArray) -> NDArray:
        """Each side's profit from this month to the end."""
        sold, other_profit = self.sales_and_other_profit(shares, retailer_price - aggregator_price)
        prices = np.stack(np.broadcast_arrays(aggregator_price, retailer_price), axis=-1)
        return sold * prices + other_profit

    def solve(self, shares: NDArray) -> tuple[NDArray, NDArray, NDArray]:
        """For each share before this month: both prices, both profits, and the larger gain from deviating."""
        grid = self.price_grid
        aggregator, retailer = self._profits_on_grid(shares, grid)
        aggregator_regret = aggregator.max(axis=1, keepdims=True) - aggregator
        retailer_regret = retailer.max(axis=2, keepdims=True) - retailer
        regret = np.maximum(aggregator_regret, retailer_regret)
        aggregator_reply = _best_price(aggregator.swapaxes(1, 2), grid)
        retailer_reply = _best_price(retailer, grid)

        by_share = zip(aggregator_reply, retailer_reply, regret, strict=True)
        candidates = [_candidate_prices(grid, *one_share) for one_share in by_share]
        prices = np.vstack(candidates)
        which_share = np.repeat(np.arange(len(shares)), [len(pairs) for pairs in candidates])
        profits, gains = self._profits_and_gains(shares[which_share], prices)

        # Each share takes its candidate of least gain. Gains within the tolerance tie, and the first wins.
        ranked_gain = np.maximum(gains, TOLERATED_GAIN).round(9)
        order = np.lexsort((ranked_gain, which_share))
        _, first_of_each = np.unique(which_share[order], return_index=True)
        best = order[first_of_each]
        return prices[best], profits[best], gains[best]

    def _profits_on_grid(self, shares: NDArray, grid: NDArray) -> tuple[NDArray, NDArray]:
        """Each side's profit: share by the aggregator's price by the retailer's price.

        There are far fewer gaps between two prices than pairs of prices, so the sales are worked out by gap.
        """
        size = len(grid)
        gaps = np.linspace(-grid[-1], grid[-1], 2 * size - 1)
        sold, other_profit = self.sales_and_other_profit(shares[:, None], gaps)
        # The place in ``gaps`` of the retailer's price (by column) less the aggregator's (by row).
        gap_of_pair = size - 1 + np.arange(size) - np.arange(size)[:, None]

        def profit_of(side: int, own_price: NDArray) -> NDArray:
            revenue = sold[..., side][:, gap_of_pair] * own_price
            return revenue + other_profit[..., side][:, gap_of_pair]

        return profit_of(AGGREGATOR, grid[:, None]), profit_of(RETAILER, grid)

    def _profits_and_gains(self, shares: NDArray, prices: NDArray) -> tuple[NDArray, NDArray]:
        """Both profits at each pair of prices, and the most that a side gains by another price of its own.

        The other prices come from a finer grid. A gain is a share of that side's mean monthly profit.
        """
        aggregator_price, retailer_price = prices.T
        profits = self.profits(shares, aggregator_price, retailer_price)
        others = np.linspace(0, self.rules.cap, 4 * len(self.price_grid))
        if_aggregator_deviates = self.profits(shares[:, None], others, retailer_price[:, None])
        if_retailer_deviates = self.profits(shares[:, None], aggregator_price[:, None], others)
        deviating = [if_aggregator_deviates[..., AGGREGATOR], if_retailer_deviates[..., RETAILER]]
        best_deviation = np.max(deviating, axis=2).T

        monthly_profit = np.maximum(np.abs(profits) / self.months_left, 1e-12)
        gains = np.maximum(best_deviation - profits, 0) / monthly_profit
        return profits, gains.max(axis=1)


def _best_price(profit: NDArray, grid: NDArray) -> NDArray:
    """The price of most profit along the last axis, refined by a parabola through it and its neighbours."""
    top = profit.argmax(axis=-1)
    middle = np.clip(top, 1, len(grid) - 2)

    def profit_at(place: NDArray) -> NDArray:
        return np.take_along_axis(profit, place[..., None], axis=-1)[..., 0]

    left, centre, right = profit_at(middle - 1), profit_at(middle), profit_at(middle + 1)
    curvature = 2 * centre - left - right
    unrefined = (top - middle).astype(float)  # kept where the parabola has no peak
    offset = np.divide(right - left, 2 * curvature, out=unrefined, where=curvature > 0)
    return (middle + np.clip(offset, -1, 1)) * grid[1]


def _candidate_prices(
    grid: NDArray, aggregator_reply: NDArray, retailer_reply: NDArray, regret: NDArray
) -> NDArray:
    """Pairs of prices: where the two best replies cross, cheapest first; then the pair of least regret.

    Each reply is a side's best price against every price on the grid.
    """
    # In an equilibrium, the aggregator's reply to the retailer's reply is the price that it started from.
    miss = np.interp(retailer_reply, grid, aggregator_reply) - grid
    left, right = miss[:-1], miss[1:]
    crosses = np.flatnonzero((left * right <= 0) & (left != right))
    left, right = left[crosses], right[crosses]
    aggregator_price = grid[crosses] + grid[1] * left / (left - right)
    retailer_price = np.interp(aggregator_price, grid, retailer_reply)

    least_regret = np.unravel_index(regret.argmin(), regret.shape)
    crossings = np.column_stack([aggregator_price, retailer_price])
    return np.vstack([crossings, grid[list(least_regret)]])
