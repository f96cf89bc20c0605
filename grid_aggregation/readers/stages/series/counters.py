"""Running totals, told from the energy of a slot and turned into it."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from grid_aggregation.readers import errors, vocabulary
from grid_aggregation.readers.errors import InputError, check_size
from grid_aggregation.readers.names import has_word
from grid_aggregation.readers.notes import Doubt, Dropped, LeftOut, Notes, Remark
from grid_aggregation.readers.options import Options
from grid_aggregation.readers.records import DAY, HOUR, MINUTE, PART, Readings, constant
from grid_aggregation.readers.stages.series.slots import commonest, to_the_minute
from lib.market.slots import run_lengths

# A counter falls only when it is reset or drops out, and load about as often as it rises.
_RISES_A_FALL, _RISES_A_FALL_IF_TOLD = 8, 3
# The steps to which a counter that was read at uneven times may be brought.
_EVEN_STEPS = [MINUTE * minutes for minutes in (1, 5, 10, 15, 30, 60, 180, 1440)]
_WORTH_A_WARNING = 0.05  # of a counter's rise, if lost in gaps


def difference(readings: Readings, options: Options) -> tuple[list[Readings], list[Readings], Notes]:
    """The channels that are no counters as they are, the counters' differences, and the notes."""
    if (
        len(readings.times) < 3
        or readings.channels[0].role not in (None, PART)
        or options.quantity == "prices"
    ):
        return [readings], [], []
    notes: Notes = []
    if options.columns is None:
        readings, notes = _without_twins(readings, options)
    is_counter = _find_counters(readings, options)
    plain = [] if is_counter.all() else [readings.only(~is_counter)]
    if not is_counter.any():
        return plain, [], notes

    totals = readings.only(is_counter)
    differenced, on_loss = _at_own_times(totals) if _are_even(totals.times) else _at_even_times(totals)
    first_to_last = np.array([_rise(series) for series in totals.values])
    notes.append(Dropped(totals.channels, totals.sums() - first_to_last, reason=""))
    return plain, [differenced], notes + on_loss


def _without_twins(readings: Readings, options: Options) -> tuple[Readings, Notes]:
    """Of a counter and the series that it adds up, keep the latter, unless the user asks for counters."""
    opening, channels = readings.values[:, :500], readings.channels
    steps = np.diff(opening)
    keeps_rising = ((steps > 0).sum(axis=1) >= 8) & ((steps < 0).sum(axis=1) <= 2)
    reasons: dict[int, str] = {}
    for counter in np.flatnonzero(keeps_rising).tolist():
        beats_a_power = options.cumulative or has_word(channels[counter].label, vocabulary.COUNTER)
        for other in np.flatnonzero(~keeps_rising).tolist():
            is_rival = channels[other].unit.is_energy or not beats_a_power
            if not is_rival or other in reasons or not _adds_up(steps[counter], opening[other]):
                continue
            if options.cumulative:
                reasons[other] = f"the differences of {channels[counter].column!r}"
            else:
                reasons[counter] = f"a running total of {channels[other].column!r}"
    is_twin = np.isin(np.arange(len(channels)), list(reasons))
    notes: Notes = [LeftOut(channels[k].column, reason, may_be_power=True) for k, reason in reasons.items()]
    if reasons:
        twins = readings.only(is_twin)
        notes.append(Dropped(twins.channels, twins.sums(), reason=""))
    return readings.only(~is_twin), notes


def _adds_up(steps: NDArray, amounts: NDArray) -> bool:
    """Whether a counter's steps follow some amounts, in whatever unit and at either end of the slot."""
    for shifted in (amounts[1:], amounts[:-1]):
        rows = (steps >= 0) & ~np.isnan(shifted)
        own, other = steps[rows], shifted[rows]
        both_vary = len(np.unique(other)) > 3 and own.std() > 1e-6 * own.mean()
        if both_vary and np.corrcoef(own, other)[0, 1] > 0.995:
            return True
    return False


def _find_counters(readings: Readings, options: Options) -> NDArray[np.bool_]:
    """Which energies keep rising, and are counters by name or by argument.

    One that only looks so is asked about.
    """
    is_counter = np.zeros(len(readings.channels), bool)
    if options.cumulative is False:
        return is_counter
    for k, channel in enumerate(readings.channels):
        if not channel.unit.is_energy:
            continue
        known = readings.values[k][~np.isnan(readings.values[k])]
        steps = np.diff(known)
        least_rises = _RISES_A_FALL_IF_TOLD if options.cumulative else _RISES_A_FALL
        keeps_rising = (steps > 0).sum() >= least_rises * (steps < 0).sum()
        if not keeps_rising and not (options.cumulative and _runs_both_ways(known)):
            continue
        is_counter[k] = options.cumulative or has_word(channel.label, vocabulary.COUNTER)
        if not is_counter[k] and _looks_like_counter(known, int(np.ptp(readings.times))):
            raise InputError(
                f"{readings.file}: {channel.label or 'the energy'} keeps rising, like a counter's total.",
                [{"cumulative": True}, {"cumulative": False}],
            )
    return is_counter


def _looks_like_counter(values: NDArray, duration: int) -> bool:
    rises = np.diff(values)[np.diff(values) > 0]
    stands_high = len(rises) >= 8 and values[0] > np.ptp(values)
    rises_unevenly = len(np.unique(rises.round(6))) >= 8  # an even ramp is more likely a made-up load
    return bool(stands_high or (duration >= 2 * DAY and rises_unevenly))


def _runs_both_ways(known: NDArray) -> bool:
    """Whether a counter often goes back a little from a high level, as one does that nets exports."""
    steps = np.diff(known)
    falls = -steps[steps < 0]
    goes_back_often = _RISES_A_FALL * len(falls) > (steps > 0).sum() and len(falls) > 2
    return bool(goes_back_often and np.median(falls) < 0.01 * np.median(np.abs(known)))


def _are_resets(steps: NDArray, totals: NDArray) -> NDArray[np.bool_]:
    """Which of a counter's steps are deep falls.

    A slight one is energy, as in a counter that nets exports.
    """
    known = totals[~np.isnan(totals)]
    rises = np.diff(known)[np.diff(known) > 0]
    if not len(rises):
        return steps < 0
    deepest_slight_fall = min(10 * np.quantile(rises, 0.9), 0.01 * np.median(np.abs(known)))
    return steps < -deepest_slight_fall


def _rise(totals: NDArray) -> float:
    known = totals[~np.isnan(totals)]
    return float(known[-1] - known[0]) if len(known) else 0.0


def _are_even(times: NDArray) -> bool:
    """Whether a counter was read on a schedule, and not whenever it changed."""
    distances = np.diff(to_the_minute(times))
    if not distances.all():
        return False
    step = commonest(distances)
    fits_the_step = (distances % step == 0) | (step % distances == 0) | (distances % HOUR == 0)
    return bool(fits_the_step.all() and (run_lengths(distances) > 1).mean() >= 0.75)


def _at_own_times(totals: Readings) -> tuple[Readings, Notes]:
    """The rise in each slot. Across a gap, a dropout or a reset it is unknown, and so a gap."""
    distances = pd.Series(np.diff(to_the_minute(totals.times)))
    usual = distances.rolling(5, center=True, min_periods=1).median()
    amounts = np.diff([_without_dropouts(series) for series in totals.values])
    is_gap = (distances > usual + (usual > HOUR) * HOUR).to_numpy()  # a day may have 25 hours
    for steps, series in zip(amounts, totals.values, strict=True):
        steps[is_gap | _are_resets(steps, series)] = np.nan

    in_gaps, at_resets = np.array(
        [_losses(series, own) for series, own in zip(totals.values, amounts, strict=True)]
    ).T
    notes: Notes = [
        Remark("A counter's totals are differenced; a gap, a dropout or a reset gives a gap."),
        Dropped(totals.channels, in_gaps, "a counter's rise across its gaps"),
        Dropped(totals.channels, at_resets, reason=""),
    ]
    if (in_gaps > _WORTH_A_WARNING * np.nansum(np.abs(amounts), axis=1)).any():
        notes.append(
            Doubt(
                f"{totals.file}: a counter rises by {in_gaps.max():,.4g} kWh across its gaps. "
                "When that energy flowed is unknown, so it is in no slot. Download the missing readings."
            )
        )
    later_rows = totals.take(np.arange(1, len(totals.times)))
    return replace(later_rows, values=amounts, are_ends=True), notes


def _losses(totals: NDArray, amounts: NDArray) -> tuple[float, float]:
    """What a counter rises by outside the slots that have an amount; and its jumps that are no energy."""
    trusted = _without_dropouts(totals)
    rows = np.flatnonzero(~np.isnan(trusted))
    steps = np.diff(trusted[rows])
    is_in_a_slot = (np.diff(rows) == 1) & ~np.isnan(amounts[rows[1:] - 1])
    is_reset = _are_resets(steps, totals)
    at_the_ends = _rise(totals) - _rise(trusted)
    return steps[~is_in_a_slot & ~is_reset].sum(), steps[is_reset].sum() + at_the_ends


def _at_even_times(totals: Readings) -> tuple[Readings, Notes]:
    """The rise between two readings, spread evenly over the time between them."""
    usual = np.median(np.diff(totals.times))
    step = next((step for step in _EVEN_STEPS if step >= usual), _EVEN_STEPS[-1])
    n_values = (len(totals.channels) + len(Readings.BY_ROW)) * int(np.ptp(totals.times)) // step
    check_size(totals.file, n_values, errors.MOST_VALUES, f"values at {step // MINUTE}-minute steps")
    edges = np.arange(totals.times[0] // step * step, totals.times[-1] + step, step)
    amounts = np.full((len(totals.channels), len(edges) - 1), np.nan)
    jumps = np.zeros(len(totals.channels))
    for k, series in enumerate(totals.values):
        trusted = _without_dropouts(series)
        times, known = totals.times[~np.isnan(trusted)], trusted[~np.isnan(trusted)]
        steps = np.diff(known)
        is_reset = _are_resets(steps, series)
        jumps[k] = steps[is_reset].sum() + _rise(series) - _rise(trusted)
        if len(steps):
            so_far = np.interp(edges, times, np.append(0, np.where(is_reset, 0, steps).cumsum()))
            is_covered = (edges[1:] > times[0]) & (edges[:-1] < times[-1])
            amounts[k] = np.where(is_covered, np.diff(so_far), np.nan)

    nearest = totals.take(np.minimum(totals.times.searchsorted(edges[1:]), len(totals.times) - 1))
    even = replace(
        nearest, values=amounts, times=edges[1:], lengths=constant(step, len(edges) - 1), are_ends=True
    )
    longest = np.diff(totals.times).max()
    text = (
        f"{totals.file}: the counter was read at uneven times, up to {longest / HOUR:,.1f} hours apart. Each "
        f"rise is spread evenly over its time, in slots of {step // MINUTE} minutes."
    )
    return even, [Doubt(text) if longest > DAY else Remark(text), Dropped(totals.channels, jumps, reason="")]


def _without_dropouts(totals: NDArray) -> NDArray:
    """Blank the readings from which a counter jumps straight back, and zeros before its first true one."""
    rows = np.flatnonzero(~np.isnan(totals))
    is_new_level = np.diff(totals[rows], prepend=np.nan) != 0
    levels = totals[rows][is_new_level]
    if len(levels) < 3:
        return totals
    is_dropout = np.zeros(len(levels), bool)
    before, own, after = levels[:-2], levels[1:-1], levels[2:]
    is_dropout[1:-1] = _are_resets(own - before, totals) & (after >= before)
    is_dropout[0] = levels[0] == 0 and levels[1] > 1000 * np.median(np.abs(np.diff(levels[1:])))
    trusted = totals.copy()
    trusted[rows[is_dropout[is_new_level.cumsum() - 1]]] = np.nan
    return trusted
