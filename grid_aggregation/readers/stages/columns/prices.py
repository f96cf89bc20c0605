"""The columns that may hold prices."""

from grid_aggregation.readers import price_columns, vocabulary
from grid_aggregation.readers.errors import InputError
from grid_aggregation.readers.names import has_word
from grid_aggregation.readers.notes import LeftOut, Notes
from grid_aggregation.readers.numbers import read_columns
from grid_aggregation.readers.options import Options
from grid_aggregation.readers.records import Channel, Columns
from grid_aggregation.readers.stages.columns.dated import Dated
from grid_aggregation.readers.stages.columns.keys import Group, RowKeys
from grid_aggregation.readers.units import find_unit, per_mwh

_ROLE_WORDS = "|".join(vocabulary.PRICE_ROLES.values())


def read(dated: Dated, keys: RowKeys, options: Options) -> tuple[Columns, Notes]:
    """The columns that the user names; else those named like prices; else all numbers that are no energy."""
    table, names = dated.table, dated.table.names
    numbers = [k for k in keys.free if table.kinds[k] == "number"]
    asked_for = [k for k in price_columns.asked_for(table, options) if k in numbers]
    of_calendar = table.named(f"^(?:{vocabulary.CALENDAR}|mtu)$")
    no_energy = [k for k in numbers if not find_unit(names[k]) and k not in of_calendar]
    columns = asked_for or [k for k in numbers if _is_named_as_price(names[k])] or no_energy or numbers
    if not columns:
        raise InputError(f"{table.file}: no column holds numbers. Give one like 'price (EUR/MWh)'.")
    values, notes = read_columns(table, columns, options)
    notes += [
        LeftOut(names[k], "not asked for" if asked_for else "no price") for k in keys.free if k not in columns
    ]
    group_numbers, groups = keys.groups(len(table))
    in_table = price_columns.unit_texts(table)

    def channel_of(group: Group, column: int) -> Channel:
        member = " ".join(filter(None, [group.member, group.register, group.block]))
        unit = price_columns.find_unit(
            [names[column], group.unit, *filter(per_mwh, [member]), *in_table], options
        )
        role = price_columns.role_of(f"{names[column]} {member}") or price_columns.role_of(names[column])
        name = names[column] or (f"column {column + 1}" if len(columns) > 1 else "")
        return Channel(member, name, name, price_unit=unit, role=role)

    channels = [tuple(channel_of(group, column) for column in columns) for group in groups]
    return Columns(dated.stamps, values, group_numbers, channels), notes


def _is_named_as_price(name: str) -> bool:
    if per_mwh(name) or has_word(name, vocabulary.PRICE):
        return True
    return (
        has_word(name, _ROLE_WORDS) and not find_unit(name) and not has_word(name, vocabulary.NOT_THE_PRICE)
    )
