"""From a file's series to one a meter: registers are netted, and nothing is counted twice."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from lib.checks import listed
from lib.readers.errors import Reading
from lib.readers.meters import TARIFF, Register, direction, is_register, owner, says

_TOTAL = r"total|totaal|totale|sum|summe|gesamt|[12] (?:8|9|29) 0"
_BEHIND = r"net|netto|l[123]|max|min|self|autocons\w*|eigenverbrauch|battery"


def netted(
    table: pd.DataFrame, energies: Collection[Register], reading: Reading
) -> tuple[pd.DataFrame, str | None]:
    """Name the series, netting each meter's registers; and say what a positive value is, if all agree.

    ``energies`` are the columns that the file gave as energy; all are mean kW by now.
    """
    groups: dict[Register, list[Register]] = {}
    for key in table.columns:
        whose = owner(key.label) if is_register(key.label) else key.label
        groups.setdefault(Register(key.meter, whose), []).append(key)
    place = {key: number for number, key in enumerate(table.columns)}
    series: dict[Register, pd.Series] = {}
    signs: dict[Register, int] = {}
    joint: dict[Register, str] = {}  # what to call joined registers that have no owner's name
    used: set[Register] = set()
    single: list[Register] = []
    at_grid: dict[
        str, bool
    ] = {}  # the meters with a nameless pair, and whether that is the grid connection's
    for (meter, name), keys in groups.items():
        taken, given = _sides(keys, energies)
        if taken and given:
            key, exported = Register(meter, name), _added(table, given, reading)
            series[key] = _added(table, taken, reading) - (exported if (exported > 0).any() else -exported)
            at_grid |= {} if name else {meter: not direction(taken[0].label)[1]}
            reading.note("Registers are netted as import less export.")
        elif len(keys) > 1 and all(map(_addable, keys)):
            key = Register(meter, name)
            series[key] = _added(table, taken or given, reading)
        else:
            single += keys
            for key in keys:
                series[key], signs[key] = table.iloc[:, place[key]], direction(key.label)[0]
            continue
        signs[key], joint[key] = 1 if taken else -1, "net" if taken and given else "total"
        used |= {*taken, *given}
    parts = [
        key
        for key in single
        if key.meter in at_grid
        and (says(key.label, _BEHIND) or (at_grid[key.meter] and is_register(key.label)))
    ]
    for key in {*parts, *_repeating(series, energies)}:
        del series[key]
    if left_out := [key.label or key.meter for key in table.columns if key not in series and key not in used]:
        reading.note(
            f"Left out, as a total, a part or a repeat of other series: {listed(dict.fromkeys(left_out))}."
        )
    if used or left_out:
        table = pd.concat(series.values(), axis=1)
    alone = len({key.meter for key in series}) == len(series)
    names = [
        k.meter if k.meter and alone else f"{k.meter} {k.label}".strip() or joint.get(k, "meter")
        for k in series
    ]
    agreed = {signs[key] for key in series}
    positive = {1: "consumption", -1: "production"}.get(agreed.pop()) if len(agreed) == 1 else None
    return table.set_axis(pd.Index(names), axis=1), positive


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


def _repeating(series: dict[Register, pd.Series], energies: Collection[Register]) -> list[Register]:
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
