"""The columns that may hold power or energy, in kW or kWh."""

import re
from collections import Counter
from itertools import pairwise

import numpy as np

from grid_aggregation.readers import vocabulary
from grid_aggregation.readers.errors import InputError
from grid_aggregation.readers.names import (
    has_word,
    is_other_quantity,
    lookup_key,
    owner,
    plain,
    spell_out_codes,
)
from grid_aggregation.readers.notes import Doubt, LeftOut, Notes, Remark, how_to_correct
from grid_aggregation.readers.numbers import read_columns, without_error_codes
from grid_aggregation.readers.options import Options
from grid_aggregation.readers.records import PART, Channel, Columns
from grid_aggregation.readers.stages.columns.dated import Dated
from grid_aggregation.readers.stages.columns.keys import Group, RowKeys
from grid_aggregation.readers.table import Table, kind_of
from grid_aggregation.readers.units import KW, UNIT, Unit, find_unit, without_unit
from lib.utils.checks import listed
from lib.utils.messages import argument

_FOREIGN_UNIT = re.compile(r"[\[(].*[%°/€£$]|\([VA]\)$")
_CALENDAR_NUMBER = re.compile(r"[0-3]?\d?\d|(19|20)\d\d")
_ROWS_TO_TELL = 100
_USUAL_UNITS = ("kWh", "kW", "Wh", "W", "MWh", "MW")


class ForeignRows(LeftOut):
    """The note on rows of another quantity, such as gas."""


def read(dated: Dated, keys: RowKeys, options: Options) -> tuple[Columns, Notes]:
    """A table's power and energy. Rows of another quantity are dropped."""
    table = dated.table
    stated = {k: find_unit(keys.own_units.get(k, table.names[k])) for k in keys.free}
    columns, default_unit, notes = _choose_columns(table, keys, stated, options)
    values, on_numbers = read_columns(table, columns, options)
    notes += on_numbers
    for position in range(len(columns)):
        values[position], on_codes = without_error_codes(values[position], table)
        notes += on_codes

    numbers, groups = keys.groups(len(table))
    labels = dict(zip(columns, _labels(table, columns), strict=True))
    # A block may say over its times that it holds the energy delivered, or that received.
    time_words = plain(table.names[dated.used[0]]).split()
    block_register = next((word for word in time_words if has_word(word, vocabulary.EITHER_DIRECTION)), "")
    role = PART if keys.registers_are_unknown else None

    def channel_of(group: Group, column: int) -> Channel:
        unit = stated[column] or find_unit(group.unit) or default_unit or KW
        register = without_unit(group.register or block_register)
        label = " ".join(filter(None, [register, labels[column], group.block]))
        header = table.names[column] or labels[column]
        is_stated = bool(stated[column] or keys.unit)
        return Channel(group.member, label, header, register, group.block, unit, is_stated, role=role)

    channels = [tuple(channel_of(group, column) for column in columns) for group in groups]
    factors = np.array([[channel.unit.factor for channel in own] for own in channels])
    for position in np.flatnonzero((factors != 1).any(axis=0)).tolist():
        values[position] *= factors[numbers, position]
    found = Columns(dated.stamps, values, numbers, channels)

    needs_row_unit = bool(keys.unit) and not all(stated[column] for column in columns)
    foreign = [_foreign_rows(group, needs_row_unit, options) for group in groups]
    found, on_rows = _without_foreign_rows(found, foreign)
    return found, notes + on_rows + _query_members(table.file, channels, options)


def _choose_columns(
    table: Table, keys: RowKeys, stated: dict[int, Unit | None], options: Options
) -> tuple[list[int], Unit | None, Notes]:
    """The columns to read, and the unit of those whose header and rows give none."""
    names = table.names
    reasons = {k: reason for k in keys.free if (reason := _why_not_power(table, k, stated[k], keys))}
    asked_for, are_all_columns = _asked_for(table, stated, options)
    candidates = [k for k in keys.free if k not in reasons]
    if are_all_columns:
        reasons |= dict.fromkeys(candidates, "not among the columns asked for")
        candidates = []
    with_unit = [k for k in candidates if stated[k]]
    bare = [k for k in candidates if not stated[k]]

    # A title's unit, and the reader's own default, are not for a column whose neighbours state theirs.
    in_title = None if with_unit else _unit_in_titles(table)
    by_default = None if with_unit else find_unit(options.default_unit or "")
    default_unit = in_title or find_unit(options.unit or "") or by_default
    likely = [k for k in bare if has_word(names[k], vocabulary.VALUE)] if keys.unit else []
    kept = (likely or bare) if default_unit or not with_unit else []
    columns = sorted({*with_unit, *kept, *asked_for})

    notes: Notes = []
    if unitless := [k for k in bare if k not in columns]:
        reasons |= dict.fromkeys(unitless, "it has no unit")
        notes.append(
            Doubt(
                f"{table.file}: left out {listed(map(table.shown_name, unitless))}, for having no unit. "
                f"To read one, name it in {argument('columns')} and give its {argument('unit')}."
            )
        )
    if not are_all_columns:
        left_out = [k for k in reasons if k not in columns and table.kinds[k] == "number"]
        notes += _query_namesakes(table, left_out, columns)
    for k, reason in reasons.items():
        if k not in columns:
            notes.append(
                LeftOut(
                    names[k] or f"column {k + 1}",
                    reason,
                    may_be_power=table.kinds[k] == "number" and not are_all_columns,
                )
            )
    if not columns:
        found = (
            listed(f"{table.shown_name(k)} is {reason}" for k, reason in reasons.items())
            or "it has no numbers"
        )
        raise InputError(
            f"{table.file}: no column holds power or energy: {found}. Name one like 'house (kWh)'."
        )

    unknown = [] if keys.unit else [names[k] or "the values" for k in columns if not stated[k]]
    if unknown and not default_unit:
        raise InputError(
            f"{table.file}: nothing gives the unit of {listed(map(repr, unknown))}, and power and energy "
            "differ by the length of a slot.",
            [{"unit": unit} for unit in _USUAL_UNITS],
        )
    if unknown and not (in_title or options.unit):
        notes.append(Remark(f"Nothing gives the unit, so it is taken to be {default_unit}."))
    in_file = {stated[k] or (None if keys.unit else in_title) for k in columns} - {None}
    if options.unit and in_file - {find_unit(options.unit)}:
        notes.append(
            Doubt(f"{table.file} states its unit, which is used instead of {argument('unit', options.unit)}.")
        )
    return columns, default_unit, notes


def _asked_for(table: Table, stated: dict[int, Unit | None], options: Options) -> tuple[list[int], bool]:
    """The columns that the user names, whatever they are called; and whether the user names nothing else."""
    wanted, columns, found = options.wanted, [], set()
    for column, unit in stated.items():
        name = table.names[column]
        hits = wanted & {lookup_key(name), lookup_key(without_unit(name))}
        if hits and table.kinds[column] != "empty" and (unit or not _FOREIGN_UNIT.search(name)):
            columns.append(column)
            found |= hits
    return columns, bool(wanted) and wanted <= found


def _why_not_power(table: Table, column: int, unit: Unit | None, keys: RowKeys) -> str:
    """Why a column holds no readings, by its name or its cells; empty if it may."""
    name, has_unit_column, has_company = table.names[column], column in keys.own_units, len(keys.free) > 1
    is_a_site = re.search(rf" (?:{vocabulary.WHO}|family|shop)$", plain(name))  # such as a gas station
    is_a_fuel = _is_only_gas(name) and len(table.named(vocabulary.FUEL)) > 1  # of power plants
    is_foreign = is_other_quantity(name) and not is_a_site and not is_a_fuel
    if unit:
        is_gas_beside_electricity = has_word(name, vocabulary.GAS) and table.named(vocabulary.ELECTRICITY)
        unit_is_plain = has_unit_column or re.search(r"[(\[]", name)
        return "another quantity" if is_foreign and (is_gas_beside_electricity or not unit_is_plain) else ""
    if table.kinds[column] != "number":
        return table.kinds[column]
    is_lettered = name.endswith("(A)") and f"{name[:-3]}(B)" in table.names  # two blocks, and no amperes
    if is_foreign or has_unit_column or (_FOREIGN_UNIT.search(name) and not is_lettered):
        return "another quantity"
    is_index = plain(name) in ("index", "row") or (column == 0 and not name and any(table.names))  # of pandas
    if is_index and (has_company or _counts_rows(table, column)):
        return "a row number"
    is_calendar_field = has_word(name, f"^(?:{vocabulary.CALENDAR})$")
    if is_calendar_field and all(map(_CALENDAR_NUMBER.fullmatch, table.labels(column).names)):
        return "a part of the date"
    if (
        has_company
        and re.fullmatch(r"\d{6,}", table.cell(0, column))
        and len(table.labels(column).names) == 1
    ):
        return "an id: one long number throughout"
    return ""


def _counts_rows(table: Table, column: int) -> bool:
    """Whether a column's cells are whole numbers that go up by one in each row."""
    cells = [table.cell(row, column) for row in range(min(len(table), _ROWS_TO_TELL))]
    if len(cells) < 3 or not all(map(str.isdecimal, cells)):
        return False
    return all(int(later) == int(earlier) + 1 for earlier, later in pairwise(cells))


def _query_namesakes(table: Table, left_out: list[int], kept: list[int]) -> Notes:
    """Warn of columns that are left out for one word of their name, but may be meters.

    "Gas" may be a power plant, and "Price Hall" a building if the columns that are kept name sites too.
    """
    names = table.names
    notes: Notes = []
    of_gas = [k for k in left_out if _is_only_gas(names[k])]
    if of_gas and not table.named(vocabulary.ELECTRICITY):
        finding = f"left out {listed(map(table.shown_name, of_gas))}, as gas and not power"
        notes.append(Doubt(f"{table.file}: {finding}. {how_to_correct()}"))

    units_of_sites = {find_unit(names[k]) for k in kept if owner(without_unit(names[k]))}
    like_sites = [
        k
        for k in left_out
        if k not in of_gas and find_unit(names[k]) in units_of_sites and _may_name_a_site(names[k])
    ]
    if like_sites:
        finding = f"left out {listed(map(table.shown_name, like_sites))}, as named like other quantities"
        notes.append(Doubt(f"{table.file}: {finding}. {how_to_correct()}"))
    return notes


def _may_name_a_site(name: str) -> bool:
    """Whether a name holds a word for another quantity, but no unit of it, and unknown words besides."""
    known = f"{vocabulary.OTHER_QUANTITY}|{vocabulary.STATISTIC}"
    other_words = re.sub(rf"\b(?:{known})\b", "", plain(without_unit(name)))
    return is_other_quantity(name) and not _FOREIGN_UNIT.search(name) and bool(owner(other_words))


def _is_only_gas(name: str) -> bool:
    """Whether nothing but the word for gas speaks against a column, so that it may be a power plant's."""
    other_words = re.sub(rf"\b(?:{vocabulary.GAS})\b", "", plain(name))
    is_foreign_anyway = is_other_quantity(other_words) or _FOREIGN_UNIT.search(name)
    return has_word(name, vocabulary.GAS) and not is_foreign_anyway


def _unit_in_titles(table: Table) -> Unit | None:
    """The one unit that the titles name. That of a quantity, as in "Contract: 6 kW", is not the table's."""
    named = set()
    for cell, next_cell in (pair for row in table.titles for pair in pairwise([*row, ""])):
        labels_a_quantity = without_unit(cell) and kind_of(next_cell) == "number"
        if not labels_a_quantity:
            named.add(find_unit(re.sub(rf"\d\s*{UNIT}", "", cell, flags=re.IGNORECASE)))
    named.discard(None)
    return named.pop() if len(named) == 1 else None


def _labels(table: Table, columns: list[int]) -> list[str]:
    """The columns' names without their units, and no two alike."""
    names = [table.names[k] for k in columns]
    labels = [without_unit(name) for name in names]
    if len(names) > 1:
        kinds = [
            {None: "", True: "energy", False: "power"}[unit and unit.is_energy]
            for unit in map(find_unit, names)
        ]
        pairs = list(zip(labels, kinds, strict=True))
        given = set(pairs)
        labels = [
            f"{label} {kind}".strip() if {(label, "energy"), (label, "power")} <= given else label
            for label, kind in pairs
        ]
        labels = [label or f"column {k + 1}" for k, label in zip(columns, labels, strict=True)]
    counts = Counter(labels)  # names that differ only in their unit stay whole
    return spell_out_codes(
        [name if counts[label] > 1 else label for name, label in zip(names, labels, strict=True)]
    )


def _foreign_rows(group: Group, needs_row_unit: bool, options: Options) -> str:
    """What to call a group's rows if they hold another quantity; empty if they hold power."""
    if needs_row_unit and not find_unit(group.unit):
        return f"rows in {group.unit!r}"
    if is_other_quantity(group.register) and lookup_key(group.register) not in options.wanted:
        return f"rows of {group.register!r}"
    return ""


def _without_foreign_rows(found: Columns, foreign: list[str]) -> tuple[Columns, Notes]:
    if not any(foreign):
        return found, []
    by_row = np.array(foreign, object)[found.groups]
    notes: Notes = []
    for rows in filter(None, dict.fromkeys(foreign)):
        place = found.stamps.place(int((by_row == rows).argmax()))
        notes += [
            ForeignRows(rows, "in no unit of power or energy"),
            Doubt(f"{place}: {rows} are no power, and are dropped."),
        ]
    return found.take(by_row == ""), notes


def _query_members(file: str, channels: list[tuple[Channel, ...]], options: Options) -> Notes:
    """Warn of members such as "sensor.mains_voltage", where no unit shows them to be power."""
    unsure = (channel.member for own in channels for channel in own if not channel.unit_is_stated)
    foreign = [member for member in dict.fromkeys(unsure) if is_other_quantity(member)]
    if not foreign:
        return []
    members = {lookup_key(own[0].member) for own in channels}
    if any(member in name for name in options.wanted for member in members if member):
        return []  # the user has picked the members
    return [
        Doubt(
            f"{file}: read as meters, though named like other quantities: {listed(foreign)}. "
            f"{how_to_correct()}"
        )
    ]
