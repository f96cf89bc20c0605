"""Checked traces, in the integer form that the searches work on."""

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from lib.checks import listed
from lib.coalitions import kernels
from lib.coalitions.contracts import rank

Groups = list[list[int]]  # coalitions, as positions of their members


@dataclass(frozen=True, eq=False)
class Fleet:
    """Traces as 32-bit integers, scaled so that no sum of them can overflow.

    Attributes
    ----------
    traces
        The original table, time by prosumer.
    power
        Prosumer by time, in quanta.
    quantum
        The power of one quantum: a power of two, about a billionth of the fleet's peak.
    width
        About how far one prosumer moves a contract, in quanta. It affects speed only.
    """

    traces: pd.DataFrame
    power: NDArray[np.int32]
    quantum: float
    width: int

    def __len__(self) -> int:
        return len(self.power)

    def rank(self, phi: float) -> int:
        """The rank of the contract among the slots."""
        return rank(phi, self.power.shape[1])

    def level(self, power: float) -> int:
        """The fewest quanta that reach ``power``."""
        return math.ceil(min(max(power / self.quantum, -kernels.LIMIT), kernels.LIMIT))

    def owner(self, groups: Sequence[Sequence[int]]) -> NDArray[np.int64]:
        """Each prosumer's coalition, or -1."""
        owner = np.full(len(self), -1)
        for number, group in enumerate(groups):
            owner[list(group)] = number
        return owner

    def contract(self, total: NDArray, phi: float) -> float:
        """The contract of a sum of rows of ``power``, in the unit of the traces."""
        return kernels.select(total, self.rank(phi), 0, self.width) * self.quantum


def table_of(traces: pd.DataFrame | ArrayLike) -> pd.DataFrame:
    """The traces as a table of floats with no gap."""
    table = traces if isinstance(traces, pd.DataFrame) else pd.DataFrame(traces)
    if table.empty:
        raise ValueError("The traces are empty. Give a table with a row a slot and a column a prosumer.")
    if table.columns.has_duplicates:
        twice = listed(table.columns[table.columns.duplicated()])
        raise ValueError(f"More than one trace is named {twice}. Give each prosumer its own name.")
    if text := [name for name, kind in table.dtypes.items() if not pd.api.types.is_numeric_dtype(kind)]:
        raise ValueError(f"Column {listed(text)} is not numeric. Put times in the index and drop the rest.")
    table = table.astype(float)
    if (gaps := ~np.isfinite(table.to_numpy()).all(axis=0)).any():
        raise ValueError(
            f"The trace of {listed(table.columns[gaps])} has NaN or infinite values. "
            "Fill them, or keep the complete slots with traces.dropna()."
        )
    return table


def varying(traces: pd.DataFrame | ArrayLike) -> pd.DataFrame:
    """As :func:`table_of`, also refusing constant traces."""
    table = table_of(traces)
    if (flat := np.ptp(table.to_numpy(), axis=0) == 0).any():
        raise ValueError(
            f"The trace of {listed(table.columns[flat])} is constant, so its correlation is undefined. "
            "Leave it out; it would add its value to any contract."
        )
    return table


def fleet_of(table: pd.DataFrame) -> Fleet:
    """Convert a checked table."""
    values = table.to_numpy().T
    peak = np.zeros(values.shape[1])
    for trace in values:  # row by row, so that a large fleet is never copied as floats
        peak += np.abs(trace)
    quantum = 2.0 ** math.frexp(1.001 * peak.max() / kernels.LIMIT)[1]
    power = np.empty(values.shape, np.int32)
    for row, trace in enumerate(values):
        power[row] = np.rint(trace / quantum)
    return Fleet(table, power, quantum, int(peak.mean() / quantum / len(power) / 16) + 1)


def positions(table: pd.DataFrame, members: Iterable[Iterable[Hashable]], disjoint: bool = True) -> Groups:
    """Coalitions given by label, as positions in the table."""
    place = {label: position for position, label in enumerate(table.columns)}
    labels = [list(group) for group in members]
    everyone = [label for group in labels for label in group]
    if unknown := [label for label in everyone if label not in place]:
        raise ValueError(f"No trace for {listed(unknown)}. Give traces with a column for every member.")
    if not labels or not all(labels):
        raise ValueError("A coalition is empty. Give each at least one member.")
    if disjoint and len(set(everyone)) < len(everyone):
        twice = pd.Index(everyone)[pd.Index(everyone).duplicated()]
        raise ValueError(f"{listed(twice)} is a member twice. Put each prosumer in at most one coalition.")
    return [[place[label] for label in group] for group in labels]


def groups_of(owner: NDArray, count: int) -> Groups:
    """The inverse of :meth:`Fleet.owner`."""
    return [np.flatnonzero(owner == number).tolist() for number in range(count)]


def filled(group: list[int], n: int, count: int, fewest: int) -> Groups:
    """One coalition, and as many of the smallest allowed from the other prosumers as make ``count``."""
    others = np.setdiff1d(np.arange(n), group)
    return [group, *others[: (count - 1) * fewest].reshape(count - 1, fewest).tolist()]
