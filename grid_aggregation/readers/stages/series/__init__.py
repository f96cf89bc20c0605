"""Stage 4: from stamped readings to series in time order, in which each reading has its slot."""

from collections.abc import Sequence

import numpy as np

from grid_aggregation.readers.errors import InputError
from grid_aggregation.readers.notes import Doubt, Dropped, Notes, overruled
from grid_aggregation.readers.options import Options
from grid_aggregation.readers.records import PART, SHORTEST_DAY, Readings, Series
from grid_aggregation.readers.stages.series import counters, joining, owners, slots
from grid_aggregation.readers.units import find_unit
from lib.utils.checks import listed
from lib.utils.messages import argument


def read(found: Sequence[Readings], options: Options) -> tuple[list[Series], Notes]:
    """Join a meter's files, count repeated rows once, difference counters, and measure the slots."""
    if not found[0].has_dates:
        in_order = found[0].take(np.argsort(found[0].times))
        return [Series(in_order, in_order.times, np.zeros_like(in_order.times))], []
    found, notes = owners.named_after_files(found) if options.quantity != "prices" else (found, [])

    amounts: list[Readings] = []
    others: list[Readings] = []  # those of the amounts that were no counters
    has_counter = False
    for joined in joining.join_files(found):
        unique, on_repeats = joining.without_repeats(joined)
        notes += on_repeats
        for alike in slots.by_step(unique):
            plain, differenced, on_counters = counters.difference(alike, options)
            amounts += plain + differenced
            others += plain
            has_counter |= bool(differenced)
            notes += on_counters
    if options.cumulative:
        notes += _query_cumulative(others, has_counter, options)

    amounts, on_lone_readings = _without_lone_readings(amounts)
    series = []
    for readings in amounts:
        measured, on_slots = slots.measure(readings)
        series.append(measured)
        notes += on_slots + _query_daily_power(measured, options)
    return series, notes + on_lone_readings


def _query_cumulative(others: list[Readings], has_counter: bool, options: Options) -> Notes:
    """On the series that the user has called running totals, but that do not keep rising."""
    channels = (channel for readings in others for channel in readings.channels)
    energies = [channel for channel in channels if channel.unit.is_energy and channel.role in (None, PART)]
    if not energies:  # only energy can be a running total
        return [] if has_counter else overruled(others[0].file, options, "cumulative", False)
    if not has_counter:
        cause = (
            "no series keeps rising as a counter's total does, so differences would lose most of the energy."
        )
        raise InputError(f"{others[0].file}: {cause}", [{"cumulative": False}])
    names = listed(dict.fromkeys(repr(f"{own.member} {own.label}".strip()) for own in energies))
    return [
        Doubt(f"{others[0].file}: read as each slot's own energy, for not rising as a counter does: {names}.")
    ]


def _query_daily_power(series: Series, options: Options) -> Notes:
    """Warn of a power for each whole day. Few files mean the day's mean by that, unless the user says so."""
    channels = series.readings.channels
    units = [own.unit for own in channels if own.role in (None, PART) and not own.price_unit]
    unit = next((unit for unit in units if not unit.is_energy), None)
    if options.quantity == "prices" or unit is None or unit == find_unit(options.unit or ""):
        return []
    are_days = series.lengths >= SHORTEST_DAY
    if not are_days.any():
        return []
    return [
        Doubt(
            f"{series.readings.place(int(are_days.argmax()))}: a whole day's value in {unit} is read as its "
            f"mean power, which is 24 times too much if it is the day's energy. Then write {unit}h in the "
            f"file. If it is the mean, and no peak, say {argument('unit', str(unit))}."
        )
    ]


def _without_lone_readings(amounts: list[Readings]) -> tuple[list[Readings], Notes]:
    """One reading shows no slot length. Such a meter is skipped, if it is a small part of the file."""
    is_lone = [len(readings.times) == 1 and np.isnan(readings.lengths[0]) for readings in amounts]
    lone = [readings for readings, flag in zip(amounts, is_lone, strict=True) if flag]
    if not lone:
        return amounts, []
    if 4 * len(lone) > sum(len(readings.times) for readings in amounts):
        raise InputError(
            f"{lone[0].place(0)}: a series with one reading shows no slot length. Give at least two, "
            "and check that its name is spelt alike in every row."
        )
    names = listed(repr(own.channels[0].member or own.channels[0].label) for own in lone)
    notes: Notes = [
        Doubt(
            f"{lone[0].place(0)}: skipped for having only one reading: {names}. "
            "Check the spelling of the name."
        )
    ]
    notes += [Dropped(own.channels, own.sums(), "a lone reading") for own in lone]
    return [readings for readings, flag in zip(amounts, is_lone, strict=True) if not flag], notes
