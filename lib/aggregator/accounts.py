"""From forecasts and prices to the monthly sums that the pricing game runs on."""

import numpy as np
import pandas as pd


def monthly_accounts(
    actual: pd.DataFrame,
    forecast: pd.DataFrame,
    day_ahead: pd.Series | float,
    short_spread: float = 20.0,
    long_spread: float = 15.0,
) -> pd.DataFrame:
    """What serving all these consumers would involve, month by month.

    A member pays ``real_time - long`` for a unit of surplus and ``short`` for a unit of shortfall.
    Here the real-time price is the day-ahead price, and the other two lie a spread from it.

    Parameters
    ----------
    actual, forecast
        Mean kW, time by consumer.
    day_ahead
        EUR/MWh, a constant or by time. Gaps of up to two slots take the price before.

    Returns
    -------
    DataFrame
        Forecast ``demand`` (MWh) and its mean day-ahead ``cost`` (EUR/MWh); the members'
        ``charges`` and the same charge on the pool's net error, ``pooled`` (EUR); and
        ``own``, the members' own variances over the pool's.
    """
    if not min(short_spread, long_spread) >= 0:
        raise ValueError("A spread is negative, so a wrong forecast would earn money. Give zero or more.")
    times = forecast.index
    price = (
        day_ahead.reindex(times, method="ffill", limit=2).ffill(limit=2)
        if isinstance(day_ahead, pd.Series)
        else pd.Series(day_ahead, times)
    )
    if price.isna().any():
        raise ValueError(
            f"There is no day-ahead price for {price.isna().idxmax():%Y-%m-%d %H:%M}. Give prices for the "
            "whole period."
        )
    mwh = (times[1:] - times[:-1]).min() / pd.Timedelta(hours=1) / 1000
    error = mwh * (forecast - actual).fillna(0)

    def charge(errors: pd.DataFrame) -> pd.Series:
        return long_spread * errors.clip(lower=0).sum(axis=1) - (price + short_spread) * errors.clip(
            upper=0
        ).sum(axis=1)

    demand, net = mwh * forecast.sum(axis=1), error.sum(axis=1)
    parts = {
        "demand": demand,
        "cost": demand * price,
        "charges": charge(error),
        "pooled": charge(net.to_frame()),
    }
    sums = pd.DataFrame(parts | {"own": (error**2).sum(axis=1), "net": net**2}).resample("MS").sum()
    sums["cost"] = (sums["cost"] / sums["demand"]).fillna(0)
    sums["own"] = (sums["own"] / sums.pop("net").replace(0, np.nan)).fillna(1)
    return sums.round(6).rename_axis("month")
