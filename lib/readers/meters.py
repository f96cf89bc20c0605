"""What a column's name says: its unit, its meter, and whether it counts import or export."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from lib.readers.errors import Reading
from lib.readers.table import plain

_UNIT = (
    r"(?<![^\W_]|/)(?P<prefix>[kmg]|kilo|mega)?(?:(?<=k)[ _-])?(?:watts?|w)"
    r"(?P<hour>[-.·* ]?h(?:ours?|r)?)?(?![^\W_]|/(?!\d))"
)
_PREFIX = {"": 1e-3, "k": 1.0, "kilo": 1.0, "m": 1e3, "mega": 1e3, "g": 1e6}
OTHER_QUANTITY = (
    "[km]?va|[km]?varh?|[km]?vah|voltage|volts?|current|amps?|hz|frequency|cost|price|eur|gbp|usd|co2|temperature|temp"
    "|status|quality|flag|estado|reactive|reativa|factor|m3|gas|duration|latitude|longitude|unnamed"
)
# For each direction, the words for a grid register, then the looser ones that stand in for it.
_DIRECTIONS = {
    1: (
        r"imports?|imported|offtake|afname|(?:netz)?bezug|soutirage|prelevement|from grid|1 8 \d",
        "consumption|consumed|consumo|consommation|verbruik|verbrauch",
    ),
    -1: (
        r"exports?|exported|injection|injectie|injecao|"
        r"(?:netz)?einspeisung|feed ?in|teruglevering|to grid|2 8 \d",
        "production|produced|generation|generated",
    ),
}
_FILLER = (
    "day|night|dag|nacht|jour|nuit|peak|off "
    "?peak|t[12]|ht|nt|hp|hc|low|high|active|ativa|registad[oa]|energy|energie"
    "|power|grid|register|value|valeur|valor|volume|usage|demand|load|reading|meter reading|cumulative"
)
CUMULATIVE = "cumulative|cumul|index|meter readings?|zahlerstand|meterstand|totaliser|counter"


class Unit(NamedTuple):
    """The factor to kW or kWh, and which of the two it is."""

    factor: float
    energy: bool


class Register(NamedTuple):
    """One series: the ``meter`` of a long table or a file, and the ``label`` of its column or register."""

    meter: str
    label: str


def find_unit(text: str) -> Unit | None:
    """The unit of power or energy that a text names; one in brackets wins.

    Examples
    --------
    >>> find_unit("Hall W (MWh)"), find_unit("price EUR/MWh")
    (Unit(factor=1000.0, energy=True), None)
    """
    for part in [*re.findall(r"[\[(]([^\])]*)", text), text]:
        if matches := list(re.finditer(_UNIT, part, re.IGNORECASE)):
            return Unit(_PREFIX[(matches[-1]["prefix"] or "").lower()], bool(matches[-1]["hour"]))
    return None


def without_unit(name: str) -> str:
    """A column's name without its unit."""
    for pattern in (rf"\s*[\[(](?:in )?{_UNIT}[\])]", rf"[\s_,-]*(?:\bin )?{_UNIT}\s*$", rf"^{_UNIT}[\s_-]+"):
        if (shorter := re.sub(pattern, "", name, flags=re.IGNORECASE)) != name:
            return shorter.strip()
    return name.strip()


def direction(label: str) -> tuple[int, bool]:
    """+1 for import, -1 for export or 0; and whether the word is only a loose one."""
    for loose in (False, True):
        signs = [
            sign for sign, words in _DIRECTIONS.items() if re.search(rf"\b(?:{words[loose]})\b", plain(label))
        ]
        if signs:
            return (signs[0] if len(signs) == 1 else 0), loose
    return 0, False


def owner(label: str) -> str:
    """What is left of a label without the words for registers and quantities: whose it is, if anyone's."""
    words = "|".join([*(w for pair in _DIRECTIONS.values() for w in pair), _FILLER])
    left = re.sub(rf"\b(?:{words})\b", " ", plain(label)).split()
    return " ".join(word for word in re.findall(r"[^\W_]+", label) if plain(word) in left) if left else ""


def netted(table: pd.DataFrame, reading: Reading) -> tuple[pd.DataFrame, str | None]:
    """Name the series, netting each meter's registers; and say what a positive value is, if all agree."""
    groups: dict[tuple[str, str], list[Register]] = {}
    for key in table.columns:
        groups.setdefault((key.meter, owner(key.label) if direction(key.label)[0] else key.label), []).append(
            key
        )
    series: dict[Register, pd.Series | None] = {}
    signs = []
    for (meter, name), keys in groups.items():
        sides = {sign: _registers(keys, sign) for sign in (1, -1)}
        joined = (
            [*sides[1], *sides[-1]]
            if all(sides.values()) or not any(direction(k.label)[1] for k in keys)
            else []
        )
        if len(joined) > 1:
            taken, given = (
                table[sides[sign]].sum(axis=1, min_count=1) if sides[sign] else None for sign in (1, -1)
            )
            if taken is None or given is None:
                series[Register(meter, name or ("" if meter else "total"))] = (
                    given if taken is None else taken
                )
            else:
                series[Register(meter, name or ("" if meter else "net"))] = taken - (
                    given if (given > 0).any() else -given
                )
                reading.note("Registers are netted as import less export.")
            signs.append(1 if sides[1] else -1)
        for key in keys if len(joined) < 2 else [key for key in keys if key not in joined]:
            series[key] = None
            signs.append(direction(key.label)[0])
    if any(values is not None for values in series.values()):
        table = pd.concat([table[[key]].iloc[:, 0] if v is None else v for key, v in series.items()], axis=1)
    meters = [key.meter for key in series]
    alone = len(set(meters)) == len(meters)
    names = [
        key.meter if key.meter and alone else f"{key.meter} {key.label}".strip() or "meter" for key in series
    ]
    agreed = signs[0] if np.ptp(signs) == 0 else 0
    return table.set_axis(pd.Index(names), axis=1), {1: "consumption", -1: "production"}.get(agreed)


def _registers(keys: Iterable[Register], sign: int) -> list[Register]:
    """Those of one direction; the loosely named ones only if there is no other."""
    own = [key for key in keys if direction(key.label)[0] == sign]
    return [key for key in own if not direction(key.label)[1]] or own
