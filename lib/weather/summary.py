"""The statistics by which one weather record is compared with another."""

import numpy as np
import pandas as pd

from lib.weather.record import VARIABLES, Weather

EARTH_RADIUS_KM = 6371.0
_LAGS = (1, 2, 4, 8, 16, 24, 40)  # slots

Summary = dict[str, dict[str, pd.DataFrame]]


def distances(stations: pd.DataFrame) -> pd.DataFrame:
    """Great-circle distance between every two stations, in km."""
    latitude, longitude = np.radians(stations[["latitude", "longitude"]].to_numpy(float).T)
    chord = (
        np.sin((latitude[:, None] - latitude) / 2) ** 2
        + np.outer(np.cos(latitude), np.cos(latitude)) * np.sin((longitude[:, None] - longitude) / 2) ** 2
    )
    return pd.DataFrame(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(chord)), stations.index, stations.index)


def summarise(weather: Weather) -> Summary:
    """For each variable, tables with a column a station: quantiles, cycles, persistence, correlation."""
    summary = {}
    for variable in VARIABLES:
        table = getattr(weather, variable)
        summary[variable] = {
            "quantiles": table.quantile([0.01, 0.1, 0.25, 0.5, 0.75, 0.9, 0.99]),
            "seasons": table.groupby(table.index.month).mean(),
            "daily cycle": table.groupby(table.index.hour).mean(),
            "persistence": pd.DataFrame({3 * lag: table.corrwith(table.shift(lag)) for lag in _LAGS}).T,
            "correlation": table.corr(),
        }
    return summary


def compare(one: Summary, other: Summary) -> pd.DataFrame:
    """Root-mean-square difference of each statistic, over the stations that both records have."""

    def difference(variable: str, statistic: str) -> float:
        gap = one[variable][statistic] - other[variable][statistic]
        if statistic == "correlation":
            gap = gap.mask(np.eye(len(gap), dtype=bool))
        return float(np.sqrt((gap**2).stack().mean()))

    return pd.DataFrame({v: {name: difference(v, name) for name in one[v]} for v in VARIABLES})
