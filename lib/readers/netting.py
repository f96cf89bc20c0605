"""From a file's series to one a meter: registers are netted, and nothing is counted twice."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lib.checks import listed
from lib.readers.errors import Reading
from lib.readers.meters import TARIFF, Register, direction, is_register, owner
from lib.readers.table import says

_TOTAL = r"total|totaal|totale|sum|summe|gesamt|[12] (?:8|9|29) 0"
_BEHIND = r"net|netto|l[123]|max|min|self|autocons\w*|eigenverbrauch|battery"


@dataclass(frozen=True, eq=False)
class _Series:
    """One series, the file's ``columns`` that make it, and its ``sign``: +1 if positive is import."""

    values: pd.Series
    columns: list[Register]
    sign: int
    nameless: str = "meter"  # what to call it if it has no owner's name


def netted(
    table: pd.DataFrame, energies: Collection[Register], reading: Reading
) -> tuple[pd.DataFrame, str | None]:
    """Name the series, netting each meter's registers; and say what a positive value is, if all agree.

    ``energies`` are the columns that the file gave as energy; all are mean kW by now.
    """
    series = dict(_joined(table, energies, reading))
    for key in {*_parts(series), *_repeats({key: one.values for key, one in series.items()}, energies)}:
        del series[key]
    used = {column for one in series.values() for column in one.columns}
    if left_out := dict.fromkeys(key.label or key.meter for key in table.columns if key not in used):
        reading.note(f"Left out, as a total, a part or a repeat of other series: {listed(left_out)}.")
    if list(series) != list(table.columns):
        table = pd.concat([one.values for one in series.values()], axis=1)
    alone = len({key.meter for key in series}) == len(series)
    names = [
        key.meter if key.meter and alone else f"{key.meter} {key.label}".strip() or one.nameless
        for key, one in series.items()
    ]
    signs = {one.sign for one in series.values()}
    positive = {1: "consumption", -1: "production"}.get(signs.pop()) if len(signs) == 1 else None
    return table.set_axis(pd.Index(names), axis=1), positive


def _joined(
    table: pd.DataFrame, energies: Collection[Register], reading: Reading
) -> Iterator[tuple[Register, _Series]]:
    """Each owner's registers as one series, and every other column as it is."""
    groups: dict[Register, dict[Register, int]] = {}
    for place, key in enumerate(table.columns):
        whose = owner(key.label) if is_register(key.label) else key.label
        groups.setdefault(Register(key.meter, whose), {})[key] = place
    for name, places in groups.items():
        taken, given = _sides(list(places), energies)
        if taken and given:
            imported, exported = _added(table, taken, reading), _added(table, given, reading)
            net = imported - (exported if (exported > 0).any() else -exported)
            reading.note("Registers are netted as import less export.")
            yield name, _Series(net, [*taken, *given], 1, "net")
        elif len(places) > 1 and all(map(_addable, places)):
            own = taken or given
            yield name, _Series(_added(table, own, reading), own, 1 if taken else -1, "total")
        else:
            for key, place in places.items():
                yield key, _Series(table.iloc[:, place], [key], direction(key.label)[0])


def _parts(series: dict[Register, _Series]) -> Iterator[Register]:
    """What lies behind a meter's nameless pair of registers, and so is in their net already."""
    for key, one in series.items():
        pair = series.get(Register(key.meter, ""))
        if pair and pair.nameless == "net" and one.columns == [key]:
            at_the_grid = not direction(pair.columns[0].label)[1]
            if says(key.label, _BEHIND) or (at_the_grid and is_register(key.label)):
                yield key


def _addable(key: Register) -> bool:
    sign, loose = direction(key.label)
    return bool(sign) and (not loose or says(key.label, f"{TARIFF}|{_TOTAL}"))


def _sides(keys: list[Register], energies: Collection[Register]) -> tuple[list[Register], list[Register]]:
    """The registers that add up to a meter's import, and to its export."""
    signs = {key: direction(key.label)[0] for key in keys}
    stated = set(signs.values()) - {0}
    for key in (key for key in keys if not signs[key] and is_register(key.label)):
        if len(stated) == 1:
            signs[key] = -min(stated)
        elif not stated:  # delivered and received, as the utility sees them
            signs[key] = -1 if says(key.label, "received") else 1

    def side(sign: int) -> list[Register]:
        own = [key for key in keys if signs[key] == sign]
        own = [key for key in own if not direction(key.label)[1]] or own
        own = [key for key in own if key in energies] or own
        return [key for key in own if says(key.label, _TOTAL)][:1] or own

    return side(1), side(-1)


def _added(table: pd.DataFrame, keys: list[Register], reading: Reading) -> pd.Series:
    if len(keys) > 1:
        reading.note(f"Added up: {listed(key.label for key in keys)}.")
    return table[keys].sum(axis=1, min_count=1)


def _repeats(series: dict[Register, pd.Series], energies: Collection[Register]) -> list[Register]:
    """The power of a meter whose energy is given too, and a total that is the sum of the others."""
    by_owner: dict[Register, list[Register]] = {}
    for key in series:
        by_owner.setdefault(Register(key.meter, owner(key.label)), []).append(key)
    repeats = []
    for keys in by_owner.values():
        if len(keys) == 2 and (keys[0] in energies) != (keys[1] in energies):
            power, energy = sorted(keys, key=lambda key: key in energies)
            if np.isclose(series[power].mean(), series[energy].mean(), rtol=0.1):
                repeats.append(power)
    for key in [key for key in series if says(f"{key.meter} {key.label}", _TOTAL)][:3]:
        others = [values.fillna(0) for other, values in series.items() if other != key]
        if len(others) > 1 and (series[key] - sum(others)).abs().sum() < 0.01 * np.abs(series[key]).sum():
            repeats.append(key)
    return repeats
