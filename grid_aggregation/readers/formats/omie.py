"""The day-ahead prices of Spain and Portugal, from OMIE's daily file ``marginalpdbc``.

A row is ``year;month;day;period;Portugal;Spain;``, in EUR/MWh. Periods are hours, or quarter-hours since
October 2025, and count on from midnight in Madrid through a clock change. Source: OMIE's files, and the
parser of the somenergia-kpis project.
"""

from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from grid_aggregation.readers import zones
from grid_aggregation.readers.dates import midnights
from grid_aggregation.readers.errors import InputError
from grid_aggregation.readers.notes import Notes
from grid_aggregation.readers.options import Options
from grid_aggregation.readers.records import HOUR, Channel, Columns, Stamps
from grid_aggregation.readers.table import Document, Table
from grid_aggregation.readers.units import PriceUnit

NAME, QUANTITY = "an OMIE file", "prices"
_ZONE = "Europe/Madrid"
_MOST_HOURS = 25


def matches(source: Table | Document) -> bool:
    """By its first word."""
    return isinstance(source, Document) and source.text.lstrip().upper().startswith("MARGINALPDBC")


def read(document: Document, options: Options) -> tuple[list[Columns], Notes]:
    """The two countries' prices, which mostly agree."""
    rows = {}
    for line, text in enumerate(document.text.splitlines(), 1):
        if text[:1].isdigit():
            try:
                year, month, day, period, portugal, spain = map(float, text.replace(",", ".").split(";")[:6])
            except ValueError:
                raise InputError(
                    f"{document.file}, line {line}: this row is incomplete. Download it again."
                ) from None
            rows[line] = year, month, day, period, portugal, spain
    table = pd.DataFrame.from_dict(
        rows, "index", float, ["year", "month", "day", "period", "Portugal", "Spain"]
    )
    days = midnights(*table[["year", "month", "day"]].to_numpy().T)
    is_real = (
        ~np.isnan(days) & table["year"].between(1900, 2200) & table["period"].between(1, 4 * _MOST_HOURS)
    )
    if table.empty or not is_real.all():
        raise InputError(
            f"{document.file}: it holds no prices, or a date or period that does not exist. "
            "Download it again."
        )

    n_periods = table["period"].groupby(days).transform("max").to_numpy()
    lengths = np.where(n_periods > _MOST_HOURS, HOUR / 4, HOUR)
    clock = (days + (table["period"].to_numpy() - 1) * lengths).astype(np.int64)
    offsets = zones.offsets_at_midnight(days.astype(np.int64), ZoneInfo(_ZONE))
    stamps = Stamps(document.file, table.index.to_numpy(), clock, offsets, "start", _ZONE, lengths=lengths)
    prices = {}
    for country in ("Spain", "Portugal"):
        channel = Channel("", country, country, price_unit=PriceUnit(1, "EUR"), role="day_ahead")
        prices[channel] = table[country].to_numpy()
    return [Columns.wide(stamps, prices)], []
