"""Contracts that are kept in a year to come, not only in the years they were fitted on.

A shaped offer has a value for each of 96 *cells*, numbered ``24 * season + hour`` (UTC).
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import stdtrit

from lib.coalitions.contracts import one_trace
from lib.market.periods import season_of
from lib.market.slots import HOUR, slot_length
from lib.utils.checks import listed, share

LEAST_YEARS = 3
SEASONS = ("Dec-Feb", "Mar-May", "Jun-Aug", "Sep-Nov")
SELECTION = 0.1
_LEVELS_TRIED = 200  # steps of the quantile's level, from phi down to zero
_CELLS = 4 * 24


class TooLittleHistory(ValueError):
    """The record has too few years to show how one differs from another."""


@dataclass(frozen=True, eq=False, repr=False)
class Offer:
    """The power that a coalition promises, in the unit of its output.

    Attributes
    ----------
    table
        By season and hour of the day (UTC); the same throughout for a flat offer.
    phi
        The largest share of slots that may fall short.
    quantile
        The level of the quantile that is promised, at most ``phi``.
    bound
        The share of slots missed in a new year, at the stated confidence. NaN if that was not estimated.
    notes
        What the user should know before relying on it.
    """

    table: pd.DataFrame
    phi: float
    quantile: float
    bound: float
    notes: tuple[str, ...] = ()

    def at(self, index: pd.DatetimeIndex) -> pd.Series:
        """The promised power at those times."""
        by_cell = self.table.to_numpy().ravel()
        return pd.Series(by_cell[_cells(pd.DatetimeIndex(index))], index, name="offer")

    def __repr__(self) -> str:
        values = self.table.to_numpy()
        if np.ptp(values):
            size = f"Shaped offer averaging {values.mean():.4g}"
        else:
            size = f"Flat offer of {values[0, 0]:.4g}"
        head = f"{size}: the {self.quantile:.1%} quantile, for phi = {self.phi:g}"
        return "\n".join([head, *self.notes])


def offer(
    power: pd.Series,
    phi: float = 0.1,
    confidence: float | None = 0.9,
    shaped: bool = False,
    selection: float = SELECTION,
) -> Offer:
    """The most that can be promised so that a new year misses it in at most a share ``phi`` of slots.

    This is leave-one-year-out cross-validation: each year in turn is settled against a quantile of the
    others. From the mean ``m`` and the standard deviation ``s`` of the ``n`` years' miss rates, Student's
    prediction bound for a new year is::

        (m + t(confidence, n - 1) sqrt(1 + 1 / n) s) (1 + selection / n)

    The quantile's level is lowered from ``phi`` until that bound is within ``phi``.

    Parameters
    ----------
    power
        A coalition's output by time, over at least three years, in any unit. The offer has that unit.
    phi
        The largest share of slots that may fall short.
    confidence
        The probability that a new year keeps within ``phi``. None gives the paper's in-sample contract,
        from any length of history.
    shaped
        One promise for each season and hour, never below zero. A slot with nothing promised is
        not counted, either as kept or as missed. Nothing is promised at an hour that the history lacks.
    selection
        Members chosen on this history look better in it than they are, even in a year that is left out.
        Miss rates are raised by the share ``selection / years`` for that; 0 suits members chosen
        otherwise. :func:`selection_effect` measures it for your data.
    """
    if not isinstance(power, pd.Series) or not isinstance(power.index, pd.DatetimeIndex):
        raise ValueError("An offer needs to know the years. Give one Series with a DatetimeIndex.")
    values = one_trace(power)
    phi = share("phi", phi, one=False)
    if not selection >= 0:
        raise ValueError(f"selection is {selection}. Give zero or more.")
    cells = _cells(power.index) if shaped else np.zeros(len(values), int)

    notes = []
    if confidence is None:
        level, bound = phi, math.nan
        notes.append("Not calibrated: a new year may well miss it more often.")
    else:
        levels = phi * np.arange(_LEVELS_TRIED, -1, -1) / _LEVELS_TRIED
        miss_rates = _cross_validate(values, cells, _whole_years(power.index), levels, shaped)
        bounds = _prediction_bound(miss_rates, confidence, selection)
        holds = bounds <= phi
        chosen = holds.argmax() if holds.any() else -1
        level, bound = float(levels[chosen]), float(bounds[chosen])
        if bound > phi:
            notes.append(
                "The years differ so much that even their lowest output may be missed "
                f"{bound:.0%} of the time."
            )

    promises = _promises_by_cell(values, cells, np.array([level]), shaped)[:, 0]
    if shaped:
        promises = promises * _is_covered(cells, _usual_step(power.index))
        if unseen := [season for number, season in enumerate(SEASONS) if number not in cells // 24]:
            notes.append(f"The history has no {listed(unseen)}: the other seasons stand in, untested.")
    if not (promises > 0).any():
        notes.append("There is no surplus to promise." + ("" if shaped else " Try shaped=True."))
    table = pd.DataFrame(np.resize(promises, (4, 24)), SEASONS, pd.RangeIndex(24, name="hour"))
    return Offer(table, phi, level, bound, tuple(notes))


def _cells(times: pd.DatetimeIndex) -> NDArray:
    utc = times.tz_convert("UTC") if times.tz else times
    return 24 * season_of(utc) + utc.hour.to_numpy()


def _usual_step(times: pd.DatetimeIndex) -> pd.Timedelta:
    """The slot length of times that may come in any order, or be only one."""
    distinct = times.unique().sort_values()
    return slot_length(distinct) if len(distinct) > 1 else HOUR


def _is_covered(cells: NDArray, step: pd.Timedelta) -> NDArray:
    """For each of the 96 cells, whether its hour lies within some slot of the history."""
    start_hours = np.unique(cells % 24)
    hours_into_slot = np.arange(step // HOUR or 1)
    covered_hours = np.add.outer(start_hours, hours_into_slot) % 24
    return np.isin(np.arange(_CELLS) % 24, covered_hours)


def _whole_years(times: pd.DatetimeIndex) -> list[NDArray]:
    """The rows of each year, counted back from the end; a year with under 80% of its days is not one."""
    end = times.max() + _usual_step(times)
    n_edges = end.year - times.min().year + 2
    edges = [end - pd.DateOffset(years=back) for back in range(n_edges)]
    days = times.tz_localize(None).normalize()
    years = []
    for last, first in pairwise(edges):
        rows = (times >= first) & (times < last)
        if days[rows].nunique() >= 0.8 * 365:
            years.append(rows)
    if len(years) < LEAST_YEARS:
        raise TooLittleHistory(
            f"Too little history: {len(years)} whole years, and it takes {LEAST_YEARS} to see "
            "how years differ. Give more, or use confidence=None for the uncalibrated contract."
        )
    return years


def _contracts(sample: NDArray, levels: NDArray) -> NDArray:
    """The sample's contract at each of many values of phi, from one sort."""
    ranks = np.floor(levels * len(sample) + 1e-9).astype(int)
    return np.sort(sample)[ranks.clip(max=len(sample) - 1)]


def _promises_by_cell(values: NDArray, cells: NDArray, levels: NDArray, shaped: bool) -> NDArray:
    """The quantiles of the output, cell by level. A flat offer has one cell.

    A season that the history lacks takes that hour of all seasons. A missing hour takes the one before.
    """
    if not shaped:
        return _contracts(values, levels)[None]
    hours = np.unique(cells % 24)
    next_hours = np.append(hours[1:], hours[0] + 24)
    table = np.empty((_CELLS, len(levels)))
    for hour, next_hour in zip(hours, next_hours, strict=True):
        at_hour = cells % 24 == hour
        all_seasons, seasons = values[at_hour], cells[at_hour] // 24
        hours_served = np.arange(hour, next_hour) % 24
        for season in range(4):
            in_season = all_seasons[seasons == season]
            sample = in_season if len(in_season) else all_seasons
            table[24 * season + hours_served] = _contracts(sample, levels)
    return np.maximum(table, 0)


def _cross_validate(
    values: NDArray, cells: NDArray, years: list[NDArray], levels: NDArray, shaped: bool
) -> NDArray:
    """Year by level: the share of a year's promised slots that miss that quantile of the other years."""
    rates = []
    for year in years:
        from_other_years = _promises_by_cell(values[~year], cells[~year], levels, shaped)
        promised = from_other_years[cells[year]]  # slot by level
        offered = promised > 0 if shaped else np.ones(promised.shape, bool)
        missed = (values[year, None] < promised) & offered
        rates.append(missed.sum(axis=0) / np.maximum(offered.sum(axis=0), 1))
    return np.array(rates)


def _prediction_bound(miss_rates: NDArray, confidence: float, selection: float) -> NDArray:
    """The bound of :func:`offer` for each level, from the miss rates of year by level."""
    n_years = len(miss_rates)
    t_quantile = stdtrit(n_years - 1, share("confidence", confidence, zero=False, one=False))
    n_sigmas = t_quantile * math.sqrt(1 + 1 / n_years)
    bound = miss_rates.mean(axis=0) + n_sigmas * miss_rates.std(axis=0, ddof=1)
    return (bound * (1 + selection / n_years)).round(10)
