"""Weekly means, on which the authors worked, and what they hide of the days and hours."""

import numpy as np
import pandas as pd

from lib.coalitions.contracts import contract
from lib.coalitions.fleet import table_of
from lib.coalitions.structure import Structure
from lib.market.slots import DAY, HOUR, slot_length

LEAST_WEEKS = 13  # a season; in less, taking out the months leaves next to nothing


def weekly(traces: pd.DataFrame) -> pd.DataFrame:
    """Weekly means with the seasons taken out, as in the first author's public script of 2014.

    Weeks run from Monday to Sunday in UTC and are labelled by their start. A part of a week at either
    end counts as a week. Each calendar month's mean is then replaced by the mean of all weeks; a week
    belongs to the month of its Sunday. With a single year that also removes some of the weather.

    Parameters
    ----------
    traces
        Net production, time by prosumer, over 13 weeks or more. The result keeps its unit.
    """
    weeks = _period_means(_in_utc(traces), "W-MON")
    if len(weeks) < LEAST_WEEKS:
        raise ValueError(
            f"The traces touch {len(weeks)} weeks, too few for weekly means without the seasons. Give at "
            f"least {LEAST_WEEKS} weeks ({7 * LEAST_WEEKS} days), or use the traces as they are."
        )
    sundays = weeks.index + 6 * DAY
    monthly_mean = weeks.groupby(sundays.month).transform("mean")
    return weeks - monthly_mean + weeks.mean()


def by_resolution(traces: pd.DataFrame, structure: Structure) -> pd.DataFrame:
    """Settle a structure's contracts on ever shorter means of the traces.

    Parameters
    ----------
    traces
        Net production, time by prosumer, at its finest resolution.
    structure
        Coalitions of those prosumers, usually formed on their :func:`weekly` means.

    Returns
    -------
    DataFrame
        By resolution and coalition: the contract ``promised``, the share of periods in which it is
        ``missed``, and the contract that ``holds`` at that resolution.
    """
    output = structure.output(_in_utc(traces))
    step = slot_length(output.index.unique().sort_values())
    means = {"week, no seasons": weekly(output), "week": _period_means(output, "W-MON")}
    if step <= DAY:
        means["day"] = _period_means(output, "D")
    if step < DAY:
        hours = step / HOUR
        means["hour" if hours == 1 else f"{hours:g} hours"] = output

    promised = pd.Series(structure.contracts, output.columns)
    least_kept = promised - 1e-9 * np.abs(promised)  # a tie is no miss
    tables = {}
    for resolution, power in means.items():
        missed = (power < least_kept).mean()
        holds = power.apply(contract, phi=structure.market.phi)
        tables[resolution] = pd.DataFrame({"promised": promised, "missed": missed, "holds": holds})
    return pd.concat(tables, names=["resolution"])


def _in_utc(traces: pd.DataFrame) -> pd.DataFrame:
    """The checked traces, in order of time and on the UTC clock."""
    table = table_of(traces)
    if not isinstance(table.index, pd.DatetimeIndex):
        raise ValueError("Weekly means need to know the dates. Give the traces a DatetimeIndex.")
    return (table.tz_convert("UTC") if table.index.tz else table).sort_index()


def _period_means(table: pd.DataFrame, period: str) -> pd.DataFrame:
    """The mean of each period that has values, labelled by its start."""
    return table.resample(period, closed="left", label="left").mean().dropna()
