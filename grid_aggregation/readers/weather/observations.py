"""Observations and station positions from a named format or from any plain table."""

import re
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from grid_aggregation.readers import formats, vocabulary, zones
from grid_aggregation.readers.errors import InputError
from grid_aggregation.readers.formats import isd_lite, synop
from grid_aggregation.readers.formats.shared import POSITION, StationTable, positions_in, station_of_file
from grid_aggregation.readers.names import plain
from grid_aggregation.readers.notes import Notes, Remark
from grid_aggregation.readers.options import Options
from grid_aggregation.readers.records import HOUR, Result, as_index
from grid_aggregation.readers.stages.columns import stamps
from grid_aggregation.readers.stages.times import clock
from grid_aggregation.readers.table import Document, Table
from grid_aggregation.readers.weather.quantities import read_quantities
from lib.utils.messages import argument

PLACE = POSITION[1:]
_ANY_WIND = "|".join([vocabulary.WEATHER["wind"][0], *vocabulary.WIND_COMPONENTS])
_ANY_WEATHER = "|".join(words for words, _ in vocabulary.WEATHER.values())


class Observed(NamedTuple):
    """What one table gives: a row for each observation in m/s, oktas and °C, if it has any; and positions."""

    result: Result | None
    positions: pd.DataFrame


def observe(source: Table | Document, options: Options, units: dict[str, str]) -> tuple[Observed, Notes]:
    """The observations of one table or text. A list of stations gives only positions."""
    module = formats.format_for(source, options)
    found: Any  # a table, or a format's StationTable
    found, notes = module.read(source, options) if module else (source, [])
    if isinstance(found, Table):
        if _is_daily(found):
            remark = Remark(f"{found.place(0)}: daily values start here, and are left out.")
            return Observed(None, pd.DataFrame(columns=POSITION, dtype=float)), [remark]
        if (listed := _listed_stations(found, options)) is not None:
            return Observed(None, _on_earth(positions_in(found, listed, options))), notes
        found, on_table = _as_station_table(found, options)
        notes += on_table

    if not len(found.table):
        raise InputError(f"{found.table.file}: it has a header and no observations. Download it again.")
    result, on_quantities = read_quantities(found, options, units)
    station_numbers = pd.factorize(found.stations)[0]
    utc, on_zone = clock.to_utc(found.stamps, station_numbers, result.table["wind"].to_numpy(), options)
    rows = result.table.assign(
        station=found.stations,
        time=as_index(utc).tz_localize("UTC").as_unit("us"),
        is_synop=module is synop,
        is_obscured=found.is_obscured,
    )
    by_row = found.positions if len(found.positions) == len(rows) else found.positions.reindex(found.stations)
    rows[PLACE] = by_row[PLACE].to_numpy(float)
    observed = Observed(replace(result, table=rows[utc != clock.LOST]), _on_earth(found.positions))
    return observed, notes + on_quantities + on_zone


def _is_daily(table: Table) -> bool:
    """Whether its times are dates alone. A station list has dates too, but no weather."""
    dates, clocks = stamps.time_columns(table)
    if not dates or clocks or table.named(vocabulary.HOUR) or not table.named(f"{_ANY_WEATHER}|^time$"):
        return False
    cells = table.labels(dates[0]).names
    midnight = "( 00:00:00)?" if len(cells) > 1 else ""  # as a spreadsheet holds a date
    return all(re.fullmatch(rf"\d{{1,4}}[-/.]\d\d?[-/.]\d{{1,4}}{midnight}", cell) for cell in cells)


def _listed_stations(table: Table, options: Options) -> pd.Series | None:
    """The ids in a list of stations, or None if the table holds observations."""
    if table.named(_ANY_WIND):
        return None
    for module in (synop, isd_lite):
        if (ids := module.listed_stations(table)) is not None:
            return ids
    if options.columns:
        return None
    if table.named(vocabulary.LATITUDE) and table.named(vocabulary.LONGITUDE):
        return _stations(table)
    raise InputError(
        f"{table.file}: no column holds the wind. Name one like 'wind speed (m/s)', or pick it as in "
        f"{argument('columns', {'wind': 'NAME'})}."
    )


def _as_station_table(table: Table, options: Options) -> tuple[StationTable, Notes]:
    dated, notes = stamps.find(table, options, prefer="validity")
    if dated is None:
        raise InputError(f"{table.file}: no column holds dates. Add one, written like 2024-05-13 15:00.")
    table = dated.table
    by_row = sites_in_titles(table)
    if by_row is None:
        stations = _stations(table)
        positions = positions_in(table, stations, options)
        if (is_wrong := _is_off_earth(positions)).any():
            raise InputError(
                f"{table.place(int(is_wrong.argmax()))}: this position is not on Earth. Give decimal degrees."
            )
        return StationTable(table, dated.stamps, stations, positions), notes

    stations = names_by_position(by_row)
    in_utc = zones.with_offset(by_row["utc offset seconds"].to_numpy(), dated.stamps)
    return StationTable(table, in_utc, stations, by_row.set_axis(stations).reindex(columns=POSITION)), notes


def _stations(table: Table) -> pd.Series:
    """Each row's station: from a column, else from the file's name."""
    if (ids := isd_lite.listed_stations(table)) is not None:
        return ids
    of_ids = table.named("station|site|location|(?<!weather )(?<!condition )id", unless="name|pressure|elev")
    if columns := of_ids or table.named("name"):
        return pd.Series(table.labels(columns[0], fold=True).by_row(), dtype=str).replace("", "unnamed")
    return pd.Series([station_of_file(table.file)] * len(table), dtype=str)


def _is_off_earth(positions: pd.DataFrame) -> np.ndarray:
    return (np.abs(positions[PLACE].to_numpy(float)) > [90, 360]).any(axis=1)


def _on_earth(positions: pd.DataFrame) -> pd.DataFrame:
    """Each station's last position. One that is not on Earth is none."""
    positions = positions.astype(dict.fromkeys(PLACE, float))
    positions.loc[_is_off_earth(positions), PLACE] = np.nan
    return positions.groupby(level=0).last()


def names_by_position(sites: pd.DataFrame) -> pd.Series:
    """A name for each site that has none, such as "52.5,13.4"."""
    return pd.Series([f"{north:g},{east:g}" for north, east in sites[PLACE].to_numpy()], dtype=str)


def sites_in_titles(table: Table) -> pd.DataFrame | None:
    """Each row's position and offset from UTC, where Open-Meteo and others put them above the header."""
    headers = [k for k, row in enumerate(table.titles) if set(PLACE) <= set(map(plain, row))]
    if not headers:
        return None
    header, *rows = table.titles[headers[0] :]
    cells = pd.DataFrame([dict(zip(map(plain, header), row, strict=False)) for row in rows])
    cells = cells.reindex(columns=["location id", *PLACE, "utc offset seconds", "time zone"]).astype(object)
    sites = cells.map(lambda cell: str(cell).replace(",", ".")).apply(pd.to_numeric, errors="coerce")
    sites["utc offset seconds"] = (HOUR * sites["time zone"]).fillna(sites["utc offset seconds"])
    sites = sites.set_axis(cells["location id"].fillna("0")).dropna(subset="latitude")
    if len(sites) > 1 and table.named("location id"):
        return sites.reindex(_stations(table))
    return sites.iloc[[0] * len(table)] if len(sites) else None
