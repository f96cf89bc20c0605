"""The values that the stages hand on, in the order in which they arise. ``table.py`` has the first."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from grid_aggregation.readers.units import KW, PriceUnit, Unit

MINUTE, HOUR, DAY, YEAR = 60, 3600, 86_400, 31_557_600  # in seconds, as all times here are
SHORTEST_DAY = DAY - HOUR  # when clocks go forward

# The roles that a named format gives its channels. Those of prices are in ``vocabulary.PRICE_ROLES``.
IMPORT, EXPORT = "import", "export"
SPARE = "spare"  # read only if the user asks for it: a check meter, or a part of another channel
PART = "part"  # known to be one of a member's several series, but not what it counts


def show_time(seconds: float) -> str:
    """Seconds since 1970, for a message. A whole minute is shown without its seconds."""
    return str(np.datetime64(int(seconds), "s")).removesuffix(":00").replace("T", " ")


def as_index(seconds: NDArray) -> pd.DatetimeIndex:
    """Seconds since 1970, as times with no zone."""
    return pd.DatetimeIndex(seconds.astype("datetime64[s]"))


def step_of(times: pd.Index) -> float:
    """The seconds that each slot of a result lasts, or 0 if its times are not evenly spaced."""
    step = getattr(times, "freq", None)
    return pd.Timedelta(step).total_seconds() if step else 0


def constant(value: str | float, n_rows: int) -> NDArray:
    """One value for every row, in the memory of one."""
    return np.broadcast_to(np.array(value, object if isinstance(value, str) else float), n_rows)


def _rows_of(record: Any, rows: NDArray, *names: str) -> dict[str, Any]:
    """Some rows of those of a record's arrays that it has. A :func:`constant` stays one."""
    n_rows = int(rows.sum()) if rows.dtype == bool else len(rows)
    arrays = {name: array for name in names if (array := getattr(record, name)) is not None}
    return {
        name: constant(array[0], n_rows) if array.strides == (0,) and len(array) else array[rows]
        for name, array in arrays.items()
    }


@dataclass(frozen=True)
class Channel:
    """What one series of a file is. Those of several files are the same if ``member`` and ``label`` are.

    Attributes
    ----------
    member, register, block
        What the rows' own cells say: whose they are, what they count, and which of several stacked tables.
    column
        The header, as written.
    label
        The register, header and block together, without the unit.
    unit, unit_is_stated
        The file's unit, and whether a header or a cell gave it, as opposed to a title or an argument.
    price_unit
        Of a price, if anything gives it.
    role
        What the series counts, if a named format says so.
    """

    member: str
    label: str
    column: str = field(default="", compare=False)
    register: str = field(default="", compare=False)
    block: str = field(default="", compare=False)
    unit: Unit = field(default=KW, compare=False)
    unit_is_stated: bool = field(default=True, compare=False)
    price_unit: PriceUnit | None = field(default=None, compare=False)
    role: str | None = field(default=None, compare=False)

    @property
    def is_named(self) -> bool:
        """False for a column without a header, which goes by its position."""
        return not re.fullmatch(r"column \d+", self.label)


@dataclass(frozen=True, eq=False)
class Stamps:
    """The time of each row of a table, as it is written.

    Attributes
    ----------
    clock, offset
        Seconds since 1970 on the file's clock, and how far that is ahead of UTC (NaN where it is not said).
    side, zone
        "start" or "end", and the name of a time zone, where the file says.
    zone_is_loose
        Whether the file gave only an abbreviation such as CET, which may or may not include summer time.
    spans
        From the row's start to its end, where both are written. Exports are careless with these.
    lengths
        The exact length of each row's slot, which only a named format knows.
    is_dated
        False for a profile. Its ``clock`` is then the time of day if ``side`` is given, and else the order.
    has_hours_from_zero
        Whether a column numbers the hours from 0 to 23, which mostly names each by its start.
    """

    file: str
    lines: NDArray[np.int64]
    clock: NDArray[np.int64]
    offset: NDArray[np.float64]
    side: str | None = None
    zone: str | None = None
    zone_is_loose: bool = False
    spans: NDArray[np.float64] | None = None
    lengths: NDArray[np.float64] | None = None
    is_dated: bool = True
    has_hours_from_zero: bool = False

    def place(self, row: int) -> str:
        """File and line, for a message."""
        return f"{self.file}, line {self.lines[row]}"

    def take(self, rows: NDArray) -> Self:
        """The rows at these positions, or where this mask is true."""
        return replace(self, **_rows_of(self, rows, "lines", "clock", "offset", "spans", "lengths"))


@dataclass(frozen=True, eq=False)
class Columns:
    """A table whose columns have a meaning. It is what the second stage, or a named format, gives.

    Attributes
    ----------
    values
        Column by row: kW, kWh, or prices in the file's unit.
    groups
        For each row, the number of its group: the rows of one member and register. A wide table has one.
    channels
        For each group, the channel of each column.
    """

    stamps: Stamps
    values: NDArray[np.float64]
    groups: NDArray[np.intp]
    channels: Sequence[tuple[Channel, ...]]

    @classmethod
    def wide(cls, stamps: Stamps, values: dict[Channel, NDArray]) -> Self:
        """A table with a column for each channel."""
        one_group = np.zeros(len(stamps.clock), np.intp)
        return cls(stamps, np.array(list(values.values()), float), one_group, [tuple(values)])

    def take(self, rows: NDArray) -> Self:
        """The rows at these positions, or where this mask is true."""
        rows = np.flatnonzero(rows) if rows.dtype == bool else rows
        values = self.values.take(rows, axis=1)  # Unlike indexing, this keeps each column in one piece.
        return replace(self, stamps=self.stamps.take(rows), values=values, groups=self.groups[rows])

    def sums(self, rows: NDArray | slice = slice(None)) -> tuple[tuple[Channel, ...], NDArray]:
        """Every channel, and the sum of its readings in some rows."""
        channels = tuple(channel for group in self.channels for channel in group)
        if len(self.channels) == 1:
            return channels, np.array([np.nansum(column[rows]) for column in self.values])
        groups = self.groups[rows]
        by_column = [
            np.bincount(groups, np.nan_to_num(column[rows]), len(self.channels)) for column in self.values
        ]
        return channels, np.transpose(by_column).ravel()


@dataclass(frozen=True, eq=False)
class Readings:
    """Series that share their times. It is what the third stage gives.

    Attributes
    ----------
    values
        Channel by row.
    times, written
        Each row's stamp in seconds of UTC, and on the file's clock.
    files, lines
        Where each row stands.
    are_ends
        Whether a stamp marks the end of its slot.
    lengths
        Of each row's slot, where the file states it; NaN elsewhere.
    has_dates, has_times
        A profile has no dates. Its ``times`` are then times of day, or else only give the order.
    """

    channels: tuple[Channel, ...]
    values: NDArray[np.float64]
    times: NDArray[np.int64]
    written: NDArray[np.int64]
    files: NDArray[np.object_]
    lines: NDArray[np.int64]
    lengths: NDArray[np.float64]
    are_ends: bool
    has_dates: bool = True
    has_times: bool = True

    BY_ROW = ("times", "written", "files", "lines", "lengths")

    @property
    def file(self) -> str:
        """The file of the first row."""
        return str(self.files[0])

    def place(self, row: int) -> str:
        """File and line, for a message."""
        return f"{self.files[row]}, line {self.lines[row]}"

    def take(self, rows: NDArray) -> Self:
        """The rows at these positions, or where this mask is true."""
        rows = np.flatnonzero(rows) if rows.dtype == bool else rows
        if len(rows) == len(self.times) and (rows[1:] > rows[:-1]).all():
            return self
        return replace(self, values=self.values.take(rows, axis=1), **_rows_of(self, rows, *self.BY_ROW))

    def only(self, is_kept: Sequence[bool] | NDArray) -> Self:
        """Some of the channels."""
        if all(is_kept):
            return self
        channels = tuple(compress(self.channels, is_kept))
        return replace(self, channels=channels, values=self.values[np.array(is_kept, bool)])

    def sums(self, rows: NDArray | slice = slice(None)) -> NDArray:
        """For each channel, the sum of its readings in some rows."""
        return np.array([np.nansum(series[rows]) for series in self.values])


@dataclass(frozen=True, eq=False)
class Series:
    """Readings in time order, each with the start and the length of its slot. The fourth stage gives it."""

    readings: Readings
    starts: NDArray[np.int64]
    lengths: NDArray[np.int64]

    def only(self, is_kept: Sequence[bool]) -> Self:
        """Some of the channels."""
        return replace(self, readings=self.readings.only(is_kept))


class Read(NamedTuple):
    """One series of the result: the sum of its ``imports`` less that of its ``exports``.

    A plain column counts as the one import. ``sign`` is 1 if a positive value is known to be consumption,
    -1 if production, and else 0.
    """

    name: str
    imports: tuple[str, ...]
    exports: tuple[str, ...] = ()
    sign: int = 0

    @property
    def sources(self) -> tuple[str, ...]:
        """The names of all the file's series in it."""
        return self.imports + self.exports


@dataclass(frozen=True, eq=False)
class Result:
    """What the last stage gives.

    Attributes
    ----------
    table
        Time by meter, in mean kW; or by price; or one profile.
    reads, units
        What each column of the table is made of, and the unit of each of those sources.
    weights
        For each channel that went into a meter, 1 if it was added and -1 if it was taken off.
    """

    table: pd.DataFrame
    reads: Sequence[Read]
    units: dict[str, str]
    weights: dict[Channel, int] = field(default_factory=dict)
