"""Find a table's time columns, and read each row's time from them."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from grid_aggregation.readers import stray, vocabulary
from grid_aggregation.readers.dates import (
    Times,
    read_clocks,
    read_dates,
    refuse_cells,
    refuse_exchanged_dates,
    span_within_a_day,
)
from grid_aggregation.readers.names import has_word
from grid_aggregation.readers.notes import Doubt, LeftOut, Notes, Remark, TimeColumns
from grid_aggregation.readers.options import Options
from grid_aggregation.readers.records import DAY, HOUR, MINUTE, Stamps
from grid_aggregation.readers.stages.columns import numbered_slots, numeric_times
from grid_aggregation.readers.stages.columns.dated import Dated, with_stated_zone
from grid_aggregation.readers.table import CLOCK, DATE, Table


class TimeLike(NamedTuple):
    """The columns of dates, with or without a time, and those of times of day."""

    dates: list[int]
    clocks: list[int]


def time_columns(table: Table) -> TimeLike:
    """The columns whose cells look like times."""
    found = TimeLike([], [])
    for column in table.of_kind("time"):
        cells = [table.cell(row, column).strip(" \"'=") for row in range(min(len(table), 60))]
        n_clocks = sum(bool(CLOCK.match(cell)) for cell in cells)
        n_dates = sum(bool(DATE.match(cell)) for cell in cells)
        (found.clocks if n_clocks > n_dates else found.dates).append(column)
    return found


def named_as_ends(table: Table) -> list[int]:
    """The columns whose name speaks of a slot's end, and not of its start."""
    return table.named(vocabulary.END, unless=rf"\b({vocabulary.START})\b")


def find(table: Table, options: Options, prefer: str = vocabulary.START) -> tuple[Dated | None, Notes]:
    """The table's rows that have a time, or None if it has no dates. ``prefer`` names the best column."""
    dated: Dated | None = None
    notes: Notes = []
    dates, clocks = time_columns(table)
    if not dates:
        dated, notes = numeric_times.find(table, clocks, options)
        if dated is None and options.quantity != "profile":
            table, notes = _with_the_titles_date(table)
            dates = time_columns(table).dates
    if dated is None and dates:
        dated, on_dates = _from_dates(table, options, prefer)
        notes += on_dates
    if dated is None:
        return None, []
    names = dated.table.names
    notes.append(TimeColumns(tuple(names[k] for k in dated.used)))
    notes += [LeftOut(names[k], "another time") for k in dated.about_time if k not in dated.used]
    return dated, notes


def _with_the_titles_date(table: Table) -> tuple[Table, Notes]:
    """One day's download has only hours or slots in its rows. Give it a column with the title's date."""
    has_slots = time_columns(table).clocks or numbered_slots.named_columns(table)
    titles = [" ".join(row) for row in table.titles]
    date = r"\b(?:\d{4}-\d\d-\d\d|\d\d?[-/.]\d\d?[-/.]\d{4})\b"
    found = {day: title for title in titles for day in re.findall(date, title)}
    if not has_slots or len(found) != 1:
        return table, []
    ((day, title),) = found.items()
    column = pa.chunked_array([[day] * len(table)])
    dated = replace(table, names=[*table.names, "the title's date"], columns=[*table.columns, column])
    text = f"{table.file}: the rows have no date, so they were given that of the title, {day}."
    if has_word(title, vocabulary.MADE_ON):
        return dated, [Doubt(f"{text} If that is only when the file was made, add a column of dates.")]
    return dated, [Remark(text)]


def _from_dates(table: Table, options: Options, prefer: str) -> tuple[Dated, Notes]:
    dates, clocks, ends = _by_preference(table, prefer)
    times, notes = read_dates(table, dates[0], options)
    is_undated = np.isnan(times.days)
    if is_undated.any():
        notes += stray.skip_undated(table, is_undated, dates[0])
        table, times = table.take(~is_undated), times.take(~is_undated)

    refuse_exchanged_dates(times.days, table, dates[0])

    used = [dates[0]]
    if not np.nan_to_num(times.seconds).any():  # the time of day stands elsewhere, if anywhere
        slot_column, on_slots = (clocks[0], []) if clocks else numbered_slots.find_column(table, times.days)
        notes += on_slots
        if slot_column is not None:
            used.append(slot_column)
            counted, on_counting = numbered_slots.read(table, times.days, used, [*dates, *clocks], options)
            if counted:
                return counted, notes + on_counting
            table, times, on_rows = _with_times_of_day(table, times, slot_column)
            notes += on_rows
    table, times, on_totals = _without_rows_for_whole_days(table, times)
    refuse_cells(times.seconds > DAY, table, used[-1], "is not a time of day. Correct it.")

    times = times._replace(seconds=_with_midnight_closing_its_day(times))
    side = _side(table, times, used, ends)
    end_dates, end_clocks = ([k for k in own[1:] if k in ends] or own[1:2] for own in (dates, clocks))
    spans = times.spans
    if spans is None and side != "end":
        spans = _spans(table, times, used, end_dates, end_clocks, options)
        spans = spans if spans is not None and _mostly_end_where_others_start(times, spans) else None
    stamps = Stamps(table.file, table.lines, times.clock.astype(np.int64), times.offset, side, spans=spans)
    stamps = replace(stamps, has_hours_from_zero=table.kinds[used[-1]] == "number" and not side)
    return with_stated_zone(Dated(table, stamps, used, [*dates, *clocks, *used])), notes + on_totals


def _by_preference(table: Table, prefer: str) -> tuple[list[int], list[int], list[int]]:
    """The columns of dates and those of times of day, each with the best first; and those of slots' ends."""
    dates, clocks = time_columns(table)
    preferred, in_utc = table.named(prefer), table.named("utc|gmt")
    ends = named_as_ends(table)
    # A column may repeat one date, such as the download's first day, while another runs.
    rows = np.linspace(0, len(table) - 1, 5).astype(int)
    n_distinct = {k: len(table.columns[k].take(rows).unique()) for k in dates}
    fixed = [k for k in dates if n_distinct[k] == 1 and max(n_distinct.values()) > 2]
    dates.sort(key=lambda k: (k in fixed, k not in preferred, k in ends, k not in in_utc))
    clocks.sort(key=lambda k: (k not in preferred, k in ends))
    return dates, clocks, [k for k in ends if k not in fixed]


def _with_times_of_day(table: Table, dates: Times, column: int) -> tuple[Table, Times, Notes]:
    times = read_clocks(table, column)._replace(days=dates.days, dayfirst=dates.dayfirst)
    is_blank = table.labels(column).by_row() == ""
    is_broken = np.isnan(times.seconds) & ~(is_blank & _has_timed_rows(times))
    if not is_broken.any():
        return table, times, []
    return table.take(~is_broken), times.take(~is_broken), stray.skip_undated(table, is_broken, column)


def _has_timed_rows(times: Times) -> NDArray[np.bool_]:
    """For each row, whether its day has a row that names midnight itself, as 00:00 or 24:00."""
    return np.isin(times.days, times.days[times.seconds % DAY == 0])


def _without_rows_for_whole_days(table: Table, times: Times) -> tuple[Table, Times, Notes]:
    """A date alone stands for midnight, unless that day has a row at midnight. Then it is the day's total."""
    is_date_alone = np.isnan(times.seconds)
    if not 0 < is_date_alone.mean() < 0.25:
        return table, times, []
    is_total = is_date_alone & _has_timed_rows(times)
    if not is_total.any():
        return table, times, []
    place = table.place(int(is_total.argmax()))
    doubt = Doubt(
        f"{place}: a row with a date and no time is skipped as a day's total ({is_total.sum()} in all)."
    )
    return table.take(~is_total), times.take(~is_total), [doubt]


def _with_midnight_closing_its_day(times: Times) -> NDArray:
    """The times of day, with 00:00 as 24:00 if it follows the evening of the same date."""
    clock = times.clock
    is_new = np.append(True, clock[1:] != clock[:-1])  # a long table may repeat each time for every meter
    days, seconds = times.days[is_new], times.seconds[is_new]
    midnights = np.flatnonzero(seconds == 0)
    if not len(midnights) or len(days) < 4:
        return times.seconds

    def neighbour(step: int) -> NDArray:
        """The time of day next to each midnight, or NaN if that is on another date."""
        rows = np.clip(midnights + step, 0, len(days) - 1)
        return np.where((days[rows] == days[midnights]) & (rows != midnights), seconds[rows], np.nan)

    before, after = neighbour(-1), neighbour(1)
    is_by_evening = np.fmax(before, after) >= 18 * HOUR
    is_within_day = np.minimum(before, after) > 6 * HOUR  # as 12:00 AM is, among times sorted as text
    closes_day = is_by_evening & ~is_within_day
    # Between an evening and a morning of one date, a midnight may as well be the next meter's first row.
    is_beyond_doubt = closes_day & np.isnan(before + after)
    if closes_day[0] and closes_day[-1] and closes_day.mean() > 0.9 and is_beyond_doubt.any():
        return np.where(times.seconds == 0, DAY, times.seconds)
    return times.seconds


def _side(table: Table, times: Times, used: list[int], ends: list[int]) -> str | None:
    """Whether the cells or the header say that a stamp is its slot's start or its end."""
    if times.spans is not None or set(used) & set(table.named(vocabulary.START)):
        return "start"
    runs_to_midnight = (times.seconds == DAY).any() and np.nan_to_num(times.seconds).all()
    return "end" if set(used) & set(ends) or runs_to_midnight else None


def _spans(
    table: Table,
    starts: Times,
    used: list[int],
    end_dates: list[int],
    end_clocks: list[int],
    options: Options,
) -> NDArray | None:
    """From each row's start to the time in other columns, if that is its end."""
    has_clock_column = len(used) > 1
    if has_clock_column and not end_clocks:
        return None
    if not end_dates:
        if not has_clock_column:
            return None
        return span_within_a_day(starts.seconds, read_clocks(table, end_clocks[0]).seconds)
    ends, _ = read_dates(table, end_dates[0], replace(options, dayfirst=bool(starts.dayfirst)))
    if has_clock_column:
        ends = read_clocks(table, end_clocks[0])._replace(days=ends.days)
    return starts.until(ends)


def _mostly_end_where_others_start(starts: Times, spans: NDArray) -> bool:
    """Whether a second time is the slot's end, and not, say, when the row was last changed."""
    rows = slice(0, 2000)
    ends = starts.clock[rows] + 5 * MINUTE * np.ceil(spans[rows] / (5 * MINUTE))  # 00:15 may be written 00:14
    is_usual = spans[rows] == np.median(np.nan_to_num(spans[rows]))
    return bool((is_usual & (spans[rows] > 0) & np.isin(ends, starts.clock)).mean() > 0.4)
