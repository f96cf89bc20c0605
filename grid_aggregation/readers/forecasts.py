"""Weather forecasts: every column of numbers by time, whatever it holds and in whatever unit."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from grid_aggregation.readers import flow, formats, vocabulary, zones
from grid_aggregation.readers.errors import InputError
from grid_aggregation.readers.formats import open_meteo
from grid_aggregation.readers.names import plain
from grid_aggregation.readers.notes import Doubt, Notes, Remark, texts_of
from grid_aggregation.readers.numbers import read_columns
from grid_aggregation.readers.options import Options
from grid_aggregation.readers.records import as_index
from grid_aggregation.readers.stages import cells
from grid_aggregation.readers.stages.columns import stamps
from grid_aggregation.readers.stages.times import clock
from grid_aggregation.readers.table import Document, Table, joined_labels
from grid_aggregation.readers.weather.observations import names_by_position, sites_in_titles
from lib.utils.checks import listed


def read_forecast(
    path: str | Path,
    tz: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
) -> pd.DataFrame:
    """Read forecasts as time by column, for ``coalitions.rolling_offer``.

    The numbers keep their units, and gaps stay gaps. Where the rows belong to several sites, each site gets
    its own columns. ``attrs`` has the "report" of how the file was read, and its "warnings".

    Parameters
    ----------
    path
        A file or folder: a plain table with a column of times, or a download of Open-Meteo. A row's time is
        the one that it forecasts, and not the one at which it was issued.
    tz, dayfirst, decimal, sheet
        As for :func:`read_power`.
    """
    options = Options(tz=tz, dayfirst=dayfirst, decimal=decimal, sheet=sheet, quantity="forecast")
    sources, notes = cells.read(path, options, formats.has_own_grammar)
    parts = []
    for source in sources:
        rows, own = _rows_of(_as_table(source, options), options)
        parts.append(rows)
        notes += own
    forecast = _by_time(pd.concat(parts), Path(path).name)

    flow.warn_of(notes)
    summary = (
        f"Read {forecast.shape[1]:,} series of forecasts, from {forecast.index[0]:%Y-%m-%d %H:%M} to "
        f"{forecast.index[-1]:%Y-%m-%d %H:%M} UTC: {listed(forecast.columns, 12)}."
    )
    forecast.attrs = {"report": "\n".join([summary, *texts_of(notes)]), "warnings": texts_of(notes, Doubt)}
    return forecast


def _as_table(source: Table | Document, options: Options) -> Table:
    named = formats.format_of(source)
    if isinstance(source, Table) and (named is None or named.QUANTITY != "weather"):
        return source
    if isinstance(source, Document) and named is open_meteo:
        return open_meteo.read(source, options)[0]
    raise InputError(
        f"{source.file}: this is {getattr(named, 'NAME', 'no table')}, which holds no forecasts. Give the "
        "forecasts that were known at noon of the day before, as a table or a download of Open-Meteo."
    )


def _rows_of(table: Table, options: Options) -> tuple[pd.DataFrame, Notes]:
    """One table's numbers, by the time in UTC and the site of each row."""
    dated, notes = stamps.find(table, options, prefer=vocabulary.VALID_TIME)
    if dated is None:
        raise InputError(f"{table.file}: no column holds dates. Add one, written like 2024-05-13 15:00.")
    table, times = dated.table, dated.stamps
    site_columns = [k for k, name in enumerate(table.names) if re.fullmatch(vocabulary.SITE, plain(name))]
    if (positions := sites_in_titles(table)) is not None:
        sites = names_by_position(positions).to_numpy()
        times = zones.with_offset(positions["utc offset seconds"].to_numpy(), times)
    elif site_columns:
        sites = joined_labels([table.labels(column) for column in site_columns]).by_row()
    else:
        sites = np.full(len(table), "")

    others = [k for k in range(len(table.names)) if k not in [*dated.about_time, *site_columns]]
    columns = [k for k in others if table.kinds[k] == "number"]
    if not columns:
        raise InputError(f"{table.file}: no column holds numbers. Add one, such as the forecast wind speed.")
    if unread := [table.shown_name(k) for k in others if k not in columns]:
        notes.append(Remark(f"{table.file}: left out, since they hold no numbers: {listed(unread)}."))
    values, on_numbers = read_columns(table, columns, options)
    utc, on_zone = clock.to_utc(times, pd.factorize(sites)[0], np.nansum(values, axis=0), options)

    names = [table.names[k] or f"column {k + 1}" for k in columns]
    if len(set(names)) < len(names):
        raise InputError(f"{table.file}: several columns have one name. Give each its own.")
    index = pd.MultiIndex.from_arrays([as_index(utc).tz_localize("UTC"), sites], names=["time", "site"])
    return pd.DataFrame(values.T, index, names)[utc != clock.LOST], notes + on_numbers + on_zone


def _by_time(rows: pd.DataFrame, file: str) -> pd.DataFrame:
    """A row a time, and a column for each site's quantities. Equal rows count once."""
    by_time_and_site = rows.groupby(["time", "site"])
    is_ambiguous = (by_time_and_site.max() > by_time_and_site.min()).any(axis=1)
    if is_ambiguous.any():
        time, _ = is_ambiguous.idxmax()
        raise InputError(
            f"{file}: there are different forecasts for {time:%Y-%m-%d %H:%M} UTC. If they are for several "
            "sites, add a column named 'site'. If they were issued at several times, keep only the last "
            "before noon of the day before."
        )
    table = by_time_and_site.first().unstack("site").dropna(axis=1, how="all")
    if table.empty:
        raise InputError(f"{file}: every forecast in it is missing. Download it again.")
    has_sites = len(table.columns.unique("site")) > 1
    table.columns = [f"{site}: {name}" if site and has_sites else name for name, site in table.columns]
    return table.set_axis(table.index.as_unit("us"))
