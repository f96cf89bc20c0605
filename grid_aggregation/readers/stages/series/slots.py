"""Give each reading its slot, telling a change of step from a gap."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from grid_aggregation.readers.errors import InputError
from grid_aggregation.readers.notes import Doubt, Notes, Remark
from grid_aggregation.readers.records import DAY, HOUR, MINUTE, Readings, Series, show_time
from lib.market.slots import run_lengths

_LEAST_RUN = 3  # equal distances in a row that make a step, and not a few gaps
_LEAST_COARSER_RUN = 8  # amid finer rows, where gaps can fall on every other row by chance


def by_step(readings: Readings) -> Iterator[Readings]:
    """Apart, any channel that fills only every so many rows: an hourly one beside quarter-hours."""
    is_coarse = np.zeros(len(readings.channels), bool)
    is_half_empty = np.isnan(readings.values[:, :48]).mean(axis=1) >= 0.45
    for k in np.flatnonzero(is_half_empty & np.isnan(readings.lengths[0])):
        rows = np.flatnonzero(~np.isnan(readings.values[k]))
        if len(rows) < 6 or np.ptp(np.diff(rows)):
            continue
        every = rows[1] - rows[0]
        if every > 1 and (len(rows) + 1) * every > len(readings.times):
            is_coarse[k] = True
            yield readings.only(np.arange(len(is_coarse)) == k).take(rows)
    if not is_coarse.all():
        yield readings.only(~is_coarse)


def to_the_minute(times: NDArray) -> NDArray:
    """Stamps that are minutes apart, without the few seconds by which a logger misses the minute."""
    is_coarse = len(times) > 1 and np.median(np.diff(times)) >= 4 * MINUTE
    return (times + MINUTE // 2) // MINUTE * MINUTE if is_coarse else times


def commonest(values: NDArray) -> int:
    """The smallest of the values that come most often."""
    distinct, counts = np.unique(values, return_counts=True)
    return int(distinct[counts.argmax()])


def measure(readings: Readings) -> tuple[Series, Notes]:
    """The slots of readings that are in time order."""
    notes: Notes = []
    if not np.isnan(readings.lengths).any():
        times, lengths = readings.times, readings.lengths.astype(np.int64)
    else:
        readings, notes = _without_empty_rows_off_the_steps(readings)
        times = to_the_minute(readings.times)
        if (times != readings.times).any():
            notes.append(Remark("Stamps were rounded to the minute."))
        lengths = _inferred_lengths(replace(readings, times=times))
        lengths = np.where(np.isnan(readings.lengths), lengths, readings.lengths).astype(np.int64)
    if np.median(lengths) > DAY + HOUR:
        raise _too_far_apart(readings)
    starts = times - lengths if readings.are_ends else times
    lengths[:-1] = np.minimum(lengths[:-1], np.diff(starts))  # so that no stated slot overlaps the next
    return Series(readings, starts, lengths), notes


def _too_far_apart(readings: Readings) -> InputError:
    return InputError(
        f"{readings.file}: the readings are over a day apart. Give even readings of a day or less."
    )


def _without_empty_rows_off_the_steps(readings: Readings) -> tuple[Readings, Notes]:
    is_empty = np.isnan(readings.values[0])
    if is_empty.any():
        is_empty = np.isnan(readings.values).all(axis=0)
    if not is_empty.any() or (~is_empty).sum() < 3:
        return readings, []
    times = to_the_minute(readings.times)
    step = max(commonest(np.diff(times)), 1)
    is_off = times % step != commonest(times % step)
    is_finer_reading = pd.Series(is_off & ~is_empty)
    is_alone = (is_finer_reading.rolling(3, center=True, min_periods=1).sum() == 0).to_numpy()
    was_rounded_onto_a_row = (times != readings.times) & _shares_its_minute(times)
    is_stray = is_empty & ((is_alone & is_off) | was_rounded_onto_a_row)
    if not 0 < is_stray.mean() <= 0.25:
        return readings, []
    row = int(is_stray.argmax())
    doubt = Doubt(
        f"{readings.place(row)}: {show_time(readings.written[row])} has no value and is off the steps of the "
        f"other rows, so it is skipped ({is_stray.sum()} in all)."
    )
    return readings.take(~is_stray), [doubt]


def _shares_its_minute(times: NDArray) -> NDArray[np.bool_]:
    return pd.Series(times).duplicated(keep=False).to_numpy()


def _inferred_lengths(readings: Readings) -> NDArray[np.int64]:
    """Each row's slot lasts for the step in force, or up to the next row if that comes sooner."""
    distances = np.diff(readings.times)
    usual = commonest(distances)
    if usual > DAY:
        raise _too_far_apart(readings)
    if not distances.all():
        raise InputError(
            f"{readings.place(int(distances.argmin()))}: this reading is seconds from the next, "
            "where most are minutes apart. Give even readings; only a counter may be read at uneven times."
        )
    run = run_lengths(distances)
    position = np.arange(len(distances))
    is_at_an_end = (position < run[0]) | (position >= len(run) - run[-1])
    least_run = np.where((distances <= usual) | is_at_an_end, _LEAST_RUN, _LEAST_COARSER_RUN)
    is_steady = (run >= least_run) & (distances <= max(usual, HOUR))
    is_finer = (run >= 2) & (distances < usual) & (usual % distances == 0)
    known_steps = pd.Series(distances).where(is_steady | is_finer)
    steps = known_steps.bfill().ffill() if readings.are_ends else known_steps.ffill().bfill()
    steps = steps.fillna(distances.min()).to_numpy(np.int64)

    # Slots of some hours on a local clock are an hour shorter or longer where the clocks change.
    on_the_clock = (np.diff(readings.written) == steps) & (steps > HOUR)
    is_at_clock_change = on_the_clock & (np.abs(distances - steps) == HOUR)
    lengths = np.where(is_at_clock_change, distances, np.minimum(steps, distances))
    _refuse_jitter(readings, steps)
    _refuse_rows_off_the_steps(readings, int(np.gcd.reduce(steps)), is_at_clock_change.any())
    return np.append(steps[0], lengths) if readings.are_ends else np.append(lengths, steps[-1])


def _refuse_jitter(readings: Readings, steps: NDArray[np.int64]) -> None:
    """Refuse distances such as 19, 20 and 21 minutes, which would pass for changes of step amid short gaps.

    Any whole minute lies on steps of a minute, so there the rows must show their steps in another way:
    most are one step from the next, most lie on the multiples of their own step, and the step seldom changes.
    """
    if np.gcd.reduce(steps) > MINUTE:
        return
    is_one_step = np.diff(readings.times) == steps
    phases = pd.Series(readings.times[:-1] % steps)
    n_in_phase = phases.groupby(steps).value_counts().groupby(level=0).max().sum()
    changes_often = np.count_nonzero(np.diff(steps)) > 2 + len(steps) / 50
    if is_one_step.mean() < 1 / 2 or n_in_phase < 2 / 3 * len(steps) or changes_often:
        raise _uneven_times(readings)


def _uneven_times(readings: Readings) -> InputError:
    return InputError(
        f"{readings.file}: the readings are at uneven times, which only a counter's totals may be. "
        "Resample them to even slots."
    )


def _refuse_rows_off_the_steps(readings: Readings, step: int, has_clock_change: bool) -> None:
    phases = (readings.written if has_clock_change else readings.times) % step
    is_off = phases != commonest(phases)
    if is_off.mean() > 1 / 3:
        raise _uneven_times(readings)
    if is_off.any():
        row = int(is_off.argmax())
        raise InputError(
            f"{readings.place(row)}: {show_time(readings.written[row])} is off the {step / MINUTE:g}-minute "
            f"steps of the other rows ({is_off.sum():,} in all). Correct or delete such rows."
        )
