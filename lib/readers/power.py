"""Meter downloads, wide or long."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from lib.checks import listed
from lib.readers import clock, layout, meters, slots
from lib.readers.errors import InputError, Reading
from lib.readers.formats import read_tables
from lib.readers.meters import Register, Unit
from lib.readers.numbers import read_numbers, without_error_codes
from lib.readers.slots import Readings, Slots
from lib.readers.stamps import Stamps, read_stamps
from lib.readers.table import Table, plain

_IDENTIFIER = (
    "id|ean|mpan|mprn|nmi|prm|pdl|cpe|cups|serial|number|no|nr|code|contador|compteur|zahler|account|name"
)
_WHO = "meter|site|customer|client|consumer|prosumer|home|house|household|building|station|location|series"
_NOT_WHO = "type|status|quality|flag|unit|estado|validation|tariff|note|comment|remark"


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
    if reading.unit is not None and meters.without_unit(reading.unit):
        raise InputError(f"unit is {reading.unit!r}. Choose from W, kW, MW, Wh, kWh and MWh.")
    parts = [
        slots.measured(_differenced(slots.unique(found, reading), reading), reading)
        for stamps in dated(map(_a_row_a_slot, tables), reading)
        for found in _readings(stamps, reading, otherwise)
    ]
    power, positive = meters.netted(slots.on_grid(_told_apart(parts, reading), reading), reading)
    if np.isnan(power.to_numpy()).all():
        raise InputError(
            f"{parts[0].readings.file}: every value is missing. Download a period with readings."
        )
    power.attrs = {"report": slots.summary(power, "power, as mean kW", reading), "positive": positive}
    return power


def dated(tables: Iterable[Table], reading: Reading) -> Iterator[Stamps]:
    """The tables that have dates. It is an error if none does."""
    skipped, found = [], False
    for table in tables:
        stamps = read_stamps(table, reading)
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


def _a_row_a_slot(table: Table) -> Table:
    """Unfold a table with a row a day and a column for each time of day."""
    hours = [k for k, name in enumerate(table.names) if layout.CLOCK.match(name)]
    if len(hours) < 12:
        return table
    rest = [
        k
        for k in range(len(table.names))
        if k not in hours and (table.kind(k) != "number" or k in table.named(_IDENTIFIER))
    ]
    row, hour = np.divmod(np.arange(len(table) * len(hours)), len(hours))
    cells = pa.chunked_array([chunk for k in hours for chunk in table.columns[k].chunks]).take(
        hour * len(table) + row
    )
    labels = pa.chunked_array([[meters.without_unit(table.names[k]) for k in hours]]).take(hour)
    unit = table.names[hours[0]].removeprefix(labels[0].as_py())
    columns = [*(table.columns[k].take(row) for k in rest), labels, cells]
    return replace(
        table, names=[*(table.names[k] for k in rest), "time", unit], columns=columns, lines=table.lines[row]
    )


def _readings(stamps: Stamps, reading: Reading, otherwise: str | None) -> Iterator[Readings]:
    """A table's series in kW or kWh: all at once if it is wide, meter by meter if it is long."""
    table = stamps.table
    kinds = {k: table.kind(k) for k in range(len(table.names)) if k not in stamps.columns}
    ids = table.named(f"(?:{_IDENTIFIER})$|^(?:{_WHO})$")
    ids = [k for k in ids if list(kinds.values()).count("number") > 1 and _are_ids(table.text(k)[1])]
    texts = {k: table.text(k, fold=True) for k, kind in kinds.items() if kind == "text" or k in ids}
    unit_column = next((k for k, (_, cells) in texts.items() if _are_units(cells)), None)
    texts = {k: text for k, text in texts.items() if k == unit_column or not meters.find_unit(table.names[k])}
    units = _value_columns(
        table, [k for k in kinds if k not in texts], kinds, unit_column is not None, reading, otherwise
    )
    values = np.empty((len(units), len(table)))
    for row, column in enumerate(units):
        values[row] = without_error_codes(read_numbers(table, column, reading), table, reading)
    roles = _roles(stamps, texts, unit_column)
    if "register" in roles:
        texts[roles["register"]] = _by_direction(stamps, texts, roles)
    series = pd.DataFrame({role: texts[k][0] for role, k in roles.items()} or {"": np.zeros(len(table))})
    series = series.groupby(list(series), sort=False).ngroup().to_numpy()
    ends = slots.stamps_end(stamps, reading)
    times = clock.to_utc(
        stamps,
        series,
        np.nansum(values, axis=0) if len(units) < 50 else np.nansum(values[:50], axis=0),
        reading,
        ends,
    )
    labels = [
        meters.without_unit(table.names[k]) or ("" if len(units) == 1 else f"column {k + 1}") for k in units
    ]
    if len(set(labels)) < len(labels):
        twice = pd.Index(labels)[pd.Index(labels).duplicated()]
        raise InputError(
            f"{table.file}: more than one column is named {listed(twice)}. Rename or delete one."
        )
    whole = slots.of_table(table, stamps, times, (), values, (), ends)
    series, kept = series[times != clock.LOST], np.flatnonzero(times != clock.LOST)
    for rows in pd.Series(series).groupby(series).indices.values():
        said = {role: texts[k][1][texts[k][0][kept[rows[0]]]] for role, k in roles.items()}
        own = [unit or meters.find_unit(said.get("unit", "")) for unit in units.values()]
        if None in own:
            reading.warn(
                f"{table.place(kept[rows[0]])}: rows with the unit {said['unit']!r} are no active power, and "
                "are dropped."
            )
            continue
        found = whole.take(rows)
        for values, unit in zip(found.values, own, strict=True):
            if unit and unit.factor != 1:
                values *= unit.factor
        register = meters.without_unit(said.get("register", ""))
        keys = tuple(Register(said.get("meter", ""), f"{register} {label}".strip()) for label in labels)
        yield replace(found, keys=keys, energy=tuple(unit.energy for unit in own if unit))


def _are_ids(cells: list[str]) -> bool:
    return all(re.fullmatch(r"\d*|\d\.\d+e\+\d+", cell, re.IGNORECASE) for cell in cells)


def _are_units(cells: list[str]) -> bool:
    """Whether a column holds units, alone or within the names of registers."""
    if all(meters.find_unit(cell) and meters.direction(cell)[0] for cell in cells):
        return True
    return any(cell and not meters.without_unit(cell) for cell in cells) and max(map(len, cells)) <= 6


def _value_columns(
    table: Table,
    free: list[int],
    kinds: dict[int, str],
    by_row: bool,
    reading: Reading,
    otherwise: str | None,
) -> dict[int, Unit | None]:
    """The columns of power or energy, each with its unit unless a column of units gives it."""
    foreign = table.named(meters.OTHER_QUANTITY)
    stated = {
        k: unit
        for k in free
        if (unit := meters.find_unit(table.names[k])) and (k not in foreign or "(" in table.names[k])
    }
    bare = [
        k
        for k in free
        if k not in stated and k not in foreign and not re.search(r"[\[(].*[%°/]|\([VA]\)", table.names[k])
    ]
    bare = [k for k in bare if kinds[k] == "number"]
    if len(stated) + len(bare) > 1 and any(table.names):  # such as the row numbers that pandas writes
        bare = [k for k in bare if plain(table.names[k]) not in ("", "index", "row")]
    above = {meters.find_unit(cell) for row in table.preamble for cell in row} - {None}
    fallback = above.pop() if len(above) == 1 and not stated else meters.find_unit(reading.unit or "")
    if not stated and not by_row:
        fallback = fallback or meters.find_unit(otherwise or "")
        if bare and not fallback:
            raise InputError(
                f"{table.file}: nothing gives the unit of {listed(repr(table.names[k]) for k in bare)}, and "
                "power and "
                'energy differ by the length of a slot. Name it, for example unit="kW" or unit="kWh".'
            )
    units = stated | {k: None if by_row else fallback for k in bare if fallback or (by_row and not stated)}
    if not units:
        raise InputError(
            f"{table.file}: no column holds power or energy. Give one a name such as 'house (kWh)'."
        )
    if ignored := [
        table.names[k] for k in free if k not in units and kinds[k] == "number" and table.names[k]
    ]:
        tell = reading.warn if set(bare) - set(units) else reading.note
        tell(f"{table.file}: left out {listed(ignored)}, which name no unit of power.")
    if reading.unit and any(unit != meters.find_unit(reading.unit) for unit in units.values() if unit):
        reading.warn(f"{table.file} states its unit, which is used instead of unit={reading.unit!r}.")
    return dict(sorted(units.items()))


def _roles(
    stamps: Stamps, texts: dict[int, tuple[NDArray, list[str]]], unit_column: int | None
) -> dict[str, int]:
    """Which text columns of a long table name the unit, the register and the meter."""
    table, roles = stamps.table, {} if unit_column is None else {"unit": unit_column}
    for k, (_, cells) in texts.items():
        if all(meters.direction(cell)[0] for cell in cells) and k not in table.named("status|validation"):
            roles.setdefault("register", k)
    known = [texts[k][0] for k in roles.values()]

    repeats = partial(_repeats, stamps, *known)

    named, others = table.named(f"{_IDENTIFIER}|{_WHO}"), table.named(_NOT_WHO)
    options = [
        k
        for k, (_, cells) in texts.items()
        if k not in [*others, *roles.values()] and 2 * len(cells) <= len(table) and any(cells)
    ]
    if options:
        best = min(options, key=lambda k: (repeats(texts[k][0]), k not in named, -len(texts[k][1])))
        if best in named or repeats() - repeats(texts[best][0]) > len(table) / 10:
            roles["meter"] = best
    return roles


def _by_direction(
    stamps: Stamps, texts: dict[int, tuple[NDArray, list[str]]], roles: dict[str, int]
) -> tuple[NDArray, list[str]]:
    """Day and night registers that take turns, as one series for each direction."""
    codes, cells = texts[roles["register"]]
    kinds = [meters.direction(cell) for cell in cells]
    merged = np.array([kinds.index(kind) for kind in kinds])[codes]
    rest = [texts[k][0] for role, k in roles.items() if role != "register"]
    return merged if _repeats(stamps, merged, *rest) == _repeats(stamps, codes, *rest) else codes, cells


def _repeats(stamps: Stamps, *keys: NDArray) -> int:
    """How many rows repeat the time and the keys of another."""
    return int(
        pd.DataFrame(dict(enumerate([stamps.clock, np.nan_to_num(stamps.offset), *keys]))).duplicated().sum()
    )


def _differenced(found: Readings, reading: Reading) -> Readings:
    """Turn running totals into the energy of each slot."""
    if reading.cumulative is False or not all(found.energy) or len(found.times) < 3:
        return found
    said = reading.cumulative or all(
        re.search(rf"\b(?:{meters.CUMULATIVE})\b", plain(key.label)) for key in found.keys
    )
    known = [values[~np.isnan(values)] for values in found.values]
    rising = all((np.diff(values) >= 0).all() for values in known)
    if (
        rising
        and not said
        and any(len(v) > 8 and v[0] > v[-1] - v[0] > 0 and len(np.unique(v)) > 8 for v in known)
    ):
        raise InputError(
            f"{found.file}: the energies only rise, like a counter's total. Say cumulative=True or "
            "cumulative=False."
        )
    if not said or not (rising or reading.cumulative):
        return found
    amounts, gaps = np.diff(found.values), np.diff(found.times)
    unusable = (amounts < 0) | (
        gaps > pd.Series(gaps).rolling(5, center=True, min_periods=1).median().to_numpy()
    )
    reading.note(
        "Energies are a counter's totals: their differences are used, except across a gap or a reset."
    )
    return replace(
        found.take(np.arange(1, len(found.times))), values=np.where(unusable, np.nan, amounts), ends=True
    )


def _told_apart(parts: list[Slots], reading: Reading) -> list[Slots]:
    """Name the meters after their files, if files with the same nameless columns disagree throughout."""
    nameless = [
        part for part in parts if not any(key.meter or meters.owner(key.label) for key in part.readings.keys)
    ]
    for one, other in combinations(nameless, 2):
        if one.readings.keys != other.readings.keys or one.readings.file == other.readings.file:
            continue
        if max(one.starts[0], other.starts[0]) > min(one.starts[-1], other.starts[-1]):
            continue
        _, here, there = np.intersect1d(one.starts, other.starts, assume_unique=True, return_indices=True)
        if (
            2
            * (~np.isclose(one.readings.values[:, here], other.readings.values[:, there], equal_nan=True))
            .any(axis=0)
            .sum()
            > len(here)
            > 0
        ):
            reading.note(
                "The files cover the same times with other values, so each is a meter, named after its file."
            )
            return [_named_after_file(part) if part in nameless else part for part in parts]
    return parts


def _named_after_file(part: Slots) -> Slots:
    name = re.sub(
        r"(\.(csv|tsv|txt|xlsx|parquet|gz|zip))+(?=$|/| \[)", "", part.readings.file, flags=re.IGNORECASE
    )
    return replace(
        part,
        readings=replace(part.readings, keys=tuple(Register(name, key.label) for key in part.readings.keys)),
    )
