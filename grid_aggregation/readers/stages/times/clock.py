"""From clock time, with its 23- and 25-hour days, to UTC."""

from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from grid_aggregation.readers import zones
from grid_aggregation.readers.errors import InputError
from grid_aggregation.readers.notes import Doubt, Notes, Remark
from grid_aggregation.readers.options import Options, ask_for_zone, zone_named
from grid_aggregation.readers.records import HOUR, Columns, Stamps, as_index, show_time
from grid_aggregation.readers.stages.times import extent, unzoned
from lib.utils.messages import argument

LOST = np.iinfo(np.int64).min  # stands for a time that the clock skipped


class _Localised(NamedTuple):
    """Times in UTC, and the rows that fall in a repeated hour.

    Of those, ``has_second_hour`` says if any is in winter time, and ``unordered_row`` is one in doubt.
    """

    utc: NDArray[np.int64]
    repeated: NDArray[np.intp]
    has_second_hour: bool
    unordered_row: int | None


def to_utc(
    stamps: Stamps, groups: NDArray, values: NDArray, options: Options, are_ends: bool = False
) -> tuple[NDArray[np.int64], Notes]:
    """Each row's time in seconds of UTC, or ``LOST``. A zone that the file states beats the user's.

    ``groups`` numbers the meter or station of each row, within which a time should appear once.
    ``values`` tells a repeated hour from a repeated download.
    """
    extent.refuse_mistyped_year(stamps)
    lacks_offset = np.isnan(stamps.offset)
    by_offsets = stamps.clock - np.nan_to_num(stamps.offset).astype(np.int64)
    if not lacks_offset.any():
        return by_offsets, []
    name = _zone_name(stamps, options)
    if name is None:
        if not lacks_offset.all():
            place = stamps.place(int(lacks_offset.argmax()))
            raise InputError(f"{place}: this time has no offset, but others do. {ask_for_zone()}")
        unzoned.refuse_clock_changes(stamps, groups, values)
        return by_offsets, [
            Remark("The times name no zone and show no clock change, so they were read as UTC.")
        ]

    zone = zone_named(name, stamps.file)
    clock = _with_starts_on_the_new_clock(stamps, zone)
    local = _localise(clock, groups, values, zone, on_old_clock=are_ends and not options.is_uci)
    if are_ends and not options.is_uci:
        # A slot that ends as the clocks change is stamped by the old clock in some files, by the
        # new in others.
        on_new_clock = _localise(clock, groups, values, zone, on_old_clock=False)
        local = min(local, on_new_clock, key=lambda attempt: _count_faults(attempt.utc, groups))
    utc = np.where(lacks_offset, local.utc, by_offsets)

    reads_in_the_skipped_hour = np.nan_to_num(values[utc == LOST]).any()
    never_changes = reads_in_the_skipped_hour and not options.every_day_may_have_24_hours
    if never_changes and stamps.zone_is_loose and name == stamps.zone:
        remark = Remark(f"Clock times are in the winter time of {name} all year.")
        return stamps.clock - zones.winter_offset(zone, int(stamps.clock[0])), [remark]
    return utc, [Remark(f"Clock times are in {name}."), *_query(stamps, utc, local, values, zone, options)]


def shows_end_stamps(columns: Columns, as_starts: NDArray, options: Options) -> bool:
    """Whether the rows fit the clock changes better as ends: 02:00 and then 03:15 is no start and start."""
    stamps, name = columns.stamps, _zone_name(columns.stamps, options)
    if name is None or options.every_day_may_have_24_hours or not np.isnan(stamps.offset).all():
        return False
    n_faults = _count_faults(as_starts, columns.groups) if np.ptp(stamps.clock - as_starts) else 0
    if not n_faults:
        return False
    as_ends = _localise(stamps.clock, columns.groups, columns.values[0], zone_named(name), on_old_clock=True)
    return _count_faults(as_ends.utc, columns.groups) < n_faults


def _zone_name(stamps: Stamps, options: Options) -> str | None:
    """The file's zone, else the user's. Of a file's "CET" the user may say whether it has summer time."""
    if stamps.zone and stamps.zone_is_loose and options.tz:
        winters = {
            zones.winter_offset(zone_named(name), int(stamps.clock[0])) for name in (stamps.zone, options.tz)
        }
        if len(winters) == 1 and options.tz != "UTC":
            return options.tz
    return stamps.zone or options.tz


def _in_zone(clock: NDArray, zone: ZoneInfo, is_summer: bool) -> NDArray[np.int64]:
    """In UTC, with a repeated hour taken as its summer or its winter one."""
    return as_index(clock).tz_localize(zone, np.full(len(clock), is_summer), nonexistent="NaT").asi8


def _with_starts_on_the_new_clock(stamps: Stamps, zone: ZoneInfo) -> NDArray[np.int64]:
    """The first slot after a clock change may start by the old clock and end by the new: 02:00 to 01:15."""
    if stamps.spans is None or np.isnan(stamps.spans).all():
        return stamps.clock
    clock = stamps.clock.copy()
    excess = stamps.spans - np.nanmedian(stamps.spans)

    rows = np.flatnonzero(excess == -HOUR)
    is_past_repeat = _in_zone(clock[rows], zone, True) == _in_zone(clock[rows], zone, False)
    was_repeated = _in_zone(clock[rows] - HOUR, zone, True) != _in_zone(clock[rows] - HOUR, zone, False)
    clock[rows[is_past_repeat & was_repeated]] -= HOUR

    rows = np.flatnonzero(excess == HOUR)
    clock[rows[_in_zone(clock[rows], zone, True) == LOST]] += HOUR
    return clock


def _localise(
    clock: NDArray, groups: NDArray, values: NDArray, zone: ZoneInfo, on_old_clock: bool
) -> _Localised:
    """Of a group's two rows at a repeated time, the one that comes first in time order is the summer's."""
    nudge = int(on_old_clock)  # a second earlier, the old clock still holds
    in_summer, in_winter = (_in_zone(clock - nudge, zone, is_summer) for is_summer in (True, False))
    utc, repeated, unordered_row = in_summer.copy(), np.flatnonzero(in_summer != in_winter), None
    if len(repeated):
        steps = np.sign(np.diff(clock[groups == groups[repeated[0]]]))
        trend = steps.sum() / max(np.abs(steps).sum(), 1)  # 1 if oldest first, -1 if newest first
        for positions in pd.Series(repeated).groupby([groups[repeated], clock[repeated]]).indices.values():
            rows = repeated[positions][:: -1 if trend < 0 else 1]
            is_later = np.nan_to_num(values[rows]) != np.nan_to_num(values[rows[0]])
            if not is_later.any():
                is_later = np.arange(len(rows)) > 0
            utc[rows[is_later]] = in_winter[rows[is_later]]
            if abs(trend) < 0.6 and len(rows) > 1:
                unordered_row = int(rows[0])
    has_second_hour = bool((utc[repeated] != in_summer[repeated]).any())
    return _Localised(np.where(utc == LOST, LOST, utc + nudge), repeated, has_second_hour, unordered_row)


def _count_faults(utc: NDArray, groups: NDArray) -> int:
    """The rows whose time is lost, or is that of another row of their group."""
    rows = pd.DataFrame({"group": groups, "utc": utc})
    return int((utc == LOST).sum() + rows.duplicated().sum())


def _query(
    stamps: Stamps, utc: NDArray, local: _Localised, values: NDArray, zone: ZoneInfo, options: Options
) -> Notes:
    """The notes on clock changes that do not look as they should in this zone."""
    notes: Notes = []
    if local.unordered_row is not None:
        place = stamps.place(local.unordered_row)
        notes.append(
            Doubt(f"{place}: the rows are in no order, so the repeated hour's two readings may be exchanged.")
        )

    is_lost = utc == LOST
    if is_lost.any():
        row = int(is_lost.argmax())
        text = (
            f"{stamps.place(row)}: {show_time(stamps.clock[row])} does not exist in {zone.key}, "
            f"and is dropped ({is_lost.sum()} in all)."
        )
        is_filling = options.every_day_may_have_24_hours or not np.nan_to_num(values[is_lost]).any()
        notes.append(Remark(text) if is_filling else Doubt(text + _if_the_clock_never_changes(stamps, zone)))
    if _lacks_repeated_hour(stamps, local) and not options.every_day_may_have_24_hours:
        row = int(local.repeated[0])
        text = (
            f"{stamps.place(row)}: {show_time(stamps.clock[row])} comes twice in {zone.key}, but once here."
        )
        offsets = (stamps.clock - utc)[np.argsort(utc)]
        skips_an_hour_in_spring = (np.diff(offsets) > 0).any()
        remedy = (
            " The other hour is a gap."
            if skips_an_hour_in_spring
            else _if_the_clock_never_changes(stamps, zone)
        )
        notes.append(Doubt(text + remedy))
    return notes


def _lacks_repeated_hour(stamps: Stamps, local: _Localised) -> bool:
    """Whether rows run straight through an hour that the clock repeats."""
    if not len(local.repeated) or local.has_second_hour or not np.isnan(stamps.offset).all():
        return False
    return bool((stamps.clock == stamps.clock[local.repeated[0]] + HOUR).any())


def _if_the_clock_never_changes(stamps: Stamps, zone: ZoneInfo) -> str:
    ahead = zones.winter_offset(zone, int(stamps.clock[0]))
    if stamps.zone or ahead % HOUR:
        return ""
    fixed = f"Etc/GMT{-ahead // HOUR:+d}"  # these names have the opposite sign
    return (
        f" If the file's clock never changes, all summer is read an hour early: say {argument('tz', fixed)}."
    )
