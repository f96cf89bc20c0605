"""How large and how flexible must a group be to buy wholesale? After Methenitis et al.

Demand is a sum of independent *processes*, such as one run of a washing machine. Each has a start, a duration
and a rate of power. A group buys its expected load day-ahead, and pays the balancing price for what it lacks.

Equations and figures are numbered as in the paper.
"""

from lib.demand.bidding import trailing_forecast
from lib.demand.decomposition import decompose
from lib.demand.distributions import DURATION, RATE, Distribution
from lib.demand.flexibility import shift
from lib.demand.groups import SettledGroups, Spot, break_even, group_bid, group_prices, settle_groups
from lib.demand.market import MECHANISMS, Tariff, price, price_table, quantile_bid
from lib.demand.model import Model
from lib.demand.viability import ViableSize, viable_size, viable_sizes

__all__ = [
    "DURATION",
    "MECHANISMS",
    "RATE",
    "Distribution",
    "Model",
    "SettledGroups",
    "Spot",
    "Tariff",
    "ViableSize",
    "break_even",
    "decompose",
    "group_bid",
    "group_prices",
    "price",
    "price_table",
    "quantile_bid",
    "settle_groups",
    "shift",
    "trailing_forecast",
    "viable_size",
    "viable_sizes",
]
