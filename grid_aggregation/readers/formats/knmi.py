"""Hourly observations of KNMI, the Dutch weather service.

``HH`` runs from 1 to 24 in UTC. ``FF`` is the wind in the ten minutes before that time and ``FH`` the hour's
mean, in 0.1 m/s. ``T`` is in 0.1 °C, and ``N`` in oktas, with 9 for a sky that cannot be seen. Some downloads
list their stations' positions above the data. Source: the legend in the files.
"""

import io
import re

import pandas as pd

from grid_aggregation.readers.errors import InputError
from grid_aggregation.readers.formats.shared import POSITION, StationTable, fixed_clock
from grid_aggregation.readers.notes import Notes
from grid_aggregation.readers.options import Options
from grid_aggregation.readers.records import HOUR
from grid_aggregation.readers.table import Document, Table

NAME, QUANTITY = "a KNMI file", "weather"
_HEADER = re.compile(r"^#? *(STN, *YYYYMMDD, *HH?,.*)$", re.MULTILINE)
_STATION = re.compile(r"^# *(\d+):? +(-?\d+\.\d+) +(-?\d+\.\d+) +-?[\d.]+ +(.*?)\s*$", re.MULTILINE)
# For each field, its unit and the counts in one of that unit.
_FIELDS = {
    "FF": ("m/s", 10),
    "FH": ("m/s", 10),
    "T": ("C", 10),
    "N": ("oktas", 1),
}
_OBSCURED = 9


def matches(source: Table | Document) -> bool:
    """By its header."""
    return isinstance(source, Document) and bool(_HEADER.search(source.text))


def read(document: Document, options: Options) -> tuple[StationTable, Notes]:
    """Every station's observations."""
    legend, header, body = _HEADER.split(document.text, maxsplit=1)
    names = [name.strip() for name in header.split(",")]
    columns = {names.index(name): name for name in (*names[:3], *_FIELDS) if name in names}
    try:
        rows = pd.read_csv(
            io.StringIO(body), header=None, usecols=list(columns), comment="#", skipinitialspace=True
        )
        rows = rows.rename(columns=columns).astype(float)
        dates = pd.to_datetime(rows["YYYYMMDD"].astype(int).astype(str), format="%Y%m%d")
        days = dates.dt.as_unit("s").astype("int64")
        stations = rows["STN"].astype(int).astype(str)
        clock = days + HOUR * rows[names[2]].astype(int)
    except ValueError as error:
        raise InputError(
            f"{document.file}: this is not a whole KNMI file ({error}). Download it again."
        ) from None

    stamps = fixed_clock(document.file, legend.count("\n") + 2, clock.to_numpy(), offset=0)
    values = {
        f"{name} ({unit})": rows[name] / counts for name, (unit, counts) in _FIELDS.items() if name in rows
    }
    listed = {
        station: (name, float(north), float(east)) for station, east, north, name in _STATION.findall(legend)
    }
    return StationTable.of_values(
        stamps,
        values,
        stations,
        positions=pd.DataFrame.from_dict(listed, "index", columns=POSITION),
        columns={"wind": "FF" if "FF" in rows else "FH", "cloud": "N", "temperature": "T"},
        is_obscured=(rows["N"] == _OBSCURED).to_numpy() if "N" in rows else False,
    ), []
