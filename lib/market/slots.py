"""How long a slot lasts. A table's times mark only the start of each slot, so the length is inferred."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

HOUR = pd.Timedelta(hours=1)
DAY = pd.Timedelta(days=1)
_DAY_SECONDS = 86_400
_SHORTEST_STRETCHED = 3  # hours; a shorter slot that seems to last an hour more is followed by a gap
_STEADY_RUN = 12  # equal steps in a row, which are then slots and not gaps
_LONGEST_STEADY_STEP = 6  # hours


def slot_length(times: pd.Index) -> pd.Timedelta:
    """The usual length of a slot: the shortest step between the times. Longer steps are gaps.

    A step that a change of the clocks has shortened or lengthened does not count. So days on a local clock
    are 24 hours long, though one in spring has 23.

    Parameters
    ----------
    times
        The start of each slot, in order.

    Examples
    --------
    >>> slot_length(pd.date_range("2024-03-29", periods=5, tz="Europe/Paris"))
    Timedelta('1 days 00:00:00')
    """
    if not isinstance(times, pd.DatetimeIndex) or len(times) < 2:
        raise ValueError("Energy needs the length of a slot. Give a DatetimeIndex of two times or more.")
    if not (times.is_monotonic_increasing and times.is_unique):
        raise ValueError("The times are out of order or repeated. Use sort_index(), and give each time once.")
    steps = times[1:] - times[:-1]
    shortest = steps.min()
    longer = shortest + HOUR
    if longer < _SHORTEST_STRETCHED * HOUR:
        return shortest
    if not longer % DAY or (steps == longer).sum() > (steps == shortest).sum():
        return longer  # the shortest is the slot in which the clocks go forward
    if shortest % DAY == HOUR:
        return shortest - HOUR  # the only whole step is that in which they go back
    return shortest


def slot_hours(times: pd.Index) -> NDArray[np.float64]:
    """The hours that each slot lasts. Mean kW times these hours is the slot's energy in kWh.

    That is the :func:`slot_length`, except where long slots follow a local clock: a day then has 23, 24 or 25
    hours. Times whose slot length changes part-way are refused, since a longer slot would pass for a gap.

    Parameters
    ----------
    times
        The start of each slot, in order.

    Examples
    --------
    >>> slot_hours(pd.date_range("2024-03-30", periods=3, tz="Europe/Paris"))
    array([24., 23., 24.])
    """
    length = slot_length(times)
    usual = length / HOUR
    steps = ((times[1:] - times[:-1]) / HOUR).to_numpy()
    hours = np.full(len(times), usual)
    if usual >= _SHORTEST_STRETCHED:
        hours = _hours_by_the_calendar(times, length)
        is_one_slot = np.abs(steps - usual) <= 1
        hours[:-1][is_one_slot] = steps[is_one_slot]
    _refuse_a_change_of_length(steps, usual)
    return hours


def slot_ends(times: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """The time at which each slot ends, from the times at which they start."""
    seconds = np.rint(3600 * slot_hours(times)).astype(np.int64)
    return times + seconds.astype("timedelta64[s]")


def time_of_day(times: pd.DatetimeIndex) -> NDArray[np.int64]:
    """The number of each slot within its UTC day, since the sun does not jump when the clocks change.

    Examples
    --------
    >>> time_of_day(pd.date_range("2024-05-13 12:00", periods=3, freq="6h")).tolist()
    [2, 3, 0]
    """
    slots_a_day = max(1, round(DAY / slot_length(times)))
    seconds_into_day = times.as_unit("s").asi8 % _DAY_SECONDS
    return seconds_into_day * slots_a_day // _DAY_SECONDS


def _hours_by_the_calendar(times: pd.DatetimeIndex, length: pd.Timedelta) -> NDArray[np.float64]:
    """Each slot's hours without a look at the next time, which a gap or the end of the table may hide."""
    clock = times.tz_localize(None)
    if length % DAY or not (clock == clock.normalize()).all():
        return np.full(len(times), length / HOUR)
    are_months = length >= 28 * DAY and clock.is_month_start.all()
    ends = clock + (pd.offsets.MonthBegin() if are_months else length)
    summer_time = np.ones(len(times), bool)  # for a midnight that comes twice
    local_ends = ends.tz_localize(times.tz, ambiguous=summer_time, nonexistent="shift_forward")
    return ((local_ends - times) / HOUR).to_numpy(copy=True)


def run_lengths(steps: NDArray) -> NDArray[np.intp]:
    """For each step, how many equal steps there are in the row to which it belongs.

    Examples
    --------
    >>> run_lengths(np.array([1, 1, 1, 4, 1, 1])).tolist()
    [3, 3, 3, 1, 2, 2]
    """
    run_numbers = np.cumsum(np.append(0, steps[1:] != steps[:-1]))
    return np.bincount(run_numbers)[run_numbers]


def _refuse_a_change_of_length(steps: NDArray, usual: float) -> None:
    could_be_a_slot = (steps > usual) & (steps <= _LONGEST_STEADY_STEP)
    if not could_be_a_slot.any():
        return
    other_lengths = steps[could_be_a_slot & (run_lengths(steps) >= _STEADY_RUN)]
    if len(other_lengths):
        raise ValueError(
            f"Slots last {usual:g} hours in one part and {other_lengths[0]:g} in another. "
            f"Bring them to one length, for example with power.resample('{other_lengths[0]:g}h').mean()."
        )
