"""Day-ahead prices."""

from pathlib import Path

import pandas as pd


def read_prices(path: str | Path, tz: str | None = None) -> pd.Series:
    """Prices in EUR/MWh by time."""
    prices = pd.read_csv(path, index_col=0, parse_dates=True).iloc[:, 0]
    prices = prices.tz_localize(tz or "UTC", ambiguous=[True] * len(prices), nonexistent="NaT")
    return prices[prices.index.notna()].tz_convert("UTC")
