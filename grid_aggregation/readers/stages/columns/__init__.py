"""Stage 2: from cells to columns with a meaning: the time, whose each row is, and the values."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from grid_aggregation.readers import errors, vocabulary
from grid_aggregation.readers.errors import InputError, NoDates, check_size
from grid_aggregation.readers.names import has_word, numbered
from grid_aggregation.readers.notes import Doubt, Notes
from grid_aggregation.readers.options import Options
from grid_aggregation.readers.records import SHORTEST_DAY, Columns
from grid_aggregation.readers.stages.columns import (
    cell_units,
    keys,
    power,
    prices,
    stamps,
    undated,
    unfolding,
)
from grid_aggregation.readers.table import Table
from lib.utils.checks import listed

_SMALL_SHARE, _ALWAYS_SMALL = 0.1, 5  # the rows of a stray table: as a share of the longest's, and as a count


def read(
    tables: Sequence[Table], options: Options, may_be_empty: bool = False
) -> tuple[list[Columns], Notes]:
    """The columns of every table that has dates. Unless the result ``may_be_empty``, one must have."""
    found: list[Columns] = []
    tables, notes = _without_other_utilities(tables)
    without_dates: list[Table] = []
    for _, of_one_file in groupby(tables, lambda table: table.source):
        dated, others, own = _read_file(list(of_one_file), options)
        found += dated
        without_dates += others
        notes += own

    if found and not may_be_empty and not any(len(columns.groups) for columns in found):
        rows = listed(dict.fromkeys(note.name for note in notes if isinstance(note, power.ForeignRows)))
        raise InputError(
            f"{found[0].stamps.file}: the {rows} are no power or energy; gas and water are measured in m3. "
            "Download the electricity's active energy, in kWh."
        )
    if not found and not may_be_empty:
        if options.quantity == "profile":
            profile, own = undated.read(without_dates, options)
            return [profile], notes + own
        files = listed(table.file for table in without_dates)
        raise NoDates(f"{files}: no column holds dates. Add one, written like 2024-05-13 14:30.")
    if without_dates:
        places = listed(table.place(0) for table in without_dates)
        notes.append(Doubt(f"Skipped, for having no dates: the table from {places}."))
    return [columns for columns in found if len(columns.groups)], notes


def _without_other_utilities(tables: Sequence[Table]) -> tuple[list[Table], Notes]:
    """Beside files, folders or sheets that are named for electricity, skip those named for gas or water."""
    of_electricity = [table for table in tables if has_word(table.file, vocabulary.ELECTRICITY)]
    others = [
        table
        for table in tables
        if table not in of_electricity and has_word(table.file, vocabulary.OTHER_UTILITY)
    ]
    if not of_electricity or not others:
        return list(tables), []
    files = listed(table.file for table in others)
    doubt = Doubt(f"Skipped, for being named as no electricity: {files}. To read one, give it alone.")
    return [table for table in tables if table not in others], [doubt]


def _read_file(tables: list[Table], options: Options) -> tuple[list[Columns], list[Table], Notes]:
    """A file's columns, its tables without dates, and the notes. Summaries and notes are skipped."""
    longest = max(tables, key=len)
    most_stray_rows = max(_SMALL_SHARE * len(longest), _ALWAYS_SMALL)
    dated: list[tuple[Columns, Notes]] = []
    without_dates: list[Table] = []
    stray: list[tuple[str, str]] = []  # the place of each, and why it is taken for stray
    for table in tables:
        try:
            long, on_shape = unfolding.unfold(table, options)
            long = cell_units.move_to_names(long)
            columns, own = _read_table(long, options)
        except InputError:
            if table is longest or len(table) > most_stray_rows:
                raise
            stray.append((table.place(0), "it is small, and its rows are not like the readings beside it"))
            continue
        if columns is None:
            without_dates.append(long)
        else:
            dated.append((columns, on_shape + own))

    has_readings = [_is_finer_than_days(columns) for columns, _ in dated]
    found: list[Columns] = []
    notes: Notes = []
    for (columns, own), is_fine in zip(dated, has_readings, strict=True):
        is_cover_sheet = len(dated) > 1 and len(columns.groups) == 1
        if is_cover_sheet or (any(has_readings) and not is_fine and len(columns.groups)):
            stray.append((columns.stamps.place(0), "it looks like a summary of the readings beside it"))
        else:
            found.append(columns)
            notes += own
    notes += [Doubt(f"The table from {place} is skipped: {reason}.") for place, reason in stray]
    return found, without_dates, notes


def _is_finer_than_days(columns: Columns) -> bool:
    distances = np.diff(np.unique(columns.stamps.clock[:5000]))
    return len(distances) > 1 and bool(np.median(distances) < SHORTEST_DAY)


def _read_table(table: Table, options: Options) -> tuple[Columns | None, Notes]:
    table = replace(table, names=numbered(table.names))
    dated, notes = stamps.find(table, options)
    if dated is None:
        return None, notes
    *before_is_short, last_is_short = np.isin(dated.table.lines[-2:], table.short_lines)
    if last_is_short and not any(before_is_short):  # some files never write their empty last cells
        notes.append(Doubt(f"{dated.table.place(-1)}: the last row is short, so the file may be cut off."))
    row_keys, on_keys = keys.find(dated, options)
    if row_keys.member:
        check_size(table.file, len(row_keys.member.names), errors.MOST_COLUMNS, "meters")
    read_values = prices.read if options.quantity == "prices" else power.read
    columns, on_values = read_values(dated, row_keys, options)
    return columns, notes + on_keys + on_values
