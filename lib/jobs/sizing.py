"""The ``demand`` command: the viable size for a user's profile."""

from pathlib import Path
from typing import Any

import pandas as pd

from lib import demand, plots, profiles, readers
from lib.checks import whole_number
from lib.jobs.inputs import same_unit
from lib.jobs.result import Result


def size(
    path: str | Path,
    reading: dict[str, Any] | None = None,
    household_kwh: float = demand.viability.HOUSEHOLD_KWH,
    seed: int = 0,
    **prices: float,
) -> Result:
    """The viable size for a file's mean day, with virtual storage. ``prices`` go to ``demand.Tariff``."""
    tariff, tz = demand.Tariff(**prices), (reading or {}).get("tz")
    same_unit(tariff.retail, tariff.day_ahead, "EUR/kWh")
    whole_number("seed", seed, 0)
    load = readers.read_profile(path, **(reading or {}))
    result = Result(Path(path).name, [load.attrs["report"]], warnings=list(load.attrs["warnings"]))
    if isinstance(load.index, pd.DatetimeIndex):
        if 0 < (exporting := (load < 0).mean()) < 0.5:
            result.notes.append(f"Exports, in {exporting:.0%} of slots, count as no load.")
            load = load.clip(lower=0)
        result.notes.append(
            f"The mean day is on the clock of {tz}." if tz else "The mean day is in UTC; tz= sets its clock."
        )
    profile = profiles.mean_day(load, tz)
    if len(profile) == 1:
        raise ValueError(
            f"{result.source}: one value a day shows no profile. Download hourly or finer readings."
        )
    model, levels = demand.decompose(profile), (0, 0.1, 0.25, 1)
    result.notes += [f"{model}.", f"Sizes have 95% intervals; a household uses {household_kwh:g} kWh a day."]
    sizes = demand.viable_sizes(
        model, levels, None, ["mean", "quantile"], "storage", 1000, seed, tariff, household_kwh
    )
    table = demand.price_table(
        model, [100, 316, 1000, 3162, 10_000, 31_623], levels, seed=seed, tariff=tariff
    )
    result.tables = {
        "viable-size": sizes.droplevel("balancing").round(),
        "prices": table.add_suffix(" (EUR/kWh)"),
    }
    result.figures = {f"price-{name}": plots.demand.prices(table, name, tariff) for name in demand.MECHANISMS}
    result.figures["profile"] = plots.demand.profile(profile.to_numpy(), model.expected(), model.step)
    return result
