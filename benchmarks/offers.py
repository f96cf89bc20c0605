"""The speed of rolling offers, and what those from a forecast sell beside a plain quantile regression."""

import time
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingRegressor
from threadpoolctl import threadpool_limits

from benchmarks.measure import ratio, row, seconds
from grid_aggregation.inputs import datasets
from lib import coalitions


def plain_rolling(power: pd.Series, phi: float = 0.1) -> np.ndarray:
    """The bare idea as a NumPy loop over whole days: no gaps, no clock, no nights."""
    days, level = power.to_numpy().reshape(-1, 24), phi
    promises = np.full(days.shape, np.nan)
    for day in range(30, len(days)):
        if day > 31:
            level += 0.05 * (phi - (days[day - 2] < promises[day - 2]).mean())
        recent = np.sort(days[max(day - 61, 0) : day - 1], axis=0)
        promises[day] = recent[int(min(max(level, 0), 0.99) * len(recent))]
    return promises


def boosted(power: pd.Series, forecast: pd.DataFrame, phi: float = 0.1) -> pd.Series:
    """The obvious rival, for whole days of hours: boosted quantile regression, with the same feedback."""
    mean = forecast.mean(axis=1)
    neighbours = [mean.groupby(mean.index.normalize()).shift(hours).fillna(mean) for hours in (-2, -1, 1, 2)]
    features = np.column_stack([forecast, mean, *neighbours, forecast.index.hour])
    output, promises, level = power.to_numpy(), np.full(len(power), np.nan), 0.0
    model = HistGradientBoostingRegressor(loss="quantile", quantile=phi, early_stopping=False)
    for day in range(28, len(power) // 24):
        gate, tomorrow = 24 * day - 12, slice(24 * day, 24 * day + 24)
        if day % 28 == 0:
            known = np.flatnonzero(np.isfinite(output[:gate]))
            model.fit(features[known], output[known])
        last = slice(gate - 24, gate)
        counts = (promises[last] > 0) & np.isfinite(output[last])
        level += 0.05 * (phi - (output[last] < promises[last]))[counts].sum() / 24
        promises[tomorrow] = np.maximum(model.predict(features[tomorrow]), 0) * np.exp(level)
    return pd.Series(promises, power.index)


def against_boosting(data: Path | None) -> None:
    """Both offers for the pool of the ten wind farms, or of synthetic ones."""
    files = datasets.observed(data, {"farms_path", "forecasts_path"}) if data else {}
    farms = datasets.hourly(datasets.farms(files.get("farms_path"))[0])
    forecast, _ = datasets.farm_forecasts(files.get("forecasts_path"), farms)
    power = farms.sum(axis=1, skipna=False)
    methods = {
        "ours": lambda: coalitions.rolling_offer(power, forecast=forecast),
        "boosted": lambda: boosted(power, forecast),
    }
    scores = {}
    for name, method in methods.items():
        started = time.perf_counter()
        with threadpool_limits(1):
            offer = method()
        scores[name] = coalitions.score_offer(power, offer) | {"seconds": time.perf_counter() - started}
        scores[name]["calm"] = coalitions.missed_by_weather(power, offer, forecast.mean(axis=1)).iloc[0]
    ours, rival = scores.values()
    for key, what in {
        "sold": "Share sold",
        "missed": "Share missed",
        "calm": "Share missed in the calmest fifth",
        "seconds": "Seconds",
    }.items():
        row(
            f"{what}, ours / boosted quantile regression",
            ours[key] / rival[key],
            detail=f"{ours[key]:.3g} / {rival[key]:.3g}",
        )


def run(data: Path | None) -> None:
    """Print the rows."""
    times = pd.date_range("1980", periods=24 * 365 * 40, freq="h", tz="UTC")
    long = pd.Series(np.random.default_rng(0).gamma(3, size=len(times)), times)
    short = long[: len(long) // 10]
    ours = seconds(lambda: coalitions.rolling_offer(short), 20)
    ratio(
        "Plain NumPy loop / rolling offer, 4 years of hours", seconds(lambda: plain_rolling(short)), ours, 1
    )
    ratio(
        "Rolling offer, 40 years / 4", seconds(lambda: coalitions.rolling_offer(long), 10), ours, at_most=12
    )
    against_boosting(data)
