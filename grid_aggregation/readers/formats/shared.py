"""What several formats have in common."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import ArrayLike, NDArray

from grid_aggregation.readers import stray, vocabulary
from grid_aggregation.readers.dates import Times, read_dates
from grid_aggregation.readers.notes import Notes, TimeColumns
from grid_aggregation.readers.numbers import read_columns
from grid_aggregation.readers.options import Options
from grid_aggregation.readers.records import Channel, Columns, Stamps
from grid_aggregation.readers.table import Table

POSITION = ["name", "latitude", "longitude"]


def dated_rows(table: Table, column: int, options: Options) -> tuple[Table, Times, Notes]:
    """The rows that have a date in that column, and their times. These formats write the day first."""
    times, _ = read_dates(
        table, column, Options(dayfirst=True if options.dayfirst is None else options.dayfirst)
    )
    is_undated = np.isnan(times.days)
    notes = stray.skip_undated(table, is_undated, column)
    return table.take(~is_undated), times.take(~is_undated), [*notes, TimeColumns((table.names[column],))]


def one_series(file: str, channel: Channel, rows: Sequence[ArrayLike], offset: float) -> Columns:
    """One channel. Its ``rows`` are four arrays: lines, slots' starts and lengths in seconds, and values."""
    lines, starts, lengths, values = map(np.asarray, rows)
    offsets = np.full(len(starts), float(offset))
    stamps = Stamps(
        file, lines.astype(np.int64), starts.astype(np.int64), offsets, "start", lengths=lengths.astype(float)
    )
    return Columns.wide(stamps, {channel: values * channel.unit.factor})


@dataclass(frozen=True, eq=False)
class StationTable:
    """Weather observations with their times, stations and units stated.

    Attributes
    ----------
    table
        The values, with each column's unit in its name.
    stations
        Each row's station.
    positions
        The name, latitude and longitude of stations, by id, as far as they are known.
    columns
        For "wind", "cloud" and "temperature", the column to read unless the user names another.
    is_obscured
        The rows whose overcast sky stands for one that could not be seen.
    """

    table: Table
    stamps: Stamps
    stations: pd.Series
    positions: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=POSITION, dtype=float))
    columns: dict[str, str] = field(default_factory=dict)
    is_obscured: NDArray[np.bool_] | bool = False

    @classmethod
    def of_values(
        cls, stamps: Stamps, values: dict[str, ArrayLike], stations: ArrayLike, **others: object
    ) -> Self:
        """From arrays by name, and the station of each row or of all."""
        columns = [pa.chunked_array([np.asarray(own, float)]) for own in values.values()]
        table = Table(stamps.file, list(values), columns, stamps.lines)
        ids = pd.Series(stations, range(len(table)), dtype=str)
        return cls(table, stamps, ids, **others)  # type: ignore[arg-type]


def one_position(station: str, name: str | None, latitude: float, longitude: float) -> pd.DataFrame:
    """The ``positions`` of a file with one station."""
    return pd.DataFrame([[name, latitude, longitude]], [station], POSITION)


def fixed_clock(file: str, first_line: int, clock: NDArray, offset: float) -> Stamps:
    """The stamps of consecutive lines, on a clock that is always so many seconds ahead of UTC."""
    lines = first_line + np.arange(len(clock))
    return Stamps(file, lines, np.asarray(clock).astype(np.int64), np.full(len(clock), float(offset)))


def station_of_file(file: str) -> str:
    """A station's id from the name of its file, without any year."""
    stem = PurePosixPath(file).name.split(".")[0]
    return re.sub(r"[-_ ](19|20)\d\d$", "", stem)


def positions_in(table: Table, stations: pd.Series, options: Options) -> pd.DataFrame:
    """The name and position that each row gives, by its station. What a table does not give is missing."""
    columns = table.named(vocabulary.LATITUDE)[:1] + table.named(vocabulary.LONGITUDE)[:1]
    degrees = (
        read_columns(table, columns, options)[0].T if len(columns) == 2 else np.full((len(table), 2), np.nan)
    )
    positions = pd.DataFrame(degrees, pd.Index(stations), POSITION[1:])
    names = table.named("name|nom")
    return positions.assign(name=table.labels(names[0]).by_row() if names else None)[POSITION]
