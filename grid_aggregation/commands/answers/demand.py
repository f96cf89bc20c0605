"""How large a group must be to buy wholesale: the numbers of the ``demand`` command."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lib import demand
from lib.demand.groups import BIDS
from lib.market import Prices

MOST_GROUPS = 0.9  # the share of groups that are to gain, for the safer size
FLEXIBILITIES = (0, 0.1, 0.25, 1)
_BIDS_IN_ADVANCE = ("forecast", "quantile")  # the paper's own bid needs the whole record
_GROUPS_A_SIZE = 50
_DEFAULT_SIZES = 9
_MODEL_SIZES = (100, 316, 1000, 3162, 10_000, 31_623)
_MODEL_DAYS = 1000


@dataclass(frozen=True)
class BreakEven:
    """The sizes from which groups pay no more than at the retailer. NaN is beyond the sizes tried.

    Attributes
    ----------
    size, low, high
        Where the groups' average price meets the retailer's, and where the two ends of its 95% interval do.
    safer_size
        Where nine in ten groups do.
    """

    size: float
    low: float
    high: float
    safer_size: float


@dataclass(frozen=True)
class Losers:
    """How many of the random groups of one size would have paid more than at the retailer."""

    size: int
    n_losing: int
    n_groups: int


@dataclass(frozen=True, eq=False)
class Measured:
    """What random groups of the meters would have paid, per kWh and with fees.

    Attributes
    ----------
    tables
        By bid, as ``demand.group_prices`` gives them.
    best
        Of the bids that can be made in advance, that which is cheapest for the largest group.
    alone
        The price of the same meters under that bid, if each buys for itself.
    retail, break_even, losers
        The retailer's price; by bid, where groups meet it; and the groups that still lose at the best bid's
        break-even size. All are None or empty if the retail price is not known.
    """

    tables: dict[str, pd.DataFrame]
    best: str
    alone: float
    retail: float | None
    break_even: dict[str, BreakEven]
    losers: Losers | None

    @property
    def largest(self) -> pd.Series:
        """The best bid's row for the largest size."""
        return self.tables[self.best].iloc[-1]

    @property
    def saving_over_alone(self) -> float:
        """What the largest group saves on a kWh, against each meter buying wholesale for itself."""
        return self.alone - self.largest["price"]

    @property
    def saving_over_retail(self) -> float | None:
        """What it saves on a kWh against the retailer."""
        return None if self.retail is None else self.retail - self.largest["price"]


def measure(
    load: pd.DataFrame,
    sizes: Sequence[int] | None,
    prices: Prices,
    retail: float | None,
    fees: float,
    seed: int,
    tz: str | None,
) -> Measured:
    """Settle random groups under each bid. ``prices`` are per MWh, and ``retail`` and ``fees`` per kWh."""
    default_sizes = np.geomspace(1, load.shape[1], _DEFAULT_SIZES).round().astype(int).tolist()
    sizes = sorted(set(sizes or default_sizes))

    def settled(bid: str, sizes: Sequence[int]) -> demand.SettledGroups:
        return demand.settle_groups(load, sizes, bid, prices, seed, _GROUPS_A_SIZE, tz).with_fees(fees)

    by_bid = {bid: settled(bid, sizes) for bid in BIDS}
    tables = {bid: groups.table for bid, groups in by_bid.items()}
    best = min(_BIDS_IN_ADVANCE, key=lambda bid: tables[bid]["price"].iloc[-1])
    singles = tables[best] if sizes[0] == 1 else settled(best, [1]).table
    alone = float(singles.loc[1, "price"])
    if retail is None:
        return Measured(tables, best, alone, None, {}, None)

    break_even = {bid: _break_even(groups, retail) for bid, groups in by_bid.items()}
    losers = None
    if not math.isnan(break_even[best].size):
        size = min(rounded_size(break_even[best].size, break_even[best]), sizes[-1])
        paid = settled(best, [size]).by_group[size]
        losers = Losers(size, int((paid > retail).sum()), len(paid))
    return Measured(tables, best, alone, retail, break_even, losers)


def _break_even(groups: demand.SettledGroups, retail: float) -> BreakEven:
    size, low, high = (demand.break_even(groups.table[name], retail) for name in ("price", "low", "high"))
    safer_size = demand.break_even(groups.quantile(MOST_GROUPS), retail)
    # A few large users can lift the average above what nine in ten pay. The safer size is never the smaller.
    return BreakEven(size, low, high, float(np.maximum(safer_size, size)))


def rounded_size(size: float, interval: BreakEven) -> int:
    """A size in whole meters, to no more digits than the break-even size's interval supports.

    Examples
    --------
    >>> rounded_size(103.2, BreakEven(103.2, 50, 200, 150)), rounded_size(21.3, BreakEven(21.3, 17, 28, 40))
    (100, 22)
    """
    half_width = (interval.high - interval.low) / 2
    if math.isnan(half_width):  # the interval reaches beyond the sizes tried
        half_width = size
    unit = 10 ** math.floor(math.log10(max(min(half_width, size), 1)))
    return math.ceil(size - 1e-9) if unit == 1 else unit * round(size / unit)


@dataclass(frozen=True, eq=False)
class Modelled:
    """The paper's process model for the file's average day.

    Attributes
    ----------
    profile, model
        That day, and the model fitted to it.
    tariff, currency
        The model's prices per kWh, with the fees in the wholesale ones.
    viable
        By bid and flexibility, as ``demand.viable_sizes`` gives them. Infinite if no size breaks even.
    prices
        As ``demand.price_table`` gives them, with the fees.
    """

    profile: pd.Series
    model: demand.Model
    tariff: demand.Tariff
    currency: str
    viable: pd.DataFrame
    prices: pd.DataFrame


def model(
    profile: pd.Series, tariff: demand.Tariff, currency: str, fees: float, household_kwh: float, seed: int
) -> Modelled:
    """Fit the model to an average day, and price it. ``fees`` are per kWh used."""
    fitted = demand.decompose(profile)
    bids = ["mean", "quantile"]
    if tariff.retail - fees > tariff.day_ahead:
        net_of_fees = replace(tariff, retail=tariff.retail - fees)
        viable = demand.viable_sizes(
            fitted, FLEXIBILITIES, None, bids, "storage", _MODEL_DAYS, seed, net_of_fees, household_kwh
        ).droplevel("balancing")
    else:
        cases = pd.MultiIndex.from_product([bids, FLEXIBILITIES], names=["bid", "flexibility"])
        viable = pd.DataFrame(math.inf, cases, ["processes", "low", "high", "households"])
    prices = demand.price_table(fitted, _MODEL_SIZES, FLEXIBILITIES, seed=seed, tariff=tariff)
    prices["price"] += fees
    with_fees = replace(tariff, day_ahead=max(tariff.day_ahead + fees, 0), balancing=tariff.balancing + fees)
    return Modelled(profile, fitted, with_fees, currency, viable, prices)
