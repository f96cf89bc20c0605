"""The time zone that a file's offsets from UTC amount to."""

from zoneinfo import available_timezones

import numpy as np
import pandas as pd
from numpy.typing import NDArray

# Many zones share one clock. These are tried first, so that the name found is a familiar one.
_FAMILIAR = (
    *("Europe/Brussels", "Europe/London", "Europe/Helsinki", "Australia/Sydney", "Australia/Adelaide"),
    *("America/New_York", "America/Chicago", "America/Denver", "America/Los_Angeles", "Pacific/Auckland"),
)


def daily_offsets(utc: NDArray, offset: NDArray) -> pd.Series:
    """The offset at one time of each day, by that time. Both are in seconds."""
    _, rows = np.unique(utc // 86400, return_index=True)
    return pd.Series(offset[rows], utc[rows])


def zone_of(offsets: pd.Series) -> str | None:
    """A zone whose clock has these :func:`daily_offsets`, or None if they are all zero.

    If they never change it is a fixed one, such as "UTC-08:00". If they change as in no known zone, it is
    fixed at the largest, whose noon comes first.
    """
    if not offsets.any():
        return None
    if offsets.nunique() > 1:
        offsets = offsets.sort_index()
        # Files differ in which offset they give the slot in which the clocks change. So skip those days.
        is_settled = (offsets == offsets.shift(1).bfill()) & (offsets == offsets.shift(-1).ffill())
        settled = offsets[is_settled] if offsets[is_settled].nunique() > 1 else offsets
        utc = pd.to_datetime(settled.index, unit="s")
        for name in [*_FAMILIAR, *sorted(name for name in available_timezones() if "/" in name)]:
            clock = utc.tz_localize("UTC").tz_convert(name).tz_localize(None)
            if np.array_equal((clock - utc).total_seconds(), settled):
                return name
    hours, minutes = divmod(abs(int(offsets.max())) // 60, 60)
    return f"UTC{'-' if offsets.max() < 0 else '+'}{hours:02}:{minutes:02}"
