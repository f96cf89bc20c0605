"""What a solved pricing game says of the aggregator: its margin, and whether its coalition is stable."""

from collections.abc import Iterable
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from lib.aggregator.costs import Prices
from lib.aggregator.game import Game
from lib.aggregator.pricing import TOLERATED_DRIFT, Competition, Outcome, compete, drift

SOLVED, UNSETTLED, NONE_FOUND = "equilibrium", "moves with the grid", "no pure equilibrium found"


def status(accounts: pd.DataFrame, outcome: Outcome) -> str:
    """Whether a game may be quoted: it needs an equilibrium that doubled grids move by under 2%."""
    if not outcome.equilibrium:
        return NONE_FOUND
    return SOLVED if drift(accounts, outcome) < TOLERATED_DRIFT else UNSETTLED


def appraise(accounts: pd.DataFrame, rules: Competition) -> tuple[dict[str, Any], Outcome | None]:
    """Play one game and sum it up. If it is not solved, there is no outcome and every number is NaN.

    ``net`` is the aggregator's profit on a MWh sold, after buying it. ``least`` is its lowest monthly
    profit as printed, and ``capped`` the share of months in which it charges the cap.
    """
    outcome = compete(accounts, rules)
    table, found = outcome.table, status(accounts, outcome)
    numbers = {
        "price": table["aggregator price"].mean(),
        "capped": (table["aggregator price"] > 0.999 * rules.cap).mean(),
        "net": table["aggregator net"].sum() / (accounts["demand"] * table["share"]).sum(),
        "least": table["aggregator profit"].min(),
    }
    head = {"objective": rules.objective, "beta": rules.beta, "noise": rules.noise, "cap": rules.cap}
    row = head | {"status": found, "equilibrium": found == SOLVED}
    return (row | numbers, outcome) if found == SOLVED else (row | dict.fromkeys(numbers, np.nan), None)


def variations(
    noises: Iterable[float] = (10, 20, 30), caps: Iterable[float] = (60, 80, 100)
) -> list[Competition]:
    """The paper's two inertias under both objectives, at each value of the two numbers that it omits."""
    cases = product(("printed", "net"), (0.3, 0.9), noises, caps)
    return [Competition(beta, noise, cap, objective=objective) for objective, beta, noise, cap in cases]


def stability_by_month(
    actual: pd.DataFrame,
    forecast: pd.DataFrame,
    accounts: pd.DataFrame,
    outcome: Outcome,
    short_spread: float = 20.0,
    long_spread: float = 15.0,
) -> pd.DataFrame:
    """Would these consumers stay together at each month's equilibrium prices?

    Each month is a :class:`Game` for its average slot, with independent errors as in the paper.

    Returns
    -------
    DataFrame
        By month, the ``cost`` of a MWh to the pool, and whether the ``paper's core`` and the ``usual core``
        hold some split at the retailer's price. Then two tests of the aggregator's own price: whether it
        ``covers the cost``, and whether it is ``no dearer`` than the retailer's.
    """
    rows, errors = [], (forecast - actual.reindex_like(forecast)).resample("MS").std().fillna(0)
    for month, demand in forecast.resample("MS").mean().fillna(0).iterrows():
        forward, (own, retail) = accounts.loc[month, "cost"], outcome.table.loc[month].iloc[:2]
        game = Game(
            demand, errors.loc[month], Prices(forward, forward + short_spread, forward - long_spread, retail)
        )
        cost, exists = game.cost() / demand.sum(), game.papers_core_exists()
        usual = exists and not game.least_core().slack < 0
        rows.append([cost, exists, usual, own >= cost, own <= retail + 1e-3 * outcome.rules.cap])
    return pd.DataFrame(
        rows, errors.index, ["cost", "paper's core", "usual core", "covers the cost", "no dearer"]
    )
