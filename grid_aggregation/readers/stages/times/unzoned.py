"""Times without a zone may be read as UTC, unless they show a clock change."""

from calendar import SUNDAY
from datetime import datetime, timedelta
from typing import NoReturn
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from grid_aggregation.readers import zones
from grid_aggregation.readers.errors import InputError
from grid_aggregation.readers.options import ask_for_zone
from grid_aggregation.readers.records import HOUR, Stamps, as_index, show_time


def refuse_clock_changes(stamps: Stamps, groups: NDArray, values: NDArray) -> None:
    """Stop at an hour that repeats, or alone is missing, on a Sunday night when clocks change somewhere."""
    if (row := _find_repeated_hour(stamps, groups, values)) is not None:
        finding = f"{show_time(stamps.clock[row])} appears twice, as it does when clocks go back."
        _ask(stamps, row, finding, may_be_utc=False)
    if (row := _find_skipped_hour(stamps)) is not None:
        finding = f"an hour is missing after {show_time(stamps.clock[row])}, as it is when clocks go forward."
        _ask(stamps, row, finding, may_be_utc=True)


def _find_repeated_hour(stamps: Stamps, groups: NDArray, values: NDArray) -> int | None:
    rows = pd.DataFrame({"group": groups, "clock": stamps.clock, "value": values})
    is_repeat = rows.duplicated(["group", "clock"]).to_numpy()
    if not is_repeat.any():
        return None
    is_autumn_night = zones.is_autumn_night(stamps.clock)
    found = is_repeat & is_autumn_night
    if (is_repeat & ~is_autumn_night).any():  # overlapping downloads repeat rows too, but with equal values
        found &= ~rows.duplicated().to_numpy()
    return int(found.argmax()) if found.any() else None


def _find_skipped_hour(stamps: Stamps) -> int | None:
    distinct, rows = np.unique(stamps.clock, return_index=True)
    distances = np.diff(distinct)
    if len(distances) < 3 or np.median(distances) > HOUR:
        return None
    before, after = distinct[:-1], distinct[1:]
    lacks_an_hour = (distances == np.median(distances) + HOUR) & ((before % HOUR == 0) | (after % HOUR == 0))
    times = as_index(before[lacks_an_hour])
    in_march = (times.month == 3) & ((times.day >= 25) | times.day.isin(range(8, 15)))
    in_australia = (times.month == 10) & (times.day <= 7)
    in_new_zealand = (times.month == 9) & (times.day >= 24)
    is_sunday_night = (times.day_of_week == SUNDAY) & (times.hour <= 2)
    is_spring_night = (in_march | in_australia | in_new_zealand) & is_sunday_night
    found = rows[:-1][lacks_an_hour][is_spring_night]
    return int(found[0]) if len(found) else None


def _ask(stamps: Stamps, row: int, finding: str, may_be_utc: bool) -> NoReturn:
    """Offer the familiar zones whose clocks change in that night, those that change nearest the row first."""
    moment = datetime(1970, 1, 1) + timedelta(seconds=int(stamps.clock[row]))
    hours_away = {name: _hours_to_change(ZoneInfo(name), moment, may_be_utc) for name in zones.FAMILIAR}
    names = sorted((name for name, hours in hours_away.items() if hours is not None), key=hours_away.get)  # type: ignore[arg-type]
    if not names:
        raise InputError(f"{stamps.place(row)}: {finding} {ask_for_zone()}")
    choices = [{"tz": name} for name in [*names, *["UTC"] * may_be_utc]]
    raise InputError(f"{stamps.place(row)}: {finding} Which zone is the file's clock in?", choices)


def _hours_to_change(zone: ZoneInfo, moment: datetime, is_skipped: bool) -> int | None:
    """The hours from the file's clock change to the zone's, or None if it has none in that night."""
    hour = moment.replace(minute=0, second=0) + timedelta(hours=is_skipped)
    for away in (0, -1, 1, -2, 2):
        time = hour + timedelta(hours=away)
        if zone.utcoffset(time) != zone.utcoffset(time.replace(fold=1)):
            return abs(away)
    return None
