"""How forecast errors move together, and what that leaves of the gain from pooling."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.covariance import ledoit_wolf_shrinkage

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

    With gaps, each pair is measured on the slots that it shares, and negative eigenvalues are cut off.
    """
    errors = pd.DataFrame(errors).dropna(how="all")
    if len(errors) < _LEAST_SLOTS:
        raise ValueError(
            f"{len(errors)} slots of errors are too short a history. Give at least {_LEAST_SLOTS}."
        )
    sigma = errors.std(ddof=0).fillna(0)
    varying = (sigma > 0).to_numpy()
    correlation, shrinkage = np.eye(len(sigma)), 0.0
    if varying.sum() > 1:
        scores = ((errors - errors.mean()) / sigma).loc[:, varying].to_numpy()
        correlation[np.ix_(varying, varying)], shrinkage = _shrunk(scores)
    return Errors(sigma, pd.DataFrame(correlation, sigma.index, sigma.index), float(shrinkage))


def _shrunk(scores: NDArray) -> tuple[NDArray, float]:
    present, filled = (~np.isnan(scores)).astype(float), np.nan_to_num(scores)
    shrinkage = ledoit_wolf_shrinkage(filled / np.sqrt(present.mean(axis=0)), assume_centered=True)
    matrix = (1 - shrinkage) * (filled.T @ filled) / np.maximum(present.T @ present, _LEAST_SLOTS)
    np.fill_diagonal(matrix, 1)
    if not present.all():
        values, vectors = np.linalg.eigh(matrix)
        matrix = vectors * np.maximum(values, 0) @ vectors.T
        matrix /= np.sqrt(np.outer(matrix.diagonal(), matrix.diagonal()))
    return matrix, shrinkage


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
