"""Repeat a study over seeds or parameters, and say how sure the mean is."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import joblib
import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit


def sweep(function: Callable[[Any], Any], items: Iterable[Any], jobs: int = 2) -> list[Any]:
    """``[function(item) for item in items]``, on ``jobs`` processes."""
    return joblib.Parallel(n_jobs=jobs)(joblib.delayed(function)(item) for item in items)


@dataclass(frozen=True)
class Interval:
    """An estimate with its 95% interval. A format such as ``.2f`` applies to all three numbers."""

    mean: float
    low: float
    high: float

    def __format__(self, spec: str) -> str:
        spec = spec or ".3g"
        return f"{self.mean:{spec}} ({self.low:{spec}} to {self.high:{spec}})"

    def __contains__(self, value: float) -> bool:
        return self.low <= value <= self.high


def interval(values: ArrayLike) -> Interval:
    """The mean of independent values, with Student's 95% interval; unbounded for a single value.

    Examples
    --------
    >>> f"{interval([1, 2, 3]):.2f}"
    '2.00 (-0.48 to 4.48)'
    """
    sample = np.asarray(values, float)
    if len(sample) < 2:
        return Interval(float(sample[0]) if len(sample) else np.nan, -np.inf, np.inf)
    half = stdtrit(len(sample) - 1, 0.975) * sample.std(ddof=1) / np.sqrt(len(sample))
    return Interval(float(sample.mean()), float(sample.mean() - half), float(sample.mean() + half))
