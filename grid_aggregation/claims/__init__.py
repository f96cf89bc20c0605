"""The verdicts on the papers' claims. They are reached on real data alone, apart from the notebooks.

``catalogue/`` holds every claim as plain data, in the terms of ``statements.py``. Each study has a module
whose ``measure`` runs the sweeps on the inputs of a run, and whose ``values_of`` names the quantities that
follow from them. Its ``judge`` hands both to ``verdicts.py``, which applies the rules of ``rules.py``. Words
come last, from ``wording.py``, ``quoting.py`` and ``templates/``, and decide nothing.
"""

import importlib
import inspect
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from lib import __version__

STUDIES = {
    "coalitions": range(2, 7),
    "offers": [2, 12, 14],
    "demand": [7, 8],
    "aggregator": [9, 10, 11],
    "sharing": [15],
}  # and the notebooks that show their verdicts
SETTINGS = {"populations": 10, "jobs": 2, "scheduler": None}


def studies_of(notebooks: Iterable[str]) -> list[str]:
    """The studies whose verdicts those notebooks show."""
    numbers = {int(name[:2]) for name in notebooks}
    return [study for study, own in STUDIES.items() if numbers & set(own)]


def parameters(study: str) -> list[str]:
    """The parameters of a run that a study's judging takes."""
    return list(inspect.signature(importlib.import_module(f"{__name__}.{study}").measure).parameters)


def run(study: str, given: dict[str, Any]) -> dict[str, Any]:
    """Measure and judge one study. The result is its entry in ``results.json``."""
    module = importlib.import_module(f"{__name__}.{study}")
    own = {name: value for name, value in (SETTINGS | given).items() if name in parameters(study)}
    sources, measured = module.measure(**own)
    summary, claims = module.judge(measured)
    recorded = {k: v for k, v in own.items() if not k.endswith("_path") and k not in ("jobs", "scheduler")}
    return {
        "inputs": [asdict(source) for source in sources],
        "parameters": recorded,
        "models": __version__,
        "summary": summary,
        "claims": [asdict(claim) for claim in claims],
    }
