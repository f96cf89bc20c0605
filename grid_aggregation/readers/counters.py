"""Running totals, told from the energy of a slot and turned into it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from grid_aggregation.readers import words
from grid_aggregation.readers.errors import InputError, Reading
from grid_aggregation.readers.slots import Readings
from grid_aggregation.readers.table import says

_RISES_A_FALL = 8  # a counter falls only when it is reset or drops out, and load about as often as it rises


def differenced(found: Readings, reading: Reading) -> Iterator[Readings]:
    """The series that are no counters as they are, and the counters' differences."""
    if reading.columns is None:
        found = _without_running_sums(found, reading)
    counting = np.zeros(len(found.keys), bool)
    if reading.cumulative is not False and len(found.times) > 2:
        counting = _counting(found, reading)
    if reading.cumulative and not any(found.energy):
        reading.overrule(found.file, "cumulative", False)  # only energy can be a running total
    if not counting.all():
        yield found.only(~counting)
    if counting.any():
        totals = found.only(counting)
        amounts, gaps = np.diff([_without_dropouts(row) for row in totals.values]), np.diff(found.times)
        usual = pd.Series(gaps).rolling(5, center=True, min_periods=1).median().to_numpy()
        amounts[(amounts < 0) | (gaps > usual)] = np.nan
        reading.note("A counter's totals are differenced; a gap, a dropout or a reset gives a gap.")
        yield replace(totals.take(np.arange(1, len(found.times))), values=amounts, ends=True)


def _without_running_sums(found: Readings, reading: Reading) -> Readings:
    """Leave out a series that only adds up another, in whatever unit."""
    start, kept = found.values[:, :500], np.ones(len(found.keys), bool)
    steps = np.diff(start)
    for k in np.flatnonzero(((steps > 0).sum(axis=1) >= 8) & ((steps < 0).sum(axis=1) <= 2)):
        wanted = reading.cumulative or says(found.keys[k].label, words.COUNTER)  # before a power, if so
        for j in (j for j in range(len(kept)) if j != k and kept[j] and (found.energy[j] or not wanted)):
            for amounts in (start[j, 1:], start[j, :-1]):
                rows = (steps[k] >= 0) & ~np.isnan(amounts)
                own, other = steps[k, rows], amounts[rows]
                if (
                    len(np.unique(other)) > 3
                    and own.std() > 1e-6 * own.mean()
                    and np.corrcoef(own, other)[0, 1] > 0.995
                ):
                    reading.left_out[found.keys[k].column] = f"a running total of {found.keys[j].column!r}"
                    kept[k] = False
    return found.only(kept)


def _counting(found: Readings, reading: Reading) -> NDArray[np.bool_]:
    """Which series are counters, by name or by argument. One that only looks like it is refused."""
    rising, named = np.zeros(len(found.keys), bool), [says(key.label, words.COUNTER) for key in found.keys]
    for k in np.flatnonzero(found.energy):
        known = found.values[k][~np.isnan(found.values[k])]
        steps = np.diff(known)
        rising[k] = (2 if reading.cumulative else _RISES_A_FALL) * (steps < 0).sum() <= (steps > 0).sum()
        if reading.cumulative or not rising[k] or named[k]:
            continue
        high = (steps > 0).sum() >= 8 and known[0] > np.ptp(known)
        # An even ramp is more likely a made-up load than a counter.
        long = np.ptp(found.times) >= 2 * 86400 and len(np.unique(steps[steps > 0].round(6))) >= 8
        if high or long:
            raise InputError(
                f"{found.file}: {found.keys[k].label or 'the energy'} keeps rising, like a counter's total. "
                "Say cumulative=True or cumulative=False."
            )
    if reading.cumulative:
        return rising if rising.any() else np.array(found.energy)
    return rising & named


def _without_dropouts(totals: NDArray) -> NDArray:
    """Blank the readings from which a counter jumps straight back, and zeros before its first true one."""
    rows = np.flatnonzero(~np.isnan(totals))
    changes = np.diff(totals[rows], prepend=np.nan) != 0
    levels = totals[rows][changes]
    if len(levels) < 3:
        return totals
    out = np.zeros(len(levels), bool)
    out[1:-1] = (levels[1:-1] < levels[:-2]) & (levels[2:] >= levels[:-2])
    out[0] = levels[0] == 0 and levels[1] > 1000 * np.median(np.abs(np.diff(levels[1:])))
    totals = totals.copy()
    totals[rows[out[changes.cumsum() - 1]]] = np.nan
    return totals
