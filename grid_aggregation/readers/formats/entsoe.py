"""Day-ahead and imbalance prices from the ENTSO-E Transparency Platform, in its old and its new layout.

The first column holds each slot's start and end, and names the zone. The "+" imbalance price is for a party
whose imbalance is positive, and so long; the "-" price is for one that is short. Source: the platform's
downloads, in which the "+" price is never the higher one.
"""

import re

import numpy as np

from grid_aggregation.readers import price_columns, zones
from grid_aggregation.readers.formats.shared import dated_rows
from grid_aggregation.readers.names import has_word
from grid_aggregation.readers.notes import Notes
from grid_aggregation.readers.numbers import read_columns
from grid_aggregation.readers.options import Options
from grid_aggregation.readers.records import Channel, Columns, Stamps
from grid_aggregation.readers.table import Document, Labels, Table, joined_labels

NAME, QUANTITY = "an ENTSO-E download", "prices"
_TIME = "^(?:mtu|isp|imbalance settlement period|balancing time unit)"
_ROLES = {"day-ahead price": "day_ahead", "+ imbalance price": "long", "- imbalance price": "short"}


def _roles(table: Table) -> dict[int, str]:
    names = enumerate(name.lower() for name in table.names)
    return {
        k: role
        for k, name in names
        for words, role in _ROLES.items()
        if words in name and "intraday" not in name
    }


def matches(source: Table | Document) -> bool:
    """By the name of its time, and one of its prices."""
    if not isinstance(source, Table) or not has_word(source.names[0], _TIME):
        return False
    return source.kinds[0] == "time" and bool(_roles(source)) and not source.named("direction")


def read(table: Table, options: Options) -> tuple[list[Columns], Notes]:
    """Each area's and auction's prices, and any other column that the user names."""
    table, times, notes = dated_rows(table, 0, options)
    stamps = Stamps(table.file, table.lines, times.clock.astype(np.int64), times.offset, "start")
    stamps = zones.with_zone_in(table.names[0], stamps) or stamps

    roles = _roles(table)
    asked_for = price_columns.asked_for(table, options)
    columns = sorted({*(k for k in roles if table.kinds[k] != "empty"), *asked_for}) or list(roles)
    values, on_numbers = read_columns(table, columns, options)

    area_in_header = next((name for name in table.names if re.fullmatch(r"[A-Z]{3}\|\S+", name)), "")
    areas, auctions = _labels(table, "^area$", area_in_header), _labels(table, "^sequence$", "")
    if len(auctions.names) == 1:
        auctions = auctions._replace(names=[""])
    groups = joined_labels([areas, auctions]).codes
    _, first_rows = np.unique(groups, return_index=True)
    unit_texts = price_columns.unit_texts(table)

    def channel_of(row: int, column: int) -> Channel:
        name, auction = table.names[column], auctions.names[auctions.codes[row]]
        unit = price_columns.find_unit([name, *unit_texts], options)
        area = areas.names[areas.codes[row]]
        return Channel(
            area, f"{auction} {name}".strip(), name, auction, price_unit=unit, role=roles.get(column)
        )

    channels = [tuple(channel_of(row, column) for column in columns) for row in first_rows]
    return [Columns(stamps, values, groups, channels)], notes + on_numbers


def _labels(table: Table, words: str, otherwise: str) -> Labels:
    named = table.named(words)
    return table.labels(named[0], fold=True) if named else Labels(np.zeros(len(table), np.intp), [otherwise])
