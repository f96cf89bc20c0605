"""Time zones: those that a text names, and the one that a file's offsets from UTC amount to."""

import re
from calendar import SUNDAY
from dataclasses import replace
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from grid_aggregation.readers.records import DAY, HOUR, MINUTE, Stamps, as_index

# Many zones share one clock. These are tried first, so that the name found is a familiar one.
FAMILIAR = (
    *("Europe/Brussels", "Europe/London", "Europe/Helsinki", "Australia/Sydney", "Australia/Adelaide"),
    *("America/New_York", "America/Chicago", "America/Denver", "America/Los_Angeles", "Pacific/Auckland"),
)
_BY_ABBREVIATION = {
    "Europe/Brussels": ("CET|MEZ", "CEST|MESZ"),
    "Europe/Helsinki": ("EET", "EEST"),
    "Europe/Lisbon": ("WET", "WEST"),
    "Europe/London": ("GMT", "BST"),
}
ZONE_NAME = r"\b(?:Africa|America|Asia|Atlantic|Australia|Europe|Pacific)/[\w/-]+"
_FIXED_OFFSET = r"(?<![a-z])(?:utc|gmt)\s?(?:([-+])(\d\d?):?(\d\d)?)?(?![a-z])"


def with_zone_in(text: str, stamps: Stamps) -> Stamps | None:
    """The stamps in the zone that a header or a title names, or None if it names none."""
    if name := re.search(ZONE_NAME, text, re.IGNORECASE):
        return replace(stamps, zone=name[0].title())
    for zone, (winter, summer) in _BY_ABBREVIATION.items():
        if re.search(rf"(?:{winter})\W+(?:{summer})", text, re.IGNORECASE):
            return replace(stamps, zone=zone)
    if fixed := re.search(_FIXED_OFFSET, text, re.IGNORECASE):
        sign, hours, minutes = fixed.groups()
        ahead = HOUR * int(hours or 0) + MINUTE * int(minutes or 0)
        return with_offset(-ahead if sign == "-" else ahead, stamps)
    for zone, (winter, summer) in _BY_ABBREVIATION.items():
        if re.search(rf"(?<![A-Za-z])(?:{winter}|{summer})(?![A-Za-z])", text):
            return replace(stamps, zone=zone, zone_is_loose=True)
    return None


def with_offset(offset: float | NDArray, stamps: Stamps) -> Stamps:
    """The stamps, with this offset from UTC where they have none of their own."""
    return replace(stamps, offset=np.where(np.isnan(stamps.offset), offset, stamps.offset))


def is_autumn_night(clock: NDArray) -> NDArray[np.bool_]:
    """Which of these clock times, in seconds, fall early on a Sunday on which clocks go back somewhere."""
    times = as_index(clock)
    in_europe = (times.month == 10) & (times.day >= 25)
    elsewhere = times.month.isin([4, 11]) & (times.day <= 7)
    return (in_europe | elsewhere) & (times.day_of_week == SUNDAY) & (times.hour <= 3)


def offsets_at_midnight(days: NDArray, zone: ZoneInfo) -> NDArray[np.float64]:
    """How far a zone's clock is ahead of UTC as each of these days begins."""
    in_utc = as_index(days).tz_localize(zone, np.ones(len(days), bool), "shift_forward")
    return (days - in_utc.asi8).astype(float)


def winter_offset(zone: ZoneInfo, seconds: int) -> int:
    """How far a zone's clock is ahead of UTC without summer time, in the year after that moment."""
    days = seconds - seconds % DAY + DAY * np.array([0, 91, 182, 273])
    return int(offsets_at_midnight(days, zone).min())


def daily_offsets(utc: NDArray, offset: NDArray) -> pd.Series:
    """The offset at one time of each day, by that time. Both are in seconds."""
    _, rows = np.unique(utc // DAY, return_index=True)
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
        for name in [*FAMILIAR, *sorted(name for name in available_timezones() if "/" in name)]:
            clock = utc.tz_localize("UTC").tz_convert(name).tz_localize(None)
            if np.array_equal((clock - utc).total_seconds(), settled):
                return name
    hours, minutes = divmod(abs(int(offsets.max())) // 60, 60)
    return f"UTC{'-' if offsets.max() < 0 else '+'}{hours:02}:{minutes:02}"
