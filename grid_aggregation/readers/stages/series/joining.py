"""The readings of one meter from several files, in time order and with each time once."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from grid_aggregation.readers.errors import InputError
from grid_aggregation.readers.notes import Dropped, Notes, Remark
from grid_aggregation.readers.records import Readings, show_time
from grid_aggregation.readers.zones import is_autumn_night
from lib.utils.messages import argument


def join_files(found: Sequence[Readings]) -> list[Readings]:
    """Put readings of the same channels and the same step together. A few late ones join any step."""
    alike: dict[tuple, list[Readings]] = defaultdict(list)
    for readings in found:
        kinds = tuple(channel.unit.is_energy for channel in readings.channels)
        factors = tuple(channel.price_unit for channel in readings.channels)
        alike[readings.channels, kinds, factors, readings.are_ends].append(readings)
    joined: list[Readings] = []
    for pieces in alike.values():
        steps = [_usual_step(piece) for piece in pieces] if len(pieces) > 1 else [None]
        finest = min(filter(None, steps), default=None)
        by_step = defaultdict(list)
        for piece, step in zip(pieces, steps, strict=True):
            by_step[step or finest].append(piece)
        joined += map(_concatenated, by_step.values())
    return joined


def _usual_step(readings: Readings) -> int | None:
    """The commonest distance between times, or None if no distance comes twice."""
    distances, counts = np.unique(np.diff(np.unique(readings.times)), return_counts=True)
    return int(distances[counts.argmax()]) if counts.max(initial=0) > 1 else None


def _concatenated(pieces: list[Readings]) -> Readings:
    if len(pieces) == 1:
        return pieces[0]
    by_row = {name: np.concatenate([getattr(piece, name) for piece in pieces]) for name in Readings.BY_ROW}
    return replace(pieces[0], values=np.hstack([piece.values for piece in pieces]), **by_row)  # type: ignore[arg-type]


def without_repeats(readings: Readings) -> tuple[Readings, Notes]:
    """In time order, with each time once. Rows that repeat a time must agree, or fill each other's gaps."""
    readings = readings.take(np.argsort(readings.times, kind="stable"))
    is_repeat = np.append(False, np.diff(readings.times) == 0)
    if not is_repeat.any():
        return readings, []
    by_time = pd.DataFrame(readings.values.T).groupby(readings.times)
    first_known = by_time.transform("first").to_numpy().T
    differs = ~np.isclose(readings.values, first_known, rtol=1e-9, atol=0) & ~np.isnan(readings.values)
    if differs.any():
        _refuse_conflict(readings, int(differs.any(axis=0).argmax()))

    n_extra = np.maximum(by_time.count().to_numpy().T - 1, 0)
    unique = replace(readings, values=first_known).take(~is_repeat)
    return unique, [
        Remark(f"{readings.files[is_repeat.argmax()]}: repeated rows count once."),
        Dropped(readings.channels, np.nansum(n_extra * unique.values, axis=1), "repeated rows"),
    ]


def _refuse_conflict(readings: Readings, row: int) -> None:
    first = int(readings.times.searchsorted(readings.times[row]))
    is_one_file = readings.files[first] == readings.files[row]
    second_place = f"line {readings.lines[row]}" if is_one_file else readings.place(row)
    places = f"{readings.place(first)} and {second_place}"
    finding = f"{places}: {show_time(readings.written[row])} has two different values"
    if is_one_file and is_autumn_night(readings.written[[row]]).all():
        raise InputError(
            f"{finding}, as it has when clocks go back. Check the time zone: a file in local time needs one "
            f"whose clocks change in that night, such as {argument('tz', 'Europe/Paris')} for much of "
            "Europe. If the zone is right, delete the wrong row, or add a column that names each meter."
        )
    raise InputError(f"{finding}. Delete the wrong row, or add a column that names each meter.")
