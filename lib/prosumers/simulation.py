"""From weather and a population to net production."""

import zlib
from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from tqdm import tqdm

from lib.prosumers import devices
from lib.prosumers.devices import TURBINE, Turbine
from lib.prosumers.population import checked, draw
from lib.weather import Weather

NOISE = 0.05  # standard deviation of the share of appliances in use


def simulate(
    population: pd.DataFrame,
    weather: Weather,
    seed: int = 0,
    turbine: Turbine = TURBINE,
    progress: bool = False,
) -> pd.DataFrame:
    """Production less consumption of every prosumer, time by prosumer, in MW to the nearest watt.

    A prosumer's noise depends on the seed and its name alone, so editing one row of the
    population changes no other trace.
    """
    traces = np.empty((len(population), len(weather.wind)))
    rows = _parts(population, weather, seed, turbine)
    for row, parts in tqdm(rows, "Simulating", len(population), disable=not progress, unit="prosumer"):
        traces[row] = (parts["wind"] + parts["solar"] - parts["heating"] - parts["appliances"]).round(6)
    return pd.DataFrame(traces.T, weather.wind.index, population.index, copy=False)


def components(
    population: pd.DataFrame, weather: Weather, seed: int = 0, turbine: Turbine = TURBINE
) -> pd.DataFrame:
    """The population's total wind, solar, heating and appliance power, each positive, in MW."""
    totals: dict[str, NDArray] = {}
    for _, parts in _parts(population, weather, seed, turbine):
        totals = {name: totals.get(name, 0) + power for name, power in parts.items()}
    return pd.DataFrame(totals, weather.wind.index)


def fleet_quantile(weather: Weather, n: int = 200, seed: int = 0) -> float:
    """The 10% quantile of a random fleet's output in MW: the statistic that contracts depend on."""
    return float(simulate(draw(weather.stations, n, seed), weather, seed).sum(axis=1).quantile(0.1))


def _parts(
    population: pd.DataFrame, weather: Weather, seed: int, turbine: Turbine
) -> Iterator[tuple[int, dict[str, NDArray]]]:
    """Each prosumer's row number and four components, working out each station's weather once."""
    population = checked(population, weather.stations)
    times = weather.wind.index.tz_convert("UTC") if weather.wind.index.tz else weather.wind.index
    hours = (times.hour + times.minute / 60).to_numpy()
    # The sun and the habits repeat every year, so they are worked out for one.
    _, once, again = np.unique(24 * times.day_of_year + hours, return_index=True, return_inverse=True)
    year, members = times[once], list(population.itertuples())
    places = weather.stations[["latitude", "longitude"]].to_dict("index")
    for station, rows in population.groupby("station").indices.items():
        wind, cloud, outside = (
            t[station].to_numpy() for t in (weather.wind, weather.cloud, weather.temperature)
        )
        now, before = (devices.clear_sky(t, **places[station])[again] for t in (year, year - devices.LAG))
        per_turbine = devices.wind_power(devices.hub_wind(wind, turbine, (now, before)), turbine)
        light = now * devices.cloud_factor(cloud)
        solar_time = hours[once] + places[station]["longitude"] / 15
        in_use = {kind: devices.usage(solar_time, kind)[again] for kind in devices.USAGE}
        for row in rows:
            one = members[row]
            rng = np.random.default_rng([seed, zlib.crc32(str(one.Index).encode())])
            noise = rng.normal(0, NOISE, len(times))
            parts = {
                "wind": float(one.turbines) * per_turbine,
                "solar": devices.solar_power(light, float(one.solar_mw)),
                "heating": devices.heating_load(outside, float(one.setpoint_c), float(one.heating_mw_per_k)),
                "appliances": devices.appliance_load(in_use[one.kind], float(one.load_mw), noise),
            }
            yield row, parts
