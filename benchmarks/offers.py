"""The speed of rolling offers."""

from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import ratio, seconds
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
