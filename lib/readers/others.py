"""Consumers, load profiles, prices and populations, on the same machinery as meter downloads."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from lib.checks import listed
from lib.readers import clock, slots
from lib.readers.errors import InputError, Reading
from lib.readers.formats import read_tables
from lib.readers.numbers import read_numbers, without_error_codes
from lib.readers.power import dated, power_of
from lib.readers.stamps import read_stamps, time_columns
from lib.readers.table import Table, plain
from lib.readers.unfolding import unfolded
from lib.readers.units import per_mwh

UCI_ZONE = "Europe/Lisbon"


def read_consumers(path: str | Path, **options: Any) -> pd.DataFrame:
    """As :func:`read_power`, but knowing what the UCI set ElectricityLoadDiagrams does not say of itself.

    Its clients are named MT_001 and so on. It is in kW and Lisbon time, with 24 hours every day:
    the hour lost in March is dropped, and October's, which holds both, is halved between them.
    """
    reading = Reading(**options)
    tables = list(read_tables(path, reading))
    first = [*tables[0].names, *(str(column[0].as_py()) for column in tables[0].columns)]
    if not any(re.fullmatch(r"MT_\d{3}", cell) for cell in first):
        return power_of(tables, reading)
    reading.tz, reading.whole_days = reading.tz or UCI_ZONE, True
    reading.note("This is the UCI set: October's repeated hour is halved between its two hours.")
    return _repeated_hour_filled(power_of(tables, reading, otherwise="kW"), reading.tz, share=0.5)


def _repeated_hour_filled(table: pd.DataFrame, tz: str, share: float) -> pd.DataFrame:
    """Where only one of the two hours of a clock change was given, put a share of it in both."""
    local = table.index.tz_convert(tz).tz_localize(None)
    later = np.flatnonzero(local.duplicated())
    later = later[table.iloc[later].isna().all(axis=1)]
    earlier = table.index.get_indexer(table.index[later] - pd.Timedelta(hours=1))
    both = share * table.iloc[earlier].to_numpy()
    table.iloc[np.concatenate([earlier, later])] = np.vstack([both, both])
    return table


def read_profile(path: str | Path, **options: Any) -> pd.Series:
    """A load profile: a list of values, values by time of day, or the sum of a download's meters.

    Only the shape matters, so no unit is needed. The options are those of :func:`read_power`.
    """
    reading = Reading(**options)
    tables = list(read_tables(path, reading))
    if any(time_columns(table)[0] or read_stamps(table, reading) for table in tables):
        return _summed(power_of(tables, reading, otherwise="kW"))
    table = unfolded(_only(tables, "load profile"))
    clocks = time_columns(table)[1]
    columns = {
        k: read_numbers(table, k, reading) for k in range(len(table.names)) if table.kind(k) == "number"
    }
    counters = [
        k
        for k, v in columns.items()
        if len(columns) > 1 and np.ptp(v) > 0 and np.ptp(np.diff(np.sort(v))) < 1e-9
    ][:1]
    if len(loads := [k for k in columns if k not in counters]) != 1:
        raise InputError(f"{table.file}: {len(loads)} columns could be the profile. Give one column of load.")
    profile = pd.Series(without_error_codes(columns[loads[0]], table, reading))
    if clocks:
        profile = _by_time_of_day(profile, table, clocks[0], reading)
    elif counters:
        profile = profile.iloc[np.argsort(columns[counters[0]])].reset_index(drop=True)
    elif (skipped := np.diff(table.lines) > np.diff(table.lines).min(initial=len(table))).any():
        raise InputError(
            f"{table.place(int(skipped.argmax()))}: an empty line follows, which may be a missing value. "
            "Fill or delete it."
        )
    span = "" if clocks else ", taken to span one day"
    profile.attrs = {
        "report": "\n".join([f"Read a profile of {len(profile):,} slots{span}.", *reading.notes])
    }
    return profile


def _summed(power: pd.DataFrame) -> pd.Series:
    """All meters together; a gap in one is a gap in the sum, unless that one has no reading at all."""
    silent = power.isna().all()
    profile = power.loc[:, ~silent].sum(axis=1, skipna=False)
    profile.attrs = dict(power.attrs)
    if silent.any():
        profile.attrs["report"] += f"\nLeft out, for having no reading: {listed(power.columns[silent])}."
    if (~silent).sum() > 1:
        profile.attrs["report"] += f"\nThe profile is the sum of {listed(power.columns[~silent])}."
    return profile


def _by_time_of_day(profile: pd.Series, table: Table, column: int, reading: Reading) -> pd.Series:
    parts = pd.Series(table.labels(column)).str.lower().str.extract(r"^(\d\d?)[:h](\d\d)(?::\d\d)?\s*([ap])?")
    if (bad := parts[0].isna().to_numpy()).any():
        raise InputError(f"{table.place(int(bad.argmax()))}: this is not a time of day. Write it like 14:30.")
    hours = parts[0].astype(int).mask(parts[2].notna(), parts[0].astype(int) % 12 + 12 * (parts[2] == "p"))
    minutes = (60 * hours + parts[1].astype(int)).to_numpy()
    if (twice := pd.Index(minutes % 1440).duplicated()).any():
        raise InputError(
            f"{table.place(int(twice.argmax()))}: this time of day comes twice. "
            "Add the dates, or keep one day."
        )
    if reading.stamp == "end" or 1440 in minutes or column in table.named("end|ending|until|fin|bis"):
        minutes = (minutes - np.diff(np.sort(minutes)).min(initial=1440)) % 1440
    return profile.set_axis(pd.to_timedelta(minutes, "min")).sort_index()


def _only(tables: list[Table], what: str) -> Table:
    """The one table of a file, without totals and comments."""
    if len(tables) > 1:
        raise InputError(
            f"{listed(table.file for table in tables)}: more than one table. Name the file with the {what}."
        )
    table = tables[0]
    return table.take(
        np.array([not re.match(r"#|`|(total|sum)$", cell, re.IGNORECASE) for cell in table.labels(0)])
    )


def read_prices(path: str | Path, **options: Any) -> pd.Series:
    """Prices per MWh by time. ``unit`` may be like "EUR/MWh", "EUR/kWh" or "ct/kWh".

    A file with 24 rows every day gives its one price to both hours of a clock change.
    """
    reading, parts = Reading(**options, whole_days=True), []
    for stamps in dated(read_tables(path, reading), reading):
        table = stamps.table
        free = [k for k in range(len(table.names)) if k not in stamps.columns and table.kind(k) == "number"]
        free = [
            k for k in free if per_mwh(table.names[k]) or k in table.named("price|prix|preis|prijs|precio")
        ] or free
        if len(free) != 1:
            names = listed(table.names[k] for k in free) or "no column"
            raise InputError(f"{table.file}: {names} could be the price. Give exactly one.")
        stated = [table.names[free[0]], *(cell for row in table.preamble for cell in row), reading.unit or ""]
        if not (factor := next(filter(None, map(per_mwh, stated)), None)):
            raise InputError(
                f"{table.file}: nothing gives the price a known unit. "
                'Name it, for example unit="EUR/MWh" or unit="ct/kWh".'
            )
        if factor != 1:
            reading.note(f"Prices are multiplied by {factor:g}, to be in whole currency per MWh.")
        values, ends = factor * read_numbers(table, free[0], reading), slots.stamps_end(stamps, reading)
        times = clock.to_utc(stamps, np.zeros(len(table)), values, reading, ends)
        found = slots.of_table(table, stamps, times, ("price",), values[None], (False,), ends)
        parts.append(slots.measured(slots.unique(found, reading), reading))
    prices = slots.on_grid(parts, reading)
    prices = _repeated_hour_filled(prices, stamps.zone or reading.tz or "UTC", share=1)
    series = prices["price"]
    series.attrs = {"report": slots.summary(prices, "prices per MWh", reading)}
    return series


def read_population(path: str | Path, decimal: str | None = None) -> pd.DataFrame:
    """A population table, as ``prosumers.draw`` gives it, after a trip through a spreadsheet."""
    reading = Reading(decimal=decimal)
    table = _only(list(read_tables(path, reading)), "population")
    names = [plain(name).replace(" ", "_") for name in table.names]
    if "station" not in names or len({*names} - {""}) < sum(map(bool, names)):
        raise InputError(
            f"{table.file}: it needs a station column, and no name twice. Start from prosumers.draw()."
        )
    label = next(
        (k for k, name in enumerate(names) if name in ("prosumer", "name", "id")), None if names[0] else 0
    )
    columns = {
        name: table.labels(k)
        if name in ("station", "kind") or table.kind(k) == "text"
        else read_numbers(table, k, reading)
        for k, name in enumerate(names)
        if name and k != label
    }
    population = pd.DataFrame(
        columns, None if label is None else pd.Index(table.labels(label), name="prosumer")
    )
    return population.assign(kind=population["kind"].str.lower()) if "kind" in population else population
