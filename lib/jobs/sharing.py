"""The ``allocate`` command: each consumer's share of the pooled cost."""

from pathlib import Path
from typing import Any

import pandas as pd

from lib import aggregator, datasets, plots
from lib.checks import listed, whole_number
from lib.jobs.inputs import production_of, same_unit
from lib.jobs.result import Result


def allocate(
    path: str | Path,
    reading: dict[str, Any] | None = None,
    positive: str | None = None,
    seed: int = 0,
    **prices: float,
) -> Result:
    """Each consumer's share of an average hour's cost. ``prices`` go to ``aggregator.Prices``."""
    tariff = aggregator.Prices(**prices)
    same_unit(tariff.retail, tariff.forward, "EUR/MWh")
    whole_number("seed", seed, 0)
    production, result = production_of(path, reading or {}, positive, "consumption")
    load = datasets.hourly(-production).iloc[-366 * 24 :]
    if len(load) < 21 * 24 + 24:
        raise ValueError(
            f"{result.source}: {len(load) // 24} days are too short a history to measure forecast errors. "
            "Give at least 22."
        )
    train_end = load.index[2 * len(load) // 3]
    later = load[load.index > train_end]
    if (silent := later.isna().all()).any():
        result.notes.append(
            f"Left out, with no reading after {train_end:%Y-%m-%d}: {listed(load.columns[silent])}."
        )
        load = load.loc[:, ~silent]
    if not (later > 0).any(axis=None):
        raise ValueError(
            f"{result.source}: nobody consumes anything after {train_end:%Y-%m-%d}. Check the period, "
            "and whether the file's sign needs positive='consumption' or positive='production'."
        )
    if (load < 0).any(axis=None):
        result.notes.append(f"Exports, in {(load < 0).mean(axis=None):.0%} of hours, count as no load.")
        load = load.clip(lower=0)
    forecast = aggregator.forecast(load, train_end, seed)
    actual = load.loc[forecast.index]
    errors, mean = aggregator.estimate_errors((forecast - actual) / 1000), actual.mean().fillna(0) / 1000
    game = aggregator.Game(mean, errors.sigma, tariff, errors.correlation)
    fair, stable = game.shapley(seed=seed), game.stable()
    splits = pd.DataFrame({"Shapley": fair, "stable": stable.allocation}, load.columns)
    shares = {
        "load (kW)": 1000 * mean,
        "error (kW)": 1000 * errors.sigma,
        "retail (EUR/h)": game.retail_bills(),
    }
    shares |= {f"{name} (EUR/h)": splits[name] for name in splits} | {"Shapley standard error": fair.error}
    result.tables = {
        "shares": pd.DataFrame(shares).rename_axis("consumer"),
        "stability": game.table(dict(splits)).rename_axis("split"),
    }
    result.figures["shares"] = plots.aggregator.unit_prices(mean, splits, tariff.retail, tariff.forward)
    result.notes += [
        f"Errors are those of day-ahead forecasts for the last {len(actual) // 24} days; "
        f"pooled, they are {errors.inflation:.1f} times what independence predicts.",
        f"An average hour costs {game.cost():,.2f} EUR pooled and {game.retail_bills().sum():,.2f} "
        "at the retailer.",
        f"The Shapley value is {'exact' if fair.exact else 'sampled'}.",
        f"The stable split: {stable.verdict}.",
    ]
    return result
