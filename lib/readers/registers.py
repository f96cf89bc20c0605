"""What a series' name says: whose it is, and whether it counts import or export."""

import re

from lib.readers import words
from lib.readers.table import plain, says
from lib.readers.units import without_unit


def direction(label: str) -> tuple[int, bool]:
    """+1 for import, -1 for export or 0; and whether the word is only a loose one."""
    for loose in (False, True):
        if signs := [sign for sign, own in words.DIRECTIONS.items() if says(label, own[loose])]:
            return (signs[0] if len(signs) == 1 else 0), loose
    return 0, False


def is_register(label: str) -> bool:
    """Whether a label names a direction, or one that its partner settles."""
    return bool(direction(label)[0]) or says(label, words.EITHER)


def spelt_out(labels: list[str]) -> list[str]:
    """A pair of codes such as A+ and A- as words. In a long list they are more likely meters' names."""
    codes = [without_unit(label) for label in labels]
    if len(labels) > 6 or not {"import", "export"} <= {words.CODES.get(code) for code in codes}:
        return labels
    return [
        label.replace(code, words.CODES.get(code, code), 1) for label, code in zip(labels, codes, strict=True)
    ]


def owner(label: str) -> str:
    """What is left of a label without the words for registers and quantities: whose it is, if anyone's."""
    known = "|".join([*(w for pair in words.DIRECTIONS.values() for w in pair), words.EITHER, words.FILLER])
    left = re.sub(rf"\b(?:{known})\b", " ", plain(label)).split()
    return " ".join(word for word in re.findall(r"[^\W_]+", label) if plain(word) in left) if left else ""
