"""Find the subgroups with most reason to leave, without trying them all."""

import numpy as np
from numpy.typing import NDArray

from lib.aggregator.costs import MOST_ENUMERATED, Premiums

_KEPT = 12
_PAIR_ROWS = 256


def is_exact(game: Premiums) -> bool:
    """Whether :func:`suspects` is sure to include the worst subgroup."""
    return game.correlation is None or len(game) <= MOST_ENUMERATED


def suspects(game: Premiums, paid: NDArray) -> tuple[NDArray[np.bool_], NDArray]:
    """A few proper subgroups of a game of two or more and their excesses, the largest first."""
    n = len(game)
    if game.correlation is not None and is_exact(game):
        groups = game.every_group()[1:-1]
    else:
        found = [[i] for i in _largest(paid - game.alone)]
        if n > 2:
            found += _pairs(game, paid) + _all_but_one(game, paid)
            found += _prefixes(game, paid) if game.correlation is None else _climbed(game, paid, found)
        groups = np.zeros((len(found), n), bool)
        for row, members in zip(groups, found, strict=True):
            row[members] = True
    excess = groups @ paid - game.of(groups)
    best = _largest(excess, 4 * _KEPT)
    return groups[best], excess[best]


def _largest(values: NDArray, count: int = _KEPT) -> NDArray:
    return np.argsort(-values, kind="stable")[:count]


def _pairs(game: Premiums, paid: NDArray) -> list:
    """The best pairs, from each consumer's best partner. Rows go in blocks, to bound the memory."""
    variance, partners, excesses = game.deviation**2, [], []
    for first in range(0, len(game), _PAIR_ROWS):
        rows = np.arange(first, min(first + _PAIR_ROWS, len(game)))
        joint = (
            variance[rows, None] + variance + (0 if game.correlation is None else 2 * game.covariance[rows])
        )
        excess = paid[rows, None] + paid - np.sqrt(np.maximum(joint, 0))
        excess[rows - first, rows] = -np.inf
        partners += list(excess.argmax(axis=1))
        excesses += list(excess.max(axis=1))
    return [[i, partners[i]] for i in _largest(np.array(excesses))]


def _all_but_one(game: Premiums, paid: NDArray) -> list:
    variance = game.deviation**2
    if game.correlation is None:  # added up from both ends, since subtracting a giant leaves only rounding
        rest = np.append(0, variance.cumsum()[:-1]) + np.append(variance[:0:-1].cumsum()[::-1], 0)
    else:
        rest = game.total**2 - 2 * game.covariance.sum(axis=1) + variance
    return [np.delete(np.arange(len(game)), i) for i in _largest(-paid - np.sqrt(np.maximum(rest, 0)))]


def _prefixes(game: Premiums, paid: NDArray) -> list:
    """The best prefixes of the consumers sorted by payment over variance.

    The excess is convex in a group's total payment and variance, so its maximum also maximises
    ``payment - slope * variance`` for some slope. That is a prefix, unless the prefix has fewer
    than two members or all of them; then it is a pair or all but one.
    """
    variance = game.deviation**2
    ratio = np.divide(paid, variance, out=np.where(paid > 0, np.inf, -np.inf), where=variance > 0)
    order = _largest(ratio, len(game))
    excess = paid[order].cumsum() - np.sqrt(variance[order].cumsum())
    return [order[: size + 2] for size in _largest(excess[1:-1])]


def _climbed(game: Premiums, paid: NDArray, starts: list) -> list:
    """Local optima under adding or dropping one consumer: a search, with no guarantee."""
    n, covariance, found = len(game), game.covariance, []
    overpaying = _largest((paid - game.proportional) / np.maximum(game.deviation, 1e-12), n)
    halves = [overpaying[:size] for size in np.unique(np.geomspace(2, n - 1, _KEPT).astype(int))]
    for members in halves + [start for start in starts if len(start) > 1][::3]:
        inside = np.isin(np.arange(n), members)
        with_group = covariance @ inside
        for _ in range(2 * n):
            sign, variance, size = np.where(inside, -1, 1), max(float(with_group @ inside), 0), inside.sum()
            after = np.sqrt(np.maximum(variance + 2 * sign * with_group + covariance.diagonal(), 0))
            gain = np.where((size + sign > 1) & (size + sign < n), sign * paid - after + np.sqrt(variance), 0)
            best = gain.argmax()
            if gain[best] <= 1e-12 * game.total:
                break
            inside[best] ^= True
            with_group += sign[best] * covariance[best]
        found.append(np.flatnonzero(inside))
    return found
