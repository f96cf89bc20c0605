"""What the vocabulary makes of one member's series: which are netted, added up, or already counted."""

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from grid_aggregation.readers import vocabulary
from grid_aggregation.readers.names import GRID_EXPORT, direction, has_word, is_register, owner
from grid_aggregation.readers.records import EXPORT, IMPORT, SPARE, Channel, Read
from grid_aggregation.readers.stages.meters.evidence import FEW
from grid_aggregation.readers.stages.meters.naming import Named

_MOST_TARIFFS = 4


def has_stated_roles(channels: Named) -> bool:
    """Whether a named format says what each of these counts."""
    return all(channel.role in (IMPORT, EXPORT, SPARE) for channel in channels.values())


def sign_of(channel: Channel) -> int:
    """1 for an import and -1 for an export, by its stated role or else by its name; or 0."""
    return {IMPORT: 1, EXPORT: -1}.get(channel.role or "", direction(channel.label).sign)


def by_stated_roles(channels: Named) -> list[Read]:
    """One member's imports less its exports, or nothing if it has only spare channels."""
    imports, exports = (
        tuple(name for name, channel in channels.items() if channel.role == role) for role in (IMPORT, EXPORT)
    )
    if imports:
        return [Read("", imports, exports, sign=1)]
    return [Read("", exports, sign=-1)] if exports else []


def combine(channels: Named, table: pd.DataFrame) -> list[Read]:
    """One member's series, with each owner's registers netted and nothing that the names show to repeat.

    ``table`` holds them in kW. The vocabulary explains them all if one read is left.
    """
    if len(channels) == 1:
        ((name, channel),) = channels.items()
        return [Read(channel.label, (name,), sign=sign_of(channel))]
    if has_stated_roles(channels) and (stated := by_stated_roles(channels)):
        return stated
    reads = [read for whose, own in _by_owner(channels).items() for read in _net(whose, own)]
    reads = _without_those_behind_the_meter(reads, channels)
    reads = _with_tariffs_added(reads, channels, table)
    return [read for read in reads if not _repeats_an_energy(read, reads, channels, table)]


def _by_owner(channels: Named) -> dict[str, Named]:
    """Registers by their owner, and other series alone. But "Shop" is the import of a lone "Shop export"."""
    labels = [channel.label for channel in channels.values()]
    exporters = {owner(label) for label in labels if direction(label) == GRID_EXPORT}
    exporters -= {owner(label) for label in labels if is_register(label) and direction(label).sign >= 0}
    groups: dict[str, Named] = defaultdict(dict)
    for name, channel in channels.items():
        label = channel.label
        is_partner = owner(label) in exporters and not has_word(
            label, f"{vocabulary.PLANT}|{vocabulary.BEHIND}"
        )
        groups[owner(label) if is_register(label) or is_partner else label][name] = channel
    return groups


def _net(whose: str, group: Named) -> Iterator[Read]:
    """One read of an owner's registers if their names allow it, and otherwise one of each."""
    signs = _signs(group)
    imports, exports = (_side([name for name in group if signs[name] == sign], group) for sign in (1, -1))
    labels = [channel.label for channel in group.values()]
    sides_add_up = all(_add_up([group[name].label for name in side]) for side in (imports, exports))
    if sides_add_up and imports and exports:
        yield Read(whose, imports, exports, sign=1)
    elif (
        sides_add_up
        and len(group) > 1
        and (imports or exports)
        and all(map(_is_a_tariff_or_of_the_grid, labels))
    ):
        one_side = imports or exports
        yield Read(whose or ("total" if len(one_side) == 1 else ""), one_side, sign=1 if imports else -1)
    else:
        for name, channel in group.items():
            yield Read(channel.label, (name,), sign=direction(channel.label).sign)


def _signs(group: Named) -> dict[str, int]:
    """Each register's direction. One whose name leaves that open takes the opposite of its partner's."""
    signs = {name: direction(channel.label).sign for name, channel in group.items()}
    stated = set(signs.values()) - {0}
    for name, channel in group.items():
        if signs[name] or not (len(group) > 1 or is_register(channel.label)):
            continue
        if len(stated) == 1:
            signs[name] = -min(stated)
        elif not stated:  # delivered and received, as the utility sees them
            signs[name] = -1 if has_word(channel.label, "received") else 1
    return signs


def _side(names: list[str], group: Named) -> tuple[str, ...]:
    """The registers of one direction that count.

    The grid's go before loose ones, an energy before a power, and a total before its parts.
    """
    names = [name for name in names if not direction(group[name].label).is_loose] or names
    names = [name for name in names if group[name].unit.is_energy] or names
    totals = [name for name in names if has_word(group[name].label, vocabulary.TOTAL)]
    return tuple(totals[:1] or names)


def _add_up(labels: list[str]) -> bool:
    """Whether each of one direction's registers has its own tariff, number or destination."""
    words = f"{vocabulary.TARIFF}|{vocabulary.DESTINATION}"
    return len(labels) < 2 or all(has_word(label, words) or re.search(r"\d", label) for label in labels)


def _is_a_tariff_or_of_the_grid(label: str) -> bool:
    is_of_the_grid = is_register(label) and not direction(label).is_loose
    return is_of_the_grid or has_word(label, f"{vocabulary.TARIFF}|{vocabulary.TOTAL}")


def _without_those_behind_the_meter(reads: list[Read], channels: Named) -> list[Read]:
    """A site's import less its export already holds what its panels, battery and phases do."""
    pair = next((read for read in reads if read.exports and not read.name), None)
    if pair is None:
        return reads
    pair_is_at_the_grid = not direction(channels[pair.imports[0]].label).is_loose

    def is_behind(read: Read) -> bool:
        if has_word(read.name, vocabulary.BEHIND):
            return len(read.sources) == 1 or has_word(read.name, vocabulary.PHASE)
        is_own_use = direction(read.name).is_loose and not has_word(read.name, vocabulary.CONTROLLED)
        return pair_is_at_the_grid and is_own_use and len(read.sources) == 1

    return [read for read in reads if not is_behind(read)]


def _with_tariffs_added(reads: list[Read], channels: Named, table: pd.DataFrame) -> list[Read]:
    """Reads that are named as tariffs and hardly ever count at once are one meter's."""
    tariffs = [read for read in reads if has_word(channels[read.imports[0]].label, vocabulary.TARIFF)]
    if not 1 < len(tariffs) <= _MOST_TARIFFS:
        return reads
    n_counting = (table[[read.imports[0] for read in tariffs]].fillna(0) != 0).sum(axis=1)
    if (n_counting > 1).sum() > 0.1 * (n_counting > 0).sum():
        return reads
    imports = tuple(name for read in tariffs for name in read.imports)
    exports = tuple(name for read in tariffs for name in read.exports)
    return [Read("", imports, exports, tariffs[0].sign), *(read for read in reads if read not in tariffs)]


def _repeats_an_energy(read: Read, reads: list[Read], channels: Named, table: pd.DataFrame) -> bool:
    """Whether this is the power of an owner whose energy is given too."""
    if len(reads) > FEW or channels[read.imports[0]].unit.is_energy:
        return False
    twins = [other.imports[0] for other in reads if other != read and owner(other.name) == owner(read.name)]
    if len(twins) != 1 or not channels[twins[0]].unit.is_energy:
        return False
    return bool(np.isclose(table[read.imports[0]].mean(), table[twins[0]].mean(), rtol=0.1))
