"""Which series make one meter, where the user has not said.

The vocabulary decides, if it explains every series. The values may leave out a series that repeats another,
or show that there is something to ask.
"""

import re
from itertools import combinations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from grid_aggregation.readers import vocabulary
from grid_aggregation.readers.errors import InputError
from grid_aggregation.readers.names import has_word, is_register, owner
from grid_aggregation.readers.notes import Doubt, LeftOut, Notes, Remark, how_to_correct
from grid_aggregation.readers.records import HOUR, Read, step_of
from grid_aggregation.readers.stages.meters import evidence, parts, questions, registers, weighing
from grid_aggregation.readers.stages.meters.evidence import FEW, Clue
from grid_aggregation.readers.stages.meters.naming import Named, by_member, name_meters
from grid_aggregation.readers.stages.meters.weighing import Standing
from lib.utils.checks import listed

_ALREADY_COUNTED = "a total, a part or a repeat of other series"


def guess(file: str, channels: Named, table: pd.DataFrame) -> tuple[list[Read], Notes]:
    """The meters of a file. ``table`` holds its series in kW, but for those whose role is stated."""
    _refuse_repeated_names(file, channels)
    stated = {name: channel for name, channel in channels.items() if name not in table}
    unstated = {name: channel for name, channel in channels.items() if name in table}
    reads = [read for own in by_member(stated).values() for read in registers.by_stated_roles(own)]
    notes = _note_unused(stated, reads, "not the meter's own import or export")

    by_names = {member: registers.combine(own, table) for member, own in by_member(unstated).items()}
    as_parts = parts.find(unstated)
    if _splits_a_member([read for own in by_names.values() for read in own], as_parts):
        found, own_notes = _from_parts(file, as_parts, unstated, table)
        channels = channels | as_parts
    else:
        found, own_notes = [], []
        for member, own in by_member(unstated).items():
            is_explained = len(by_names) > 1 and len(by_names[member]) == 1
            of_member, on_member = _from_one_member(file, own, by_names[member], table, is_explained)
            found += of_member
            own_notes += on_member
    found, on_total = _without_the_total(file, found, channels, table)
    on_total += _query_equal_members(file, found, channels, table)
    reads = _in_one_sign(reads + found, channels)
    return name_meters(reads, channels), notes + own_notes + on_total


def _refuse_repeated_names(file: str, channels: Named) -> None:
    repeated = [
        name for name, channel in channels.items() if channel.block or re.search(r" #\d+$", channel.column)
    ]
    if repeated:
        names = dict.fromkeys([*repeated, *channels])
        choices = [*({"columns": [name]} for name in names), questions.KEEP_APART]
        raise InputError(
            f"{file}: the same name heads several columns or blocks. Which is to be read?", choices
        )


def _note_unused(channels: Named, reads: list[Read], reason: str) -> Notes:
    used = {name for read in reads for name in read.sources}
    return [LeftOut(name, reason, may_be_power=True) for name in channels if name not in used]


def _splits_a_member(reads: list[Read], as_parts: Named) -> bool:
    """Whether one member's parts would come out as several meters."""
    if len(reads) < 2:
        return False
    members = [{as_parts[name].member for name in read.sources if name in as_parts} for read in reads]
    return sum(map(len, members)) > len(set().union(*members))


def _from_parts(file: str, as_parts: Named, channels: Named, table: pd.DataFrame) -> tuple[list[Read], Notes]:
    """One meter for each member, if the vocabulary explains all parts but mere repeats. Else a question."""
    notes: Notes = []
    reads = _one_read_each(as_parts, table)
    if reads is None:
        repeats = _repeated_parts(as_parts, table)
        kept = {name: channel for name, channel in as_parts.items() if channel.label not in repeats}
        reads = _one_read_each(kept, table) if repeats else None
        notes += [
            Doubt(f"{file}: left out {part!r}: {clue.about(part)}. {how_to_correct()}")
            for part, clue in repeats.items()
        ]
    if reads is None:
        members = [member for member in by_member(as_parts) if member]
        labels = listed((repr(label) for label in dict.fromkeys(own.label for own in as_parts.values())), 8)
        whose = f"{len(members):,} members, such as {members[0]!r}, have" if len(members) > 1 else "it has"
        cause = f"{file}: {whose} the parts {labels}, and the names do not say how these make one meter."
        questions.ask_how_parts_combine(cause, as_parts, table)

    others = {name: channel for name, channel in channels.items() if name not in as_parts}
    if others:
        reads += [read for own in by_member(others).values() for read in registers.combine(own, table)]
        names = listed(map(repr, others))
        notes.append(Doubt(f"{file}: read as meters, though no member's parts: {names}. {how_to_correct()}"))
    return reads, notes + _note_unused(channels, reads, _ALREADY_COUNTED)


def _one_read_each(as_parts: Named, table: pd.DataFrame) -> list[Read] | None:
    reads = []
    for own in by_member(as_parts).values():
        combined = registers.combine(own, table)
        if len(combined) != 1:
            return None
        reads.append(combined[0]._replace(name=""))
    return reads


def _repeated_parts(as_parts: Named, table: pd.DataFrame) -> dict[str, Clue]:
    """The parts that hold no energy of their own, by the evidence of several members together."""
    by_label = {channel.label: channel for channel in as_parts.values()}
    if len(by_label) > FEW:
        return {}
    verdict = weighing.weigh(by_label, questions.stacked(as_parts, table))
    gone = verdict.left_out

    def loses_nothing(clue: Clue) -> bool:
        """Of a sum, either the total or all its terms must stay."""
        return clue.kind != "sum" or clue.names[0] not in gone or gone.keys().isdisjoint(clue.names[1:])

    return gone if all(map(loses_nothing, gone.values())) else {}


def _from_one_member(
    file: str, channels: Named, reads: list[Read], table: pd.DataFrame, is_explained: bool
) -> tuple[list[Read], Notes]:
    """Check what the names have made of a wide table, or of one member of a long one, against the values."""
    notes = _note_unused(channels, reads, _ALREADY_COUNTED)
    used = {name for read in reads for name in read.sources}
    kept = {name: channel for name, channel in channels.items() if name in used}
    if len(kept) < 2 or is_explained:
        return reads, notes
    explained = {name for read in reads if len(read.sources) > 1 for name in read.sources}
    left_out, on_values = _check_values(file, kept, explained, table)
    kept = {name: channel for name, channel in kept.items() if name not in left_out}
    if left_out:
        reads = registers.combine(kept, table)
    if finding := _find_overlap(reads, table):
        questions.ask_how_parts_combine(f"{file}: {finding}.", kept, table)
    return reads, notes + on_values


def _check_values(
    file: str, channels: Named, explained: set[str], table: pd.DataFrame
) -> tuple[set[str], Notes]:
    """The series to leave out, and the notes.

    A doubt that the names cannot settle is a warning or a question.
    """
    standing, by_clue, open_clues = weighing.weigh(channels, table)
    reasons = {name: clue.about(name) for name, clue in by_clue.items()}
    forecasts = [name for name, channel in channels.items() if has_word(channel.label, vocabulary.FORECAST)]
    if len(forecasts) < len(channels):
        reasons = {name: reasons[name] for name in reasons if set(forecasts).isdisjoint(by_clue[name].names)}
        reasons |= dict.fromkeys(forecasts, "it is named as a forecast, beside series that are not")
    remaining = [name for name in channels if name not in reasons]
    unvouched = [name for name in remaining if name not in explained and not channels[name].unit_is_stated]
    unknown = [name for name in unvouched if standing[name] <= Standing.UNKNOWN]
    is_one_meters = any(
        standing[name] == Standing.KNOWN_WORD and not owner(channels[name].label) for name in remaining
    )
    if is_one_meters and len(channels) <= FEW:
        strangers = [
            name for name in unknown if not has_word(name, f"{vocabulary.WHO}|{vocabulary.PLANT}|load")
        ]
        reasons |= dict.fromkeys(
            strangers, "nothing says that it is power, and the file looks like one meter's"
        )

    if len(channels) <= FEW:
        for name in _find_flags(
            {name: channels[name] for name in unvouched}, table[list(channels)], channels
        ):
            if standing[name] <= Standing.UNKNOWN or not channels[name].is_named:
                reasons.setdefault(name, "it holds only a few small whole numbers, as a flag or a code does")

    notes: Notes = []
    for name, reason in reasons.items():
        kind = Remark if standing[name] == Standing.TOTAL else Doubt
        notes += [kind(f"{file}: left out {name!r}: {reason}. {how_to_correct()}"), LeftOut(name, reason)]
    kept = {name: channel for name, channel in channels.items() if name not in reasons}
    said: set[tuple[str, str]] = set()  # one warning is enough for each series and kind of clue
    for clue in (clue for clue in open_clues if reasons.keys().isdisjoint(clue.names)):
        if (clue.kind, clue.names[0]) in said:
            continue
        said.add((clue.kind, clue.names[0]))
        if clue.kind == "rival":
            _ask_which_to_leave_out(file, clue, list(kept))
        standings = [standing[name] for name in clue.names]
        if clue.is_weak and min(standings) > Standing.UNKNOWN:
            continue  # a small meter beside a large one, or two roofs under one sky
        is_strong = clue.kind == "sum" or (not clue.is_weak and not channels[clue.names[0]].unit_is_stated)
        if is_strong and max(standings) <= Standing.UNKNOWN:
            _ask_which_to_leave_out(file, clue, list(kept))
        notes.append(Doubt(f"{file}: all are read as meters, though {clue}. {how_to_correct()}"))

    unknown = [name for name in unknown if name in kept and len(kept) > 1]
    # Many unknown names are those of sites, unless a bare "load" or "power" stands among them.
    if len(unknown) > FEW and all(owner(channel.label) for channel in kept.values()):
        unknown = [name for name in evidence.find_outliers(table[list(channels)]) if name in unknown]
    elif unknown and len(channels) <= FEW:
        # A few like names, such as U10 and U100, vouch for nothing among unlike ones.
        unknown = [name for name in unvouched if name in kept and standing[name] != Standing.KNOWN_WORD]
    if unknown:
        names = listed(map(repr, unknown), FEW)
        finding = f"read as meters, though no name or unit in the file says so: {names}"
        notes.append(Doubt(f"{file}: {finding}. {how_to_correct()}"))
    return set(reasons), notes


def _find_flags(suspects: Named, table: pd.DataFrame, channels: Named) -> list[str]:
    """The suspects that were codes before they were given a unit.

    A named meter may well read zero throughout.
    """
    slots_an_hour = HOUR / step_of(table.index)
    factors = [own.unit.factor * (slots_an_hour if own.unit.is_energy else 1) for own in channels.values()]
    codes = evidence.find_codes(table / factors)
    return [name for name in codes if name in suspects and (table[name].any() or not channels[name].is_named)]


def _ask_which_to_leave_out(file: str, clue: Clue, names: list[str]) -> None:
    cause = f"{file}: the columns cannot all be meters, since {clue}."
    first, others = list(clue.names[: clue.n_on_one_side]), list(clue.names[clue.n_on_one_side :])
    without = [first, others, *([other] for other in others[:FEW])]
    lists = [[name for name in names if name not in gone] for gone in without if gone]
    singles = [[name] for name in names[:FEW]]
    distinct = dict.fromkeys(map(tuple, lists + singles))
    raise InputError(cause, [*({"columns": list(own)} for own in distinct), questions.KEEP_APART])


def _find_overlap(reads: list[Read], table: pd.DataFrame) -> str:
    """In words, why two of a few reads are parts or versions of one meter; empty if none are."""
    if not 1 < len(reads) <= FEW:
        return ""
    registered = [read for read in reads if read.exports or is_register(read.name)]
    for one, other in combinations(registered, 2):
        names = f"{one.sources[0]!r} and {other.sources[0]!r}"
        if owner(one.name) == owner(other.name):
            return f"{names} are named as registers of one connection"
        if one.exports and other.exports and _have_the_same_net(one, other, table):
            return f"{names} give the same energy once their exports are taken off"
    for whole in (read for read in registered if not owner(read.name)):
        other = next(read for read in reads if read != whole)
        return f"{whole.sources[0]!r} names no owner, so {other.sources[0]!r} may be of the same site"
    phases = [read for read in reads if has_word(read.name, vocabulary.PHASE)]
    if (
        len(phases) == 3
        and len({re.sub(vocabulary.PHASE, "", read.name, flags=re.I) for read in phases}) == 1
    ):
        return f"{listed(repr(read.name) for read in phases)} are named as the phases of one connection"
    return ""


def _have_the_same_net(one: Read, other: Read, table: pd.DataFrame) -> bool:
    first, second = _net(one, table), _net(other, table)
    return bool(np.isclose(first.sum(), second.sum(), rtol=1e-3)) and evidence.is_same_energy(first, second)


def _net(read: Read, table: pd.DataFrame) -> pd.Series:
    return table[list(read.imports)].sum(axis=1) - table[list(read.exports)].sum(axis=1)


def _without_the_total(
    file: str, reads: list[Read], channels: Named, table: pd.DataFrame
) -> tuple[list[Read], Notes]:
    """Leave out a meter that is the sum of all the others, if it is named as a total. Else warn of it."""
    if len(reads) < 3:
        return reads, []
    nets = _sampled_nets(reads, table)
    misfits, sizes = np.abs(nets.sum(axis=0) - 2 * nets).sum(axis=1), np.abs(nets).sum(axis=1)
    are_named = np.array(
        [has_word(f"{channels[read.sources[0]].member} {read.name}", vocabulary.TOTAL) for read in reads]
    )
    tolerances = np.where(are_named & (are_named.sum() == 1), 0.5, 0.1)
    for position in np.flatnonzero(misfits < tolerances * sizes):
        total, is_exact = reads[position], misfits[position] < 0.01 * sizes[position]
        member = channels[total.sources[0]].member
        if is_exact and are_named[position]:
            notes: Notes = [
                LeftOut(name, "the sum of the others", may_be_power=True) for name in total.sources
            ]
            return [read for read in reads if read != total], notes
        if nets.shape[1] >= evidence.LEAST_ROWS and np.ptp(nets[position]):
            how = "is" if is_exact else "is close to"
            finding = f"{member or total.name!r} is read as a meter, though it {how} the sum of the others"
            return reads, [Doubt(f"{file}: {finding}. {how_to_correct()}")]
    return reads, []


def _sampled_nets(reads: list[Read], table: pd.DataFrame) -> NDArray:
    """Read by row: its imports less its exports, in a sample of the rows."""
    rows = evidence.sample(table)
    by_name = dict(zip(rows.columns, rows.to_numpy().T, strict=True))

    def added(names: tuple[str, ...]) -> NDArray | int:
        return sum(by_name[name] for name in names)

    return np.array([added(read.imports) - added(read.exports) for read in reads])


def _query_equal_members(file: str, reads: list[Read], channels: Named, table: pd.DataFrame) -> Notes:
    """Warn of the first member of a long table that has another's readings."""
    reads = [read for read in reads if channels[read.sources[0]].member]
    first_with: dict[bytes, str] = {}
    for read, net in zip(reads, _sampled_nets(reads, table), strict=True):
        member = channels[read.sources[0]].member
        earlier = first_with.setdefault(net.tobytes(), member)
        if earlier != member and len(np.unique(net)) >= evidence.LEAST_ROWS:
            finding = f"all are read as meters, though {member!r} has the same values as {earlier!r}"
            return [Doubt(f"{file}: {finding}. {how_to_correct()}")]
    return []


def _in_one_sign(reads: list[Read], channels: Named) -> list[Read]:
    """Where members import and export, one that only exports has zero import, and so is negative."""
    signs = {read.sign for read in reads}
    has_members = all(channels[read.sources[0]].member for read in reads)
    if signs != {1, -1} or not (has_members or any(read.exports for read in reads)):
        return reads
    return [read if read.sign == 1 else Read(read.name, (), read.imports, sign=1) for read in reads]
