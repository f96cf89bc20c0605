"""Tomorrow's promises, made at noon today, which correct themselves from their misses."""

import math
import warnings

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lib.coalitions.contracts import slot_hours
from lib.market import day_of, first_day_of_use, reporting
from lib.market.slots import time_of_day
from lib.utils.checks import share, whole_number
from lib.utils.jit import compiled

WARM_UP = 28  # readings at a time of day, before anything is promised for it
_LOWEST_LEVEL = -0.4  # without a floor, a long outage would be paid for over years
_SHRINK_SCALE = 0.1  # each time the level falls this far below zero, promises shrink by a factor e
_LEAST_PROMISE = 0.2  # of the phi quantile: a floor under the promise, before any shrinking
_IDLE_READINGS = 2  # of zero or less in a row, after which a time of day gets no promise
_FULL_DAY_MEMORY = 0.999  # a day: the count of a full day's promises halves in two years, unless renewed
_NO_PERCENTILES = np.empty((0, 0))


class ForecastWarning(UserWarning):
    """A forecast has gaps, in which the offer falls back on history."""


def rolling_offer(
    power: pd.Series,
    phi: float = 0.1,
    tz: str | None = None,
    window: int = 60,
    step: float = 0.05,
    *,
    forecast: pd.DataFrame | pd.Series | None = None,
    seed: int = 0,
) -> pd.Series:
    """The power to promise in each slot of a day, using nothing after noon of the day before.

    Each slot is promised a low quantile of the last ``window`` readings at its time of day. The quantile's
    *level* is one number for all times of day, and starts at ``phi``. Every noon it is corrected from the
    slots that have ended since the last noon::

        level += step * (phi * slots promised - slots missed) / full day

    Here *full day* is the most promised slots that one correction has counted, such as 24 for hourly wind;
    that maximum fades by 0.1% a day until it is reached again. Too many misses thus lower the promises, and
    too few raise them. This is adaptive conformal inference (Gibbs and Candès 2021, arXiv:2106.00170). The
    level is kept between -0.4 and 1. As long as it does not meet those limits, misses average ``phi`` in the
    long run, even if the fleet or the weather drifts.

    Only a slot with a promise can be kept or missed, so the level would stop learning if promises stopped.
    Two rules of ours keep them going: a floor, and shrinking where the level is negative::

        promise = max(quantile(level), 0.2 * quantile(phi), 0) * exp(min(level, 0) / 0.1)

    At a level of zero or less, ``quantile`` is the smallest reading. Lastly, a time of day whose last two
    readings were zero or less is promised nothing. That follows dusk through the autumn, and an outage.
    Nor is anything promised once there has been no reading at all for a week.

    With a ``forecast``, the quantile is taken over the past slots whose forecasts were like this slot's; see
    :func:`lib.coalitions.forecasts.percentiles`. The level is corrected in the same way. Promises then stop
    only after two whole days without output, since the forecast tells a calm from an outage.

    The correction brings the share of misses to ``phi`` on any series, even on pure noise. So that
    share shows no skill. Judge an offer by how much it sells, and by how often it is missed in bad weather.

    Parameters
    ----------
    power
        One coalition's output by time, in slots of a day or less and in any unit. Append empty slots to get
        tomorrow's promises. Times without a zone are taken for UTC. Gaps may be NaN or absent rows, but NaN
        is better: a whole absent day joins two corrections into one, which lengthens the *full day*, and the
        level then reacts more slowly.
    phi
        The share of the promised slots that may fall short, in the long run.
    tz
        The time zone of the days and of noon. UTC by default.
    window
        How many readings of each time of day are kept: at least 28. There is one a day.
    step
        How fast the level reacts, from 0 (never) to 1.
    forecast
        Time by any numbers that were known at the gate for that time, in any units: wind speeds, irradiance,
        a vendor's forecast of the power. Measured weather was not known then, and would overstate what can be
        sold. It must cover the past too, from which the offer learns. Where it has a gap, the offer falls
        back on the one from history, with a :class:`ForecastWarning` that says how often.
    seed
        Of the regression on the forecast.

    Returns
    -------
    Series
        On ``power``'s index and in its unit. It is NaN until a time of day has 28 readings. Zero means that
        nothing is promised, as in a solar plant's nights. Such a slot counts neither as kept nor as missed.
        With a forecast, its ``attrs`` hold the number of "fallback slots" and their "fallback share".
    """
    offers = rolling_offers(power, phi, tz, window, step, forecast=forecast, seed=seed)
    offer = offers["offer"]
    if forecast is not None:
        n_fallbacks = int(offers["fallback"].sum())
        n_slots = n_fallbacks + int(offers["from forecast"].notna().sum())
        offer.attrs = {"fallback slots": n_fallbacks, "fallback share": n_fallbacks / max(n_slots, 1)}
        if n_fallbacks:
            warnings.warn(
                f"The forecast has a gap in {n_fallbacks:,} of {n_slots:,} slots "
                f"({n_fallbacks / n_slots:.1%}). There the offer falls back on history.",
                ForecastWarning,
                stacklevel=2,
            )
    return offer


def rolling_offers(
    power: pd.Series,
    phi: float = 0.1,
    tz: str | None = None,
    window: int = 60,
    step: float = 0.05,
    *,
    forecast: pd.DataFrame | pd.Series | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """The :func:`rolling_offer`, beside the two offers that it is made of.

    Parameters
    ----------
    power, phi, tz, window, step, forecast, seed
        As for :func:`rolling_offer`.

    Returns
    -------
    DataFrame
        On ``power``'s index. The ``offer`` is the one ``from forecast`` where there is one, and else the one
        ``from history``. ``fallback`` marks the slots in which history stands in for a forecast that was
        given. The first four weeks of readings are not marked: they have no offer of either kind.
    """
    values = _readings_of(power)
    phi = share("phi", phi, zero=False, one=False)
    step = share("step", step)
    window = whole_number("window", window, WARM_UP)
    day = day_of(power.index, tz).astype(np.int64)
    usable_from = first_day_of_use(power.index, tz).astype(np.int64)
    is_reporting = reporting(power.to_frame(), tz).to_numpy()[:, 0]
    time = time_of_day(power.index)

    def promises(percentiles: NDArray) -> NDArray:
        return is_reporting * _promise_day_by_day(
            values, percentiles, time, day, usable_from, phi, window, step
        )

    from_history = promises(_NO_PERCENTILES)
    from_forecast = np.full(len(power), np.nan)
    if forecast is not None:
        from lib.coalitions import forecasts  # here, since scikit-learn takes a second to import

        by_slot = forecasts.on_slots(forecast, power.index)
        from_forecast = promises(forecasts.percentiles(power, by_slot, tz, seed))

    lacks_forecast = np.isnan(from_forecast)
    columns = {
        "offer": np.where(lacks_forecast, from_history, from_forecast),
        "from history": from_history,
        "from forecast": from_forecast,
        "fallback": lacks_forecast & ~np.isnan(from_history) & (forecast is not None),
    }
    return pd.DataFrame(columns, power.index)


def _readings_of(power: pd.Series) -> NDArray:
    """The power as floats, if daily promises can be made from it."""
    if not isinstance(power, pd.Series):
        raise ValueError(
            "Give one Series with a DatetimeIndex. For a coalition: traces[members].sum(axis=1)."
        )
    hours = slot_hours(power)
    values = power.to_numpy(float, na_value=np.nan)
    if hours > 25:
        raise ValueError(
            f"Slots last {hours:g} hours, but promises are made daily. Give daily slots or shorter."
        )
    if np.isinf(values).any():
        raise ValueError(f"The power is infinite at {power.index[np.isinf(values)][0]}. Make it NaN, a gap.")
    return values


@compiled
def _promise_day_by_day(
    values: NDArray,
    percentiles: NDArray,
    time_of_day: NDArray,
    day: NDArray,
    usable_from: NDArray,
    phi: float,
    window: int,
    step: float,
) -> NDArray:
    """One pass over the slots. Before a day's first promise, it learns all that the last noon revealed.

    The promises come from each slot's row of ``percentiles``, or without any from the last readings.
    """
    # Each time of day keeps its last readings twice: as they came, and sorted.
    n_times = time_of_day.max() + 1
    as_they_came = np.empty((n_times, window))
    in_order = np.empty((n_times, window))
    n_readings = np.zeros(n_times, np.int64)
    n_idle = np.zeros(n_times, np.int64)  # readings of zero or less in a row

    promises = np.full(len(values), np.nan)
    level = phi
    full_day = 0.0  # the most promised slots that one correction has lately counted
    past = 0  # the first slot whose reading has not been learnt
    for slot in range(len(values)):
        n_promised = n_missed = 0
        while usable_from[past] <= day[slot]:  # stops before this slot, which its own day may not use
            reading, time = values[past], time_of_day[past]
            if not math.isnan(reading):
                _replace_oldest(as_they_came[time], in_order[time], n_readings[time], reading)
                n_readings[time] += 1
                n_idle[time] = 0 if reading > 0 else n_idle[time] + 1
                if promises[past] > 0:
                    n_promised += 1
                    n_missed += reading < promises[past]
            past += 1

        if n_promised:
            # Dividing by a full day's count gives a slot the same weight on a day with few promises.
            full_day = max(n_promised, _FULL_DAY_MEMORY * full_day)
            level += step * (phi * n_promised - n_missed) / full_day
            level = min(max(level, _LOWEST_LEVEL), 1.0)

        time = time_of_day[slot]
        if n_readings[time] < WARM_UP:
            continue
        if len(percentiles):
            if not math.isnan(percentiles[slot, 0]):
                is_out_of_order = n_idle[n_readings > 0].min() >= _IDLE_READINGS
                promises[slot] = 0.0 if is_out_of_order else _promise(percentiles[slot], level, phi)
        elif n_idle[time] >= _IDLE_READINGS:
            promises[slot] = 0.0
        else:
            n_kept = min(n_readings[time], window)
            promises[slot] = _promise(in_order[time, :n_kept], level, phi)
    return promises


@compiled
def _promise(in_order: NDArray, level: float, phi: float) -> float:
    """One slot's promise, from a sorted sample of what its output may be."""
    least = _LEAST_PROMISE * _quantile(in_order, phi)
    promise = max(_quantile(in_order, level), least, 0.0)
    if level < 0:
        promise *= math.exp(level / _SHRINK_SCALE)
    return promise


@compiled
def _quantile(in_order: NDArray, level: float) -> float:
    """The value that a new reading falls below with probability ``level``, interpolated in sorted readings.

    A new reading is under the ``k``-th smallest of ``n`` with probability ``k / (n + 1)``. Outside that range
    of levels, the smallest or the largest reading is given.
    """
    n = len(in_order)
    position = level * (n + 1) - 1
    position = min(max(position, 0.0), n - 1.0)
    below = min(int(position), n - 2)
    lower, upper = in_order[below], in_order[below + 1]
    return lower + (position - below) * (upper - lower)


@compiled
def _replace_oldest(as_they_came: NDArray, in_order: NDArray, n_before: int, reading: float) -> None:
    """Add a reading to a window that has had ``n_before``. Once the window is full, the oldest makes room."""
    window = len(as_they_came)
    oldest = n_before % window
    # The reading takes the first empty place among the sorted ones, or that of the oldest.
    place = n_before if n_before < window else np.searchsorted(in_order, as_they_came[oldest])
    as_they_came[oldest] = reading

    # It then slides down or up to where it belongs.
    n_kept = min(n_before + 1, window)
    while place > 0 and in_order[place - 1] > reading:
        in_order[place] = in_order[place - 1]
        place -= 1
    while place + 1 < n_kept and in_order[place + 1] < reading:
        in_order[place] = in_order[place + 1]
        place += 1
    in_order[place] = reading
