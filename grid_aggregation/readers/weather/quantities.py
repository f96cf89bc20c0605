"""Which columns of a weather table hold wind, cloud and temperature, and in what units."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from grid_aggregation.readers import vocabulary
from grid_aggregation.readers.errors import InputError
from grid_aggregation.readers.formats.shared import StationTable
from grid_aggregation.readers.names import numbered, plain
from grid_aggregation.readers.notes import Doubt, LeftOut, Notes, Remark
from grid_aggregation.readers.numbers import read_numbers
from grid_aggregation.readers.options import Options
from grid_aggregation.readers.picking import matching, pick
from grid_aggregation.readers.records import Read, Result
from grid_aggregation.readers.table import Table
from grid_aggregation.readers.units import shortened
from lib.utils.messages import argument

# For each unit: how it is written, then the factor and the offset to m/s, oktas and °C.
_UNITS: dict[str, dict[str, tuple[str, float, float]]] = {
    "wind": {
        "km/h": (r"km ?/? ?hr?|kph", 1 / 3.6, 0),
        "mph": (r"mp ?h|mi h", 0.44704, 0),
        "knots": (r"kts?|kn|knots?", 1852 / 3600, 0),
        "m/s": (r"m s|ms|mps|m s 1", 1, 0),
    },
    "cloud": {
        "%": (r"percent|pct", 0.08, 0),
        "tenths": (r"tenths?", 0.8, 0),
        "fraction": (r"fraction|0 1", 8, 0),
        "oktas": (r"o[kc]tas?|eighths|achtel|1 8", 1, 0),
    },
    "temperature": {
        "K": (r"k|kelvin", 1, -273.15),
        "F": (r"f|deg ?f|of|fahrenheit", 5 / 9, -160 / 9),
        "C": (r"c|deg ?c|oc|celsius", 1, 0),
    },
}
_ERA5 = {"u10": "m/s", "v10": "m/s", "si10": "m/s", "t2m": "K", "tcc": "fraction"}
_HEIGHT, _SHEAR = 10, 0.2  # m, at which wind is wanted; and the exponent that brings another height to it
_USUAL_HEIGHTS = {"wind": [_HEIGHT], "temperature": [1, 2, 5, _HEIGHT]}  # "1.5 m" reads as 5, and none as 10


def read_quantities(observed: StationTable, options: Options, units: dict[str, str]) -> tuple[Result, Notes]:
    """A table of wind at 10 m, cloud and temperature, in m/s, oktas and °C."""
    options.check_quantities(*_UNITS)
    if options.columns is not None and not isinstance(options.columns, Mapping):
        raise InputError(
            f"For weather, name each column's quantity, as in {argument('columns', {'wind': 'WS10'})}."
        )
    table, given = observed.table, options.columns or {}
    names = numbered(table.names)
    stated = {
        quantity: name for quantity, name in observed.columns.items() if matching(_spellings(names), name)
    }
    values, reads, units_read = {}, [], {}
    notes: Notes = []
    for quantity in _UNITS:
        columns = _find_columns(table, quantity, given.get(quantity) or stated.get(quantity), given)
        parts = []
        for column in columns:
            unit = units_read[names[column]] = _find_unit(table, column, quantity, units)
            part, own = _convert(table, column, quantity, unit, units.get(quantity, ""), options)
            parts.append(part)
            notes += own
            if not stated:
                notes.append(Remark(f"{quantity.capitalize()} is {table.names[column]!r}, in {unit}."))
        values[quantity] = np.hypot(*parts).round(9) if len(parts) == 2 else parts[0]
        reads.append(Read(quantity, tuple(names[column] for column in columns)))
    values["wind"], on_wind = _at_usual_height(values["wind"], reads[0].imports[0], table.file)
    unread: Notes = [LeftOut(name, "not needed") for k, name in enumerate(names) if table.kinds[k] != "time"]
    return Result(pd.DataFrame(values), reads, units_read), unread + notes + on_wind


def _spellings(names: list[str]) -> dict[str, set[str]]:
    return {name: shortened(name) for name in names}


def _height(name: str) -> int:
    found = re.search(r"(?<![\d.])(\d+) ?m(?:eters?|etres?)?\b(?! s)|\b[uv](100)\b", plain(name))
    height = int(found[1] or found[2]) if found else 0
    return height or _HEIGHT


def _find_columns(table: Table, quantity: str, wanted: str | list[str] | None, given: Mapping) -> list[int]:
    """The one column of a quantity, or the wind's two components."""
    names = numbered(table.names)
    numbers = sorted(table.of_kind("number") + table.of_kind("empty"))

    def pick_among(columns: list[int], name: str | None = None) -> int:
        spellings = _spellings([names[k] for k in columns])
        return names.index(pick(table.file, spellings, name, quantity, given))

    if isinstance(wanted, str):
        return [pick_among(numbers, wanted)]
    if wanted:
        return [pick_among(numbers, name) for name in wanted[: 2 if quantity == "wind" else 1]]

    named = table.named(*vocabulary.WEATHER[quantity])
    named = [k for k in named if k in numbers] or named
    at_height = [k for k in named if quantity == "cloud" or _height(names[k]) in _USUAL_HEIGHTS[quantity]]
    if at_height:
        return [pick_among(_plainest(table, at_height))]
    components = [
        [k for k in table.named(words) if _height(names[k]) == _HEIGHT]
        for words in vocabulary.WIND_COMPONENTS
    ]
    if quantity == "wind" and all(components):
        return [pick_among(columns) for columns in components]
    if named:
        choices = [{"columns": {**given, quantity: names[k]}} for k in named]
        raise InputError(f"{table.file}: no column has the {quantity} at the usual height.", choices)
    what = "cloud cover" if quantity == "cloud" else quantity
    raise InputError(
        f"{table.file}: no column holds the {what}. Add one, "
        f"or name it as in {argument('columns', {quantity: 'NAME'})}."
    )


def _plainest(table: Table, columns: list[int]) -> list[int]:
    """Those of the fewest words, as "Temperature" beside "Temperature of the cabinet".

    A copy is no choice.
    """
    n_words = {k: len(plain(table.names[k].split("(")[0]).split()) for k in columns}
    first, *others = (k for k in columns if n_words[k] == min(n_words.values()))
    return [first, *(k for k in others if not table.columns[k].equals(table.columns[first]))]


def _find_unit(table: Table, column: int, quantity: str, units: dict[str, str]) -> str:
    """From the column's name, else from the argument, else as ERA5 has it."""
    name = table.names[column]
    for text in (name, units.get(quantity, "")):
        for unit, (written, _, _) in _UNITS[quantity].items():
            if re.search(rf"\b(?:{written})\b", plain(text.replace("%", " percent "))):
                return unit
    if {"t2m", "tcc"} <= set(table.names) and _ERA5.get(name) in _UNITS[quantity]:
        return _ERA5[name]
    choices = [{"units": {**units, quantity: unit}} for unit in reversed(_UNITS[quantity])]
    raise InputError(f"{table.file}: nothing gives the unit of {name!r}.", choices)


def _convert(
    table: Table, column: int, quantity: str, unit: str, given: str, options: Options
) -> tuple[NDArray, Notes]:
    name = table.names[column]
    values, notes = read_numbers(table, column, options)
    is_in_tenths = re.search(r"(?:[\[(]|\bin )(?:0[.,]1\b|1/10|tenths)", f"{name} ({given})")
    if quantity != "cloud" and is_in_tenths:
        values /= 10
    if (
        quantity == "cloud"
        and unit != "fraction"
        and len(values) >= 24
        and 0 < np.nan_to_num(values).max() <= 1
    ):
        notes.append(
            Doubt(
                f"{table.file}: {name!r} never exceeds 1, so it may be a fraction or a flag, "
                f"and not in {unit}."
            )
        )
    if unit == "oktas":
        values[values == 9] = 8  # an obscured sky counts as overcast
    _, factor, offset = _UNITS[quantity][unit]
    return (factor * values + offset).round(9), notes


def _at_usual_height(wind: NDArray, name: str, file: str) -> tuple[NDArray, Notes]:
    """The wind at 10 m, once it has been checked to be a speed in m/s."""
    notes: Notes = []
    if (height := _height(name)) != _HEIGHT:
        wind = wind * (_HEIGHT / height) ** _SHEAR
        notes.append(Doubt(f"{name!r} was brought from {height} m to {_HEIGHT} m, with a shear of {_SHEAR}."))
    if ((wind < 0) & (wind > -50)).mean() > 0.05:  # a lower value is a code for a missing one
        raise InputError(
            f"{file}: {name!r} is often negative, so it is one component of the wind. Give the speed, "
            f"or both components as in {argument('columns', {'wind': ('u10', 'v10')})}."
        )
    if ((wind > 25) & (wind < 500)).mean() > 0.3:
        notes.append(
            Doubt(
                f"{file}: {name!r} is often a storm. For tenths, "
                f"say {argument('units', {'wind': '0.1 m/s'})}."
            )
        )
    return wind, notes
