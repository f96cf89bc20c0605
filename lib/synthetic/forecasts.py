"""Synthetic wind forecasts: made from what happened, by adding errors that last for hours."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.stats import weibull_min

from lib.market import slot_length
from lib.market.slots import HOUR
from lib.synthetic.noise import autoregression

_WIND = weibull_min(c=2.5, scale=7.0)  # m/s at the hub; assumed
_ERROR_HOURS = 8.0  # after which an error's correlation has fallen to 1/e; assumed
_SHARED_VARIANCE = 0.3  # the share of an error's variance that all sites have in common; assumed


def wind(power: pd.DataFrame, seed: int = 0, error: float = 1.5) -> pd.DataFrame:
    """A made-up forecast of the wind speed at each farm, in m/s.

    The farm's true wind is read back from its output: the hour that ranks at 30% of its output had the wind
    that ranks at 30% of a Weibull distribution. The forecast is that wind plus an error. It shows how offers
    from a forecast work, and says nothing of how good a real forecast is.

    Parameters
    ----------
    power
        The farms' output, time by farm, in any unit.
    seed
        Of the errors.
    error
        Their standard deviation, in m/s.
    """
    ranks = power.rank() / (power.count() + 1)
    true_wind = pd.DataFrame(_WIND.ppf(ranks), power.index, power.columns)
    forecast = true_wind + error * _errors(power.index, power.shape[1], seed)
    return forecast.clip(lower=0).round(1)


def _errors(times: pd.DatetimeIndex, n_sites: int, seed: int) -> NDArray:
    """Errors of variance one, time by site."""
    memory = np.exp(-slot_length(times) / HOUR / _ERROR_HOURS)
    noise = autoregression(np.random.default_rng(seed), memory, len(times), n_sites + 1)
    shared, own = noise[:, :1], noise[:, 1:]
    return np.sqrt(_SHARED_VARIANCE) * shared + np.sqrt(1 - _SHARED_VARIANCE) * own


def degraded(forecast: pd.DataFrame, error: float = 1.0, seed: int = 0) -> pd.DataFrame:
    """A wind forecast made worse, as if it had been issued earlier: each day has one more error at all sites.

    Parameters
    ----------
    forecast
        Time by site, in m/s.
    error
        The standard deviation of the daily error, in m/s.
    seed
        Of the errors.
    """
    day_numbers, days = pd.factorize(forecast.index.normalize())
    daily = np.random.default_rng(seed).normal(0, error, len(days))
    return forecast.add(daily[day_numbers], axis=0).clip(lower=0)
