"""A read's notes as the report and the other ``attrs`` of its result."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from grid_aggregation.readers import zones
from grid_aggregation.readers.notes import Doubt, Dropped, FileClock, LeftOut, Notes, Overruled, texts_of
from grid_aggregation.readers.options import Options
from grid_aggregation.readers.records import HOUR, MINUTE, step_of
from lib.utils.checks import listed

_MOST_REMARKS = 20


def describe(headline: str, notes: Notes, used: Collection[str], times: pd.Index) -> dict[str, Any]:
    """The ``attrs`` that every result has. ``used`` names the series that went into it."""
    lines = [headline]
    unread = {note.name: note.reason for note in notes if isinstance(note, LeftOut) and note.may_be_power}
    if shown := [f"{name} ({reason})" for name, reason in unread.items() if name not in used]:
        lines.append(f"Left out: {listed(shown)}.")
    lines += dropped_lines(notes, times)
    remarks = texts_of(notes)
    lines += remarks[:_MOST_REMARKS]
    if len(remarks) > _MOST_REMARKS:
        lines.append(f"And {len(remarks) - _MOST_REMARKS} more notes.")
    return {
        "report": "\n".join(lines),
        "warnings": texts_of(notes, Doubt),
        "overruled": texts_of(notes, Overruled),
    }


def headline_of(table: pd.DataFrame, what: str, notes: Notes, options: Options) -> str:
    """The first line of a report: how much was read, and from when on the user's or the file's clock."""
    minutes = step_of(table.index) / MINUTE
    first = table.index[0].tz_convert(options.tz or zone_of(notes) or "UTC")
    n_missing = sum(int(np.isnan(column).sum()) for column in table.to_numpy().T)
    return (
        f"Read {table.shape[1]:,} series of {what}: {len(table):,} slots of {minutes:g} minutes from "
        f"{first:%Y-%m-%d %H:%M %Z}, with {n_missing:,} values missing."
    )


def dropped_lines(notes: Notes, times: pd.Index) -> list[str]:
    """How much energy is in the file and not in the result at these ``times``, for each reason.

    A dropped power has no slot of its own, so it is given one of the result's. Prices are no energy.
    """
    hours_a_slot = step_of(times) / HOUR
    kwh: dict[str, float] = defaultdict(float)
    for note in (note for note in notes if isinstance(note, Dropped) and note.reason):
        for channel, amount in zip(note.channels, note.amounts.tolist(), strict=True):
            if not channel.price_unit:
                is_energy = channel.unit.is_energy or note.is_energy
                kwh[note.reason] += abs(amount) * (1 if is_energy else hours_a_slot)
    return [f"Dropped: {amount:,.3f} kWh in {reason}." for reason, amount in kwh.items() if amount]


def named_zone(notes: Notes) -> str | None:
    """The time zone that the files name."""
    return next((note.zone for note in notes if isinstance(note, FileClock) and note.zone), None)


def zone_of(notes: Notes) -> str | None:
    """The time zone that the files name, or else that their offsets show."""
    offsets = [note.offsets for note in notes if isinstance(note, FileClock) and note.offsets is not None]
    return named_zone(notes) or (zones.zone_of(pd.concat(offsets)) if offsets else None)


def states_its_zone(notes: Notes) -> bool:
    """Whether the files give a zone or offsets, so that they need no ``tz``."""
    return any(note.zone or note.offsets is not None for note in notes if isinstance(note, FileClock))
