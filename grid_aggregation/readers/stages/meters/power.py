"""Meters: choose which series make each, and net them on one grid."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from grid_aggregation.readers.errors import InputError
from grid_aggregation.readers.notes import Doubt, Dropped, LeftOut, Notes, Remark
from grid_aggregation.readers.options import Options
from grid_aggregation.readers.records import HOUR, Read, Result, Series, step_of
from grid_aggregation.readers.stages.meters import chosen, grid, guessed, naming, registers
from grid_aggregation.readers.stages.meters.naming import Named
from lib.utils.checks import listed


def read(series: Sequence[Series], options: Options) -> tuple[Result, Notes]:
    """Time by meter, in mean kW."""
    file = series[0].readings.file
    channels = naming.name_channels(file, naming.channels_of(series))
    to_judge = {
        name: channel for name, channel in channels.items() if not registers.has_stated_roles({name: channel})
    }
    table, on_grid = _table_of(to_judge, series)
    if options.columns is None:
        reads, notes = guessed.guess(file, channels, table)
    else:
        reads, notes = chosen.choose(file, channels, table, options.columns)
    if not reads:
        choices = [{"columns": [name]} for name in channels]
        raise InputError(f"{file}: no series is a meter's own import or export of active energy.", choices)

    sources = {name for read in reads for name in read.sources}
    used = {name: channel for name, channel in channels.items() if name in sources}
    if used.keys() != to_judge.keys():  # what is left out must not set the span or the step
        del table
        table, on_grid = _table_of(used, series)
    power, weights, on_netting = _net(reads, table, used)
    if np.isnan(power.to_numpy()).all():
        raise InputError(f"{file}: every value is missing. Download a period with readings.")
    if len(power) < 2:
        raise InputError(f"{file}: one reading is no series. Download a longer period.")
    units = {name: str(channel.unit) for name, channel in used.items()}
    not_used: Notes = [LeftOut(name, "not asked for") for name in channels if name not in used]
    result = Result(power, reads, units, {used[name]: weight for name, weight in weights.items()})
    return result, not_used + notes + on_grid + on_netting


def _table_of(channels: Named, series: Sequence[Series]) -> tuple[pd.DataFrame, Notes]:
    """Time by name of channel, in kW."""
    if not channels:
        return pd.DataFrame(), []
    names = {channel: name for name, channel in channels.items()}
    table, notes = grid.on_grid(grid.only(series, names))
    return table.set_axis(pd.Index([names[channel] for channel in table.columns]), axis=1), notes


def _net(
    reads: list[Read], table: pd.DataFrame, channels: Named
) -> tuple[pd.DataFrame, dict[str, int], Notes]:
    """The meters; for each series whether it was added or taken off; and the notes."""
    weights = {name: 1 for read in reads for name in read.imports}
    names = pd.Index([read.name for read in reads])
    if [read.imports for read in reads] == [(name,) for name in table.columns]:
        return table.set_axis(names, axis=1), weights, []  # each series is a meter, and nothing is copied

    # Some files write an export as negative. A meter that only exports follows the others in that.
    has_positive_export = {read: bool((table[list(read.exports)].to_numpy() > 0).any()) for read in reads}
    all_are_negative = any(read.imports for read in reads) and not any(has_positive_export.values())
    power = np.empty((len(reads), len(table)))
    notes: Notes = []
    for position, read in enumerate(reads):
        is_negative = not has_positive_export[read] if read.imports else all_are_negative
        weights |= dict.fromkeys(read.exports, 1 if is_negative else -1)
        power[position], own = _net_one(read, table, channels, -1 if is_negative else 1)
        notes += own
    return pd.DataFrame(power.T, table.index, names, copy=False), weights, notes


def _has_partial_gaps(terms: pd.DataFrame) -> bool:
    """Whether the terms of a sum mostly have readings together, but not always. Tariffs take turns."""
    has_reading = terms.dropna(axis=1, how="all").notna()
    n_complete, n_any = has_reading.all(axis=1).sum(), has_reading.any(axis=1).sum()
    return bool(n_any / 2 < n_complete < n_any)


def _net_one(read: Read, table: pd.DataFrame, channels: Named, export_sign: int) -> tuple[pd.Series, Notes]:
    taken = table[list(read.imports)].sum(axis=1, min_count=1)
    given = export_sign * table[list(read.exports)].sum(axis=1, min_count=1)
    notes: Notes = []
    for side in (side for side in (read.imports, read.exports) if len(side) > 1):
        labels = {channels[name].label: None for name in side}  # alike for all members, so said once
        terms = listed(labels if len(labels) == len(side) else side)
        notes.append(Remark(f"Added up: {terms}."))
        if _has_partial_gaps(table[list(side)]):
            finding = f"Where only some of {terms} have a reading, the others count as zero"
            notes.append(Doubt(f"{finding}, so their sum may be too low. Download the missing readings."))
    if not read.exports:
        return taken, notes
    notes.append(Remark("Registers are netted as import less export."))
    if not read.imports:
        return 0.0 - given, notes
    if (taken.notna() & given.isna()).any():
        notes.append(Remark("A blank export beside a reported import counts as zero."))

    is_exporting = given > 0
    is_blank_beside_export = taken.isna() & is_exporting
    blank_means_zero = 5 * is_blank_beside_export.sum() > is_exporting.sum() and not (taken == 0).any()
    if blank_means_zero:
        notes.append(Remark("The file writes no import of zero, so a blank beside an export counts as zero."))
        taken = taken.mask(is_blank_beside_export, 0)
    lost_kw = table.loc[taken.isna(), list(read.exports)].sum().to_numpy()
    if lost_kw.any():
        hours = step_of(table.index) / HOUR
        exports = tuple(channels[name] for name in read.exports)
        notes.append(
            Dropped(exports, lost_kw * hours, "exports at times when the import is missing", is_energy=True)
        )
    return taken - given.fillna(0), notes
