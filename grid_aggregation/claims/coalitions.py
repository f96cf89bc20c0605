"""The measurements behind the claims of Gensollen et al.: on their traces, and on populations of ours."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from grid_aggregation.claims import quoting, trials
from grid_aggregation.claims.catalogue import coalitions as catalogue
from grid_aggregation.claims.catalogue.coalitions import PAPER, PUBLISHED, SLOTS, SMALLEST, WEEKS
from grid_aggregation.claims.rules import Claim
from grid_aggregation.claims.verdicts import Range, Value, Values, judge_all
from grid_aggregation.inputs import datasets
from lib import coalitions, prosumers
from lib.coalitions import experiments
from lib.utils.sweep import sweep

# These names were released from this module.
FIGURE_7, FIGURE_8, CHOSEN = catalogue.FIGURE_7, catalogue.FIGURE_8, catalogue.THRESHOLD.reason

_RIVALS = ("chance", "all", "random", "everyone", "correlated", "communities")
_PARTS = ("contract", "volatility", "utility", "low", "high")
# The quantities that are one column of the trials less another, run by run.
_DIFFERENCES = {
    "lead of cliques": ("cliques", "others"),
    "lead in clustering": ("alike", "apart"),
    **{f"{part} over {rival}": (f"greedy {part}", f"{rival} {part}") for rival in _RIVALS for part in _PARTS},
    "growth of lead": ("high over random", "low over random"),
}


@dataclass(frozen=True, eq=False)
class Measured:
    """What the verdicts rest on.

    Attributes
    ----------
    runs
        By setting, a row for each repeat of the trials.
    by_size, by_threshold, by_resolution
        On the authors' traces: the curve of Figure 7, and two sweeps of our own.
    blocks
        The mean correlation of the last 60 of those traces with the first 140.
    """

    runs: dict[str, pd.DataFrame]
    by_size: pd.DataFrame
    by_threshold: pd.DataFrame
    by_resolution: pd.DataFrame
    blocks: float


def measure(
    traces_path: str,
    weather_path: str,
    reading: dict | None = None,
    populations: int = 10,
    jobs: int = 2,
    scheduler: str | None = None,
) -> tuple[list[datasets.Source], Measured]:
    """Repeat the paper's steps ``populations`` times in each setting."""
    hourly, traces_source = datasets.traces(traces_path, **reading or {})
    if not datasets.is_authors(traces_source):
        raise ValueError(
            "The paper is judged on its authors' traces, and these are others. "
            "To draw its figures from them, use `grid-aggregation figures --traces FILE`."
        )
    w, weather_source = datasets.weather(weather_path, 2006, 2012, **reading or {})
    whole, part = experiments.on_weeks(hourly, authors=True), experiments.on_weeks(hourly.iloc[:, :100], 4)
    smallest = replace(whole, epsilon=None)
    low_minimum = replace(whole, market=replace(whole.market, p_min=experiments.LEVELS[0]))

    def trial(seed: int) -> dict[str, dict[str, float]]:
        own = prosumers.simulate(prosumers.draw(w.stations, 200, seed), w, seed)
        on_own_weeks, on_own_slots = trials.on_own(own, seed)
        return {
            PUBLISHED: trials.on_weeks(whole, part, seed),
            SMALLEST: trials.main_trial(replace(smallest, seed=seed), 100),
            WEEKS: on_own_weeks,
            SLOTS: on_own_slots,
            catalogue.ALL_TRACES: trials.triplet_trial(replace(whole, seed=seed)),
            catalogue.LOW_MINIMUM: {"first valid": trials.first_valid_round(replace(low_minimum, seed=seed))},
        }

    repeats = sweep(trial, range(populations), jobs, scheduler, progress=None)
    runs = {setting: pd.DataFrame([repeat[setting] for repeat in repeats]) for setting in repeats[0]}
    by_size = coalitions.by_size(whole.traces, samples=10_000, largest=35)
    by_threshold = whole.by_threshold(np.arange(10, 31) / 200)
    by_resolution = coalitions.by_resolution(hourly, whole.greedy).groupby("resolution").mean()
    blocks = whole.rho.iloc[:140, 140:].mean(axis=None)
    return [traces_source, weather_source], Measured(runs, by_size, by_threshold, by_resolution, blocks)


def judge(measured: Measured) -> tuple[str, list[Claim]]:
    """A summary, and every claim."""
    claims = judge_all(catalogue.STATEMENTS, values_of(measured))
    return quoting.summary("coalitions", claims, settings=catalogue), claims


def values_of(measured: Measured) -> Values:
    """Every quantity of the catalogue, by setting."""
    values = {setting: _of_runs(runs) for setting, runs in measured.runs.items()}
    curve_gap = {"curve gap": _gap_to_published_curve(measured.by_size)}
    values[SMALLEST] |= curve_gap
    values[PUBLISHED] |= curve_gap | _of_formulas() | _of_thresholds(measured.by_threshold)
    values[PUBLISHED]["blocks"] = measured.blocks

    runs = measured.runs[PUBLISHED]
    values[catalogue.OF_CLIQUES] = _quality(runs["small seeds"], runs["large seeds"])
    values[catalogue.OF_RESULT] = _quality(pd.Series(1.0, runs.index), runs["larger result"])
    for reading, kind in {catalogue.LOUVAIN: "communities", catalogue.PACKING: "correlated"}.items():
        parts = ("fewest", "most", *_PARTS)
        values[reading] = {part: runs[f"{kind} {part}"].to_numpy(float) for part in parts}
    for resolution, setting in catalogue.RESOLUTIONS.items():
        values[setting] = measured.by_resolution.loc[resolution].to_dict()
    return values


def _of_runs(runs: pd.DataFrame) -> dict[str, Value]:
    """The columns of one setting's trials, and what follows from them."""
    repeats = {name: column.to_numpy(float) for name, column in runs.items()}
    for name, (first, second) in _DIFFERENCES.items():
        if first in repeats and second in repeats:
            repeats[name] = repeats[first] - repeats[second]
    values: dict[str, Value] = dict(repeats)
    if "chance contract" in repeats:
        values["relative lead"] = repeats["contract over chance"] / np.abs(repeats["chance contract"])
    if "first valid" in repeats:
        values["never valid"] = np.isnan(repeats["first valid"]).sum()
    return values


def _quality(of_three: pd.Series, of_larger: pd.Series) -> dict[str, Value]:
    first, second = of_three.to_numpy(float), of_larger.to_numpy(float)
    return {"quality of 3": first, "quality of larger": second, "quality lost": first - second}


def _gap_to_published_curve(by_size: pd.DataFrame) -> float:
    """The largest relative gap to the published contract or volatility of random coalitions."""
    published = datasets.published_plane()["by size"].set_index("size")
    ours = by_size.loc[published.index, published.columns]
    return np.abs(ours.to_numpy() / published.to_numpy() - 1).max()


def _of_formulas() -> dict[str, Value]:
    """The numbers of Figures 2 and 3, which need no data."""
    values: dict[str, Value] = {}
    contracts = coalitions.gaussian_contract(PAPER["figure 2"]["mean"], PAPER["figure 2"]["sigma"])
    for number, contract in enumerate(contracts, 1):
        values[f"gaussian contract {number}"] = contract
    for size in PAPER["alpha"]:
        values[f"exponent {size}"] = coalitions.gaussian_exponent(int(size), **PAPER["average prosumer"])

    def peak(exponent: float) -> int:
        sizes = np.arange(1, 201)
        return sizes[coalitions.gaussian_utility(sizes, **PAPER["figure 3"], exponent=exponent).argmax()]

    alphas = {
        size: coalitions.gaussian_exponent(size, **PAPER["figure 3"]) for size in catalogue.TARGET_SIZES
    }
    values |= {f"gaussian peak {size}": peak(1 + alpha) for size, alpha in alphas.items()}
    return values | {"peak as published": min(map(peak, alphas.values()))}


def _of_thresholds(by_threshold: pd.DataFrame) -> dict[str, Value]:
    lead = by_threshold["contract"] / by_threshold["random contract"] - 1
    centre = ["contract", "volatility"]
    published = datasets.published_plane()["greedy"][centre].mean()
    matches = np.isclose(by_threshold[centre], published, rtol=0.03).all(axis=1)
    return {
        "own threshold": lead.index[0],
        "matching thresholds": Range.of(by_threshold.index[matches]),
        "lead at own threshold": lead.iloc[0],
        "best lead": lead.max(),
        "last lead": lead.iloc[-1],
    }
