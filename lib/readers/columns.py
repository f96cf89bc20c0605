"""Which columns of a meter download hold readings, and which say whose they are."""

import re
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lib.checks import listed
from lib.readers import meters
from lib.readers.errors import InputError, Reading
from lib.readers.stamps import Stamps
from lib.readers.table import Table, plain
from lib.readers.units import Unit, find_unit, unit_above, without_unit

Text = tuple[NDArray, list[str]]  # a column as codes into its distinct cells

_IDENTIFIER = (
    "id|ean|mpan|mprn|nmi|prm|pdl|cpe|cups|serial|number|no|nr|code|contador|compteur|zahler|account|name"
)
_WHO = "meter|site|customer|client|consumer|prosumer|home|house|household|building|station|location|series"
_NOT_WHO = "type|status|quality|flag|unit|estado|validation|tariff|note|comment|remark"
_OTHER_QUANTITY = (
    "[km]?va|[km]?varh?|[km]?vah|voltage|volts?|current|amps?|hz|frequency|cost|price|eur|gbp|usd|co2"
    "|temperature|temp|status|quality|flag|estado|reactive|reativa|factor|m3|gas|duration|latitude|longitude"
    "|unnamed"
)
_CALENDAR = (
    "year|quarter|month|week|weekday|day ?of ?(?:week|year)|day|hour|minute|slot|(?:settlement )?period"
)
_VALUE = "value|valeur|valor|wert|volume?|quantity|amount|usage"


def identifiers(table: Table) -> list[int]:
    """The columns that would name a meter if they were text: by their names, or by their many digits."""
    named = table.named(f"(?:{_IDENTIFIER})$|^(?:{_WHO})$")
    return [
        k
        for k, name in enumerate(table.names)
        if k in named
        or name.endswith("ID")
        or (not find_unit(name) and re.fullmatch(r"\d{12,}", str(table.columns[k][0].as_py())))
    ]


def sort_columns(
    stamps: Stamps, reading: Reading, otherwise: str | None
) -> tuple[dict[int, Unit | None], dict[str, Text]]:
    """The columns of readings with their units, and each row's "unit", "register" and "meter" if given."""
    table = stamps.table
    kinds = {k: table.kind(k) for k in range(len(table.names)) if k not in stamps.columns}
    numbers = [k for k, kind in kinds.items() if kind == "number"]
    ids = [k for k in identifiers(table) if len(numbers) > 1 and _are_ids(table.text(k)[1])]
    texts = {
        k: _filled_down(*table.text(k, fold=True)) for k, kind in kinds.items() if kind == "text" or k in ids
    }
    unit_column = next((k for k, (_, cells) in texts.items() if _are_units(cells)), None)
    texts = {k: text for k, text in texts.items() if k == unit_column or not find_unit(table.names[k])}
    free = [k for k in kinds if k not in texts]
    units = _value_columns(table, free, numbers, unit_column is not None, reading, otherwise)
    return units, _roles(stamps, texts, unit_column)


def _are_ids(cells: list[str]) -> bool:
    return all(re.fullmatch(r"\d*|\d\.\d+e\+\d+", cell, re.IGNORECASE) for cell in cells)


def _are_units(cells: list[str]) -> bool:
    """Whether a column holds units, alone or within the names of registers."""
    if all(find_unit(cell) and meters.is_register(cell) for cell in meters.spelt_out(cells)):
        return True
    return any(cell and not without_unit(cell) for cell in cells) and max(map(len, cells)) <= 6


def _filled_down(codes: NDArray, cells: list[str]) -> Text:
    """A name that stands once, at the top of its rows, as merged cells leave it."""
    if cells[0] or not codes[0] or np.count_nonzero(codes) != len(cells) - 1:
        return codes, cells
    return codes[np.maximum.accumulate(np.where(codes, np.arange(len(codes)), 0))] - 1, cells[1:]


def _value_columns(
    table: Table, free: list[int], numbers: list[int], by_row: bool, reading: Reading, otherwise: str | None
) -> dict[int, Unit | None]:
    """The columns of power or energy, each with its unit unless a column of units gives it."""
    names, foreign = table.names, table.named(_OTHER_QUANTITY, unless=rf" (?:{_WHO}|family|shop)$")
    stated = {
        k: unit for k in free if (unit := find_unit(names[k])) and (k not in foreign or "(" in names[k])
    }
    calendar = [k for k in table.named(f"^(?:{_CALENDAR})$") if _are_calendar(table.text(k)[1])]
    other = {*stated, *foreign, *calendar}
    bare = [k for k in free if k in numbers and k not in other]
    bare = [k for k in bare if not re.search(r"[\[(].*[%°/]|\([VA]\)", names[k])]
    if len(stated) + len(bare) > 1 and any(names):  # such as the row numbers that pandas writes
        bare = [k for k in bare if plain(names[k]) not in ("", "index", "row")]
    if by_row:
        bare = [k for k in table.named(_VALUE) if k in bare] or bare
    fallback = (None if stated else unit_above(table)) or find_unit(reading.unit or "")
    if not stated and not by_row:
        fallback = fallback or find_unit(otherwise or "")
        if bare and not fallback:
            raise InputError(
                f"{table.file}: nothing gives the unit of {listed(repr(names[k]) for k in bare)}, and power "
                'and energy differ by the length of a slot. Name it, for example unit="kW" or unit="kWh".'
            )
    units = stated | {k: None if by_row else fallback for k in bare if fallback or (by_row and not stated)}
    if not units:
        raise InputError(f"{table.file}: no column holds power or energy. Name one like 'house (kWh)'.")
    if ignored := [names[k] for k in free if k not in units and k in numbers and names[k]]:
        tell = reading.warn if set(bare) - set(units) else reading.note
        tell(
            f"{table.file}: left out {listed(ignored)}. "
            "To read one as a meter, add (kW) or (kWh) to its name."
        )
    if reading.unit and any(unit != find_unit(reading.unit) for unit in units.values() if unit):
        reading.warn(f"{table.file} states its unit, which is used instead of unit={reading.unit!r}.")
    return dict(sorted(units.items()))


def _are_calendar(cells: list[str]) -> bool:
    return all(re.fullmatch(r"[0-3]?\d?\d|(19|20)\d\d", cell) for cell in cells)


def _roles(stamps: Stamps, texts: dict[int, Text], unit_column: int | None) -> dict[str, Text]:
    """Which text columns of a long table name the unit, the register and the meter."""
    table, columns = stamps.table, {} if unit_column is None else {"unit": unit_column}
    for k, (codes, cells) in texts.items():
        words = meters.spelt_out(cells)
        if all(map(meters.is_register, words)) and k not in table.named(f"status|validation|^(?:{_WHO})$"):
            columns.setdefault("register", k)
            texts[k] = codes, words
    roles = {role: texts[k] for role, k in columns.items()}
    named, others = table.named(f"{_IDENTIFIER}|{_WHO}"), [*table.named(_NOT_WHO), *columns.values()]
    options = [k for k, (_, cells) in texts.items() if k not in others and any(cells)]
    options = [k for k in options if 2 * len(texts[k][1]) <= len(table)]
    chosen: list[int] = []
    while options:  # it may take two columns, such as building and meter
        repeats = partial(_repeats, stamps, *(texts[k][0] for k in [*columns.values(), *chosen]))
        left = {k: repeats(texts[k][0]) for k in options}
        best = min(options, key=lambda k: (left[k], k not in named, -len(texts[k][1])))
        if not ((best in named and not chosen) or repeats() - left[best] > len(table) / 10):
            break
        chosen.append(best)
        options.remove(best)
    if chosen:
        roles["meter"] = _joined([texts[k] for k in sorted(chosen)])
    if "register" in roles:
        roles["register"] = _by_direction(stamps, roles)
    return roles


def _joined(parts: list[Text]) -> Text:
    if len(parts) == 1:
        return parts[0]
    rows, codes = np.unique([codes for codes, _ in parts], axis=1, return_inverse=True)
    return codes, [" ".join(cells[k] for k, (_, cells) in zip(row, parts, strict=True)) for row in rows.T]


def _by_direction(stamps: Stamps, roles: dict[str, Text]) -> Text:
    """Day and night registers that take turns, as one series for each direction."""
    codes, cells = roles["register"]
    kinds = [meters.direction(cell) if meters.direction(cell)[0] else cell for cell in cells]
    merged = np.array([kinds.index(kind) for kind in kinds])[codes]
    rest = [own for role, (own, _) in roles.items() if role != "register"]
    return merged if _repeats(stamps, merged, *rest) == _repeats(stamps, codes, *rest) else codes, cells


def _repeats(stamps: Stamps, *keys: NDArray) -> int:
    """How many rows repeat the time and the keys of another."""
    rows = pd.DataFrame(dict(enumerate([stamps.clock, np.nan_to_num(stamps.offset), *keys])))
    return int(rows.duplicated().sum())
