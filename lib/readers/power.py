"""Meter downloads, wide or long."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import combinations, compress
from pathlib import Path
from posixpath import commonpath

import numpy as np
import pandas as pd

from lib.checks import listed
from lib.readers import clock, meters, slots, units
from lib.readers.columns import sort_columns
from lib.readers.counters import differenced
from lib.readers.errors import InputError, Reading
from lib.readers.formats import read_tables
from lib.readers.meters import Register
from lib.readers.netting import netted
from lib.readers.numbers import read_numbers, without_error_codes
from lib.readers.slots import Readings, Slots
from lib.readers.stamps import Stamps, read_stamps
from lib.readers.table import Table
from lib.readers.unfolding import unfolded


def read_power(
    path: str | Path,
    unit: str | None = None,
    tz: str | None = None,
    stamp: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    cumulative: bool | None = None,
) -> pd.DataFrame:
    """Mean kW, time by meter, with the file's sign; import and export are netted as import less export.

    Times are UTC and mark the start of equal slots, and gaps are NaN. ``attrs["report"]`` says what
    was read, assumed and dropped; ``attrs["positive"]`` is "consumption" or "production" if the
    registers say so. Each argument applies only where the file is silent.

    Parameters
    ----------
    unit
        W, kW, MW, Wh, kWh or MWh.
    tz
        The zone of clock times, such as "Europe/Paris".
    stamp
        Whether a time marks the "start" or the "end" of its slot.
    dayfirst
        Whether 03/05 is the third of May.
    decimal
        The decimal mark, for numbers such as 1,234.
    cumulative
        Whether energies are a counter's running total.
    """
    reading = Reading(unit, tz, stamp, dayfirst, decimal, cumulative)
    return power_of(read_tables(path, reading), reading)


def power_of(tables: Iterable[Table], reading: Reading, otherwise: str | None = None) -> pd.DataFrame:
    """As :func:`read_power`; ``otherwise`` is the unit to assume if neither file nor argument gives one."""
    if reading.unit is not None and units.without_unit(reading.unit):
        raise InputError(f"unit is {reading.unit!r}. Choose from W, kW, MW, Wh, kWh and MWh.")
    parts = [
        slots.measured(amounts, reading)
        for stamps in dated(tables, reading)
        for found in _readings(stamps, reading, otherwise)
        for amounts in differenced(slots.unique(found, reading), reading)
    ]
    if not parts:
        raise InputError("No row has a unit of power or energy. Download the active energy, in kWh.")
    parts = _told_apart(parts, reading)
    energies = {key for part in parts for key in compress(part.readings.keys, part.readings.energy)}
    power, positive = netted(slots.on_grid(parts, reading), energies, reading)
    if np.isnan(power.to_numpy()).all():
        raise InputError(
            f"{parts[0].readings.file}: every value is missing. Download a period with readings."
        )
    power.attrs = {"report": slots.summary(power, "power, as mean kW", reading), "positive": positive}
    return power


def dated(tables: Iterable[Table], reading: Reading) -> Iterator[Stamps]:
    """The tables that have dates, each with a row a slot. It is an error if none does."""
    skipped, found = [], False
    for table in tables:
        stamps = read_stamps(units.out_of_cells(unfolded(table)), reading)
        if stamps is None or (len(stamps.table) < 2 and "[" in table.file):  # a cover sheet with its date
            skipped.append(table.file)
            continue
        found = True
        if table.ragged and table.ragged[-1] == stamps.table.lines[-1]:
            reading.warn(f"{stamps.table.place(-1)}: the last row is short, so the file may be cut off.")
        yield stamps
    if not found:
        raise InputError(f"{listed(skipped)}: no column holds dates. Add one, written like 2024-05-13 14:30.")
    if skipped:
        reading.warn(f"Skipped, for having no dates: {listed(skipped)}.")


def _readings(stamps: Stamps, reading: Reading, otherwise: str | None) -> Iterator[Readings]:
    """A table's series in kW or kWh: all at once if it is wide, meter by meter if it is long."""
    table = stamps.table
    columns, roles = sort_columns(stamps, reading, otherwise)
    values = np.empty((len(columns), len(table)))
    for row, column in enumerate(columns):
        values[row] = without_error_codes(read_numbers(table, column, reading), table, reading)
    series = pd.DataFrame({role: codes for role, (codes, _) in roles.items()} or {"": np.zeros(len(table))})
    series = series.groupby(list(series), sort=False).ngroup().to_numpy()
    ends = slots.stamps_end(stamps, reading)
    times = clock.to_utc(stamps, series, np.nansum(values[:50], axis=0), reading, ends)
    labels, whole = _labels(table, list(columns)), slots.of_table(table, stamps, times, (), values, (), ends)
    series, kept = series[times != clock.LOST], np.flatnonzero(times != clock.LOST)
    for rows in pd.Series(series).groupby(series).indices.values():
        said = {role: cells[codes[kept[rows[0]]]] for role, (codes, cells) in roles.items()}
        own = [unit or units.find_unit(said.get("unit", "")) for unit in columns.values()]
        if None in own:
            reading.warn(
                f"{table.place(kept[rows[0]])}: rows in {said['unit']!r} are no power, and are dropped."
            )
            continue
        found = whole.take(rows)
        for values, unit in zip(found.values, own, strict=True):
            if unit and unit.factor != 1:
                values *= unit.factor
        register = units.without_unit(said.get("register", ""))
        keys = tuple(Register(said.get("meter", ""), f"{register} {label}".strip()) for label in labels)
        yield replace(found, keys=keys, energy=tuple(unit.energy for unit in own if unit))


def _labels(table: Table, columns: list[int]) -> list[str]:
    """The columns' names without their units, and no two alike."""
    names = [table.names[k] for k in columns]
    labels = [units.without_unit(name) for name in names]
    if len(names) > 1:
        given = [(label, units.find_unit(name)) for label, name in zip(labels, names, strict=True)]
        both = {label for label, unit in given if unit and unit.energy}
        both &= {label for label, unit in given if unit and not unit.energy}
        labels = [
            f"{label} {'energy' if unit.energy else 'power'}".strip() if unit and label in both else label
            for label, unit in given
        ]
        labels = [label or f"column {k + 1}" for k, label in zip(columns, labels, strict=True)]
    if len(twice := pd.Index(labels)[pd.Index(labels).duplicated()]):
        raise InputError(
            f"{table.file}: more than one column is named {listed(twice)}. Rename or delete one."
        )
    return meters.spelt_out(labels)


def _told_apart(parts: list[Slots], reading: Reading) -> list[Slots]:
    """Name nameless meters after their folders or files, if those disagree about the same times."""
    nameless = [p for p in parts if not any(key.meter or meters.owner(key.label) for key in p.readings.keys)]
    if not _disagree(nameless, lambda file: ""):
        return parts
    name = next((name for name in (_folder, _undated) if not _disagree(nameless, name)), _stem)
    reading.note(
        "The files give other values for the same times, so meters are named after files or folders."
    )

    above = len(commonpath([name(part.readings.file).rpartition("/")[0] for part in nameless]))

    def named(found: Readings) -> Readings:
        return replace(
            found, keys=tuple(Register(name(found.file)[above:].lstrip("/"), key.label) for key in found.keys)
        )

    return [replace(part, readings=named(part.readings)) if part in nameless else part for part in parts]


def _stem(file: str) -> str:
    return re.sub(r"(\.(csv|tsv|txt|xlsx|parquet|gz|zip))+(?=$|/| \[)", "", file, flags=re.IGNORECASE)


def _folder(file: str) -> str:
    return _stem(file).rpartition("/")[0]


def _undated(file: str) -> str:
    return re.sub(r"(?:^|[-_ /])(?:19|20)\d\d(?:[-_]?\d\d){0,2}(?!\d)", "", _stem(file)).strip("-_ /")


def _disagree(parts: list[Slots], name: Callable[[str], str]) -> bool:
    """Whether two files of the same ``name`` differ in most of the slots in which either reads something."""
    groups: dict[tuple, list[Slots]] = {}
    for part in parts:
        groups.setdefault((name(part.readings.file), part.readings.keys), []).append(part)
    for one, other in (pair for group in groups.values() for pair in combinations(group, 2)):
        if one.readings.file == other.readings.file:
            continue
        if max(one.starts[0], other.starts[0]) > min(one.starts[-1], other.starts[-1]):
            continue
        _, here, there = np.intersect1d(one.starts, other.starts, assume_unique=True, return_indices=True)
        first, second = one.readings.values[:, here], other.readings.values[:, there]
        active = (np.abs(first) + np.abs(second) > 0).any(axis=0)
        differing = (~np.isclose(first, second) & ~np.isnan(first + second)).any(axis=0)
        if 2 * differing.sum() > active.sum():
            return True
    return False
