"""Consumers, load profiles, prices and populations, on the same machinery as meter downloads."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from grid_aggregation.readers import channels, plan, slots, words
from grid_aggregation.readers.channels import Channel
from grid_aggregation.readers.errors import InputError, Reading
from grid_aggregation.readers.formats import read_tables
from grid_aggregation.readers.numbers import read_numbers, without_error_codes
from grid_aggregation.readers.plan import Plan, Read
from grid_aggregation.readers.power import POSITIVE, by_rows, dated, power_of
from grid_aggregation.readers.registers import direction
from grid_aggregation.readers.stamps import read_stamps, time_columns
from grid_aggregation.readers.table import Table, numbered, plain, says
from grid_aggregation.readers.unfolding import unfolded
from grid_aggregation.readers.units import currency, per_mwh, without_unit
from lib.utils.checks import listed, one_of

UCI_ZONE = "Europe/Lisbon"


def inspect(path: str | Path, *arguments: Any, kind: str = "power", **options: Any) -> Plan:
    """The plan that :func:`read_power` would follow with these arguments. Print it to see it.

    ``kind`` may instead be "consumers", "profile" or "prices", for the reader of that name.
    """
    readers = {"power": _power, "consumers": _consumers, "profile": _profile, "prices": _prices}
    one_of("kind", kind, readers)
    return plan.planned(partial(readers[kind], path), Reading(*arguments, **options))


def _power(path: str | Path, reading: Reading) -> pd.DataFrame:
    return power_of(read_tables(path, reading), reading)


def read_consumers(path: str | Path, **options: Any) -> pd.DataFrame:
    """As :func:`read_power`, but knowing what the UCI set ElectricityLoadDiagrams does not say of itself.

    Its clients are named MT_001 and so on. It is in kW and Lisbon time, with 24 hours every day. The rows
    stamped 01:00 to 01:45 are dropped in March. In October they stand for two hours, and are halved for
    each client that shows both in them.
    """
    power = _consumers(path, Reading(**options))
    pa.default_memory_pool().release_unused()  # Arrow would keep the file's cells, which outweigh the result
    return power


def _consumers(path: str | Path, reading: Reading) -> pd.DataFrame:
    tables = list(read_tables(path, reading))
    first = [*tables[0].names, *(str(column[0].as_py()) for column in tables[0].columns)]
    if not any(re.fullmatch(r"MT_\d{3}", cell) for cell in first):
        return power_of(tables, reading)
    reading.tz, reading.whole_days, reading.new_clock = reading.tz or UCI_ZONE, True, True
    reading.note("This is the UCI set: October's repeated hour is shared between its two hours.")
    return _repeated_hour_filled(power_of(tables, reading, otherwise="kW"), reading.tz, summed=True)


def _repeated_hour_filled(table: pd.DataFrame, tz: str, summed: bool) -> pd.DataFrame:
    """Where one of the two hours of a clock change was given, put it in both; halved if it is their sum."""
    hour, step = pd.Timedelta(hours=1), table.index[1] - table.index[0]
    starts, ends = (
        (table.index + later).tz_convert(tz).tz_localize(None).duplicated() for later in (0 * step, step)
    )
    near = np.flatnonzero(starts | ends)
    empty = near[table.iloc[near].isna().all(axis=1) & (near >= hour // step)]
    for later in (
        np.split(empty, np.flatnonzero(np.diff(empty) > 1) + 1) if len(empty) and step <= hour else ()
    ):
        earlier = later - hour // step
        both = table.iloc[earlier]
        around = pd.concat([table.iloc[max(earlier[0] - 2, 0) : earlier[0]], table.iloc[later[-1] + 1 :][:2]])
        doubled = summed & (both.mean() > 1.4 * around.mean()).to_numpy()
        table.iloc[np.concatenate([earlier, later])] = np.vstack([both.to_numpy() / (1 + doubled)] * 2)
    return table


def read_profile(path: str | Path, **options: Any) -> pd.Series:
    """A load profile: a list of values, values by time of day, or the sum of a download's meters.

    Only the shape matters, so no unit is needed. The options are those of :func:`read_power`; of several
    profiles, ``columns={"load": name}`` picks one.
    """
    return _profile(path, Reading(**options))


def _profile(path: str | Path, reading: Reading) -> pd.Series:
    tables = list(read_tables(path, reading))
    if any(time_columns(table)[0] or read_stamps(table, reading) for table in map(unfolded, tables)):
        return _summed(power_of(tables, reading, otherwise="kW"))
    table = unfolded(_only(tables, "load profile"))
    clocks, names = time_columns(table)[1], numbered(table.names)
    columns = {
        name or f"column {k + 1}": read_numbers(table, k, reading)
        for k, name in enumerate(names)
        if table.kind(k) == "number"
    }
    counters = [
        k
        for k, v in columns.items()
        if len(columns) > 1 and np.ptp(v) > 0 and np.ptp(np.diff(np.sort(v))) < 1e-9
    ][:1]
    if not (loads := {name: [without_unit(name)] for name in columns if name not in counters}):
        raise InputError(f"{table.file}: no column holds numbers. Give one column of load.")
    if isinstance(reading.columns, Mapping):  # there is one quantity, whatever it is called
        reading.columns = reading.wanted()
    name = plan.pick(table.file, loads, reading, "load")
    reading.reads, reading.units = [Read("load", (name,))], {name: "any unit"}
    profile = pd.Series(without_error_codes(columns[name], table, reading))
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
        "report": "\n".join([f"Read a profile of {len(profile):,} slots{span}.", *reading.notes]),
        "warnings": reading.warnings,
        "overruled": reading.overruled,
        "positive": POSITIVE.get(direction(name)[0]),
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
    parts = (
        pd.Series(table.labels(column))
        .str.lower()
        .str.extract(r"^(\d\d?)(?:[:h](\d\d)(?::\d\d)?\s*([ap])?|\s?[-–])")
    )
    if (bad := parts[0].isna().to_numpy()).any():
        raise InputError(f"{table.place(int(bad.argmax()))}: this is not a time of day. Write it like 14:30.")
    hours = parts[0].astype(int).mask(parts[2].notna(), parts[0].astype(int) % 12 + 12 * (parts[2] == "p"))
    minutes = (60 * hours + parts[1].fillna("0").astype(int)).to_numpy()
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

    Of several prices, in columns or in rows, ``columns={"price": name}`` picks one. ``attrs["currency"]`` is
    None if nothing names it. A file with 24 rows every day gives its one price to both hours of a clock
    change.
    """
    return _prices(path, Reading(**options))


def _prices(path: str | Path, reading: Reading) -> pd.Series:
    reading.only("price")
    reading.whole_days, parts, wanted = True, [], [plan.key(name) for name in reading.wanted()]
    for stamps in dated(read_tables(path, reading), reading):
        table, (roles, free, _) = stamps.table, channels.row_keys(stamps, reading)
        numbers = [k for k in free if table.kind(k) == "number"]
        likely = [k for k in numbers if per_mwh(table.names[k]) or says(table.names[k], words.PRICE)]
        likely = [k for k in numbers if plan.key(table.names[k]) in wanted] or likely or numbers
        if not likely:
            raise InputError(f"{table.file}: no column holds numbers. Give one like 'price (EUR/MWh)'.")
        reading.left_out |= {table.names[k]: "no price" for k in free if k not in likely}
        values, titles = np.array([read_numbers(table, k, reading) for k in likely]), table.preamble
        for said, found in by_rows(stamps, roles, values, reading):
            whose = " ".join(said.values())
            labels = [table.names[k] if len(likely) > 1 else "" for k in likely]
            keys = [Channel(whose, label, table.names[k]) for k, label in zip(likely, labels, strict=True)]
            parts.append((replace(found, keys=tuple(keys), energy=(False,) * len(keys)), titles))
    named = channels.names_of(list(dict.fromkeys(key for found, _ in parts for key in found.keys)))
    name = plan.pick(
        table.file,
        {n: {*channels.spellings(c), re.split(r" ?[\[(]", n)[0]} for n, c in named.items()},
        reading,
        "price",
    )
    chosen = []
    for found, titles in (part for part in parts if named[name] in part[0].keys):
        found = found.only(np.array([key == named[name] for key in found.keys]))
        stated = [found.keys[0].column, *(cell for row in titles for cell in row), reading.unit or ""]
        if not (unit := next(filter(per_mwh, stated), None)):
            raise InputError(
                f"{found.file}: nothing gives the price a known unit. "
                'Name it, for example unit="EUR/MWh" or unit="ct/kWh".'
            )
        if reading.unit and not _is_same_price_unit(unit, reading.unit):
            reading.overrule(found.file, "unit", unit)
        if (factor := per_mwh(unit) or 1) != 1:
            reading.note(f"Prices are multiplied by {factor:g}, to be in whole currency per MWh.")
        chosen.append(
            slots.measured(slots.unique(replace(found, values=factor * found.values), reading), reading)
        )
    money = next(filter(None, (currency(text or "") for text in (stated[0], unit, stated[-1]))), None)
    reading.reads, reading.units = [Read("price", (name,))], {name: f"{money or 'money'} per MWh"}
    prices = _repeated_hour_filled(slots.on_grid(chosen, reading), stamps.zone or reading.tz or "UTC", False)
    series = prices.iloc[:, 0].rename("price")
    series.attrs = {"report": slots.summary(prices, "prices per MWh", reading), "warnings": reading.warnings}
    series.attrs |= {"currency": money, "overruled": reading.overruled}
    series.attrs["states its zone"] = bool(reading.zone or reading.offsets)
    return series


def _is_same_price_unit(stated: str, given: str) -> bool:
    currencies = {currency(stated), currency(given)} - {None}
    return per_mwh(stated) == per_mwh(given) and len(currencies) < 2


def read_population(
    path: str | Path, decimal: str | None = None, columns: Mapping[str, str] | None = None
) -> pd.DataFrame:
    """A population table, as ``prosumers.draw`` gives it, after a trip through a spreadsheet.

    ``columns`` maps a quantity, such as "station", to a column that is named otherwise.
    """
    reading = Reading(decimal=decimal)
    table = _only(list(read_tables(path, reading)), "population")
    options = {name: [name] for name in table.names}
    renamed = {
        plan.pick(table.file, options, Reading(columns=own), q): q for q, own in (columns or {}).items()
    }
    names = [renamed.get(name, plain(name).replace(" ", "_")) for name in table.names]
    if "station" not in names or len({*names} - {""}) < sum(map(bool, names)):
        raise InputError(
            f"{table.file}: it needs a station column, and no name twice. Start from prosumers.draw()."
        )
    label = next(
        (k for k, name in enumerate(names) if name in ("prosumer", "name", "id")), None if names[0] else 0
    )
    cells = {
        name: table.labels(k)
        if name in ("station", "kind") or table.kind(k) == "text"
        else read_numbers(table, k, reading)
        for k, name in enumerate(names)
        if name and k != label
    }
    population = pd.DataFrame(
        cells, None if label is None else pd.Index(table.labels(label), name="prosumer")
    )
    return population.assign(kind=population["kind"].str.lower()) if "kind" in population else population
