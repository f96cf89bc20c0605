"""What a solved pricing game says of the aggregator: its margin, and whether its coalition is stable."""

from collections.abc import Iterable
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from lib.aggregator.costs import Prices
from lib.aggregator.game import Game
from lib.aggregator.mixed import MixedOutcome, compete_mixed
from lib.aggregator.pricing import TOLERATED_DRIFT, Competition, Outcome, compete, drift

SOLVED, UNSETTLED, NONE_FOUND = "equilibrium", "moves with the grid", "no pure equilibrium found"
MIXED = "mixed equilibrium"
GRIDS = ((21, 11), (31, 21), (41, 31))  # the numbers of prices and of shares in a finite game
FIRST_PIVOTS = (0.0, 0.25, 0.75)  # the aggregator's lowest and middle price, and the retailer's middle one


def status(accounts: pd.DataFrame, outcome: Outcome) -> str:
    """Whether a game may be quoted: it needs an equilibrium that doubled grids move by under 2%.

    Parameters
    ----------
    accounts
        The months on which the game was played.
    outcome
        What :func:`compete` made of them.
    """
    if not outcome.equilibrium:
        return NONE_FOUND
    return SOLVED if drift(accounts, outcome) < TOLERATED_DRIFT else UNSETTLED


def appraise(accounts: pd.DataFrame, rules: Competition) -> tuple[dict[str, Any], Outcome | None]:
    """Play one pricing game and sum it up. If it is not solved, there is no outcome and every result is NaN.

    Parameters
    ----------
    accounts
        The months to play, from :func:`monthly_accounts`.
    rules
        The rules of the game.

    Returns
    -------
    tuple
        A summary, and the outcome. The summary has the rules, the ``status``, and four numbers on the
        aggregator: its mean ``price`` in EUR/MWh; the share of months in which it is ``capped``; its ``net``
        profit on a MWh sold, after buying it; and its ``least`` monthly profit as published, in EUR.
    """
    outcome = compete(accounts, rules)
    found = status(accounts, outcome)
    summary = {name: getattr(rules, name) for name in ("objective", "beta", "noise", "cap")}
    summary |= {"status": found, "equilibrium": found == SOLVED}
    if found != SOLVED:
        return summary | dict.fromkeys(["price", "capped", "net", "least"], np.nan), None

    is_capped = outcome.table["aggregator price"] > 0.999 * rules.cap
    return summary | _results(accounts, outcome.table.assign(capped=is_capped)), outcome


def _results(accounts: pd.DataFrame, played: pd.DataFrame) -> dict[str, float]:
    """The four numbers of :func:`appraise`, from the months as they were played."""
    sold = accounts["demand"] * played["share"]
    return {
        "price": played["aggregator price"].mean(),
        "capped": played["capped"].mean(),
        "net": played["aggregator net"].sum() / sold.sum(),
        "least": played["aggregator profit"].min(),
    }


def appraise_any(
    accounts: pd.DataFrame,
    rules: Competition,
    grids: Iterable[tuple[int, int]] = GRIDS,
    first_pivots: Iterable[float] = FIRST_PIVOTS,
) -> tuple[dict[str, Any], Outcome | None]:
    """As :func:`appraise`, but a game with no settled pure equilibrium is solved in mixed strategies.

    Parameters
    ----------
    accounts, rules
        As for :func:`appraise`.
    grids, first_pivots
        For :func:`compete_mixed`: pairs of its ``n_prices`` and ``n_shares``, and its starts. It is run once
        for every combination.

    Returns
    -------
    tuple
        The summary of :func:`appraise`, and the outcome if the equilibrium is pure. For a mixed one the four
        numbers are medians over the runs, and ``equilibrium`` stays false. The summary adds the range of the
        net profit, ``net low`` and ``net high``, and the largest ``regret``. That of a mixed equilibrium is a
        share of the range of payoffs. That of a pure one is its ``largest_gain``.
    """
    summary, outcome = appraise(accounts, rules)
    if outcome is not None:
        exact = {"net low": summary["net"], "net high": summary["net"], "regret": outcome.largest_gain}
        return summary | exact, outcome

    runs = [compete_mixed(accounts, rules, *grid, pivot) for grid, pivot in product(grids, first_pivots)]
    if not runs:
        raise ValueError("There is nothing to run. Give at least one grid and one first pivot.")
    results = pd.DataFrame([_results(accounts, run.table) for run in runs])
    summary |= results.median().to_dict()
    summary |= {"net low": results["net"].min(), "net high": results["net"].max()}
    return summary | {"status": MIXED, "regret": max(run.regret for run in runs)}, None


def variations(
    noises: Iterable[float] = (10, 20, 30), caps: Iterable[float] = (60, 80, 100)
) -> list[Competition]:
    """The paper's two switching rates under both objectives, at each value of the two numbers that it omits.

    Parameters
    ----------
    noises, caps
        The logit scales and the price caps to try, in EUR/MWh; see :class:`Competition`.
    """
    cases = product(("printed", "net"), (0.3, 0.9), noises, caps)
    return [Competition(beta, noise, cap, objective=objective) for objective, beta, noise, cap in cases]


def stability_by_month(
    actual: pd.DataFrame,
    forecast: pd.DataFrame,
    accounts: pd.DataFrame,
    outcome: Outcome | MixedOutcome,
    short_spread: float = 20.0,
    long_spread: float = 15.0,
) -> pd.DataFrame:
    """Would these consumers stay together at each month's equilibrium prices?

    Each month is a :class:`Game` for its average slot, with independent errors as in the paper.

    Parameters
    ----------
    actual, forecast, short_spread, long_spread
        As they were given to :func:`monthly_accounts`.
    accounts
        What it made of them.
    outcome
        The pricing game on those accounts. A mixed equilibrium is tested at its expected prices.

    Returns
    -------
    DataFrame
        By month, the ``cost`` of a MWh to the pool, and whether the ``paper's core`` and the ``usual core``
        hold some split at the retailer's price. Then two tests of the aggregator's own price: whether it
        ``covers the cost``, and whether it is ``no dearer`` than the retailer's.
    """
    sigmas = (forecast - actual.reindex_like(forecast)).resample("MS").std().fillna(0)
    demands = forecast.resample("MS").mean().fillna(0)
    day_ahead = _mean_day_ahead_price(actual, forecast, accounts)
    tolerance = 1e-3 * outcome.rules.cap
    rows = []
    for month, demand in demands.iterrows():
        forward = day_ahead[month]
        own_price, retail = outcome.table.loc[month, ["aggregator price", "retailer price"]]
        prices = Prices(forward, forward + short_spread, forward - long_spread, retail)
        game = Game(demand, sigmas.loc[month], prices)
        cost = game.cost() / demand.sum()
        papers_core = game.papers_core_exists()
        usual_core = papers_core and not game.least_core().slack < 0
        covers_cost = own_price >= cost
        no_dearer = own_price <= retail + tolerance
        rows.append([cost, papers_core, usual_core, covers_cost, no_dearer])
    columns = ["cost", "paper's core", "usual core", "covers the cost", "no dearer"]
    return pd.DataFrame(rows, sigmas.index, columns)


def _mean_day_ahead_price(actual: pd.DataFrame, forecast: pd.DataFrame, accounts: pd.DataFrame) -> pd.Series:
    """By month, in EUR/MWh.

    The accounts' ``cost`` is lower. It prices only the energy that was both bought and used, since shortfalls
    are charged apart, and yet divides by all that was used.
    """
    bought = forecast.sum(axis=1)
    used = bought + (actual.reindex_like(forecast) - forecast).sum(axis=1)
    bought_and_used = used.clip(upper=bought)
    share_priced = bought_and_used.resample("MS").sum() / used.resample("MS").sum()
    return (accounts["cost"] / share_priced).fillna(0)
