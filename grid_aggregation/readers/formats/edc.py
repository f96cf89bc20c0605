"""The export of a Czech sharing group, from the portal of EDC (Elektroenergetické datové centrum).

Each metering point has two columns: ``IN-<EAN>-O`` as it was metered, and ``OUT-<EAN>-O`` after sharing. The
last letter is O for a point that consumes, whose values are negative, and D for one that supplies. Values are
kWh in Czech time. Source: the parser of the EdcDataAnalyzer project.
"""

import re

import numpy as np

from grid_aggregation.readers.dates import read_seconds_of_day
from grid_aggregation.readers.formats.shared import dated_rows
from grid_aggregation.readers.notes import Notes
from grid_aggregation.readers.numbers import read_columns
from grid_aggregation.readers.options import Options
from grid_aggregation.readers.records import EXPORT, IMPORT, SPARE, Channel, Columns, Stamps
from grid_aggregation.readers.table import Document, Table
from grid_aggregation.readers.units import KWH

NAME, QUANTITY = "an EDC sharing export", "power"
_COLUMN = re.compile(r"(?P<stage>IN|OUT)-(?P<point>\w+)-(?P<way>[OD])", re.IGNORECASE)


def matches(source: Table | Document) -> bool:
    """By its columns of time, and one of a metering point."""
    if not isinstance(source, Table) or not (source.named("^datum$") and source.named("^cas od$")):
        return False
    return any(map(_COLUMN.fullmatch, source.names))


def read(table: Table, options: Options) -> tuple[list[Columns], Notes]:
    """Each point before and after sharing, with consumption and supply both positive.

    Its meter is the first.
    """
    table, dates, notes = dated_rows(table, table.named("^datum$")[0], options)
    seconds = read_seconds_of_day(table, table.named("^cas od$")[0])
    clock = (dates.days + seconds).astype(np.int64)
    stamps = Stamps(table.file, table.lines, clock, dates.offset, "start", "Europe/Prague")

    named = {k: found for k, name in enumerate(table.names) if (found := _COLUMN.fullmatch(name.upper()))}
    values, on_numbers = read_columns(table, list(named), options)
    by_channel = {}
    for name, own in zip(named.values(), values, strict=True):
        consumes = name["way"] == "O"
        role = SPARE if name["stage"] == "OUT" else IMPORT if consumes else EXPORT
        label = f"{name['stage']}-{name['way']}"
        by_channel[Channel(name["point"], label, label, unit=KWH, role=role)] = 0.0 - own if consumes else own
    return [Columns.wide(stamps, by_channel)], notes + on_numbers
