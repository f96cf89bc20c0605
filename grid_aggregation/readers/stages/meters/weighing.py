"""Of the series that a clue ties together, leave out those whose names are least like a meter's."""

import re
from collections import Counter
from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple

import pandas as pd

from grid_aggregation.readers import vocabulary
from grid_aggregation.readers.names import has_word, is_register, owner, plain
from grid_aggregation.readers.records import HOUR, step_of
from grid_aggregation.readers.stages.meters import evidence
from grid_aggregation.readers.stages.meters.evidence import FEW, Clue
from grid_aggregation.readers.stages.meters.naming import Named


class Standing(IntEnum):
    """How surely a name is that of a meter."""

    TOTAL = -1
    UNKNOWN = 0
    KNOWN_WORD = 1
    FAMILY = 2  # one of several like names, such as M001 to M370


class Verdict(NamedTuple):
    """Each name's standing, the series to leave out with their clues, and the clues that stay open."""

    standing: dict[str, Standing]
    left_out: dict[str, Clue]
    open_clues: list[Clue]


def stem(label: str) -> str:
    """A name without its numbers and single letters, which is the same throughout a family."""
    letters_apart = re.sub(r"(?<=[a-z])(?=[A-Z](?![A-Za-z]))", " ", label)  # as in FlatA
    return re.sub(r"\b[a-z]\b| ", "", re.sub(r"\d", " ", plain(letters_apart)))


def weigh(channels: Named, table: pd.DataFrame) -> Verdict:
    """The verdict on one member's series, which ``table`` holds in kW."""
    standing = _standing(channels)
    suspects = [name for name in channels if len(channels) <= FEW or standing[name] < Standing.FAMILY]
    energies = {name for name, channel in channels.items() if channel.unit.is_energy}
    clues = list(evidence.find_clues(table[list(channels)], suspects, energies))
    slots_an_hour = HOUR / (step_of(table.index) or HOUR)
    misread = _in_the_other_unit(clues, channels, slots_an_hour)
    verdict = _judge((clue for clue in clues if misread.keys().isdisjoint(clue.names)), channels, standing)
    return verdict._replace(left_out=misread | verdict.left_out)


def _in_the_other_unit(clues: list[Clue], channels: Named, slots_an_hour: float) -> dict[str, Clue]:
    """A power and its own energy differ by the slots of an hour. One unit for both fits only one of them."""
    found = {}
    for clue in clues:
        if clue.kind != "ratio" or any(channels[name].unit_is_stated for name in clue.names):
            continue
        energy, power = clue.names if clue.ratio < 1 else clue.names[::-1]
        if abs(max(clue.ratio, 1 / clue.ratio) - slots_an_hour) < 0.01 * slots_an_hour:
            found[power if channels[power].unit.is_energy else energy] = clue
    return found


def _standing(channels: Named) -> dict[str, Standing]:
    n_alike = Counter(stem(channel.label) for channel in channels.values())

    def standing_of(label: str) -> Standing:
        if n_alike[stem(label)] > 1:
            return Standing.FAMILY
        if is_register(label) or not label or (has_word(label, vocabulary.VALUE) and not owner(label)):
            return Standing.KNOWN_WORD
        return Standing.TOTAL if has_word(label, vocabulary.TOTAL) else Standing.UNKNOWN

    return {name: standing_of(channel.label) for name, channel in channels.items()}


def _judge(clues: Iterable[Clue], channels: Named, standing: dict[str, Standing]) -> Verdict:
    left_out: dict[str, Clue] = {}
    open_clues: list[Clue] = []
    repeats: set[str] = set()  # left out for repeating another
    spared: set[str] = set()  # kept in preference to another
    for clue in clues:
        remaining = [name for name in clue.names if name not in left_out]
        is_about_a_repeat = clue.kind in ("same", "ratio")
        if len(remaining) < len(clue.names):  # what only follows a repeat is a repeat too
            follows = is_about_a_repeat and not repeats.isdisjoint(clue.names)
            weakest = [name for name in remaining if follows and name not in spared and standing[name] <= 0]
        elif clue.kind == "odd":
            others = [standing[name] for name in channels if name not in left_out]
            weakest = remaining if _is_outranked(remaining[0], others, channels, standing) else []
        else:
            weakest = _weakest(clue, channels, standing)
        if weakest:
            left_out |= dict.fromkeys(weakest, clue)
            repeats |= set(weakest) if is_about_a_repeat else set()
            spared |= set(remaining) - set(weakest)
        elif len(remaining) == len(clue.names):
            open_clues.append(clue)
    return Verdict(
        standing, left_out, [clue for clue in open_clues if left_out.keys().isdisjoint(clue.names)]
    )


def _is_outranked(name: str, others: list[Standing], channels: Named, standing: dict[str, Standing]) -> bool:
    """Whether an odd series should go. A stated unit speaks for it, unless the file is one meter's."""
    has_weaker_name = standing[name] <= Standing.UNKNOWN < max(others)
    return has_weaker_name and (not channels[name].unit_is_stated or Standing.KNOWN_WORD in standing.values())


def _weakest(clue: Clue, channels: Named, standing: dict[str, Standing]) -> list[str]:
    """A stated unit breaks a tie of names, and then an energy goes before its power.

    None go in a full tie.
    """
    if clue.is_weak:
        return []
    weights = {
        name: (
            standing[name],
            channels[name].unit_is_stated,
            clue.kind == "same" and channels[name].unit.is_energy,
        )
        for name in clue.names
    }
    weakest = [name for name in clue.names if weights[name] == min(weights.values())]
    return weakest if len(weakest) < len(clue.names) else []
