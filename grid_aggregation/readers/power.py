"""Meter downloads and load profiles."""

from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from grid_aggregation.readers import flow, report
from grid_aggregation.readers.errors import InputError
from grid_aggregation.readers.options import Options
from grid_aggregation.readers.records import Result
from grid_aggregation.readers.repeated_hour import fill_repeated_hour
from grid_aggregation.readers.stages import meters
from grid_aggregation.readers.units import without_unit
from lib.utils.checks import listed

POSITIVE = {1: "consumption", -1: "production"}  # what a positive value is, by a register's direction


def read_power(
    path: str | Path,
    unit: str | None = None,
    tz: str | None = None,
    stamp: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    cumulative: bool | None = None,
    columns: Any = None,
    sheet: str | int | None = None,
    across: str | None = None,
) -> pd.DataFrame:
    """Mean kW, time by meter, with the file's sign; import and export are netted as import less export.

    Times are UTC and mark the start of equal slots, and gaps are NaN. Each argument from ``unit`` to
    ``cumulative`` applies only where the file is silent. Where neither settles a matter, the reader raises an
    :class:`InputError` whose ``choices`` are the possible answers.

    Parameters
    ----------
    path
        A file, an archive or a folder.
    unit
        W, kW, MW, Wh, kWh or MWh.
    tz
        The zone of clock times, such as "Europe/Paris".
    stamp
        Whether a time marks the "start" or the "end" of its slot.
    dayfirst
        Whether 03/05 is the third of May.
    decimal
        The decimal mark, for numbers such as 1,234.
    cumulative
        Whether energies are a counter's running total.
    columns
        Which series make the meters, with names as :func:`inspect` prints them. A list names series to read
        each as a meter, and ``["*"]`` all of them. A mapping gives each meter its series, or a pair of
        imports and exports, where either may be a list to add up. The key ``"*"`` does so for every member
        at once: ``{"*": (["GC", "CL"], "GG")}``.
    sheet
        The one sheet of a workbook to read: its name, or its position from 0.
    across
        Whether the many columns of a table with one row a day are the day's "slots" or as many "meters".

    Returns
    -------
    pandas.DataFrame
        Its ``attrs`` hold:

        - "report": what was read, assumed and dropped.
        - "warnings": what is in doubt.
        - "overruled": the arguments that the file contradicts.
        - "positive": "consumption" or "production", if the registers say what a positive value is. Where
          meters differ in that, "positive by meter" has it for each that says.
        - "zone": the time zone that the file names or its offsets show.
    """
    return table_of(
        run_power(path, Options(unit, tz, stamp, dayfirst, decimal, cumulative, columns, sheet, across))
    )


def read_consumers(path: str | Path, **options: Any) -> pd.DataFrame:
    """As :func:`read_power`, but knowing what the UCI set ElectricityLoadDiagrams does not say of itself.

    Its clients are named MT_001 and so on. It is in kW and Lisbon time, with 24 hours every day. The rows
    stamped 01:00 to 01:45 are dropped in March. In October they stand for two hours, and are halved for
    each client that shows both in them.
    """
    return table_of(run_power(path, Options(**options, knows_uci=True)))


def read_profile(path: str | Path, **options: Any) -> pd.Series:
    """A load profile: a list of values, values by time of day, or the sum of a download's meters.

    Only the shape matters, so no unit is needed. The options are those of :func:`read_power`; of several
    profiles, ``columns={"load": name}`` picks one.
    """
    table = table_of(run_power(path, Options(**options, quantity="profile", default_unit="kW")))
    if isinstance(table.index, pd.DatetimeIndex):
        return _sum_of_meters(table)
    profile = table[0].rename(None)
    profile.attrs = table.attrs
    return profile


def read_load(path: str | Path, **options: Any) -> pd.DataFrame:
    """The meters of a file with dates, as :func:`read_consumers` gives them, or else its one profile.

    As for :func:`read_profile`, no unit is needed.
    """
    return table_of(
        run_power(path, Options(**options, quantity="profile", default_unit="kW", knows_uci=True))
    )


def run_power(path: str | Path, options: Options) -> flow.Outcome[Result]:
    """The five stages, for power or a profile."""
    if options.unit is not None and without_unit(options.unit):
        raise InputError(f"unit is {options.unit!r}. Choose from W, kW, MW, Wh, kWh and MWh.")
    outcome = flow.run(path, options, meters.read_profile if options.quantity == "profile" else meters.read)
    pa.default_memory_pool().release_unused()  # Arrow would keep the file's cells, which outweigh the result
    return outcome


def table_of(outcome: flow.Outcome[Result]) -> pd.DataFrame:
    """The table of a read, with the ``attrs`` that :func:`read_power` describes."""
    result, notes, options = outcome.unwrap(), outcome.notes, outcome.options
    table = result.table
    if not isinstance(table.index, pd.DatetimeIndex):
        span = "" if isinstance(table.index, pd.TimedeltaIndex) else ", taken to span one day"
        headline = f"Read a profile of {len(table):,} slots{span}."
    else:
        if options.is_uci:
            table = fill_repeated_hour(table, str(options.tz), may_be_summed=True)
        headline = report.headline_of(table, "power, as mean kW", notes, options)

    positive = {read.name: POSITIVE.get(read.sign) for read in result.reads}
    is_uniform = len(set(positive.values())) == 1
    stated = {name: own for name, own in positive.items() if own}
    table.attrs = report.describe(headline, notes, result.units, table.index)
    table.attrs["positive"] = next(iter(positive.values())) if is_uniform else None
    table.attrs["positive by meter"] = {} if is_uniform else stated
    table.attrs["zone"] = report.zone_of(notes)
    return table


def _sum_of_meters(power: pd.DataFrame) -> pd.Series:
    """A gap in one meter is a gap in the sum, unless that one has no reading at all."""
    is_silent = power.isna().all()
    profile = power.loc[:, ~is_silent].sum(axis=1, skipna=False)
    profile.attrs = dict(power.attrs)
    if is_silent.any():
        profile.attrs["report"] += f"\nLeft out, for having no reading: {listed(power.columns[is_silent])}."
    if (~is_silent).sum() > 1:
        profile.attrs["report"] += f"\nThe profile is the sum of {listed(power.columns[~is_silent])}."
    return profile
