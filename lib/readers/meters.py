"""What a series' name says: whose it is, and whether it counts import or export."""

import re
from typing import NamedTuple

from lib.readers.table import plain, says
from lib.readers.units import without_unit

# For each direction, the words for a grid register, then the looser ones that stand in for it.
_DIRECTIONS = {
    1: (
        r"imports?|imported|offtake|afname|(?:netz)?bezug|soutirage|prelevement|prelievo|prelevata|from grid"
        r"|(?:1 \d+ )?1 (?:8|9|29) \d",
        "consumption|consumed|consumo|consommation|verbruik|verbrauch|forbru[kg]|forbrukning|kulutus",
    ),
    -1: (
        r"exports?|exported|injection|injectie|injecao|(?:netz)?einspeisung|feed ?in|teruglevering|to grid"
        r"|vertida|excedentes?|immissione|immessa|returned|(?:1 \d+ )?2 (?:8|9|29) \d",
        "production|produced|generation|generated|produ[ck](?:tion|sjon|tie|cion|ao)|erzeugung|tuotanto",
    ),
}
# Import or export, depending on who speaks: the other register of the pair settles it.
_EITHER = "delivered|received|lieferung|levering"
TARIFF = "day|night|dag|nacht|jour|nuit|peak|off ?peak|shoulder|t[1-4]|ht|nt|hp|hc|low|high"
_FILLER = (
    f"{TARIFF}|active|ativa|registad[oa]|energy|energie|energia|power|grid|register|value|valeur|valor"
    "|volume|usage|demand|load|reading|meter reading|cumulative|total|surplus|system|pv|solar"
    "|energiemenge|leistung|puissance|counter|analog"
)
_CODES = {"A+": "import", "+A": "import", "AE": "import", "A-": "export", "-A": "export", "AS": "export"}


class Register(NamedTuple):
    """One series: the ``meter`` of a long table or a file, and the ``label`` of its column or register."""

    meter: str
    label: str


def direction(label: str) -> tuple[int, bool]:
    """+1 for import, -1 for export or 0; and whether the word is only a loose one."""
    for loose in (False, True):
        if signs := [sign for sign, words in _DIRECTIONS.items() if says(label, words[loose])]:
            return (signs[0] if len(signs) == 1 else 0), loose
    return 0, False


def is_register(label: str) -> bool:
    """Whether a label names a direction, or one that its partner settles."""
    return bool(direction(label)[0]) or says(label, _EITHER)


def spelt_out(labels: list[str]) -> list[str]:
    """A pair of codes such as A+ and A- as words. In a long list they are more likely meters' names."""
    codes = [without_unit(label) for label in labels]
    if len(labels) > 6 or not {"import", "export"} <= {_CODES.get(code) for code in codes}:
        return labels
    return [label.replace(code, _CODES.get(code, code), 1) for label, code in zip(labels, codes, strict=True)]


def owner(label: str) -> str:
    """What is left of a label without the words for registers and quantities: whose it is, if anyone's."""
    words = "|".join([*(w for pair in _DIRECTIONS.values() for w in pair), _EITHER, _FILLER])
    left = re.sub(rf"\b(?:{words})\b", " ", plain(label)).split()
    return " ".join(word for word in re.findall(r"[^\W_]+", label) if plain(word) in left) if left else ""
