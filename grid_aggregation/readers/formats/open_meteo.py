"""A download of Open-Meteo, as CSV or as a workbook.

The positions and their offsets from UTC stand at the top. Blocks of current, hourly and daily values follow,
each under its own header, in which every column names its quantity and unit.
"""

import re
from dataclasses import replace

from grid_aggregation.readers import delimiters
from grid_aggregation.readers.errors import InputError
from grid_aggregation.readers.notes import Notes
from grid_aggregation.readers.options import Options
from grid_aggregation.readers.table import Document, Table

NAME, QUANTITY = "an Open-Meteo download", "weather"


def matches(source: Table | Document) -> bool:
    """By the name of its offset, in a row that is not the header of the data."""
    if not isinstance(source, Document):
        return False
    header_of_sites = re.search("^.*utc_offset_seconds.*", source.text[:3000].lower(), re.MULTILINE)
    return bool(header_of_sites and not re.search(r"\btime\b", header_of_sites[0]))


def read(document: Document, options: Options) -> tuple[Table, Notes]:
    """The longest block, with the positions as its titles. As weather, one that has the wind comes first."""
    lines = document.text.splitlines()
    separator = delimiters.find_separator(lines[:400])
    rows = [delimiters.split(line, separator) for line in lines]
    headers = [k for k, row in enumerate(rows) if "time" in (cell.lower() for cell in row[:2])]
    ends = [*headers[1:], len(rows)]
    blocks = {
        k: [j for j in range(k + 1, end) if any(rows[j])] for k, end in zip(headers, ends, strict=False)
    }
    if not any(blocks.values()):
        raise InputError(
            f"{document.file}: it holds no weather. Choose hourly variables, and download it again."
        )

    with_wind = [k for k in blocks if "wind" in " ".join(rows[k]).lower()]
    candidates = with_wind if with_wind and options.quantity == "weather" else list(blocks)
    best = max(candidates, key=lambda k: len(blocks[k]))
    numbers = [j for k in headers if rows[k] == rows[best] for j in blocks[k]]
    table = Table.of_rows(document.file, rows[best], [rows[j] for j in numbers], [j + 1 for j in numbers])
    return replace(table, titles=[row for row in rows[: headers[0]] if any(row)], separator=separator), []
