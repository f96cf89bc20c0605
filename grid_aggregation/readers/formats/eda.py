"""The report of an Austrian energy community, from the portal of EDA, the country's data exchange.

Rows above the data give each column's metering point, direction and quantity. Each point has several
quantities. One is all that it consumed or generated; the others are the parts that were shared or left over.
Values are kWh, at the starts of slots in Austrian time. Source: the reports that the eegfaktura project
publishes with its importer.
"""

from collections import Counter, defaultdict

import numpy as np

from grid_aggregation.readers.formats.shared import dated_rows
from grid_aggregation.readers.names import has_word, plain
from grid_aggregation.readers.notes import Doubt, Notes
from grid_aggregation.readers.numbers import read_numbers
from grid_aggregation.readers.options import Options
from grid_aggregation.readers.records import EXPORT, IMPORT, SPARE, Channel, Columns, Stamps
from grid_aggregation.readers.table import Document, Table
from grid_aggregation.readers.units import KWH, find_unit, without_unit
from lib.utils.checks import listed

NAME, QUANTITY = "an EDA energy-community report", "power"
_HEADER_ROWS = ("meteringpointid", "energydirection", "metercode")
_ROLES = {"CONSUMPTION": IMPORT, "GENERATION": EXPORT}
_WHOLE = "^(?:gesamtverbrauch|gesamte gemeinschaftliche erzeugung)"  # some reports use the first for both
_NO_POINTS = {"", "MM", "TOTAL"}  # the quality of the column before, and the community's sums


def _header(table: Table) -> dict[str, list[str]]:
    return {plain(row[0]).replace(" ", ""): row for row in table.top if row}


def matches(source: Table | Document) -> bool:
    """By the three rows that describe its columns. The log of qualities has them too."""
    is_log = isinstance(source, Table) and has_word(source.sheet or "", "qo ?v")
    return isinstance(source, Table) and not is_log and _header(source).keys() >= set(_HEADER_ROWS)


def read(table: Table, options: Options) -> tuple[list[Columns], Notes]:
    """Every quantity of every metering point. Its meter is its whole consumption, or its whole generation."""
    header = _header(table)
    described = list(zip(*(header[name] for name in _HEADER_ROWS), strict=False))
    table, times, notes = dated_rows(table, 0, options)
    stamps = Stamps(
        table.file, table.lines, times.clock.astype(np.int64), times.offset, "start", "Europe/Vienna"
    )

    # A point that has left and joined again has a second set of columns.
    sets: dict[int, dict] = defaultdict(dict)
    n_seen: Counter[Channel] = Counter()
    points: dict[str, None] = {}
    with_meter: set[str] = set()
    for column, (point, direction, quantity) in list(enumerate(described))[1:]:
        if point in _NO_POINTS:
            continue
        points[point] = None
        if table.kinds[column] != "number" or has_word(quantity, "keine daten"):
            continue
        role = _ROLES.get(direction.upper(), SPARE) if has_word(quantity, _WHOLE) else SPARE
        unit = find_unit(quantity) or KWH
        channel = Channel(point, without_unit(quantity), quantity, unit=unit, role=role)
        values, own = read_numbers(table, column, options)
        sets[n_seen[channel]][channel] = unit.factor * values
        n_seen[channel] += 1
        with_meter |= {point} if role != SPARE else set()
        notes += own
    if without := [point for point in points if point not in with_meter]:
        notes.append(
            Doubt(f"{table.file}: left out, since the report has no readings for them: {listed(without)}.")
        )
    return [Columns.wide(stamps, values) for values in sets.values()], notes
