"""What meters can be expected to use tomorrow, from what is known of them at noon today.

Noon is *the gate*: the day-ahead auction closes then, so no later reading can inform a bid.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from lib.market import slot_length
from lib.market.gate import WHOLE_DAY_LAG, local_clock
from lib.market.slots import DAY

_MEMORY = 0.85  # the weight of a reading in the forecast, against that of the next
_METERS_AT_ONCE = 250  # which bounds the memory of the tables in between
_RECENT_DAYS = 28  # over which errors and prices inform the newsvendor bid


@dataclass(frozen=True, eq=False)
class Days:
    """A table of time by meter, folded into days.

    Attributes
    ----------
    values
        Day by slot by meter, with NaN in the gaps.
    rows
        Where each of the table's rows went, counted in slots from the start of the first day.
    weekend
        For each day, whether it is a Saturday or a Sunday.
    """

    values: NDArray[np.float64]
    rows: NDArray[np.intp]
    weekend: NDArray[np.bool_]

    def fold(self, by_row: NDArray) -> NDArray:
        """Other values with a row for each of the table's, folded in the same way. Gaps are zero."""
        n_days, slots_a_day, _ = self.values.shape
        other_axes = by_row.shape[1:]
        folded = np.zeros((n_days * slots_a_day, *other_axes), by_row.dtype)
        folded[self.rows] = by_row
        return folded.reshape(n_days, slots_a_day, *other_axes)


def fold_into_days(load: pd.DataFrame, tz: str | None) -> Days:
    """Cut a table at every midnight of a zone's winter time, so that all days have equally many slots.

    Parameters
    ----------
    load
        Time by meter. Times without a zone are taken for UTC.
    tz
        Days start at midnight of this zone's winter time, all year round. UTC by default.
    """
    step = slot_length(load.index)
    utc = pd.DatetimeIndex(local_clock(load.index, "UTC"))
    clock = utc + _winter_offset(tz or "UTC", utc[0].year)
    if step == DAY:  # local days start an hour off winter time in summer, so each goes by its middle
        clock = (clock + DAY / 2).normalize()
    if DAY % step or ((clock - clock[0]) % step != pd.Timedelta(0)).any() or clock.has_duplicates:
        raise ValueError("The slots do not divide the day evenly. Use load.resample('1h').mean().")
    first_midnight = clock[0].normalize()
    rows = ((clock - first_midnight) // step).to_numpy()
    slots_a_day = DAY // step
    n_days = rows[-1] // slots_a_day + 1
    n_meters = load.shape[1]

    values = np.full((n_days * slots_a_day, n_meters), np.nan)
    values[rows] = load.to_numpy(float, na_value=np.nan)
    weekday = (first_midnight.day_of_week + np.arange(n_days)) % 7  # 0 is Monday
    return Days(values.reshape(n_days, slots_a_day, n_meters), rows, weekend=weekday >= 5)


def _winter_offset(tz: str, year: int) -> pd.Timedelta:
    """How far a zone is ahead of UTC without daylight saving, in either hemisphere."""
    january_and_july = pd.DatetimeIndex([f"{year}-01-15", f"{year}-07-15"])
    return (local_clock(january_and_july, tz) - january_and_july).min()


def trailing_forecast(power: pd.DataFrame, tz: str | None = None) -> pd.DataFrame:
    """Each meter's power, forecast from what is known at noon of the day before.

    It is an exponentially weighted mean of the same slot on earlier days of the same kind (working days, or
    weekends), up to two days before the one forecast. Each reading weighs 0.85 times as much as the next.
    Until a day of its own kind is known, the other kind serves. The first two days have no forecast.

    Parameters
    ----------
    power
        Time by meter, of either sign and in any unit. The result has the same shape and unit.
    tz
        Days start at midnight of this zone's winter time, all year round. UTC by default.
    """
    forecast = np.empty(power.shape, order="F")  # each meter's column lies together, as pandas keeps it
    for first in range(0, power.shape[1], _METERS_AT_ONCE):
        meters = slice(first, first + _METERS_AT_ONCE)
        days = fold_into_days(power.iloc[:, meters], tz)
        by_slot = forecast_days(days).reshape(-1, days.values.shape[-1])
        forecast[:, meters] = by_slot[days.rows]
    return pd.DataFrame(forecast, power.index, power.columns, copy=False)


def forecast_days(days: Days) -> NDArray:
    """The :func:`trailing_forecast` of a folded table: day by slot by meter, NaN where there is none yet."""
    kinds = days.weekend.astype(int)  # 0 for a working day, and 1 for a day of the weekend
    sums = np.zeros((2, *days.values.shape[1:]))  # kind by slot by meter
    weights = np.zeros_like(sums)
    forecast = np.full(days.values.shape, np.nan)
    for day in range(WHOLE_DAY_LAG, len(forecast)):
        # Learn the latest whole day that is known at the gate.
        readings, kind = days.values[day - WHOLE_DAY_LAG], kinds[day - WHOLE_DAY_LAG]
        was_read = ~np.isnan(readings)
        sums[kind] = np.where(was_read, _MEMORY * sums[kind] + readings, sums[kind])
        weights[kind] = np.where(was_read, _MEMORY * weights[kind] + 1, weights[kind])

        # Write the other kind's mean first. The day's own kind replaces it wherever it has a reading.
        own_kind = kinds[day]
        for kind in (1 - own_kind, own_kind):
            np.divide(sums[kind], weights[kind], out=forecast[day], where=weights[kind] > 0)
    return forecast


def newsvendor_levels(day_ahead: NDArray, short: NDArray, long: NDArray) -> NDArray:
    """For each day, the quantile of the load that would lately have been cheapest to buy.

    A kWh too little costs ``short - day_ahead``, and a kWh too much costs ``day_ahead - long``. The two
    balance at the level ``(short - day_ahead) / (short - long)``. Both of those differences are summed over
    the last 28 days that are known at the gate. Under a single imbalance price the denominator is zero, and
    the median is taken instead.

    Parameters
    ----------
    day_ahead, short, long
        The prices of buying ahead, of a shortfall and of a surplus: each day by slot, in any one unit.
    """

    def recent_sum(prices: NDArray) -> pd.Series:
        by_day = pd.Series(prices.sum(axis=1))
        return by_day.rolling(_RECENT_DAYS, min_periods=1).sum().shift(WHOLE_DAY_LAG)

    cost_of_too_little = recent_sum(short - day_ahead)
    spread = recent_sum(short - long)
    levels = cost_of_too_little / spread.where(spread > 1e-9)
    return levels.fillna(0.5).clip(0, 1).round(9).to_numpy()


def recent_error_quantile(errors: NDArray, levels: NDArray) -> NDArray:
    """For each day and slot, a quantile of that slot's errors on the last 28 days known at the gate.

    It is zero while no error is known.

    Parameters
    ----------
    errors
        Use less forecast, day by slot, with NaN where there is none. The result has the same shape and unit.
    levels
        The level of the quantile for each day, from :func:`newsvendor_levels`.
    """
    n_days, slots_a_day = errors.shape
    # With this many empty days in front, the window numbered d ends two days before day d.
    empty_days = np.full((_RECENT_DAYS + WHOLE_DAY_LAG - 1, slots_a_day), np.nan)
    windows = sliding_window_view(np.concatenate([empty_days, errors]), _RECENT_DAYS, axis=0)[:n_days]
    in_order = np.sort(windows, axis=-1)  # day by slot by rank, with NaN last
    n_known = (~np.isnan(in_order)).sum(axis=-1)

    # A new error is under the k-th smallest of n with probability k / (n + 1). Ranks count from 0.
    rank = np.rint(levels[:, None] * (n_known + 1) - 1)
    rank = np.clip(rank, 0, np.maximum(n_known - 1, 0)).astype(int)
    quantile = np.take_along_axis(in_order, rank[..., None], axis=-1)[..., 0]
    return np.nan_to_num(quantile)
