"""Météo-France SYNOP tables, in the monthly and the yearly layout.

Times are in UTC, ``ff`` is in m/s, ``t`` in kelvin, and ``n`` in percent, with one value for each okta.
"""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from grid_aggregation.readers.errors import InputError
from grid_aggregation.readers.formats.shared import StationTable, dated_rows, positions_in
from grid_aggregation.readers.notes import Doubt, Notes
from grid_aggregation.readers.numbers import read_columns
from grid_aggregation.readers.options import Options
from grid_aggregation.readers.records import Stamps
from grid_aggregation.readers.table import Document, Table

NAME, QUANTITY = "a SYNOP file", "weather"
MAINLAND = "07"  # the WMO block of mainland France and Corsica
STATION_LIST = "postesSynop.csv"
_MONTHLY_STATION, _YEARLY_STATION = "numer sta", "geo id wmo"
_CLOUD_PERCENT = (0, 10, 25, 40, 50, 60, 75, 90, 100, 101)  # the codes for 0 to 8 oktas, and an obscured sky
_COLUMNS = {"wind": "ff", "cloud": "n", "temperature": "t"}
_LEAST_TO_TELL, _MEAN_TENTHS = 100, 0.45  # readings that are all whole; the mean of the tenths 0 to 9


class WindRestored(Doubt):
    """The note that a wind in whole m/s has been given its mean back."""


def matches(source: Table | Document) -> bool:
    """By the name of its stations' column."""
    return isinstance(source, Table) and bool(source.named(f"{_MONTHLY_STATION}|{_YEARLY_STATION}"))


def read(table: Table, options: Options) -> tuple[StationTable, Notes]:
    """Every station's observations."""
    if table.short_lines:
        raise InputError(
            f"{table.file}, line {table.short_lines[0]}: the file is cut off mid-row. Download it again."
        )
    names = {"date": "validity time|date", **{name: name for name in _COLUMNS.values()}}
    columns = {name: table.named(f"^(?:{words})$") for name, words in names.items()}
    if missing := [name for name, found in columns.items() if not found]:
        raise InputError(f"{table.file}: no column {', '.join(missing)}. Give a SYNOP file as published.")
    table, times, notes = dated_rows(table, columns.pop("date")[0], options)
    (wind, cloud, kelvin), on_numbers = read_columns(table, [found[0] for found in columns.values()], options)
    if table.named(_YEARLY_STATION):  # many stations of the monthly layout truly report whole numbers
        wind, on_wind = _with_mean_restored(wind)
        notes += on_wind

    oktas = np.interp(cloud, _CLOUD_PERCENT, [*range(9), 8], left=-1, right=99).round()
    values = {"ff (m/s)": wind, "n (oktas)": oktas, "t (C)": (kelvin - 273.15).round(2)}
    stamps = Stamps(table.file, table.lines, times.clock.astype(np.int64), np.nan_to_num(times.offset))
    stations = _ids(table, table.named(f"{_MONTHLY_STATION}|{_YEARLY_STATION}")[0])
    positions = positions_in(table, stations, options)
    observed = StationTable.of_values(stamps, values, stations, positions=positions, columns=_COLUMNS)
    return observed, notes + on_numbers


def listed_stations(table: Table) -> pd.Series | None:
    """The ids in Météo-France's list of stations, or None for any other table."""
    return _ids(table, table.named("^id$")[0]) if table.named("^id$") and table.named("^nom$") else None


def period_of(name: str) -> pd.Period | None:
    """The month or year of a file named as Météo-France names it."""
    found = re.match(r"synop[._]((?:19|20)\d\d)(0[1-9]|1[0-2])?\.csv", name)
    return pd.Period("-".join(filter(None, found.groups()))) if found else None


def _ids(table: Table, column: int) -> pd.Series:
    return pd.Series(table.labels(column).by_row(), dtype=str).str.zfill(5)  # spreadsheets drop the zero


def _with_mean_restored(wind: NDArray) -> tuple[NDArray, Notes]:
    """The yearly layout cuts the wind down to whole m/s. Add what the dropped tenths come to on average."""
    known = wind[~np.isnan(wind)]
    if len(known) < _LEAST_TO_TELL or (known % 1).any():
        return wind, []
    note = WindRestored(
        f"The yearly SYNOP files cut the wind to whole m/s; {_MEAN_TENTHS} m/s was added to restore its "
        "mean. The monthly files have the tenths."
    )
    return np.where(wind >= 0, wind + _MEAN_TENTHS, wind), [note]
