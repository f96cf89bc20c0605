"""Meter downloads, wide or long."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from posixpath import commonpath
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from grid_aggregation.readers import channels, clock, guess, plan, registers, slots, units, words, zones
from grid_aggregation.readers.channels import Channel, Text
from grid_aggregation.readers.counters import differenced
from grid_aggregation.readers.errors import InputError, Reading
from grid_aggregation.readers.formats import read_tables
from grid_aggregation.readers.numbers import read_numbers, without_error_codes
from grid_aggregation.readers.slots import Readings, Slots
from grid_aggregation.readers.stamps import Stamps, read_stamps
from grid_aggregation.readers.table import Table, numbered, plain, says
from grid_aggregation.readers.unfolding import unfolded
from lib.utils.checks import listed

POSITIVE = {1: "consumption", -1: "production"}  # what a positive value is, by a register's direction
_NO_POWER = "in no unit of power or energy"


def read_power(
    path: str | Path,
    unit: str | None = None,
    tz: str | None = None,
    stamp: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    cumulative: bool | None = None,
    columns: Any = None,
) -> pd.DataFrame:
    """Mean kW, time by meter, with the file's sign; import and export are netted as import less export.

    Times are UTC and mark the start of equal slots, and gaps are NaN. ``attrs["report"]`` says what
    was read, assumed and dropped, and ``attrs["warnings"]`` lists what is in doubt. ``attrs["positive"]`` is
    "consumption" or "production" if the registers say so; where meters differ in that, ``attrs["positive by
    meter"]`` has each that says. ``attrs["zone"]`` is the time zone that the file names or its offsets show.
    Each argument but ``columns`` applies only where the file is silent, and ``attrs["overruled"]`` names any
    that the file contradicts.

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
    columns
        Replaces the guess, with names as :func:`inspect` prints them: a list to read as meters, or a mapping
        from each meter to its column or to its (import, export) columns.
    """
    reading = Reading(unit, tz, stamp, dayfirst, decimal, cumulative, columns)
    return power_of(read_tables(path, reading), reading)


def power_of(tables: Iterable[Table], reading: Reading, otherwise: str | None = None) -> pd.DataFrame:
    """As :func:`read_power`; ``otherwise`` is the unit to assume if neither file nor argument gives one."""
    if reading.unit is not None and units.without_unit(reading.unit):
        raise InputError(f"unit is {reading.unit!r}. Choose from W, kW, MW, Wh, kWh and MWh.")
    parts = [
        slots.measured(amounts, reading)
        for stamps in dated(tables, reading)
        for found in _readings(stamps, reading, otherwise)
        for alike in slots.by_step(slots.unique(found, reading))
        for amounts in differenced(alike, reading)
    ]
    if not parts:
        found = listed(name for name, why in reading.left_out.items() if why == _NO_POWER)
        raise InputError(
            f"The {found} are no power or energy; gas and water are measured in m3. "
            "Download the electricity's active energy, in kWh."
        )
    parts = _told_apart(parts, reading)
    file, table = parts[0].readings.file, slots.on_grid(parts, reading)
    named = channels.names_of(list(table.columns))
    if len(named) < table.shape[1]:
        raise InputError(f"{file}: two series have the same name. Rename one.")
    table.columns = pd.Index(list(named))
    if reading.columns is None:
        reads = guess.guessed(file, table, named, reading)
    else:
        reads = guess.chosen(file, table, named, reading.columns)
    used = {named[name]: name for read in reads for name in (*read.imports, *read.exports)}
    reading.reads, reading.units = reads, {name: str(channel.unit) for channel, name in used.items()}
    reading.left_out = {
        name: "not asked for" for name in named if name not in reading.units
    } | reading.left_out
    if len(used) < len(named):  # what is left out must not set the span or the step
        parts = [
            replace(p, readings=p.readings.only(np.array([key in used for key in p.readings.keys])))
            for p in parts
        ]
        table = slots.on_grid([part for part in parts if part.readings.keys], reading).rename(columns=used)
    power = plan.applied(reads, table, reading)
    if np.isnan(power.to_numpy()).all():
        raise InputError(
            f"{parts[0].readings.file}: every value is missing. Download a period with readings."
        )
    power.attrs = _description(power, reading)
    return power


def _description(power: pd.DataFrame, reading: Reading) -> dict[str, Any]:
    """The ``attrs`` that :func:`read_power` describes."""
    positive = {read.name: POSITIVE.get(read.sign) for read in reading.reads}
    is_uniform = len(set(positive.values())) == 1
    offsets = pd.concat(reading.offsets) if reading.offsets else pd.Series([0])
    return {
        "report": slots.summary(power, "power, as mean kW", reading),
        "positive": next(iter(positive.values())) if is_uniform else None,
        "positive by meter": {} if is_uniform else {name: own for name, own in positive.items() if own},
        "zone": reading.zone or zones.zone_of(offsets),
        "warnings": reading.warnings,
        "overruled": reading.overruled,
    }


def dated(tables: Iterable[Table], reading: Reading) -> Iterator[Stamps]:
    """The tables that have dates, each with a row a slot. It is an error if none does."""
    skipped, found = [], False
    for table in tables:
        table = units.out_of_cells(unfolded(table))
        stamps = read_stamps(replace(table, names=numbered(table.names)), reading)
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


def by_rows(
    stamps: Stamps, roles: dict[str, Text], values: NDArray, reading: Reading
) -> Iterator[tuple[dict[str, str], Readings]]:
    """A table's readings for each combination of its rows' keys, with what those keys say."""
    series = pd.DataFrame(
        {role: codes for role, (codes, _) in roles.items()} or {"": np.zeros(len(stamps.clock))}
    )
    series = series.groupby(list(series), sort=False).ngroup().to_numpy()
    ends = slots.stamps_end(stamps, reading)
    times = clock.to_utc(stamps, series, np.nansum(values[:50], axis=0), reading, ends)
    kept = np.flatnonzero(times != clock.LOST)
    whole = Readings((), values, (), times, stamps.clock, stamps.table.lines, stamps.table.file, ends).take(
        kept
    )
    for rows in pd.Series(kept).groupby(series[kept]).indices.values():
        yield {role: cells[codes[kept[rows[0]]]] for role, (codes, cells) in roles.items()}, whole.take(rows)


def _readings(stamps: Stamps, reading: Reading, otherwise: str | None) -> Iterator[Readings]:
    """A table's series in kW or kWh: all at once if it is wide, meter by meter if it is long."""
    table = stamps.table
    roles, free, beside = channels.row_keys(stamps, reading)
    columns = channels.power_columns(table, free, beside, "unit" in roles, reading, otherwise)
    values = np.empty((len(columns), len(table)))
    for row, column in enumerate(columns):
        values[row] = without_error_codes(read_numbers(table, column, reading), table, reading)
    labels, title = _labels(table, list(columns)), table.names[stamps.used[0]]
    # A block may say over its times that it holds the energy delivered, or that received.
    side = next((word for word in plain(title).split() if says(word, words.EITHER)), "")
    for said, found in by_rows(stamps, roles, values, reading):
        own = [unit or units.find_unit(said.get("unit", "")) for unit, _ in columns.values()]
        kind = said.get("register", "")
        if None in own or (
            registers.is_foreign(kind) and plan.key(kind) not in map(plan.key, reading.wanted())
        ):
            rows = f"rows in {said['unit']!r}" if None in own else f"rows of {kind!r}"
            reading.left_out[rows] = _NO_POWER
            reading.warn(f"{table.file}, line {found.lines[0]}: {rows} are no power, and are dropped.")
            continue
        register, block, keys = units.without_unit(said.get("register", side)), said.get("block", ""), []
        for series, unit, label, (k, (_, stated)) in zip(
            found.values, own, labels, columns.items(), strict=True
        ):
            assert unit
            if unit.factor != 1:
                series *= unit.factor
            whole = " ".join(filter(None, [register, label, block]))
            keys.append(
                Channel(said.get("meter", ""), whole, table.names[k] or label, register, block, unit, stated)
            )
        yield replace(found, keys=tuple(keys), energy=tuple(key.unit.energy for key in keys))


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
    counts = Counter(labels)  # names that differ only in their unit stay whole
    return registers.spelt_out(
        [name if counts[label] > 1 else label for name, label in zip(names, labels, strict=True)]
    )


def _told_apart(parts: list[Slots], reading: Reading) -> list[Slots]:
    """Name nameless meters after their folders or files, if those disagree about the same times."""
    nameless = [
        p for p in parts if not any(key.meter or registers.owner(key.label) for key in p.readings.keys)
    ]
    if not _disagree(nameless, lambda file: ""):
        return parts
    name = next((name for name in (_folder, _undated) if not _disagree(nameless, name)), _stem)
    reading.note(
        "The files give other values for the same times, so meters are named after files or folders."
    )

    above = len(commonpath([name(part.readings.file).rpartition("/")[0] for part in nameless]))

    def named(found: Readings) -> Readings:
        return replace(
            found, keys=tuple(replace(key, meter=name(found.file)[above:].lstrip("/")) for key in found.keys)
        )

    return [replace(part, readings=named(part.readings)) if part in nameless else part for part in parts]


def _stem(file: str) -> str:
    return re.sub(r"(\.(csv|tsv|txt|xlsx?|xml|parquet|gz|zip))+(?=$|/| \[)", "", file, flags=re.IGNORECASE)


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
