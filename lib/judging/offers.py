"""Our findings past the coalition paper: a better search, and offers that hold in later years."""

import pandas as pd

from lib import coalitions, datasets, prosumers, settings
from lib.judging.rules import OURS, Claim
from lib.sweep import interval, sweep


def measure(
    weather_path: str,
    reading: dict | None = None,
    populations: int = 10,
    jobs: int = 2,
    scheduler: str | None = None,
) -> tuple[list[datasets.Source], dict[str, pd.DataFrame]]:
    """Form and fit on 2006-2012, and settle 2013-2015, for each population."""
    w, source = datasets.weather(weather_path, 2006, 2015, **reading or {})

    def trial(seed: int) -> pd.DataFrame:
        traces = prosumers.simulate(prosumers.draw(w.stations, 200, seed), w, seed)
        setting = settings.on_slots(traces[:"2012"], seed=seed)
        found = setting.structure("search")
        settled = coalitions.holdout(found, setting.traces, traces["2013":])
        return settled.assign(population=seed, gain=found.utility / setting.greedy.utility)

    runs = sweep(trial, range(populations), jobs, scheduler, progress=None)
    return [source], {"simulated": pd.concat(runs)}


def judge(measured: dict[str, pd.DataFrame]) -> tuple[str, list[Claim]]:
    """A summary, and every finding."""
    rows = measured["simulated"].assign(held=lambda t: t["shortfall rate"] <= 0.1)
    means = rows.groupby(["population", "offer"])[["shortfall rate", "held", "sold"]].mean().unstack()
    missed, held = (100 * means[part] for part in ("shortfall rate", "held"))
    sold, gain = means["sold"], interval(rows.groupby("population")["gain"].first())
    over = (
        f"{len(means)} populations of ours, slot by slot, fitted on 2006-2012 and settled on 2013-2015. "
        "All meet the same three years, so the intervals leave out how years differ."
    )

    def kept(kind: str) -> str:
        return (
            f"missed in {interval(missed[kind], 0, 100):.1f} percent of slots, "
            f"and kept in {interval(held[kind], 0, 100):.0f} percent of coalition-years"
        )

    shaped = interval(sold["shaped"] / sold["flat"])
    summary = (
        f"A contract fitted to be missed in 10% of slots is missed in {missed['uncalibrated'].mean():.1f}% "
        f"of later ones, and our calibrated one in {missed['flat'].mean():.1f}%. Shaped by season and hour, "
        f"it sells {shaped.mean:.2f} times as much."
    )
    return summary, [
        Claim(
            "A local search against Algorithm 1",
            12,
            "contracts-optimality",
            "",
            f"it has {gain:.2f} times the utility",
            OURS,
            "Slot by slot, at equation 16's threshold. The paper does not claim that its heuristic is "
            "optimal.",
        ),
        Claim(
            "The paper's contract in later years",
            12,
            "contracts-reliability",
            "",
            f"fitted for 10%, it is {kept('uncalibrated')}",
            OURS,
            f"The paper evaluates its contracts on the record that they were fitted to. {over}",
        ),
        Claim(
            "Offers calibrated on left-out years",
            12,
            "contracts-shaped-offer",
            "",
            f"the flat offer is {kept('flat')}, at {interval(sold['flat'] / sold['uncalibrated']):.2f} of "
            f"the volume; the shaped one is {kept('shaped')}, and sells {shaped:.2f} times the flat one",
            OURS,
            over,
        ),
    ]
