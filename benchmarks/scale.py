"""Up to 10,000 prosumers, at 40 a coalition."""

from pathlib import Path

import numpy as np

from benchmarks.coalitions import simulate, weather
from benchmarks.measure import alone, ratio, row, seconds
from lib import coalitions

MARKET = coalitions.Market(size_exponent=0.13)


def largest(data: Path | None) -> None:
    """Simulate and form 10,000, showing progress."""
    coalitions.form(simulate(weather(data), 10_000, 0, progress=True), 250, MARKET, progress=True)


def run(data: Path | None) -> None:
    """Print the rows. The 2,000 are compared with the same prosumers taken 200 at a time."""
    w, found = weather(data), []
    small = seconds(lambda: coalitions.form(simulate(w, 200, 0), 5, MARKET), 2)
    large = seconds(lambda: found.append(coalitions.form(simulate(w, 2000, 0), 50, MARKET)), 1)
    ratio("Simulating and forming 2,000 / 200", large, small, at_most=20)
    traces = simulate(w, 2000, 0)
    apart = sum(
        coalitions.form(traces.iloc[:, part], 5, MARKET).utility for part in np.split(np.arange(2000), 10)
    )
    row("Utility a prosumer, 2,000 / 200", found[0].utility / apart, at_least=1)
    elapsed, peak = alone(largest, data)
    row("Minutes to simulate and form 10,000", elapsed / 60, at_most=10)
    row("Peak GB for that", peak, at_most=6)
