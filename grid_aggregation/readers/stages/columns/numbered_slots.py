"""Slots that are numbered from 1 each day. They count on through a clock change: a day has 23 to 25 hours."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from grid_aggregation.readers import vocabulary, zones
from grid_aggregation.readers.dates import refuse_cells
from grid_aggregation.readers.notes import Doubt, Notes, Remark
from grid_aggregation.readers.options import Options, ask_for_zone, zone_named
from grid_aggregation.readers.records import DAY, YEAR, Stamps, as_index
from grid_aggregation.readers.stages.columns.dated import Dated, with_stated_zone
from grid_aggregation.readers.table import Table

_SLOTS_A_DAY = (24, 48, 96, 144, 288)
# From the highest number of a slot, which the autumn's long day raises, to the slots of a usual day.
USUAL_SLOTS = {usual + extra: usual for usual in _SLOTS_A_DAY for extra in (0, usual // 24)}
_USUAL_BY_SHORT_DAY = {usual * 23 // 24: usual for usual in _SLOTS_A_DAY}


def named_columns(table: Table) -> list[int]:
    """The columns of numbers that are named as periods, and then those named as hours."""
    named = table.named(vocabulary.PERIOD) + table.named(vocabulary.HOUR, unless=r"wh?\b")
    return [k for k in named if table.kinds[k] == "number"]


def find_column(table: Table, days: NDArray) -> tuple[int | None, Notes]:
    """The column that numbers each date's rows.

    It is known by its name, or else by numbers like those of a day's slots.
    """
    if named := named_columns(table):
        return named[0], []
    if 12 * len(np.unique(days)) > len(days):
        return None, []
    of_members = table.named(f"{vocabulary.IDENTIFIER}|{vocabulary.WHO}")
    for column in (k for k in table.of_kind("number") if k not in of_members):
        numbers = sorted(int(cell) if cell.isdecimal() else -1 for cell in table.labels(column).names)
        is_from_one = len(numbers) in USUAL_SLOTS and numbers == list(range(1, len(numbers) + 1))
        if is_from_one or numbers == list(range(24)):
            doubt = Doubt(
                f"{table.file}: {table.shown_name(column)} is taken to number each day's slots. "
                "If it numbers meters, name it 'meter'."
            )
            return column, [doubt]
    return None, []


def read(
    table: Table, days: NDArray, used: list[int], about_time: list[int], options: Options
) -> tuple[Dated | None, Notes]:
    """The times of a column of dates and one of slots, or None if the latter shows the clock's own hours."""
    date_column, slot_column = used
    numbers = _slot_numbers(table, slot_column)
    if numbers is None or numbers.min() != 1:
        return None, []
    usual = (USUAL_SLOTS | _USUAL_BY_SHORT_DAY).get(int(numbers.max()))
    if usual is None:
        return None, []

    clock = days.astype(np.int64) + (numbers - 1) * (DAY // usual)
    stamps = Stamps(table.file, table.lines, clock, np.full(len(days), np.nan), "start")
    dated = with_stated_zone(Dated(table, stamps, used, [*about_time, slot_column]))
    if np.abs(days).max() > 300 * YEAR:
        return dated, []  # no zone reaches so far, and the next stage refuses the year
    zone_name = dated.stamps.zone or options.tz
    n_slots = pd.Series(numbers).groupby(days).transform("max").to_numpy()
    is_short = (n_slots == usual * 23 // 24) & _may_be_short_days(days, zone_name, table.file)
    has_clock_change = (n_slots > usual) | is_short
    are_hours = usual == 24 and slot_column not in table.named(vocabulary.PERIOD)
    if are_hours and not has_clock_change.any():
        return None, []
    if not np.isnan(dated.stamps.offset).any():
        return dated, []
    if not zone_name:
        complaint = f"has the slots of a day on which clocks change. {ask_for_zone()}"
        refuse_cells(has_clock_change, table, date_column, complaint)
        return dated, []
    offset = zones.offsets_at_midnight(days.astype(np.int64), zone_named(zone_name, table.file))
    counted = dated._replace(stamps=replace(dated.stamps, offset=offset))
    return counted, [Remark(f"Slots are counted from midnight in {zone_name}.")]


def _slot_numbers(table: Table, column: int) -> NDArray[np.int64] | None:
    """A column of whole numbers, which may be written as hours: 01:00 to 25:00."""
    codes, cells = table.labels(column)
    matches = [re.fullmatch(r"(\d{1,3})(?::00){0,2}", cell) for cell in cells]
    return np.array([int(match[1]) for match in matches if match])[codes] if all(matches) else None


def _may_be_short_days(days: NDArray, zone_name: str | None, file: str) -> NDArray[np.bool_]:
    """Whether clocks go forward on each row's day: in the zone if it is known, or else anywhere."""
    days = days.astype(np.int64)
    if zone_name:
        zone = zone_named(zone_name, file)
        return zones.offsets_at_midnight(days + DAY, zone) > zones.offsets_at_midnight(days, zone)
    dates = as_index(days)
    is_complete = (days < days.max()) | (days.min() == days.max())
    return (dates.day_of_week == 6) & dates.month.isin([3, 9, 10]) & is_complete
