"""A load profile without dates: a list of values, or values by time of day."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from grid_aggregation.readers.dates import read_seconds_of_day, refuse_cells
from grid_aggregation.readers.errors import InputError
from grid_aggregation.readers.names import numbered
from grid_aggregation.readers.notes import Notes
from grid_aggregation.readers.numbers import read_columns, without_error_codes
from grid_aggregation.readers.options import Options
from grid_aggregation.readers.records import DAY, Channel, Columns, Stamps
from grid_aggregation.readers.stages.columns.stamps import named_as_ends, time_columns
from grid_aggregation.readers.table import Table
from lib.utils.checks import listed


def the_only(tables: Sequence[Table], what: str) -> Table:
    """The one table of a file, without totals and comments."""
    if len(tables) > 1:
        files = listed(table.file for table in tables)
        raise InputError(f"{files}: more than one table. Name the file with the {what}.")
    is_aside = pd.Series(tables[0].labels(0).by_row()).str.match(r"#|`|(total|sum)$", case=False)
    return tables[0].take(~is_aside.to_numpy(bool))


def read(tables: Sequence[Table], options: Options) -> tuple[Columns, Notes]:
    """Every column of numbers, in the order of the times of day, of a counting column, or of the rows."""
    table = the_only(tables, "load profile")
    names, numbers = numbered(table.names), table.of_kind("number")
    values, notes = read_columns(table, numbers, options)
    by_name = {names[k] or f"column {k + 1}": own for k, own in zip(numbers, values, strict=True)}
    counting = next((name for name, own in by_name.items() if len(by_name) > 1 and _counts_rows(own)), None)
    order = by_name.pop(counting) if counting else None
    if not by_name:
        raise InputError(f"{table.file}: no column holds numbers. Give one column of load.")

    loads = {}
    for name, own in by_name.items():
        loads[Channel("", name, name)], on_codes = without_error_codes(own, table)
        notes += on_codes
    stamps = Stamps(table.file, table.lines, np.arange(len(table)), np.zeros(len(table)), is_dated=False)
    if clocks := time_columns(table).clocks:
        stamps = replace(stamps, clock=_starts_of_slots(table, clocks[0], options), side="start")
    elif order is not None:
        stamps = replace(stamps, clock=order.argsort().argsort())
    else:
        _refuse_empty_lines(table)
    return Columns.wide(stamps, loads), notes


def _counts_rows(values: NDArray) -> bool:
    return bool(np.ptp(values) > 0 and np.ptp(np.diff(np.sort(values))) < 1e-9)


def _starts_of_slots(table: Table, column: int, options: Options) -> NDArray[np.int64]:
    seconds = read_seconds_of_day(table, column)
    is_repeat = pd.Index(seconds % DAY).duplicated()
    refuse_cells(is_repeat, table, column, "comes twice. Add the dates, or keep one day.")
    is_named_end = column in named_as_ends(table)
    if options.stamp == "end" or DAY in seconds or is_named_end:
        seconds = (seconds - np.diff(np.sort(seconds)).min(initial=DAY)) % DAY
    return seconds.astype(np.int64)


def _refuse_empty_lines(table: Table) -> None:
    distances = np.diff(table.lines)
    is_before_gap = distances > distances.min(initial=len(table))
    if is_before_gap.any():
        raise InputError(
            f"{table.place(int(is_before_gap.argmax()))}: an empty line follows, which may be a missing "
            "value. Fill or delete it."
        )
