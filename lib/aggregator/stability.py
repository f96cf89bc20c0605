"""Splits of the bill that no subgroup would leave, found by adding constraints as they are violated."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog, nnls
from scipy.sparse import csr_array

from lib.aggregator import subgroups
from lib.aggregator.costs import Premiums

TOLERANCE = 1e-10  # of the game's scale
_MOST_ROUNDS = {True: 1000, False: 25}  # by whether the worst subgroup is found exactly


@dataclass(frozen=True)
class Excess:
    """What the subgroup with most reason to leave would save.

    Attributes
    ----------
    excess, members
        Its saving, and its positions. With no saving above zero, the allocation is in the core.
    exact
        If False the subgroup is only the worst *found*, and ``excess`` a lower bound.
    bound
        A proven upper bound on the saving of any subgroup.
    """

    excess: float
    members: list[int]
    exact: bool
    bound: float


@dataclass(frozen=True, eq=False)
class Split:
    """An allocation of the group's cost, and how far every subgroup is from leaving.

    Attributes
    ----------
    slack
        The least that any proper subgroup would lose by leaving; zero or more means stable.
    exact
        If False, not every subgroup could be ruled out, and the true slack may be as low as ``proven``.
    proven
        A proven lower bound on the slack.
    core_is_empty
        Whether it is proven that no allocation at all is stable.
    """

    allocation: NDArray[np.float64]
    slack: float
    exact: bool
    proven: float
    core_is_empty: bool

    @property
    def verdict(self) -> str:
        """In words, what is known of its stability."""
        if self.proven >= 0:
            return "no subgroup gains by leaving"
        if self.slack >= 0:
            return f"no subgroup that gains by leaving was found, and none can gain over {-self.proven:.3g}"
        cause = "no split is stable" if self.core_is_empty else "no stable split was found"
        return f"{cause}; under this one a subgroup gains {-self.slack:.3g} by leaving"


def scale(game: Premiums) -> float:
    """The size of the sums at stake."""
    return max(float(game.deviation.max()), game.total, float(np.abs(game.alone).mean())) or 1.0


def worst(game: Premiums, paid: NDArray) -> Excess:
    """The largest excess over all proper subgroups."""
    if len(game) == 1:
        return Excess(-np.inf, [], True, -np.inf)
    groups, excess = subgroups.suspects(game, paid)
    found, exact = float(excess[0]), subgroups.is_exact(game)
    # A pool costs at least its proportional shares, so it saves at most what it pays above them.
    bound = found if exact else max(found, float(np.maximum(paid - game.proportional, 0).sum()))
    return Excess(found, np.flatnonzero(groups[0]).tolist(), exact, bound)


def nearest(game: Premiums, enough: float) -> tuple[NDArray, float, bool]:
    """The split nearest to the proportional one, of those with the most slack up to ``enough``.

    Each round finds the best slack against the subgroups known so far, takes the nearest split
    that has it, and looks for subgroups that this split serves worse. Also returns the slack that
    no split can exceed, and whether the rounds came to an end.
    """
    n, unit = len(game), scale(game)
    if n == 1:
        return game.proportional, np.inf, True
    paid, slack, rows = game.proportional, enough, np.vstack([np.eye(n, dtype=bool), ~np.eye(n, dtype=bool)])
    for _ in range(_MOST_ROUNDS[subgroups.is_exact(game)]):
        groups, excess = subgroups.suspects(game, paid)
        if excess[0] + slack <= 10 * TOLERANCE * unit:
            return paid, slack, True
        rows = np.unique(np.vstack([rows, groups[excess + slack > 0]]), axis=0)
        room = (game.of(rows) - rows @ game.proportional) / unit
        best = min(_most_slack(rows, room), enough / unit)
        paid = game.proportional + unit * _shortest(rows, room - best + TOLERANCE)
        slack = best * unit
    return paid, slack, False


def _most_slack(rows: NDArray, room: NDArray) -> float:
    """The most slack that transfers adding up to zero can leave in every row."""
    n, complement = rows.shape[1], rows.mean(axis=1, keepdims=True) > 0.5
    # As the transfers add up to zero, a large group's total is minus that of the few outside it.
    matrix = csr_array(np.hstack([rows - complement.astype(float), np.ones((len(rows), 1))]))
    tolerances = {"primal_feasibility_tolerance": TOLERANCE, "dual_feasibility_tolerance": TOLERANCE}
    result = linprog(
        [0] * n + [-1], matrix, room, [[1] * n + [0]], [0], bounds=(None, None), options=tolerances
    )
    if not result.success:
        raise RuntimeError(f"The least core's linear program failed: {result.message}")
    transfers = result.x[:n] - result.x[:n].mean()
    return float((room - rows @ transfers).min())


def _shortest(rows: NDArray, room: NDArray) -> NDArray:
    """The shortest transfers that add up to zero and fit: Lawson and Hanson's least-distance method."""
    centred = rows - rows.mean(axis=1, keepdims=True)
    length = max(-room.min(), TOLERANCE) * np.sqrt(rows.shape[1])  # the method is accurate near length one
    system = -np.vstack([centred.T, room / length])
    target = np.append(np.zeros(rows.shape[1]), 1)
    residual = system @ nnls(system, target, maxiter=50 * len(rows))[0] - target
    transfers = -length * residual[:-1] / residual[-1]
    return transfers - transfers.mean()
