"""The Shapley value: exact for independent errors at any size, sampled for large correlated groups."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import comb, roots_legendre

from lib.aggregator.costs import MOST_ENUMERATED, Premiums

_STEP = 0.35  # in log t; the trapezoid rule's error is exp(-pi**2 / step)
_SMALL_T, _LARGE_T = 1e-8, 40.0  # past these the integrand is a power of t, and its sum geometric


class Shares(np.ndarray):
    """One value a consumer, as an array that also says how sure it is.

    Attributes
    ----------
    exact
        False if the values were sampled.
    error
        The standard error of each value; zero if exact.
    """

    exact: bool
    error: NDArray[np.float64]

    def copy(self, order: Any = "C") -> "Shares":
        """A copy that still says how sure it is."""
        twin = super().copy(order)
        vars(twin).update(vars(self))
        return twin

    def __reduce__(self) -> str | tuple:
        return (
            (as_shares, (np.asarray(self), self.exact, self.error))
            if vars(self)
            else np.asarray(self).__reduce__()
        )

    def __array_wrap__(self, array: NDArray, context: object = None, return_scalar: bool = False) -> NDArray:  # type: ignore[override]
        """Arithmetic gives plain arrays, to which the error no longer applies."""
        return array[()] if return_scalar else np.asarray(array)


def as_shares(values: NDArray, exact: bool, error: NDArray) -> Shares:
    """The values, with how sure they are."""
    shares = values.view(Shares)
    shares.exact, shares.error = exact, error
    return shares


def value(game: Premiums, samples: int, seed: int) -> tuple[NDArray, NDArray | None]:
    """The Shapley value of the premiums, and its standard error if sampled."""
    n, error = len(game), None
    if n == 1:
        return game.alone, None
    if game.correlation is None:
        pooled = _of_square_root(game.deviation**2)
    elif n <= MOST_ENUMERATED:
        return _enumerated(game), None
    else:
        pooled, error = _sampled(game.covariance, samples, seed)
    # Alone, a consumer pays the retailer and not the market: a game with value on singletons only.
    extra = game.alone - game.deviation
    return pooled + extra / n - (extra.sum() - extra) / (n * (n - 1)), error


def _of_square_root(variance: NDArray) -> NDArray:
    """The Shapley value of the game ``sqrt(sum of variances)``.

    ``sqrt(x)`` is the integral over t of ``(1 - exp(-t x)) t**-1.5 / (2 sqrt(pi))``. For each t the
    game is a product over members, so Owen's multilinear extension gives the value as an integral
    over the chance q that each other consumer is present.
    """
    shares, total = np.zeros(len(variance)), variance.sum()
    risky = variance > 1e-30 * total
    if not risky.any():
        return shares
    part, n = variance[risky] / total, int(risky.sum())
    # n / 2 nodes are exact. Far fewer do for large n, where the integrand is close to exp(-q n).
    nodes, weights = roots_legendre(min(n // 2 + 1, 10 + int(3 * math.sqrt(n))))
    present, weights = (nodes + 1) / 2, weights / 2
    times = np.exp(np.arange(math.log(_SMALL_T), math.log(_LARGE_T / part.min()) + _STEP, _STEP))
    integral = (part * math.sqrt(times[0]) + 1 / (n * math.sqrt(times[-1]))) / math.expm1(_STEP / 2)
    for t in times:
        gone = -np.expm1(-t * part)
        counts = present * gone.sum() < 45  # at the other nodes the product is under exp(-45)
        factors = 1 - np.outer(present[counts], gone)
        integral += gone * ((weights[counts] * factors.prod(axis=1)) @ (1 / factors)) / math.sqrt(t)
    shares[risky] = integral * _STEP * math.sqrt(total / math.pi) / 2
    return shares


def _enumerated(game: Premiums) -> NDArray:
    groups, n = game.every_group(), len(game)
    cost, weight = game.of(groups), 1 / (n * comb(n - 1, np.arange(n)))
    sizes, without = groups.sum(axis=1), [np.flatnonzero(~groups[:, i]) for i in range(n)]
    return np.array(
        [weight[sizes[rows]] @ (cost[rows + 2**i] - cost[rows]) for i, rows in enumerate(without)]
    )


def _sampled(covariance: NDArray, samples: int, seed: int) -> tuple[NDArray, NDArray]:
    """Mean and standard error of the marginal deviation, over random orders and their reverses."""
    rng, n = np.random.default_rng(seed), len(covariance)
    own, with_all, draws = covariance.diagonal(), covariance.sum(axis=1), np.zeros((samples, n))
    for draw in draws:
        place = rng.permutation(n)
        before = (covariance * (place < place[:, None])).sum(axis=1)
        order = np.argsort(place)
        for arrivals, shared in ((order, before), (order[::-1], with_all - own - before)):
            deviation = np.sqrt(np.maximum((own + 2 * shared)[arrivals].cumsum(), 0))
            draw[arrivals] += np.diff(deviation, prepend=0) / 2
    return draws.mean(axis=0), draws.std(axis=0, ddof=1) / math.sqrt(samples)
