"""Rows without a time: totals, notes and zeros are skipped, and a reading is never lost in silence."""

import re

import numpy as np
from numpy.typing import NDArray

from grid_aggregation.readers import vocabulary
from grid_aggregation.readers.errors import InputError
from grid_aggregation.readers.names import has_word
from grid_aggregation.readers.notes import Doubt, Notes, Remark
from grid_aggregation.readers.table import DATE, Table, is_zero, kind_of

_MOST_STRAY, _ALWAYS_FEW = 0.25, 5  # rows with numbers: as a share of all, and as a count
_MONTH_OR_YEAR = re.compile(r"(?:19|20)\d\d(?:[-/.]\d\d?)?|\d\d?[-/.](?:19|20)\d\d")


def skip_undated(table: Table, is_undated: NDArray, column: int) -> Notes:
    """The notes on skipping the rows whose time in ``column`` cannot be read. It refuses a lost reading."""
    if is_undated.all():
        raise InputError(
            f"{table.place(0)}: {table.cell(0, column)!r} is a way of writing the time that is not "
            "understood. Write it like 2024-05-13 14:30."
        )
    titles = {cell for row in table.titles for cell in row if cell}
    harmless: list[int] = []
    doubtful: list[int] = []
    most_doubtful = max(_MOST_STRAY * len(table), _ALWAYS_FEW)
    for row in np.flatnonzero(is_undated).tolist():
        cells = table.row(row)
        time = cells.pop(column)
        numbers = [cell for cell in cells if kind_of(cell) == "number"]
        is_title = not titles.isdisjoint([time, *cells]) or not any(cells) or time.startswith("#")
        if is_title or has_word(" ".join([time, *cells]), vocabulary.SUMMARY):
            harmless.append(row)
            continue
        is_reading = not all(map(is_zero, numbers)) and _is_meant_as_time(time, row == len(table) - 1)
        if is_reading or len(doubtful) >= most_doubtful:
            raise _unreadable(table, row, column)
        doubtful.append(row)

    notes: Notes = []
    if doubtful:
        cell, n_lines = table.cell(doubtful[0], column), len(set(table.lines[doubtful]))
        finding = (
            f"{cell!r} is not a time, so the row is skipped" if cell else "a row without a time is skipped"
        )
        notes.append(Doubt(f"{table.place(doubtful[0])}: {finding} ({n_lines:,} in all)."))
    if harmless:
        n_lines = len(set(table.lines[harmless]))
        notes.append(Remark(f"{table.place(harmless[0])}: a title or total is skipped ({n_lines:,} in all)."))
    return notes


def _is_meant_as_time(cell: str, is_last_row: bool) -> bool:
    if not cell:
        return not is_last_row  # where a total often stands without a label
    return bool(cell[0].isdigit() or DATE.match(cell)) and not _MONTH_OR_YEAR.fullmatch(cell)


def _unreadable(table: Table, row: int, column: int) -> InputError:
    return InputError(
        f"{table.place(row)}: {table.cell(row, column)!r} is no date or time like those of the other rows. "
        "Write it like 2024-05-13 14:30, with any offset like +01:00, or delete the row."
    )
