"""The meters that the user names in ``columns``."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from grid_aggregation.readers.errors import InputError
from grid_aggregation.readers.names import lookup_key
from grid_aggregation.readers.notes import Doubt, Notes
from grid_aggregation.readers.options import EVERY, PLUS, names_in
from grid_aggregation.readers.records import Read
from grid_aggregation.readers.stages.meters import evidence, parts, registers
from grid_aggregation.readers.stages.meters.naming import (
    Named,
    by_member,
    name_meters,
    part_spellings,
    spellings,
)
from lib.utils.checks import listed
from lib.utils.messages import argument

_SUMS_CHECKED = 10


def choose(file: str, channels: Named, table: pd.DataFrame, columns: Any) -> tuple[list[Read], Notes]:
    """From a list of series, or from a mapping that gives each meter, or every member, its series."""
    index = _Index(file, channels)
    notes: Notes = []
    if isinstance(columns, Mapping):
        named = {str(meter): wanted for meter, wanted in columns.items() if meter != EVERY}
        reads = [_one_meter(meter, wanted, index, table) for meter, wanted in named.items()]
        if EVERY in columns:
            taken = {name for read in reads for name in read.sources}
            remaining = {name: channel for name, channel in channels.items() if name not in taken}
            of_members, notes = _every_member(file, remaining, columns[EVERY])
            reads = of_members + reads
    else:
        names = [columns] if isinstance(columns, str) else list(columns)
        wanted = list(channels) if names == [EVERY] else names
        reads = name_meters(
            [read for name in wanted for read in _meters_in(index.find(name), channels, table)], channels
        )

    uses = Counter(name for read in reads for name in read.sources)
    if not uses or max(uses.values()) > 1:
        raise InputError(
            f"{file}: {argument('columns')} names nothing, or a series twice. Name each at most once."
        )
    return reads, notes + _query_copies(file, reads, table)


def _query_copies(file: str, reads: list[Read], table: pd.DataFrame) -> Notes:
    """Warn of the first sum that counts the same energy twice."""
    sums = [side for read in reads for side in (read.imports, read.exports) if len(side) > 1]
    for terms in sums[:_SUMS_CHECKED]:
        for copy, original in evidence.find_copies(table[[name for name in terms if name in table]]).items():
            finding = f"{copy!r} repeats {original!r}, so their sum counts that energy twice"
            return [Doubt(f"{file}: {finding}. Leave one out of {argument('columns')}.")]
    return []


class _Index:
    """Finds series by any of their names."""

    def __init__(self, file: str, channels: Named) -> None:
        self.file, self.channels = file, channels
        self.by_key: dict[str, list[str]] = defaultdict(list)
        for name, channel in channels.items():
            for key in set(map(lookup_key, spellings(channel))):
                self.by_key[key].append(name)
        self.by_key |= {lookup_key(name): [name] for name in channels}

    def is_sum(self, wanted: Any) -> bool:
        """Whether this is a list, or is written as "A + B" and is no series' own name."""
        return isinstance(wanted, list | tuple) or (
            PLUS in str(wanted) and lookup_key(wanted) not in self.by_key
        )

    def find(self, wanted: Any) -> tuple[str, ...]:
        """The series that a name means, or those of the terms of a sum."""
        if self.is_sum(wanted):
            terms = wanted.split(PLUS) if isinstance(wanted, str) else wanted
            return tuple(name for term in terms for name in self.find(term))
        names = self.by_key.get(lookup_key(wanted), [])
        if not names or len({self.channels[name].block for name in names}) > 1:
            raise self.question(f"{wanted!r} names no single series of power or energy.")
        return tuple(names)

    def question(self, cause: str) -> InputError:
        """An error that offers each series."""
        return InputError(f"{self.file}: {cause}", [{"columns": [name]} for name in self.channels])


def _meters_in(names: tuple[str, ...], channels: Named, table: pd.DataFrame) -> list[Read]:
    """One column may hold the rows of several members and registers."""
    return [read for own in by_member(channels, names).values() for read in registers.combine(own, table)]


def _sides(wanted: Any) -> tuple[Any, Any]:
    """The imports and the exports of a pair or a mapping. Anything else is all imports."""
    if isinstance(wanted, Mapping):
        return wanted.get("import"), wanted.get("export")
    is_pair = isinstance(wanted, list | tuple) and len(wanted) == 2
    return (wanted[0], wanted[1]) if is_pair else (wanted, None)


def _one_meter(meter: str, wanted: Any, index: _Index, table: pd.DataFrame) -> Read:
    imports, exports = _sides(wanted)
    if imports is not None and exports is not None:
        reads = [Read(meter, index.find(imports), index.find(exports), sign=1)]
        n_meters = len(by_member(index.channels, reads[0].imports))
    else:
        side = exports if imports is None else imports
        reads = _meters_in(index.find(side), index.channels, table)
        if len(reads) > 1 and index.is_sum(side):
            reads = [Read(meter, index.find(side))]
        n_meters = len(reads)
    if n_meters != 1:
        raise index.question(
            f"{meter!r} would be several meters. Give it one column, or an import and an export."
        )
    return reads[0]._replace(name=meter)


def _every_member(file: str, channels: Named, wanted: Any) -> tuple[list[Read], Notes]:
    """For each member, the sum of some parts less the sum of others. A member need not have them all."""
    found = parts.find(channels)
    known = {
        lookup_key(name) for own in (*channels.values(), *found.values()) for name in part_spellings(own)
    }

    def terms_of(side: Any) -> list[str]:
        sums = ([name] if lookup_key(name) in known else name.split(PLUS) for name in names_in(side))
        return [term for terms in sums for term in terms]

    imports, exports = map(terms_of, _sides(wanted))
    as_parts = _as_parts(file, channels, found, imports + exports)

    reads, without = [], []
    for member, own in by_member(as_parts).items():
        taken, given = (_names_of(side, own) for side in (imports, exports))
        if not taken and not given:
            without.append(member)
        elif exports:
            reads.append(Read(member or "net", taken, given, sign=1))
        else:
            reads.append(
                Read(member or ("total" if len(taken) > 1 else taken[0]), taken, sign=_sign_of(taken, own))
            )
    without += [name for name in channels if name not in as_parts]
    if not without:
        return reads, []
    names = listed(map(repr, without))
    return reads, [
        Doubt(f"{file}: left out, for having none of the parts in {argument('columns')}: {names}.")
    ]


def _names_of(wanted: list[str], channels: Named) -> tuple[str, ...]:
    keys = set(map(lookup_key, wanted))
    by_label = [name for name, channel in channels.items() if lookup_key(channel.label) in keys]
    keys -= {lookup_key(channels[name].label) for name in by_label}
    by_other = [name for name, own in channels.items() if keys & set(map(lookup_key, part_spellings(own)))]
    return tuple(dict.fromkeys(by_label + by_other))


def _sign_of(names: tuple[str, ...], channels: Named) -> int:
    signs = {registers.sign_of(channels[name]) for name in names}
    return signs.pop() if len(signs) == 1 else 0


def _as_parts(file: str, channels: Named, found: Named, wanted: list[str]) -> Named:
    """The channels by member and part, in the first way that has all the wanted parts.

    They are columns or registers; or the parts that were ``found``; or pieces at either end of the names.
    """

    def missing_in(candidates: Named) -> list[str]:
        return [part for part in wanted if not _names_of([part], candidates)]

    for candidates in (channels, found):
        if not missing_in(candidates):
            return candidates
    cut: Named = {}
    for name, channel in channels.items():
        for part in sorted(wanted, key=len):
            if member := parts.cut_off(f"{channel.member} {channel.label}".strip(), part):
                cut[name] = replace(channel, member=member, label=part)
    if missing := missing_in(cut):
        labels = dict.fromkeys(channel.label for channel in (found or channels).values())
        unknown = next(iter(missing_in(found or channels)), missing[0])
        raise InputError(
            f"{file}: no member has a part {unknown!r}.", [{"columns": {EVERY: label}} for label in labels]
        )
    return cut
