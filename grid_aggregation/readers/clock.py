"""From clock time, with its 23- and 25-hour days, to UTC."""

from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from grid_aggregation.readers import errors, zones
from grid_aggregation.readers.errors import InputError, Reading
from grid_aggregation.readers.stamps import NAME_THE_ZONE, Stamps, zone_named

LOST = np.iinfo(np.int64).min  # stands for a time that the clock skipped
_YEAR = 31_557_600
_CURE = f"{NAME_THE_ZONE}."


def show(seconds: int) -> str:
    """Seconds since 1970, for a message."""
    return str(np.datetime64(int(seconds), "s"))[:-3].replace("T", " ")


def times(seconds: NDArray) -> pd.DatetimeIndex:
    """Seconds since 1970, as times with no zone."""
    return pd.DatetimeIndex(seconds.astype("datetime64[s]"))


def check_span(stamps: Stamps) -> None:
    """Refuse a mistyped year, before anything is allocated for it."""
    distinct = np.unique(stamps.clock)
    span, gaps = distinct[-1] - distinct[0], np.diff(distinct)
    widest = int(gaps.argmax()) if len(gaps) else 0
    stray = len(gaps) > 5 and gaps[widest] > max(0.9 * _YEAR, span / 2) and widest in (0, len(gaps) - 1)
    if stray or span > errors.MOST_YEARS * _YEAR or not -70 * _YEAR < distinct[0] < 230 * _YEAR:
        row = int(np.abs(stamps.clock - np.median(stamps.clock)).argmax())
        raise InputError(
            f"{stamps.table.place(row)}: {show(stamps.clock[row])} lies far from the other times, "
            f"or outside 1900 to 2200; a file may span {errors.MOST_YEARS} years. Correct the year."
        )


def to_utc(stamps: Stamps, series: NDArray, values: NDArray, reading: Reading, ends: bool = False) -> NDArray:
    """Each row's time in seconds of UTC, or ``LOST``.

    ``series`` numbers the meter or station of each row, within which a time should appear once.
    ``values`` tells a repeated hour from a repeated download.
    """
    check_span(stamps)
    utc = _in_utc(stamps, series, values, reading, ends)
    reading.zone = reading.zone or stamps.zone
    if not np.isnan(stamps.offset).any():
        reading.offsets.append(zones.daily_offsets(utc, stamps.offset))
    if (utc == LOST).any():
        return utc
    clock = stamps.clock
    if reading.tz and len(np.unique(clock[:1000] % 86400)) <= 2 and np.ptp(clock % 86400):
        # Local midnights that were written in UTC.
        clock = times(utc).tz_localize("UTC").tz_convert(reading.tz).tz_localize(None).asi8
    if not np.ptp(clock % 86400) and np.ptp(ahead := clock - utc):
        reading.note("Daily values are given slots of 24 hours in winter time, also where clocks change.")
        return clock - ahead.min()
    return utc


def _in_utc(stamps: Stamps, series: NDArray, values: NDArray, reading: Reading, ends: bool) -> NDArray:
    unknown = np.isnan(stamps.offset)
    utc = stamps.clock - np.nan_to_num(stamps.offset).astype(np.int64)
    name = stamps.zone or reading.tz
    if reading.tz:  # misspelt, it is an error also where the file's offsets make it needless
        zone_named(reading.tz, stamps.table)
    if not unknown.any():
        return utc
    if name is None:
        if not unknown.all():
            raise InputError(
                f"{stamps.table.place(int(unknown.argmax()))}: "
                f"this time has no offset, but others do. {_CURE}"
            )
        _refuse_clock_changes(stamps, series, values)
        reading.note("The times name no zone and show no clock change, so they were read as UTC.")
        return utc
    zone = zone_named(name, stamps.table)
    reading.note(f"Clock times are in {name}.")
    # A slot that ends as the clocks change is stamped by the old clock in some files, by the new in others.
    nudges = (1, 0) if ends and not reading.new_clock else (0,)
    tries = [_localised(stamps, series, values, zone, nudge) for nudge in nudges]
    local, doubt = min(
        tries,
        key=lambda t: (t[0] == LOST).sum() + pd.MultiIndex.from_arrays([series, t[0]]).duplicated().sum(),
    )
    if doubt is not None:
        reading.warn(
            f"{stamps.table.place(doubt)}: "
            "the rows are in no order, so the repeated hour's two readings may be exchanged."
        )
    if (lost := unknown & (local == LOST)).any():
        row = int(lost.argmax())
        tell = reading.warn if np.nan_to_num(values[lost]).any() and not reading.whole_days else reading.note
        tell(
            f"{stamps.table.place(row)}: "
            f"{show(stamps.clock[row])} does not exist in {name}, and is dropped ({lost.sum()} in all)."
        )
    return np.where(unknown, local, utc)


def _localised(
    stamps: Stamps, series: NDArray, values: NDArray, zone: ZoneInfo, nudge: int
) -> tuple[NDArray, int | None]:
    """The times, and a row of the repeated hour if its order is in doubt."""
    clock, doubt = times(stamps.clock - nudge), None
    first, second = (
        clock.tz_localize(zone, ambiguous=np.full(len(clock), summer), nonexistent="NaT").asi8
        for summer in (True, False)
    )
    utc, rows = first.copy(), np.flatnonzero(first != second)
    if len(rows):
        steps = np.sign(np.diff(stamps.clock[series == series[rows[0]]]))
        direction = steps.sum() / max(np.abs(steps).sum(), 1)
        for group in pd.Series(rows).groupby([series[rows], stamps.clock[rows]]).indices.values():
            own = rows[group][:: -1 if direction < 0 else 1]
            later = pd.factorize(np.nan_to_num(values[own]))[0] > 0
            later = later if later.any() else np.arange(len(own)) > 0
            utc[own[later]] = second[own[later]]
            doubt = int(own[0]) if abs(direction) < 0.6 and len(own) > 1 else doubt
    return np.where(utc == LOST, LOST, utc + nudge), doubt


def _refuse_clock_changes(stamps: Stamps, series: NDArray, values: NDArray) -> None:
    """Stop at an hour that repeats, or alone is missing, on a Sunday night when clocks change somewhere."""
    clock = times(stamps.clock)
    night = (clock.day_of_week == 6) & (clock.hour <= 3)
    rows = pd.DataFrame({"series": series, "clock": stamps.clock, "value": values})
    again = rows.duplicated(["series", "clock"]).to_numpy()
    autumn = night & (
        ((clock.month == 10) & (clock.day >= 25)) | (clock.month.isin([4, 11]) & (clock.day <= 7))
    )
    if (repeated := again & autumn & (~rows.duplicated().to_numpy() | ~(again & ~autumn).any())).any():
        row = int(repeated.argmax())
        raise InputError(
            f"{stamps.table.place(row)}: "
            f"{show(stamps.clock[row])} appears twice, as it does when clocks go back. {_CURE}"
        )
    distinct, where = np.unique(stamps.clock, return_index=True)
    gaps = np.diff(distinct)
    if len(gaps) > 2 and (step := np.median(gaps)) <= 3600:
        spring = (
            night
            & (clock.hour <= 2)
            & (
                ((clock.month == 3) & ((clock.day >= 25) | clock.day.isin(range(8, 15))))
                | ((clock.month == 10) & (clock.day <= 7))
            )
        )
        if (
            skipped := (gaps == step + 3600)
            & spring[where[:-1]]
            & ((distinct[1:] % 3600 == 0) | (distinct[:-1] % 3600 == 0))
        ).any():
            row = int(where[skipped.argmax()])
            raise InputError(
                f"{stamps.table.place(row)}: an hour is missing after {show(stamps.clock[row])}, "
                f"as it is when clocks go forward. {_CURE}"
            )
