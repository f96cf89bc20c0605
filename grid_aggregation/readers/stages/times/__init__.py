"""Stage 3: from times as they are written to UTC, with the rows of each member and register together."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from grid_aggregation.readers import zones
from grid_aggregation.readers.notes import Doubt, Dropped, FileClock, Notes, Remark, overruled
from grid_aggregation.readers.options import Options
from grid_aggregation.readers.records import DAY, HOUR, Columns, Readings, Stamps, constant
from grid_aggregation.readers.stages.times import clock, extent, whole_days
from lib.utils.messages import argument


def read(tables: Sequence[Columns], options: Options) -> tuple[list[Readings], Notes]:
    """One set of readings for each wide table, and one for each group of rows of a long table."""
    found: list[Readings] = []
    notes: Notes = []
    for columns in tables:
        readings, own = _read_table(columns, options) if columns.stamps.is_dated else _as_written(columns)
        found += readings
        notes += own
    return found, notes


def _as_written(columns: Columns) -> tuple[list[Readings], Notes]:
    return _by_group(columns, columns.stamps.clock, np.full(len(columns.groups), np.nan), False), []


def _read_table(columns: Columns, options: Options) -> tuple[list[Readings], Notes]:
    columns, notes = extent.without_far_zeros(columns)
    columns, on_totals = whole_days.without_totals(columns)
    are_ends, on_side = _are_ends(columns.stamps, options)
    fingerprints = np.nansum(columns.values[:50], axis=0)
    utc, on_zone = clock.to_utc(columns.stamps, columns.groups, fingerprints, options, are_ends)
    side_is_open = not (are_ends or columns.stamps.side or options.stamp)
    if side_is_open and clock.shows_end_stamps(columns, utc, options):
        are_ends = True
        on_side = [Remark("Stamps mark the end of their slot, as they show where clocks change.")]
        utc, on_zone = clock.to_utc(columns.stamps, columns.groups, fingerprints, options, are_ends)
    notes += on_totals + on_side + on_zone

    is_lost = utc == clock.LOST
    if is_lost.any():
        notes.append(Dropped(*columns.sums(is_lost), "rows at a time that the clock skipped"))
        columns, utc = columns.take(~is_lost), utc[~is_lost]
    stamps = columns.stamps
    has_offsets = not np.isnan(stamps.offset).any()
    notes.append(FileClock(stamps.zone, zones.daily_offsets(utc, stamps.offset) if has_offsets else None))
    utc, lengths, on_days = whole_days.on_even_days(utc, stamps)
    if stamps.spans is not None and not are_ends:
        lengths = np.where(
            np.isnan(lengths), _lengths_of_long_rows(utc, stamps.spans, columns.groups), lengths
        )
    return _by_group(columns, utc, lengths, are_ends), notes + on_days


def _lengths_of_long_rows(utc: NDArray, spans: NDArray, groups: NDArray) -> NDArray:
    """The span of each row that covers several usual slots and ends just where its meter's next row starts.

    Any other span may be written carelessly, so its row gets NaN.
    """
    written = spans[spans > 0]
    usual = np.median(written) if len(written) else np.inf
    is_long = (spans > usual) & (spans % usual == 0)
    if is_long.any():
        order = np.lexsort((utc, groups))
        rows, next_rows = order[:-1], order[1:]
        reaches_next = np.zeros(len(utc), bool)
        reaches_next[rows] = (groups[rows] == groups[next_rows]) & (utc[rows] + spans[rows] == utc[next_rows])
        is_long &= reaches_next
    return np.where(is_long, spans, np.nan)


def _are_ends(stamps: Stamps, options: Options) -> tuple[bool, Notes]:
    """Whether a stamp marks its slot's end: as the file says, else the argument, else as its span shows."""
    if side := stamps.side or options.stamp:
        notes = overruled(stamps.file, options, "stamp", side)
        return side == "end", [*notes, Remark(f"Stamps mark the {side} of their slot.")]
    distinct = np.unique(stamps.clock)
    first_time = distinct[0] % DAY
    starts_a_step_late = len(distinct) > 2 and 0 < first_time == distinct[1] - distinct[0]
    overrides = f"{argument('stamp')} overrides that."
    if starts_a_step_late and distinct[-1] % DAY == 0:
        reason = "since they run from one step after midnight to midnight"
        finding = f"Stamps were taken to mark the end of their slot, {reason}"
        if stamps.has_hours_from_zero:
            answers = f"{argument('stamp', 'start')} or {argument('stamp', 'end')}"
            remedy = f"But hours from 0 to 23 are often starts: say {answers}."
            return True, [Doubt(f"{stamps.file}: {finding}. {remedy}")]
        return True, [Remark(f"{finding}; {overrides}")]
    if starts_a_step_late and np.ptp(distinct) >= DAY and first_time <= HOUR:
        doubt = Doubt(
            f"{stamps.file} starts one step after midnight, as files with end stamps do. They were read as "
            f"starts: say {argument('stamp', 'end')} or {argument('stamp', 'start')}."
        )
        return False, [doubt]
    return False, [Remark(f"Stamps were taken to mark the start of their slot; {overrides}")]


def _by_group(columns: Columns, times: NDArray, lengths: NDArray, are_ends: bool) -> list[Readings]:
    stamps = columns.stamps
    files = constant(stamps.file, len(times))
    whole = Readings((), columns.values, times, stamps.clock, files, stamps.lines, lengths, are_ends)
    whole = replace(whole, has_dates=stamps.is_dated, has_times=stamps.is_dated or bool(stamps.side))
    order = np.argsort(columns.groups, kind="stable")
    sizes = np.bincount(columns.groups, minlength=len(columns.channels))
    groups = zip(columns.channels, np.split(order, sizes.cumsum()[:-1]), strict=True)
    return [replace(whole.take(rows), channels=channels) for channels, rows in groups if len(rows)]
