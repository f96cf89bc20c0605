"""What EPW and TMY3 files share: a typical year's months come from different years."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from grid_aggregation.readers.dates import midnights
from grid_aggregation.readers.notes import Notes, Remark
from grid_aggregation.readers.records import DAY


def clock_of(dates: pd.DatetimeIndex, seconds: NDArray) -> tuple[NDArray, Notes]:
    """Each row's time in seconds since 1970, with a typical year's months put into one year."""
    year, month, day = (np.asarray(part) for part in (dates.year, dates.month, dates.day))
    clock = midnights(year, month, day) + seconds
    jumps = np.abs(np.diff(clock)) > 300 * DAY
    if not jumps.any():
        return clock, []
    has_leap_day = ((month == 2) & (day == 29) & (seconds > 0)).any()
    label = next(
        int(one)
        for one in range(year[0], year[0] + 9)
        if pd.Timestamp(one, 1, 1).is_leap_year == has_leap_day
    )
    # A last row may be stamped 1 January, 00:00.
    is_past_new_year = np.append(False, np.diff(month) < 0).cumsum()
    first_of_month = midnights(label + is_past_new_year, month, np.ones(len(day)))
    remark = Remark(
        f"This is a typical year, whose months come from different years. They are all put in {label}."
    )
    return first_of_month + DAY * (day - 1) + seconds, [remark]
