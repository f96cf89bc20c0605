"""Fit the weather generator to a record."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri
from scipy.stats import rankdata

from lib.weather import generator
from lib.weather.generator import MEMORY, Parameters
from lib.weather.record import STEP, VARIABLES, Weather

_LAGS = (0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 40)  # slots
_LEVELS = ndtr(np.linspace(-3.8, 3.8, 77))
_CORRECTIONS = 4
_TRIAL_YEARS = 20


def fit(weather: Weather, seed: int = 0) -> Parameters:
    """Estimate the generator's parameters from at least two years of gapless weather.

    Bending and rounding weaken cycles and correlations on the way from signal to weather. So
    the signal's moments are corrected, a few times, by what a trial run falls short of the
    record's.
    """
    times = weather.wind.index
    if times[-1] - times[0] < pd.Timedelta(days=729):
        raise ValueError("Seasons cannot be told from weather in under two years. Give a longer record.")
    values = np.hstack([getattr(weather, variable).to_numpy() for variable in VARIABLES])
    target = _moments(values, times)
    knots = np.quantile(values, _LEVELS, axis=0)
    trial_times = pd.date_range(times[0], periods=_TRIAL_YEARS * 2922, freq=STEP)
    mean, variance, lagged = _moments(ndtri(rankdata(values, axis=0) / (len(values) + 1)), times)
    for _ in range(_CORRECTIONS + 1):
        parameters = Parameters(weather.stations, mean, variance, _mixing(lagged), knots, knots)
        signal = generator.signals(parameters, trial_times, seed)
        parameters = replace(parameters, signal=np.quantile(signal, _LEVELS, axis=0))
        trial = _moments(generator.bend(parameters, signal), trial_times)
        mean, lagged = mean + target[0] - trial[0], lagged + target[2] - trial[2]
    return parameters


def _moments(values: NDArray, times: pd.DatetimeIndex) -> tuple[NDArray, NDArray, NDArray]:
    """Harmonic mean and variance of the standardised series, and lagged correlations of what is left."""
    scores = (values - values.mean(axis=0)) / values.std(axis=0)
    basis = generator.harmonics(times)
    mean = np.linalg.lstsq(basis, scores)[0]
    anomaly = scores - basis @ mean
    variance = np.linalg.lstsq(basis, anomaly**2)[0]
    anomaly /= generator.spread(basis, variance)
    anomaly /= anomaly.std(axis=0)
    lagged = np.array([anomaly[lag:].T @ anomaly[: len(anomaly) - lag] / len(anomaly) for lag in _LAGS])
    return mean, variance, (lagged + lagged.transpose(0, 2, 1)) / 2


def _mixing(lagged: NDArray) -> NDArray:
    """Split the covariance into the three components, keeping their sum equal to that at lag 0."""
    decay = np.power.outer(MEMORY, _LAGS).T
    parts = [_power(part, 1) for part in np.tensordot(np.linalg.pinv(decay), lagged, axes=1)]
    rescale = _power(lagged[0], 0.5) @ _power(np.sum(parts, axis=0), -0.5)
    return np.array([np.linalg.cholesky(rescale @ part @ rescale.T) for part in parts])


def _power(matrix: NDArray, exponent: float) -> NDArray:
    """A power of the nearest positive definite matrix."""
    eigenvalues, vectors = np.linalg.eigh(matrix)
    return (vectors * np.maximum(eigenvalues, 1e-4) ** exponent) @ vectors.T
