"""The paper's formulas as printed. They are kept to show where they hold and where not; see the errata."""

import numpy as np
from numpy.typing import NDArray

from lib.aggregator.game import Game


def _marginal_sigma(game: Game) -> NDArray[np.float64]:
    variance = game.sigma**2
    return np.sqrt(variance.sum()) - np.sqrt(np.maximum(variance.sum() - variance, 0))


def proposition_1(game: Game) -> bool:
    """Whether Proposition 1 calls the core non-empty. Its yes is always right; its no is not."""
    p, demand = game.prices, game.expected_demand
    pooled = p.forward * demand.sum() + (p.short - p.long) * np.sqrt((game.sigma**2).sum())
    return bool(len(game) * p.retail * demand.min() >= pooled)


def shapley(game: Game) -> NDArray[np.float64]:
    """The closed Shapley formula, with its second root read as leaving the consumer out."""
    p = game.prices
    return ((p.forward + p.retail) * game.expected_demand + p.risk * _marginal_sigma(game)) / len(game)


def proposition_2(game: Game, mended: bool = False) -> bool:
    """Whether Proposition 2 puts the Shapley value in the core.

    ``mended`` turns its direction and its denominator's sign, so that it follows from :func:`shapley`.
    That is not the Shapley value, so the mended form also errs. Use ``game.in_papers_core(game.shapley())``.
    """
    p = game.prices
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = game.expected_demand / _marginal_sigma(game)
        limit = p.risk / np.float64(p.forward + (1 - len(game)) * p.retail)
    return bool((ratio >= -limit).all() if mended else (ratio <= limit).all())
