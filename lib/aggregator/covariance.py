"""How forecast errors move together, and what that leaves of the gain from pooling."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from sklearn.covariance import ledoit_wolf

_LEAST_SLOTS = 24


@dataclass(frozen=True, eq=False)
class Errors:
    """Each consumer's standard deviation, their correlation, and its weight of shrinkage towards none."""

    sigma: pd.Series
    correlation: pd.DataFrame
    shrinkage: float

    @property
    def inflation(self) -> float:
        """The pool's deviation over what independence predicts."""
        sigma = self.sigma.to_numpy()
        return (
            float(np.sqrt(sigma @ self.correlation.to_numpy() @ sigma / (sigma @ sigma)))
            if sigma.any()
            else 1.0
        )


def estimate_errors(errors: pd.DataFrame) -> Errors:
    """From past errors, time by consumer, with Ledoit and Wolf's shrinkage of the correlation.

    A gap counts as an average error in the correlation, which weakens it and keeps the matrix valid.
    """
    errors = errors.dropna(how="all")
    if len(errors) < _LEAST_SLOTS:
        raise ValueError(
            f"{len(errors)} slots of errors are too short a history. Give at least {_LEAST_SLOTS}."
        )
    sigma = errors.std(ddof=0).fillna(0)
    varying = (sigma > 0).to_numpy()
    correlation, shrinkage = np.eye(len(sigma)), 0.0
    if varying.sum() > 1:
        scores = ((errors - errors.mean()) / sigma).loc[:, varying].fillna(0).to_numpy()
        correlation[np.ix_(varying, varying)], shrinkage = ledoit_wolf(scores, assume_centered=True)
        np.fill_diagonal(correlation, 1)
    return Errors(sigma, pd.DataFrame(correlation, sigma.index, sigma.index), float(shrinkage))


def pooling_gain(estimate: Errors, later: pd.DataFrame, samples: int = 100, seed: int = 0) -> pd.DataFrame:
    """The share of imbalance cost that a random group of each size saves against settling one by one.

    Columns: as ``independent`` errors promise, as ``correlated`` ones predict, and as ``realised``
    on the ``later`` errors.
    """
    sigma, errors = estimate.sigma.to_numpy(), later[estimate.sigma.index].fillna(0).to_numpy().T
    covariance, alone = estimate.correlation.to_numpy() * np.outer(sigma, sigma), np.abs(errors).mean(axis=1)
    rng, left = np.random.default_rng(seed), np.zeros((3, len(sigma)))
    for _ in range(samples):
        order = rng.permutation(len(sigma))
        joint = covariance[np.ix_(order, order)].cumsum(axis=0).cumsum(axis=1).diagonal()
        pooled = [
            np.sqrt((sigma[order] ** 2).cumsum()),
            np.sqrt(joint),
            np.abs(errors[order].cumsum(axis=0)).mean(axis=1),
        ]
        apart = np.cumsum([sigma[order], sigma[order], alone[order]], axis=1)
        left += np.divide(pooled, apart, out=np.ones_like(apart), where=apart > 0) / samples
    sizes = pd.RangeIndex(1, len(sigma) + 1, name="size")
    return pd.DataFrame(1 - left.T, sizes, ["independent", "correlated", "realised"])
