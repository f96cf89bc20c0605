"""Tomorrow's promises, made at noon today, which correct themselves from their misses."""

import math

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lib.coalitions.contracts import slot_hours
from lib.market import day_of, first_day_of_use, reporting
from lib.market.gate import local_clock
from lib.utils.checks import share, whole_number
from lib.utils.jit import compiled

WARM_UP = 28  # readings at a time of day, before anything is promised for it
_LOWEST_LEVEL = -0.4  # without a floor, a long outage would be paid for over years
_SHRINK_SCALE = 0.1  # each time the level falls this far below zero, promises shrink by a factor e
_LEAST_PROMISE = 0.2  # of the phi quantile: a floor under the promise, before any shrinking
_IDLE_READINGS = 2  # of zero or less in a row, after which a time of day gets no promise
_FULL_DAY_MEMORY = 0.999  # a day: the count of a full day's promises halves in two years, unless renewed
_DAY_SECONDS = 86_400


def rolling_offer(
    power: pd.Series, phi: float = 0.1, tz: str | None = None, window: int = 60, step: float = 0.05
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

    Returns
    -------
    Series
        On ``power``'s index and in its unit. It is NaN until a time of day has 28 readings. Zero means that
        nothing is promised, as in a solar plant's nights. Such a slot counts neither as kept nor as missed.
    """
    if not isinstance(power, pd.Series):
        raise ValueError(
            "Give one Series with a DatetimeIndex. For a coalition: traces[members].sum(axis=1)."
        )
    hours = slot_hours(power)
    values = power.to_numpy(float, na_value=np.nan)
    phi = share("phi", phi, zero=False, one=False)
    step = share("step", step)
    if hours > 25:
        raise ValueError(
            f"Slots last {hours:g} hours, but promises are made daily. Give daily slots or shorter."
        )
    if np.isinf(values).any():
        raise ValueError(f"The power is infinite at {power.index[np.isinf(values)][0]}. Make it NaN, a gap.")
    window = whole_number("window", window, WARM_UP)
    day = day_of(power.index, tz).astype(np.int64)
    usable_from = first_day_of_use(power.index, tz).astype(np.int64)
    promises = _promise_day_by_day(
        values, _time_of_day(power.index, hours), day, usable_from, phi, window, step
    )
    is_reporting = reporting(power.to_frame(), tz).to_numpy()[:, 0]
    return pd.Series(promises * is_reporting, power.index, name="offer")


def _time_of_day(times: pd.DatetimeIndex, hours: float) -> NDArray:
    """The number of each slot within its UTC day, since the sun does not jump when the clocks change."""
    slots_a_day = max(1, round(24 / hours))
    seconds_into_day = local_clock(times, "UTC").astype(np.int64) % _DAY_SECONDS
    return seconds_into_day * slots_a_day // _DAY_SECONDS


@compiled
def _promise_day_by_day(
    values: NDArray,
    time_of_day: NDArray,
    day: NDArray,
    usable_from: NDArray,
    phi: float,
    window: int,
    step: float,
) -> NDArray:
    """One pass over the slots. Before a day's first promise, it learns all that the last noon revealed."""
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
        if n_idle[time] >= _IDLE_READINGS:
            promises[slot] = 0.0
        else:
            n_kept = min(n_readings[time], window)
            promises[slot] = _promise(in_order[time, :n_kept], level, phi)
    return promises


@compiled
def _promise(in_order: NDArray, level: float, phi: float) -> float:
    """One slot's promise, from the sorted readings at its time of day."""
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
