"""The measurements behind the claims of Methenitis et al.: on their own profile and tariff, and on meters."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import stats

from grid_aggregation.claims import quoting, rules
from grid_aggregation.claims.catalogue import demand as catalogue
from grid_aggregation.claims.catalogue.demand import CASES
from grid_aggregation.claims.catalogue.demand import PAPER as PAPER  # it was released from this module
from grid_aggregation.claims.rules import Claim
from grid_aggregation.claims.statements import HERE
from grid_aggregation.claims.verdicts import Value, Values, judge_all
from grid_aggregation.inputs import datasets, downloads
from lib import demand
from lib.demand.distributions import Distribution
from lib.demand.groups import BIDS
from lib.synthetic import profiles
from lib.utils.sweep import Interval, sweep

RETAIL = catalogue.TARIFF.retail
DAYS = 2000
SIZES = (1, 3, 10, 20, 30, 50, 100, 200, 300, 400)


@dataclass(frozen=True, eq=False)
class Measured:
    """What the verdicts rest on.

    Attributes
    ----------
    peaks, energies
        Of the two distributions; and a process's kWh under each way of putting them in bins.
    negative, starts
        The negative slots of the exact solution, by profile; and the hours of the two peaks of starts.
    gaps
        Our prices less the published ones, at most, by size.
    viable, at_1000
        For each of ``CASES``, the viable size and the daily prices of 1,000 processes, on the same days.
    lent
        The daily prices of 100 processes with a day's storage between days.
    real
        Prices by size for real meters: the homes under each bid and at spot prices, and the firms.
    at_100, at_10000
        As ``at_1000``, for the cases whose verdict needs them.
    day_gaps
        By the number of processes, each drawn day's mean gap to the profile, as a share of its mean.
    at_midpoints
        The same measurements without the fitted bins.
    """

    peaks: list[float]
    energies: dict[str, float]
    negative: dict[str, int]
    starts: list[float]
    gaps: pd.Series
    viable: dict[str, Interval]
    at_1000: dict[str, NDArray]
    lent: NDArray
    real: dict[str, pd.DataFrame] = field(default_factory=dict)
    at_100: dict[str, NDArray] = field(default_factory=dict)
    at_10000: dict[str, NDArray] = field(default_factory=dict)
    day_gaps: dict[int, NDArray] = field(default_factory=dict)
    at_midpoints: "Measured | None" = None


def measure(
    profile_path: str,
    homes_path: str,
    spot_path: str,
    consumers_path: str,
    reading: dict | None = None,
    jobs: int = 2,
    scheduler: str | None = None,
) -> tuple[list[datasets.Source], Measured]:
    """Decompose the profile, and price groups of every size."""
    profile, source = datasets.profile(profile_path, **reading or {})
    if source.sha256 != downloads.PROFILE_SHA256:
        raise ValueError(
            "The paper is judged on its authors' load profile, and this is another. "
            "To draw its figures from yours, use `grid-aggregation figures --profile FILE`."
        )
    homes, homes_source = datasets.homes(homes_path)
    firms, firms_source = datasets.many_consumers(consumers_path)
    spot, _, spot_source = datasets.spot(spot_path, homes.index)
    cases: dict[str, tuple] = {bid: (homes, bid, None) for bid in BIDS} | {"firms": (firms, "forecast", None)}
    cases |= {
        "one price": (homes, "forecast", spot),
        "two prices": (homes, "forecast", spot.two_prices(homes.index)),
    }
    real = {
        name: demand.group_prices(load, [n for n in SIZES if n <= load.shape[1]], bid, tariff)
        for name, (load, bid, tariff) in cases.items()
    }
    fitted = _measure_model(profile, demand.DURATION, demand.RATE, jobs, scheduler)
    duration, rate = _distributions("midpoints")
    at_midpoints = _measure_model(profile, duration, rate, jobs, scheduler)
    return [source, homes_source, spot_source, firms_source], replace(
        fitted, real=real, at_midpoints=at_midpoints
    )


def _measure_model(
    profile: pd.Series, duration: Distribution, rate: Distribution, jobs: int, scheduler: str | None
) -> Measured:
    """All that the paper's model gives, with these distributions of a process's duration and rate."""
    model = demand.decompose(profile, duration=duration, rate=rate)
    starts = pd.Series(model.start, model.step * np.arange(len(model.start)))
    negative = {"paper": model.negative_slots}
    for kind in ("h0", "g1"):
        other = demand.decompose(profiles.average_day(kind), duration=duration, rate=rate)
        negative[f"BDEW {kind.upper()}"] = other.negative_slots

    def viable(case: tuple) -> Interval:
        size = demand.viable_size(model, *case[:2], days=DAYS, bid=case[2])  # type: ignore[misc]
        return Interval(size.processes, size.low, size.high)

    def daily_prices(processes: int, names: Iterable[str]) -> dict[str, NDArray]:
        return {
            name: demand.price(model, processes, flexibility, mechanism, DAYS, bid=bid)
            for name, (flexibility, mechanism, bid) in CASES.items()
            if name in names
        }

    def day_gaps(processes: int) -> NDArray:
        expected = np.asarray(model.expected(processes))
        return np.abs(np.asarray(model.sample(processes, days=20)) - expected).mean(axis=1) / expected.mean()

    days = [(100, 5000), (1000, DAYS), (10_000, 200), (100_000, 200)]
    prices = pd.concat(
        sweep(lambda case: demand.price_table(model, case[:1], days=case[1]), days, jobs, scheduler)
    )
    price_gaps = (prices["price"] - datasets.published_prices()).abs()
    viable_sizes = sweep(viable, CASES.values(), jobs, scheduler)
    return Measured(
        peaks=[duration.probabilities.max(), rate.probabilities.max()],
        energies=energies(),
        negative=negative,
        starts=[starts.loc[4:11].idxmax(), starts.loc[15:24].idxmax()],
        gaps=price_gaps.groupby("processes").max(),
        viable=dict(zip(CASES, viable_sizes, strict=True)),
        at_1000=daily_prices(1000, CASES),
        lent=demand.price(model, 100, 1, "between_days", DAYS),
        at_100=daily_prices(100, ["stored", "shifted", "ample"]),
        at_10000=daily_prices(10_000, ["rigid"]),
        day_gaps={processes: day_gaps(processes) for processes in (100, 100_000)},
    )


def _distributions(bins: str) -> list[Distribution]:
    """The paper's distributions of duration and of rate, made discrete in one of three ways."""
    grids = {"right edges": np.arange(1, 97) / 96, "midpoints": np.arange(0.5, 96) / 96}
    grids["integrated"] = np.arange(0.5, 100_000) / 100_000
    densities = [(stats.f(10, 2, scale=0.3).pdf, 24), (stats.f(10, 2, scale=0.1).pdf, 3.5)]
    return [Distribution(top * grids[bins], density(top * grids[bins])) for density, top in densities]


def energies() -> dict[str, float]:
    """The mean kWh of a process, for each way of making the paper's distributions discrete."""
    return {bins: math.prod(one.mean for one in _distributions(bins)) for bins in catalogue.BINS}


def near_power(size: Interval, power: int) -> str:
    """Whether a size rounds to a power of ten. No verdict uses this: all go by the price at that power."""
    return rules.within(size, 10 ** (power - 0.5), 10 ** (power + 0.5))


def judge(measured: Measured) -> tuple[str, list[Claim]]:
    """A summary, and every claim."""
    claims = judge_all(catalogue.STATEMENTS, values_of(measured))
    return quoting.summary("demand", claims, settings=catalogue), claims


def values_of(measured: Measured) -> Values:
    """Every quantity of the catalogue, by setting."""
    values = {HERE: _of_model(measured) | _of_market(measured)}
    if measured.at_midpoints:
        values[catalogue.MIDPOINTS] = _of_model(measured.at_midpoints) | _of_market(measured.at_midpoints)
    for bins, kwh in measured.energies.items():
        values[catalogue.BINS.get(bins, bins)] = {"energy": 10 * kwh}
    for profile in measured.negative.keys() - {"paper"}:
        values[profile] = {"negative": measured.negative[profile]}
    for case, table in measured.real.items():
        values[(catalogue.BIDS | catalogue.PRICING)[case]] = _of_groups(table)
    return values


def _of_model(measured: Measured) -> dict[str, Value]:
    values: dict[str, Value] = {"negative": measured.negative["paper"]}
    values["duration peak"], values["rate peak"] = measured.peaks
    values["morning"], values["evening"] = measured.starts
    return values | {f"gap at {processes}": gaps for processes, gaps in measured.day_gaps.items()}


def _of_market(measured: Measured) -> dict[str, Value]:
    size, at_1000 = measured.viable, measured.at_1000
    values: dict[str, Value] = {f"{case} size": found for case, found in size.items()}
    for processes, by_case in {100: measured.at_100, 1000: at_1000, 10_000: measured.at_10000}.items():
        values |= {f"{case} at {processes}": prices for case, prices in by_case.items()}

    papers_error = 1.96 * at_1000["shifted"].std(ddof=1) / np.sqrt(catalogue.PAPERS_DAYS)
    papers_price = datasets.published_prices()["shifting", CASES["shifted"][0], 1000]
    return values | {
        "small gap": measured.gaps[100],
        "large gap": measured.gaps.drop(100).max(skipna=False),
        "papers error": papers_error,
        "gap in errors": (at_1000["shifted"].mean() - papers_price) / papers_error,
        "further saving": at_1000["stored"] - at_1000["ample"],
        "lent": measured.lent,
        "stored factor": size["rigid"].mean / size["stored"].mean,
        "shifted factor": size["rigid"].mean / size["shifted"].mean,
    }


def _of_groups(table: pd.DataFrame) -> dict[str, Value]:
    """From a table of ``demand.group_prices``."""
    sizes = (demand.break_even(table[curve], RETAIL) for curve in ("price", "low", "high"))
    values: dict[str, Value] = {"break-even": Interval(*sizes)}
    for size, row in table.iterrows():
        values[f"price of {size}"] = row["price"]
        values[f"imbalance of {size}"] = 1000 * row["imbalance"]  # per MWh
    return values
