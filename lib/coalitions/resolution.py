"""Weekly means, on which the authors worked, and what they hide of the days and hours."""

import numpy as np
import pandas as pd

from lib.coalitions.contracts import contract
from lib.coalitions.fleet import table_of
from lib.coalitions.structure import Structure

LEAST_WEEKS = 13  # a season; in less, taking out the months leaves next to nothing
_DAY = pd.Timedelta(days=1)


def weekly(traces: pd.DataFrame) -> pd.DataFrame:
    """Weekly means with the seasons taken out, as in the first author's public script of 2014.

    Weeks run from Monday to Sunday in UTC and are labelled by their start. A part of a week at either
    end counts as a week. Each calendar month's mean is then replaced by the mean of all weeks; a week
    belongs to the month of its Sunday. With a single year that also removes some of the weather.
    """
    weeks = _means(_dated(traces), "W-MON")
    if len(weeks) < LEAST_WEEKS:
        raise ValueError(
            f"The traces touch {len(weeks)} weeks, too few for weekly means without the seasons. Give at "
            f"least {LEAST_WEEKS} weeks ({7 * LEAST_WEEKS} days), or work on the traces slot by slot."
        )
    return weeks - weeks.groupby((weeks.index + 6 * _DAY).month).transform("mean") + weeks.mean()


def by_resolution(traces: pd.DataFrame, structure: Structure) -> pd.DataFrame:
    """Settle a structure's contracts on ever shorter means of the traces.

    Returns
    -------
    DataFrame
        By resolution and coalition: the contract ``promised``, the share of periods in which it is
        ``missed``, and the contract that ``holds`` at that resolution.
    """
    output = structure.output(_dated(traces))
    step = output.index.to_series().diff().min()
    views = {"week, no seasons": weekly(output), "week": _means(output, "W-MON")}
    if step <= _DAY:
        views["day"] = _means(output, "D")
    if step < _DAY:
        hours = step / pd.Timedelta(hours=1)
        views["hour" if hours == 1 else f"{hours:g} hours"] = output
    promised = pd.Series(structure.contracts, output.columns)
    tables = {
        name: pd.DataFrame(
            {
                "promised": promised,
                "missed": (view < promised - 1e-9 * np.abs(promised)).mean(),  # a tie is no miss
                "holds": view.apply(contract, phi=structure.market.phi),
            }
        )
        for name, view in views.items()
    }
    return pd.concat(tables, names=["resolution"])


def _dated(traces: pd.DataFrame) -> pd.DataFrame:
    table = table_of(traces)
    if not isinstance(table.index, pd.DatetimeIndex):
        raise ValueError("Weekly means need to know the dates. Give the traces a DatetimeIndex.")
    return (table.tz_convert("UTC") if table.index.tz else table).sort_index()


def _means(table: pd.DataFrame, period: str) -> pd.DataFrame:
    return table.resample(period, closed="left", label="left").mean().dropna()
