"""From stamped readings to equal slots: duplicates, slot lengths and gaps."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from grid_aggregation.readers import clock, errors
from grid_aggregation.readers.errors import InputError, Reading, within
from grid_aggregation.readers.stamps import Stamps
from lib.utils.checks import listed

_LEAST_RUN = 3  # equal distances in a row that make a step, and not a few gaps


@dataclass(frozen=True, eq=False)
class Readings:
    """Series that share their times.

    Attributes
    ----------
    values
        Series by row.
    energy
        For each series, whether a value is an amount over its slot and not a mean.
    times, written
        Each row's stamp in seconds of UTC, and as written.
    """

    keys: tuple
    values: NDArray[np.float64]
    energy: tuple[bool, ...]
    times: NDArray[np.int64]
    written: NDArray[np.int64]
    lines: NDArray[np.int64]
    file: str
    ends: bool

    def take(self, rows: NDArray) -> "Readings":
        """Some of the rows."""
        if len(rows) == len(self.times) and (rows[1:] > rows[:-1]).all():
            return self
        return replace(
            self,
            values=self.values.take(rows, axis=1),
            times=self.times[rows],
            written=self.written[rows],
            lines=self.lines[rows],
        )

    def only(self, series: NDArray[np.bool_]) -> "Readings":
        """Some of the series."""
        if series.all():
            return self
        keys, energy = (tuple(compress(each, series)) for each in (self.keys, self.energy))
        return replace(self, keys=keys, values=self.values[series], energy=energy)


@dataclass(frozen=True, eq=False)
class Slots:
    """Sorted readings as means, each with the start and length of its slot in seconds."""

    readings: Readings
    starts: NDArray[np.int64]
    lengths: NDArray[np.int64]


def stamps_end(stamps: Stamps, reading: Reading) -> bool:
    """Whether a stamp marks its slot's end: as the file says, else the argument, else as its span shows."""
    side = stamps.side or reading.stamp
    reading.overrule(stamps.table.file, "stamp", side)
    if side is None:
        distinct = np.unique(stamps.clock)
        late = len(distinct) > 2 and 0 < distinct[0] % 86400 == distinct[1] - distinct[0]
        whole_days = late and distinct[-1] % 86400 == 0
        if late and not whole_days and np.ptp(distinct) >= 86400 and distinct[0] % 86400 <= 3600:
            reading.warn(
                f"{stamps.table.file} starts one step after midnight, as files with end stamps do. They "
                "were read "
                'as starts: say stamp="end" or stamp="start".'
            )
        side = "end" if whole_days else "start"
        why = ", since they run from one step after midnight to midnight" if whole_days else ""
        reading.note(f"Stamps were taken to mark the {side} of their slot{why}; stamp= overrides that.")
    else:
        reading.note(f"Stamps mark the {side} of their slot.")
    return side == "end"


def by_step(found: Readings) -> Iterator[Readings]:
    """Apart, any series that fills only every so many rows: an hourly one beside quarter-hours."""
    coarse = np.zeros(len(found.keys), bool)
    for k in np.flatnonzero(np.isnan(found.values[:, :48]).mean(axis=1) >= 0.45):
        rows = np.flatnonzero(~np.isnan(found.values[k]))
        if (
            len(rows) >= 6
            and not np.ptp(np.diff(rows))
            and (len(rows) + 1) * (rows[1] - rows[0]) > len(found.times)
        ):
            coarse[k] = True
            yield found.only(np.arange(len(coarse)) == k).take(rows)
    if not coarse.all():
        yield found.only(~coarse)


def unique(found: Readings, reading: Reading) -> Readings:
    """In time order, with each time once. Rows that repeat a time must agree, or fill each other's gaps."""
    found = found.take(np.argsort(found.times, kind="stable"))
    again = np.flatnonzero(np.diff(found.times) == 0) + 1
    if not len(again):
        return found
    merged = pd.DataFrame(found.values.T).groupby(found.times).transform("first").to_numpy().T
    if (
        differs := (~np.isclose(found.values, merged, rtol=1e-9, atol=0) & ~np.isnan(found.values)).any(
            axis=0
        )
    ).any():
        row = int(differs.argmax())
        first = found.times.searchsorted(found.times[row])
        raise InputError(
            f"{found.file}, line {found.lines[first]} and line {found.lines[row]}: "
            f"{clock.show(found.written[row])} has two different values. "
            "Delete the wrong row, or add a column that names each meter."
        )
    reading.note(f"{found.file}: {len(again):,} repeated rows count once.")
    return replace(found, values=merged).take(np.setdiff1d(np.arange(len(found.times)), again))


def measured(found: Readings, reading: Reading) -> Slots:
    """Give each reading its slot, telling a change of step from a gap, and turn amounts into means."""
    if len(found.times) < 2:
        raise InputError(
            f"{found.file}{''.join(f', line {n}' for n in found.lines)}: a series with one reading "
            "shows no slot length. Give at least two, and check that its name is spelt alike in every row."
        )
    times = found.times
    if np.median(np.diff(times)) >= 240 and (times % 60).any():
        times = (times + 30) // 60 * 60
        reading.note("Stamps were rounded to the minute.")
    gaps = np.diff(times)
    run = np.cumsum(np.append(0, gaps[1:] != gaps[:-1]))
    usual, length = pd.Series(gaps).mode().iloc[0], np.bincount(run)[run]
    if usual > 86400 or not gaps.all():
        raise InputError(
            f"{found.file}: the readings are over a day, or mere seconds, apart. "
            "Give even readings of a day or less."
        )
    finer = (length >= 2) & (gaps < usual) & (usual % gaps == 0)
    steady = ((length >= _LEAST_RUN) & (gaps <= max(usual, 3600))) | finer
    steps = pd.Series(np.where(steady, gaps, np.nan))
    steps = (
        (steps.bfill().ffill() if found.ends else steps.ffill().bfill()).fillna(gaps.min()).to_numpy(np.int64)
    )
    lengths = np.minimum(steps, gaps)
    lengths = np.append(steps[0], lengths) if found.ends else np.append(lengths, steps[-1])
    phase = times % np.gcd.reduce(steps)
    if (off := phase != pd.Series(phase).mode().iloc[0]).any():
        row = int(off.argmax())
        raise InputError(
            f"{found.file}, line {found.lines[row]}: {clock.show(found.written[row])} is off "
            f"the {np.gcd.reduce(steps) / 60:g}-minute steps of the other rows. Correct or delete it."
        )
    for series in np.flatnonzero(found.energy):
        found.values[series] *= 3600 / lengths
    return Slots(found, times - lengths * found.ends, lengths)


def on_grid(parts: Sequence[Slots], reading: Reading) -> pd.DataFrame:
    """One table at the finest step. A longer slot's mean fills each part of it, and gaps are NaN."""
    first, last = (
        min(part.starts[0] for part in parts),
        max(part.starts[-1] + part.lengths[-1] for part in parts),
    )
    lengths = np.unique(np.concatenate([np.unique(part.lengths) for part in parts]))
    step = int(np.gcd.reduce([*lengths, *(part.starts[0] - first for part in parts)]))
    columns = {
        key: k for k, key in enumerate(dict.fromkeys(key for part in parts for key in part.readings.keys))
    }
    name, count = parts[0].readings.file, int(last - first) // step
    within(name, len(columns), errors.MOST_COLUMNS, "meters")
    within(name, int(last - first) // 31_557_600, errors.MOST_YEARS, "years")
    within(name, count * (len(columns) + 4), errors.MOST_VALUES, f"values at {step / 60:g}-minute steps")
    if len(lengths) > 1:
        reading.note(
            f"Slots of {', '.join(f'{n / 60:g}' for n in lengths)} minutes were brought to {step / 60:g}."
        )
    grid = np.full((len(columns), count), np.nan)
    for number, part in enumerate(parts):
        pieces = part.lengths // step
        row = np.repeat(np.arange(len(pieces)), pieces)
        place = (part.starts[row] - first) // step + np.arange(len(row)) - (pieces.cumsum() - pieces)[row]
        for key, values in zip(part.readings.keys, part.readings.values, strict=True):
            if not number and place[-1] - place[0] + 1 == len(place) == len(
                values
            ):  # the usual case, without a copy
                grid[columns[key], place[0] : place[-1] + 1] = values
                continue
            new, held = values[row], grid[columns[key], place]
            if number and (clash := ~np.isclose(new, held, rtol=1e-9, atol=0) & ~np.isnan(new + held)).any():
                _refuse_clash(parts[:number], part, key, int(row[clash.argmax()]))
            grid[columns[key], place] = np.where(np.isnan(new), held, new)
    start, length = pd.Timestamp(int(first), unit="s", tz="UTC"), pd.Timedelta(seconds=step)
    index = pd.date_range(start, periods=count, freq=length, unit="us", name="time")
    return pd.DataFrame(grid.T, index, pd.Index(list(columns), tupleize_cols=False), copy=False)


def _refuse_clash(earlier: Sequence[Slots], part: Slots, key: object, row: int) -> None:
    start, found = part.starts[row], part.readings
    other = next(
        p
        for p in earlier
        if key in p.readings.keys
        and p.starts[0] < start + part.lengths[row]
        and p.starts[-1] + p.lengths[-1] > start
    )
    line = other.readings.lines[max(other.starts.searchsorted(start, "right") - 1, 0)]
    raise InputError(
        f"{other.readings.file}, line {line} and {found.file}, line {found.lines[row]}: "
        f"{clock.show(found.written[row])} has two different values. "
        "Delete the wrong one, or give each meter its own column name."
    )


def summary(table: pd.DataFrame, what: str, reading: Reading) -> str:
    """The report of a read."""
    minutes, gaps = (
        (table.index[1] - table.index[0]).total_seconds() / 60,
        int(np.isnan(table.to_numpy()).sum()),
    )
    head = (
        f"Read {table.shape[1]:,} series of {what}: {len(table):,} slots of {minutes:g} "
        f"minutes from {table.index[0]:%Y-%m-%d %H:%M} UTC, with {gaps:,} values missing."
    )
    unread = [
        f"{name} ({why})"
        for name, why in reading.left_out.items()
        if why.startswith(("a ", "an", "the")) and name not in reading.units and why != "another time"
    ]
    head += f"\nLeft out: {listed(unread)}." * bool(unread)
    more = [f"And {len(reading.notes) - 20} more notes."] if len(reading.notes) > 20 else []
    return "\n".join([head, *reading.notes[:20], *more])
