"""The measurements behind our findings past the coalition paper: offers, rivals, and how real our wind is."""

import numpy as np
import pandas as pd

from grid_aggregation.claims import quoting
from grid_aggregation.claims.catalogue import offers as catalogue
from grid_aggregation.claims.catalogue.offers import FIRST_YEAR, HELD_OUT_YEARS, LAST_YEAR, PHI
from grid_aggregation.claims.rules import Claim
from grid_aggregation.claims.verdicts import Range, Value, Values, judge_all
from grid_aggregation.inputs import datasets
from lib import coalitions, prosumers
from lib.coalitions import experiments, rivals
from lib.prosumers.metered import without_growth
from lib.synthetic.forecasts import degraded
from lib.utils.sweep import interval, sweep
from lib.weather import Weather

_LAST_PERIOD = LAST_YEAR - HELD_OUT_YEARS + 1  # the first of the last held-out years


def measure(
    weather_path: str,
    farms_path: str,
    production_path: str | None = None,
    reading: dict | None = None,
    populations: int = 10,
    jobs: int = 2,
    scheduler: str | None = None,
    forecasts_path: str | None = None,
) -> tuple[list[datasets.Source], dict[str, pd.DataFrame]]:
    """Settle simulated populations in years that they were not formed on; then try metered fleets."""
    w, source = datasets.weather(weather_path, FIRST_YEAR, LAST_YEAR, **reading or {})
    farms, farms_source = datasets.farms(farms_path, **reading or {})
    sources = [source, farms_source]

    trials = sweep(
        lambda seed: _population_trial(w, seed), range(populations), jobs, scheduler, progress=None
    )
    measured = {name: pd.concat([trial[name] for trial in trials]) for name in trials[0]}
    measured["farms"] = coalitions.by_grouping(farms, 2)
    fleets = {
        catalogue.FARMS: farms.sum(axis=1),
        catalogue.NOISE: pd.Series(np.random.default_rng(0).random(len(farms)), farms.index),
    }
    if forecasts_path:
        forecast, forecast_source = datasets.farm_forecasts(forecasts_path, farms, **reading or {})
        sources.append(forecast_source)
        measured["forecast"] = _with_forecasts(farms, forecast, jobs)
    if production_path:
        metered, metered_source = datasets.production(production_path)
        sources.append(metered_source)
        fleets[catalogue.FRANCE] = metered.sum(axis=1)
        measured |= _on_france(w, metered)
    measured["rolling"] = pd.DataFrame({name: _rolled(power) for name, power in fleets.items()})
    return sources, measured


def _population_trial(w: Weather, seed: int) -> dict[str, pd.DataFrame]:
    """One population: its offers in the last years, its rivals there, and its offers in earlier years."""
    traces = prosumers.simulate(prosumers.draw(w.stations, 200, seed), w, seed)
    years = traces.index.year
    periods = {}
    for first in range(years[0], _LAST_PERIOD + 1):
        is_held_out = (years >= first) & (years < first + HELD_OUT_YEARS)
        setting = experiments.on_slots(traces[~is_held_out], seed=seed)
        found = setting.structure("search")
        settled = coalitions.holdout(found, setting.traces, traces[is_held_out])
        periods[first] = settled.assign(population=seed, first=first)

    # The loop has ended on the last years, which alone follow their history.
    return {
        "simulated": periods[_LAST_PERIOD].assign(gain=found.utility / setting.greedy.utility),
        "rivals": rivals.out_of_sample(setting, traces[is_held_out], found).assign(population=seed),
        "periods": pd.concat(periods.values()),
    }


def _with_forecasts(farms: pd.DataFrame, forecast: pd.DataFrame, jobs: int) -> pd.DataFrame:
    """By kind of offer, what the farms sell and miss: pooled, and each alone."""
    tz = datasets.zone_of(farms)
    pooled, wind = farms.sum(axis=1), forecast.mean(axis=1)

    def of_pool(offer: pd.Series) -> dict[str, float]:
        scores = {f"pooled {name}": share for name, share in coalitions.score_offer(pooled, offer).items()}
        by_wind = coalitions.missed_by_weather(pooled, offer, wind)
        return scores | {"calm missed": by_wind.iloc[0], "windy missed": by_wind.iloc[-1]}

    def of_farms(pools: pd.DataFrame, offer: str) -> dict[str, float]:
        return coalitions.mean_over_pools(pools).loc[(1, offer)].add_prefix("alone ").to_dict()

    def with_own_forecast(number: int) -> pd.DataFrame:
        return coalitions.by_pool_size(
            farms.iloc[:, [number]], forecast.iloc[:, [number]], [1], PHI, tz, jobs=1
        )

    offers = coalitions.rolling_offers(pooled, PHI, tz, forecast=forecast)
    worse = coalitions.rolling_offers(pooled, PHI, tz, forecast=degraded(forecast, catalogue.LATER_ERROR))
    alone = coalitions.by_pool_size(farms, forecast, [1], PHI, tz, jobs=jobs)
    columns = {
        catalogue.HISTORY: of_pool(offers["from history"]) | of_farms(alone, "from history"),
        catalogue.FORECAST: of_pool(offers["offer"]) | of_farms(alone, "from forecast"),
        catalogue.WORSE_FORECAST: of_pool(worse["offer"]),
    }
    if forecast.shape[1] == farms.shape[1]:  # a column for each farm, in their order
        own = pd.concat(sweep(with_own_forecast, range(farms.shape[1]), jobs))
        columns[catalogue.OWN_FORECAST] = of_farms(own, "from forecast")
    return pd.DataFrame(columns)


def _on_france(w: Weather, metered: pd.DataFrame) -> dict[str, pd.DataFrame]:
    france = metered.sum(axis=1).to_frame("France")
    past, future = france[:"2014"], france["2015":]
    whole = coalitions.evaluate(past, [["France"]], coalitions.Market())
    turbines = {"ours": prosumers.Turbine(), "constant": prosumers.Turbine(shear=0.2)}
    wind = {name: _against(prosumers.national(w, turbine), metered) for name, turbine in turbines.items()}
    return {"france": coalitions.holdout(whole, past, future).set_index("offer"), "wind": pd.DataFrame(wind)}


def _against(simulated: pd.DataFrame, metered: pd.DataFrame) -> dict[str, float]:
    shared = simulated.index.intersection(metered.index)
    simulated, metered = simulated.loc[shared], metered.loc[shared]
    ours, theirs = prosumers.cycles(simulated), prosumers.cycles(metered)
    return {
        "cycle": (ours["hour"] - theirs["hour"])["wind"].abs().max(),
        "correlation": simulated["wind"].corr(without_growth(metered)["wind"]),
        "raw correlation": simulated["wind"].corr(metered["wind"]),
        "capacity factor": simulated["wind"].mean(),
        "quantile": ours["quantile"]["wind"].item(),
        "metered quantile": theirs["quantile"]["wind"].item(),
        "december": ours["month"].loc[12, "solar"],
        "metered december": theirs["month"].loc[12, "solar"],
    }


def _rolled(power: pd.Series) -> dict[str, float]:
    promise = coalitions.rolling_offer(power)
    missed = (power < promise)[promise > 0]
    years = missed.groupby(missed.index.year).mean()
    return {"missed": missed.mean(), "least": years.min(), "most": years.max()}


def judge(measured: dict[str, pd.DataFrame]) -> tuple[str, list[Claim]]:
    """A summary, and every finding."""
    claims = judge_all(catalogue.STATEMENTS, values_of(measured))
    return quoting.summary("offers", claims, settings=catalogue), claims


def values_of(measured: dict[str, pd.DataFrame]) -> Values:
    """Every quantity of the catalogue, by setting."""
    values = _of_fixed_offers(measured["simulated"], measured["periods"]) | _of_rivals(measured["rivals"])
    values[catalogue.SIMULATED] = _of_rolling_offers(measured["simulated"])
    values |= measured["farms"].xs("rolling", level="offer").to_dict("index")
    for fleet, rates in measured["rolling"].items():
        values[fleet] = {"missed": rates["missed"], "missed by year": Range.of(rates[["least", "most"]])}
    for kind, scores in measured.get("forecast", pd.DataFrame()).items():
        pooled, alone = scores["pooled sold"], scores["alone sold"]
        gain = pd.Series({"gain": pooled / alone, "points gained": pooled - alone})
        values[kind] = pd.concat([scores, gain]).dropna().to_dict()
    if "france" in measured:
        offers = measured["france"]
        values[catalogue.FRANCE]["shaped missed"] = offers.loc["shaped", "shortfall rate"]
        values[catalogue.FRANCE]["rolling over shaped"] = (
            offers.loc["rolling", "sold"] / offers.loc["shaped", "sold"]
        )
        values |= _of_wind(measured["wind"])
    return values


def _means_by(settled: pd.DataFrame, key: str) -> pd.DataFrame:
    """By ``key`` and offer: the share ``missed``, the share of coalition-years ``kept``, and the energy."""
    rows = settled.assign(missed=settled["shortfall rate"], kept=settled["shortfall rate"] <= PHI)
    return rows.groupby([key, "offer"])[["missed", "kept", "sold"]].mean().unstack("offer")


def _of_fixed_offers(simulated: pd.DataFrame, periods: pd.DataFrame) -> dict[str, dict[str, Value]]:
    by_population, by_period = _means_by(simulated, "population"), _means_by(periods, "first")
    sold = by_population["sold"]
    return {
        setting: {
            "missed by period": Range.of(by_period["missed", offer]),
            "kept by period": Range.of(by_period["kept", offer]),
            "missed": by_population["missed", offer].to_numpy(),
            "kept": interval(by_population["kept", offer], 0, 1),
            "volume": (sold[offer] / sold["uncalibrated"]).to_numpy(),
        }
        for offer, setting in catalogue.FIXED_OFFERS.items()
    }


def _of_rolling_offers(simulated: pd.DataFrame) -> dict[str, Value]:
    means = _means_by(simulated, "population")
    return {
        "missed": means["missed", "rolling"].to_numpy(),
        "missed by year": Range.of(simulated.loc[simulated["offer"] == "rolling", "shortfall rate"]),
        "over shaped": (means["sold", "rolling"] / means["sold", "shaped"]).to_numpy(),
        "in-sample gain": simulated.groupby("population")["gain"].first().to_numpy(),
    }


def _of_rivals(scores: pd.DataFrame) -> dict[str, dict[str, Value]]:
    """The scores of simulated annealing over each rival's, population by population."""
    by_method = scores.set_index("population", append=True)
    values: dict[str, dict[str, Value]] = {}
    for rival, setting in rivals.RIVALS.items():
        ratios = by_method.loc["search"] / by_method.loc[rival]
        ratios["due to size"] = ratios["utility"] / ratios["contracts"]
        values[setting] = {name: column.to_numpy() for name, column in ratios.items()}
    return values


def _of_wind(wind: pd.DataFrame) -> dict[str, dict[str, Value]]:
    values = {}
    for name, found in wind.items():
        values[catalogue.SHEAR[name]] = {
            **found,
            "quantile gap": found["quantile"] - found["metered quantile"],
        }
    metered = {
        "quantile": wind.loc["metered quantile", "ours"],
        "december": wind.loc["metered december", "ours"],
    }
    return values | {catalogue.SHEAR["metered"]: metered}
