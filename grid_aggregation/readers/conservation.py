"""The last check of a read: what is in the file equals what comes out plus what is listed as dropped.

It takes two steps, since a power is no energy until its slot is known. First the sum of each channel's
readings is followed from the file to its slots. Then the energy of those slots is followed to the meters.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from grid_aggregation.readers.errors import InputError
from grid_aggregation.readers.notes import Dropped, Notes
from grid_aggregation.readers.records import HOUR, Channel, Columns, Result, Series, step_of

_TOLERANCE = 1e-8  # of the sums that are compared, for rounding errors


class Ledger:
    """A balance for each channel, and the size of the amounts that went into it."""

    def __init__(self) -> None:
        self.balances: dict[Channel, float] = defaultdict(float)
        self.turnover: dict[Channel, float] = defaultdict(float)

    def enter(self, channels: Iterable[Channel], amounts: NDArray) -> None:
        """Add an amount to each channel's balance."""
        for channel, amount in zip(channels, amounts.tolist(), strict=True):
            self.balances[channel] += amount
            self.turnover[channel] += abs(amount)

    def take_off_dropped(self, notes: Notes) -> None:
        """Subtract what some stages say that they dropped."""
        for note in notes:
            if isinstance(note, Dropped):
                self.enter(note.channels, -note.amounts)


def open_ledger(tables: Sequence[Columns]) -> Ledger:
    """The sum of each channel's readings, as the file has them."""
    ledger = Ledger()
    for columns in tables:
        ledger.enter(*columns.sums())
    return ledger


def check_readings(ledger: Ledger, series: Sequence[Series], notes: Notes) -> None:
    """Each channel's readings in the file must be those in its slots, plus those that were dropped."""
    ledger.take_off_dropped(notes)
    for own in series:
        ledger.enter(own.readings.channels, -own.readings.sums())
    for channel, balance in ledger.balances.items():
        if not _is_nothing(balance, ledger.turnover[channel]):
            name = f"{channel.member} {channel.label}".strip() or "the values"
            raise _fault(series, f"readings of {name!r} that add up to {balance:.6g}")


def check_energy(series: Sequence[Series], result: Result, notes: Notes) -> None:
    """The energy in the chosen channels' slots is that of the meters, plus what the notes list as dropped."""
    if not result.weights:  # a profile without dates has no energy
        return
    ledger = Ledger()
    for own in series:
        hours = own.lengths / HOUR
        for channel, values in zip(own.readings.channels, own.readings.values, strict=True):
            if channel in result.weights:
                ledger.enter(
                    [channel], np.nansum(values if channel.unit.is_energy else values * hours, keepdims=True)
                )
    ledger.take_off_dropped(notes)
    expected = sum(weight * ledger.balances[channel] for channel, weight in result.weights.items())
    hours_a_slot = step_of(result.table.index) / HOUR
    found = sum(np.nansum(meter) for meter in result.table.to_numpy().T) * hours_a_slot
    if not _is_nothing(expected - found, sum(ledger.turnover.values())):
        raise _fault(series, f"{expected - found:.6g} kWh")


def _is_nothing(difference: float, turnover: float) -> bool:
    return abs(difference) <= _TOLERANCE * turnover + 1e-5


def _fault(series: Sequence[Series], what: str) -> InputError:
    return InputError(
        f"{series[0].readings.file}: {what} would be lost in reading it, so nothing is returned. "
        "This is a fault of the reader. Please report it; meanwhile, "
        "save the file with one row a slot and one column a meter."
    )
