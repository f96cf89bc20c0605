"""Rows that span a day or more: totals over finer rows, and daily readings."""

import numpy as np
from numpy.typing import NDArray

from grid_aggregation.readers.notes import Doubt, Dropped, Notes, Remark
from grid_aggregation.readers.records import DAY, HOUR, SHORTEST_DAY, Columns, Stamps, constant


def without_totals(columns: Columns) -> tuple[Columns, Notes]:
    """Skip the rows that span a day or more, where finer rows of their own group lie within them."""
    stamps = columns.stamps
    if stamps.spans is None:
        return columns, []
    is_long = stamps.spans >= SHORTEST_DAY
    is_total = np.zeros(len(is_long), bool)
    for group in np.unique(columns.groups[is_long]):
        rows = np.flatnonzero(columns.groups == group)
        long_rows = rows[is_long[rows]]
        is_finest = stamps.spans[rows] < np.nanmin(stamps.spans[rows]) + 2 * HOUR
        finest = np.sort(stamps.clock[rows[is_finest]])
        starts, ends = stamps.clock[long_rows], stamps.clock[long_rows] + stamps.spans[long_rows]
        n_within = finest.searchsorted(ends - HOUR) - finest.searchsorted(starts)
        is_total[long_rows] = (n_within > 1) & ~is_finest[is_long[rows]]
    if not is_total.any():
        return columns, []
    place = stamps.place(int(is_total.argmax()))
    doubt = Doubt(f"{place}: a total over finer rows is skipped ({is_total.sum()} in all).")
    return columns.take(~is_total), [doubt, Dropped(*columns.sums(is_total), "totals over finer rows")]


def on_even_days(utc: NDArray, stamps: Stamps) -> tuple[NDArray, NDArray, Notes]:
    """The times and the stated lengths, with daily readings 24 hours apart even where clocks change."""
    lengths = _stated_lengths(stamps)
    shift = (utc - utc[0] + DAY // 2) % DAY - DAY // 2  # of each row's time of day from the first row's
    if np.ptp(shift) != HOUR or (shift % HOUR).any():
        return utc, lengths, []
    distances = np.diff(np.unique(utc))
    if distances.min() < SHORTEST_DAY:
        return utc, lengths, []
    in_winter_time = utc - shift + shift.max()
    lengths = np.where(lengths >= SHORTEST_DAY, DAY * np.round(lengths / DAY), lengths)
    remark = Remark("Daily values are given slots of 24 hours in winter time, also where clocks change.")
    return in_winter_time, lengths, [remark]


def _stated_lengths(stamps: Stamps) -> NDArray:
    """A named format's; or those of the rows that span a day or more among finer ones. Else NaN."""
    if stamps.lengths is not None:
        return stamps.lengths
    if stamps.spans is not None and (stamps.spans < SHORTEST_DAY).any():
        whole_hours = HOUR * np.ceil(stamps.spans / HOUR)  # a day may be written as ending at 23:59
        return np.where(stamps.spans >= SHORTEST_DAY, whole_hours, np.nan)
    return constant(np.nan, len(stamps.clock))
