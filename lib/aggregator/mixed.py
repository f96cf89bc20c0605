"""The pricing game on grids of prices and shares, where it always has an equilibrium in mixed strategies.

Where consumers seldom switch, either side is tempted to jump to the price cap, and the other then wants to
undercut it. No pair of prices is at rest. But if each side may draw its price at random, some pair of
lotteries is, by Nash's theorem.
"""

import itertools
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lib.aggregator.pricing import AGGREGATOR, RETAILER, Competition, month_profits, months_of
from lib.utils.checks import share, whole_number

TOLERATED_REGRET = 0.001  # of a side's range of payoffs in one month's game
_PERTURBATIONS = (0, 1e-6, 1e-4)  # of the payoffs' range, in the order in which they are tried
_MOST_PIVOTS = 200_000  # after which a run is taken to cycle; some of these games need over 10,000
_DECIMALS = 9  # of the scaled payoffs, so that the last bits of a float choose no pivot


@dataclass(frozen=True, eq=False)
class MixedOutcome:
    """How the game on grids is played, on average.

    Attributes
    ----------
    rules
        Those under which it was played.
    table
        By month, the expected value of: both prices in EUR/MWh; whether the aggregator is ``capped``; its
        ``share`` of the demand; its profit in EUR, as published and net of buying its power; and the
        retailer's profit as published.
    regret
        The most that a side could gain by another price, as a share of its range of payoffs. It is the
        largest over every month and every share on the grid, whether or not the play gets there.
    """

    rules: Competition
    table: pd.DataFrame
    regret: float


def compete_mixed(
    accounts: pd.DataFrame,
    rules: Competition | None = None,
    n_prices: int = 31,
    n_shares: int = 21,
    first_pivot: float = 0.0,
) -> MixedOutcome:
    """Solve a finite version of the pricing game by backward induction, then play it forward.

    Prices lie on an even grid from zero to the cap, and the aggregator's share on one from 0 to 1. A share
    between two points of the grid is a lottery over those two, with the same mean. Each month and share is
    then a game of two players, whose payoffs are that month's profit plus the value of what follows. The
    Lemke-Howson algorithm (Lemke and Howson 1964, as QuantEcon has it) finds one of its equilibria.

    The result moves with the grids, and with the equilibrium that is found. So quote a range, as
    :func:`appraise_any` gives it.

    Parameters
    ----------
    accounts, rules
        As for :func:`compete`.
    n_prices, n_shares
        The points on the two grids.
    first_pivot
        Where the algorithm starts, from 0 to 1: a place in the list of the aggregator's prices followed by
        the retailer's. Different starts may lead to different equilibria.
    """
    rules = rules or Competition()
    months = months_of(accounts)
    prices = np.linspace(0, rules.cap, whole_number("n_prices", n_prices, 2))
    shares = np.linspace(0, 1, whole_number("n_shares", n_shares, 2))
    pivot = round(share("first_pivot", first_pivot) * (2 * len(prices) - 1))

    # The axes of these arrays are the share before the month, the aggregator's price and the retailer's.
    both_prices = np.stack(np.meshgrid(prices, prices, indexing="ij"), axis=-1)
    undercut = prices - prices[:, None]
    share_after = rules.next_share(shares[:, None, None], undercut)
    lotteries = _lottery_over(shares, share_after)

    later = np.zeros((len(shares), 2))  # each side's payoff after this month, by share
    plays: list[NDArray] = []
    regrets = []
    for month in reversed(months):
        profit, net = month_profits(month, both_prices, share_after)
        payoffs = (net if rules.objective == "net" else profit) + lotteries @ later
        strategies = [equilibrium(game, pivot) for game in payoffs]
        regrets += [regret(game, pair) for game, pair in zip(payoffs, strategies, strict=True)]
        play = np.array([np.outer(*pair) for pair in strategies])  # the probability of each pair of prices
        later = (play[..., None] * payoffs).sum(axis=(1, 2))
        plays.insert(0, play)

    rows = []
    share_before = _lottery_over(shares, np.array(rules.start))
    for month, play in zip(months, plays, strict=True):
        probability = share_before[:, None, None] * play
        profit, net = month_profits(month, both_prices, share_after)
        quantities = {
            "aggregator price": prices[:, None],
            "retailer price": prices,
            "capped": prices[:, None] == rules.cap,
            "share": share_after,
            "aggregator profit": profit[..., AGGREGATOR],
            "aggregator net": net[..., AGGREGATOR],
            "retailer profit": profit[..., RETAILER],
        }
        rows.append({name: (probability * values).sum() for name, values in quantities.items()})
        share_before = np.tensordot(probability, lotteries, 3)
    return MixedOutcome(rules, pd.DataFrame(rows, accounts.index), max(regrets))


def _lottery_over(grid: NDArray, values: NDArray) -> NDArray:
    """For each value, in a new last axis, the probabilities of the points of an even grid on either side."""
    distance = np.abs(values[..., None] - grid) / grid[1]
    return np.maximum(1 - distance, 0)


def equilibrium(payoffs: NDArray, first_pivot: int = 0) -> tuple[NDArray, NDArray]:
    """Each player's probabilities in one Nash equilibrium of a game of two players.

    Lemke-Howson can cycle or stop short where payoffs tie. So its answer counts only if its :func:`regret` on
    the true payoffs is within the tolerance. Otherwise the payoffs are perturbed a little, and at last
    the next pivot is tried.

    Parameters
    ----------
    payoffs
        The first player's action by the second's, with both players' payoffs in a last axis of two.
    first_pivot
        The action at which the algorithm starts: the first player's are numbered first.

    Examples
    --------
    >>> pennies = np.array([[[1, -1], [-1, 1]], [[-1, 1], [1, -1]]])
    >>> equilibrium(pennies)
    (array([0.5, 0.5]), array([0.5, 0.5]))
    """
    from quantecon.game_theory import NormalFormGame, lemke_howson  # here, since it takes seconds to import

    scaled = _from_0_to_1(payoffs).round(_DECIMALS)
    n_actions = sum(payoffs.shape[:2])
    rng = np.random.default_rng(0)
    for offset, size in itertools.product(range(n_actions), _PERTURBATIONS):
        game = NormalFormGame(scaled + size * rng.random(scaled.shape))
        found, run = lemke_howson(game, (first_pivot + offset) % n_actions, _MOST_PIVOTS, full_output=True)
        if run.converged and all(map(_is_lottery, found)) and regret(payoffs, found) < TOLERATED_REGRET:
            return found
    raise RuntimeError("Lemke-Howson found no equilibrium from any start. Try another number of prices.")


def _is_lottery(probabilities: NDArray) -> bool:
    return bool(probabilities.min() > -1e-9 and abs(probabilities.sum() - 1) < 1e-9)


def _from_0_to_1(payoffs: NDArray) -> NDArray:
    """Each player's payoffs, as shares of their range. That changes no equilibrium."""
    spread = np.ptp(payoffs, axis=(0, 1))
    return (payoffs - payoffs.min(axis=(0, 1))) / np.where(spread > 0, spread, 1)


def regret(payoffs: NDArray, strategies: tuple[NDArray, NDArray]) -> float:
    """The most that either player gains by its best reply, as a share of its range of payoffs.

    It is zero in a Nash equilibrium.

    Parameters
    ----------
    payoffs
        As for :func:`equilibrium`.
    strategies
        Each player's probabilities.
    """
    scaled = _from_0_to_1(payoffs)
    first, second = strategies
    by_first_action = scaled[..., AGGREGATOR] @ second
    by_second_action = first @ scaled[..., RETAILER]
    first_gain = by_first_action.max() - first @ by_first_action
    second_gain = by_second_action.max() - second @ by_second_action
    return float(max(first_gain, second_gain, 0))
