"""Which prosumers should pool, and how much firm power can they promise? After Gensollen et al.

A *trace* is a prosumer's net production by time. A *coalition* is a group of prosumers that sells as one,
like a virtual power plant. Its *contract* is its firm capacity: the power that it can promise and miss in at
most a share ``phi`` of the slots. A *structure* is a set of coalitions that share no member.

Equations, figures and algorithms are numbered as in the paper.
"""

from lib.coalitions.backtests import backtest, by_grouping, holdout, offers, selection_effect, settle
from lib.coalitions.battery import Battery, battery_contract, with_battery
from lib.coalitions.calibration import calibrate_exponent, gaussian_exponent, gaussian_utility, moments
from lib.coalitions.contracts import Market, contract, gain, gaussian_contract
from lib.coalitions.diagnosis import NoValidCoalition
from lib.coalitions.failures import halving_share, resilience
from lib.coalitions.formation import METHODS, form
from lib.coalitions.graphs import Seeds, clique_seeds, cliques, correlation, graph, most_correlated
from lib.coalitions.membership import Choice, Rules, choose, choose_at_gate, choose_through
from lib.coalitions.offering import Offer, TooLittleHistory, offer
from lib.coalitions.pools import by_pool_size, mean_over_pools, missed_by_weather, score_offer
from lib.coalitions.resolution import by_resolution, weekly
from lib.coalitions.rolling import ForecastWarning, rolling_offer, rolling_offers
from lib.coalitions.sampling import by_size, contracts_of, random_structures, triplets
from lib.coalitions.structure import Structure, evaluate
from lib.coalitions.trading import Trading, compare_offers, promises_of, trade

__all__ = [
    "METHODS",
    "Battery",
    "Choice",
    "ForecastWarning",
    "Market",
    "NoValidCoalition",
    "Offer",
    "Rules",
    "Seeds",
    "Structure",
    "TooLittleHistory",
    "Trading",
    "backtest",
    "battery_contract",
    "by_grouping",
    "by_pool_size",
    "by_resolution",
    "by_size",
    "calibrate_exponent",
    "choose",
    "choose_at_gate",
    "choose_through",
    "clique_seeds",
    "cliques",
    "compare_offers",
    "contract",
    "contracts_of",
    "correlation",
    "evaluate",
    "form",
    "gain",
    "gaussian_contract",
    "gaussian_exponent",
    "gaussian_utility",
    "graph",
    "halving_share",
    "holdout",
    "mean_over_pools",
    "missed_by_weather",
    "moments",
    "most_correlated",
    "offer",
    "offers",
    "promises_of",
    "random_structures",
    "resilience",
    "rolling_offer",
    "rolling_offers",
    "score_offer",
    "selection_effect",
    "settle",
    "trade",
    "triplets",
    "weekly",
    "with_battery",
]
