"""Set simulated wind and solar against a country's metered output, and fit the shear to it."""

from dataclasses import astuple

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from lib.prosumers import devices
from lib.prosumers.devices import TURBINE, Stability, Turbine
from lib.weather import Weather

CAPACITY_FACTOR = 0.235  # assumed, since metered output gives no capacity; France's lies from 0.22 to 0.26


def national(weather: Weather, turbine: Turbine = TURBINE) -> pd.DataFrame:
    """Wind and solar output as shares of capacity, with the same turbine and panel at every station."""
    now, before = _skies(weather)
    solar = devices.solar_power(now * devices.cloud_factor(weather.cloud[_placed(weather).index]))
    return pd.DataFrame({"wind": _wind(weather, turbine, now, before), "solar": solar.mean(axis=1)})


def without_growth(power: pd.DataFrame) -> pd.DataFrame:
    """Each value over its calendar year's mean, which takes out most of a fleet's growth."""
    return power / power.groupby(power.index.year).transform("mean")


def cycles(power: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Output over its mean: by "hour" (UTC), by "month", and its 10% "quantile"."""
    shares = without_growth(power)
    return {
        "hour": shares.groupby(shares.index.hour).mean(),
        "month": shares.groupby(shares.index.month).mean(),
        "quantile": shares.quantile([0.1]),
    }


def fit_stability(weather: Weather, metered: pd.Series) -> Stability:
    """The numbers that bring the daily cycle nearest the metered one, at the assumed capacity factor."""
    skies, hours = _skies(weather), weather.wind.index.hour
    wanted = cycles(metered.to_frame())["hour"].iloc[:, 0].loc[hours.unique().sort_values()]

    def gaps(numbers: np.ndarray) -> list[float]:
        wind = _wind(weather, Turbine(stability=Stability(*numbers)), *skies)
        return [*(wind.groupby(hours).mean() / wind.mean() - wanted), 20 * (wind.mean() - CAPACITY_FACTOR)]

    found = least_squares(gaps, astuple(Stability(0.2, 0.2, 0.5)), bounds=(0, 1), diff_step=0.01, xtol=1e-3)
    return Stability(*found.x.round(3).tolist())


def _placed(weather: Weather) -> pd.DataFrame:
    return weather.stations[["latitude", "longitude"]].dropna()


def _skies(weather: Weather) -> list[np.ndarray]:
    """The clear sky's irradiance at each station, in each slot and three hours before."""
    return [
        np.column_stack([devices.clear_sky(times, *place) for place in _placed(weather).to_numpy()])
        for times in (weather.wind.index, weather.wind.index - devices.LAG)
    ]


def _wind(weather: Weather, turbine: Turbine, now: np.ndarray, before: np.ndarray) -> pd.Series:
    hub = devices.hub_wind(weather.wind[_placed(weather).index], turbine, (now, before))
    return pd.Series(devices.wind_power(hub, turbine).mean(axis=1) / turbine.rated_power, weather.wind.index)
