"""From forecasts and prices to the monthly sums that the pricing game runs on."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lib.market import Prices, prices_at, settle, slot_hours
from lib.market.prices import KWH_A_MWH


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
        Mean kW, time by consumer. The forecast is what is bought day-ahead. That of :func:`forecast` follows
        the paper, and knows twelve hours more than a buyer at the noon gate does.
    day_ahead
        EUR/MWh, a constant or by time. ``market.prices_at`` puts it on the slots.
    short_spread, long_spread
        How far the short price lies above the day-ahead price, and the long price below it, in EUR/MWh.

    Returns
    -------
    DataFrame
        The ``demand`` that members used (MWh), and the day-ahead ``cost`` for each MWh of it; the members'
        ``charges`` and the same charge on the pool's net error, ``pooled`` (EUR); and ``own``, the members'
        own variances over the pool's. ``demand * cost + pooled`` is the pool's cost by the paper's equation
        1. A missing reading counts as its forecast.
    """
    if not min(short_spread, long_spread) >= 0:
        raise ValueError("A spread is negative, so a wrong forecast would earn money. Give zero or more.")
    forecast = forecast.sort_index()
    times = forecast.index
    if not (forecast.columns.isin(actual.columns).all() and times.isin(actual.index).any()):
        raise ValueError(
            "The actual load is not of the forecast's consumers and times. Give the same columns and period."
        )
    mwh_a_kw = slot_hours(times)[:, None] / KWH_A_MWH
    bought = mwh_a_kw * forecast.fillna(0).to_numpy()  # time by consumer
    used = bought + mwh_a_kw * (actual.reindex_like(forecast) - forecast).fillna(0).to_numpy()
    pool_bought = bought.sum(axis=1, keepdims=True)
    pool_used = used.sum(axis=1, keepdims=True)
    price = prices_at(day_ahead, times, "day-ahead")[:, None]
    prices = Prices(price, price + short_spread, price - long_spread)
    pooled_charge = _charge(pool_bought, pool_used, prices)

    slots = pd.DataFrame(index=times)
    slots["demand"] = pool_used
    slots["cost"] = settle(pool_bought, pool_used, prices).total - pooled_charge
    slots["charges"] = _charge(bought, used, prices).sum(axis=1)
    slots["pooled"] = pooled_charge
    slots["own"] = ((used - bought) ** 2).sum(axis=1)
    slots["net"] = (pool_used - pool_bought) ** 2

    months = slots.resample("MS").sum()
    pool_variance = months.pop("net").replace(0, np.nan)
    months["cost"] = (months["cost"] / months["demand"]).fillna(0)
    months["own"] = (months["own"] / pool_variance).fillna(1)
    return months.round(6).rename_axis("month")


def _charge(bought: NDArray, used: NDArray, prices: Prices) -> NDArray:
    """The paper's charge for an error: all that is paid beyond the price of what was both bought and used.

    That comes to ``short`` for a unit of shortfall, and ``day_ahead - long`` for a unit of surplus.
    """
    return settle(bought, used, prices).total - prices.day_ahead * np.minimum(bought, used)
