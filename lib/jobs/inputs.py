"""What the jobs ask of a file and of their prices."""

from pathlib import Path
from typing import Any

import pandas as pd

from lib import readers
from lib.checks import one_of
from lib.jobs.result import Result


def production_of(
    path: str | Path, reading: dict[str, Any], positive: str | None, otherwise: str | None
) -> tuple[pd.DataFrame, Result]:
    """A file's power, production-positive, and a result that says how it was read."""
    power = readers.read_consumers(path, **reading)
    result, stated = Result(Path(path).name, [power.attrs["report"]]), power.attrs["positive"]
    result.warnings = list(power.attrs["warnings"])
    if not (sign := stated or positive or otherwise):
        raise readers.InputError(
            f"{result.source}: nothing says what a positive value is. "
            "Say positive='production' or positive='consumption'."
        )
    one_of("positive", sign, ["production", "consumption"])
    result.notes.append(f"A positive value is {sign}{', as the file says' if stated else ''}.")
    return power if sign == "production" else -power, result


def same_unit(retail: float, wholesale: float, unit: str) -> None:
    """Refuse prices so far apart that one must be per kWh and the other per MWh."""
    if wholesale > 0 and retail > 0 and not 0.02 < retail / wholesale < 50:
        raise ValueError(
            f"A retail price of {retail:g} and a wholesale price of {wholesale:g} are not in one unit. "
            f"Give both in {unit}."
        )
