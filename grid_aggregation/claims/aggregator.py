"""The measurements behind the claims of Coló and Le Cadre: their propositions, Table 1 and pricing game."""

from dataclasses import dataclass, replace
from itertools import permutations

import numpy as np
import pandas as pd

from grid_aggregation.claims import quoting
from grid_aggregation.claims.catalogue import aggregator as catalogue
from grid_aggregation.claims.catalogue.aggregator import FIGURE_1, TABLE
from grid_aggregation.claims.rules import LEAST_REPEATS, Claim
from grid_aggregation.claims.statements import HERE
from grid_aggregation.claims.verdicts import Range, Value, Values, judge_all
from grid_aggregation.inputs import datasets
from lib import aggregator
from lib.aggregator import Competition, Game, Prices, printed
from lib.utils.sweep import Interval, interval, sweep

SEEDS = 3
WORKED = Game([40, 30, 10], [12, 9, 8], Prices())  # the three consumers of notebook 9
_HOLIDAYS = [1208, *range(1224, 1232)]  # Portugal's 8 December, and Christmas Eve to New Year's Eve


@dataclass(frozen=True, eq=False)
class Measured:
    """What the verdicts rest on.

    Attributes
    ----------
    small
        Random games of four consumers: what each published formula says, and the truth.
    scores
        Mean squared errors, by seed, month and consumer.
    together
        How far errors move together, by period and set of consumers.
    games
        A row for each pricing game. Those of Figure 1, and those with a pure equilibrium, have the share of
        months in which the pool is stable.
    """

    small: pd.DataFrame
    scores: pd.DataFrame
    together: pd.DataFrame
    games: pd.DataFrame


def measure(
    history_path: str,
    consumers_path: str,
    prices_path: str | None = None,
    reading: dict | None = None,
    jobs: int = 2,
    scheduler: str | None = None,
) -> tuple[list[datasets.Source], Measured]:
    """Forecast the consumers, and play the pricing game at many values of what the paper omits."""
    history, history_source = datasets.long_history(history_path, **reading or {})
    load, load_source = datasets.many_consumers(consumers_path, **reading or {})
    day_ahead, price_source = datasets.day_ahead(prices_path, "Europe/Paris", 40)
    year = str(history.index[0].year)

    def scores(seed: int) -> pd.DataFrame:
        found = aggregator.hierarchy(history, year, seed, aggregator.PAPER_EXPERTS, pooled=False)
        tables = found.experts | {"combined": found.combined}
        return pd.DataFrame(
            {n: ((t - found.actual) ** 2).resample("MS").mean().stack() for n, t in tables.items()}
        )

    found = aggregator.hierarchy(history, year, experts=["network"])
    accounts = aggregator.monthly_accounts(found.actual, found.combined, day_ahead)

    def play(game: Competition) -> dict:
        row, outcome = aggregator.appraise_any(accounts, game)
        is_figure_1 = game == replace(FIGURE_1, beta=game.beta)
        if outcome is None and not is_figure_1:
            return row
        played = outcome or aggregator.compete_mixed(accounts, game)
        stable = aggregator.stability_by_month(found.actual, found.combined, accounts, played)
        return row | stable.drop(columns="cost").mean().to_dict()

    many = aggregator.hierarchy(load, load.index[len(load) // 3], experts=["network"])
    by_seed = dict(enumerate(sweep(scores, range(SEEDS), jobs, scheduler)))
    return [history_source, load_source, price_source], Measured(
        small_games(),
        pd.concat(by_seed, names=["seed", "month", "consumer"]),
        together(many.combined - many.actual),
        pd.DataFrame(sweep(play, aggregator.variations(), jobs, scheduler, progress=None)),
    )


def small_games(count: int = 500) -> pd.DataFrame:
    """Games of four consumers, from alike to very unlike, and from good forecasts to poor ones."""
    rng, rows = np.random.default_rng(0), []
    for _ in range(count):
        demand = 10 * np.exp(rng.uniform(0, 1.5) * rng.normal(size=4))
        game = Game(demand, demand * rng.uniform(0.05, 2.5) * rng.uniform(0.5, 1.5, 4), Prices())
        rows.append(
            {
                "says 1": printed.proposition_1(game),
                "core": game.papers_core_exists(),
                "says 2": printed.proposition_2(game),
                "mended 2": printed.proposition_2(game, mended=True),
                "shapley in core": game.in_papers_core(game.shapley()),
                "adds up": np.isclose(printed.shapley(game).sum(), game.cost()),
                "convex": game.is_convex(),
                "convex from two": game.is_convex(least=2),
            }
        )
    return pd.DataFrame(rows)


def together(errors: pd.DataFrame) -> pd.DataFrame:
    """Within each month: the pool's deviation over that under independence, and the top variance's share."""
    holiday, rows = np.isin(100 * errors.index.month + errors.index.day, _HOLIDAYS), {}
    for name in errors.index.month_name().unique():
        month = errors.index.month_name() == name
        views = {name: month} | (
            {f"{name} without its holidays": month & ~holiday} if holiday[month].any() else {}
        )
        for view, slots in views.items():
            if slots.sum() >= 7 * 24:
                own = errors[slots]
                rest = own.drop(columns=own.var().idxmax())
                ratios = [part.sum(axis=1).std() / np.sqrt(part.var().sum()) for part in (own, rest)]
                rows[view] = [*ratios, own.var().max() / own.var().sum()]
    return pd.DataFrame(rows, ["all", "without the largest", "largest share"]).T


def judge(measured: Measured) -> tuple[str, list[Claim]]:
    """A summary, and every claim."""
    claims = judge_all(catalogue.STATEMENTS, values_of(measured))
    return quoting.summary("aggregator", claims, settings=catalogue), claims


def values_of(measured: Measured) -> Values:
    """Every quantity of the catalogue, by setting."""
    values = {HERE: _of_small_games(measured.small) | _of_forecasts(measured.scores)}
    games = measured.games
    for objective, setting in catalogue.OBJECTIVES.items():
        values[setting] = _of_profits(games[games["objective"] == objective])
    for beta, setting in catalogue.SWITCHING.items():
        values[setting] = _of_equilibria(games[games["beta"] == beta])
    return values | measured.together.to_dict("index")


def _count(is_counterexample: pd.Series) -> float:
    """How many cases are counterexamples. With no case at all, nothing was tested."""
    return is_counterexample.sum() if len(is_counterexample) else np.nan


def _of_small_games(games: pd.DataFrame) -> dict[str, Value]:
    meets, has_core, is_in_core = games["says 1"], games["core"], games["shapley in core"]
    return {
        "games": len(games),
        "meet 1": meets.sum(),
        "meet 1 without core": _count(~has_core[meets]),
        "fail 1 with core": _count(has_core[~meets]),
        "do not add up": _count(~games["adds up"]),
        "worked shares": printed.shapley(WORKED).sum(),
        "worked cost": WORKED.cost(),
        "shapley in core": is_in_core.sum(),
        "misjudged": _count(games["says 2"] != is_in_core),
        "misjudged when mended": _count(games["mended 2"] != is_in_core),
        "not convex": _count(~games["convex"]),
        "not convex from two": _count(~games["convex from two"]),
    }


def _of_forecasts(scores: pd.DataFrame) -> dict[str, Value]:
    scores = scores[(scores > 0).all(axis=1)]
    values: dict[str, Value] = {
        f"{one} over {other}": _geometric_mean(scores[one] / scores[other])
        for one, other in permutations(TABLE, 2)
    }
    gains = scores["combined"] / scores[["svr", "network"]].min(axis=1)
    return values | {
        "single gains": Range(*gains.quantile([0.5, 0.025, 0.975])),
        "beats both": (gains < 1).mean(),
    }


def _geometric_mean(ratios: pd.Series) -> Value:
    """Over months, seeds and consumers, with its interval over the consumers."""
    by_consumer = np.log(ratios).groupby("consumer").mean()
    if len(by_consumer) < LEAST_REPEATS:
        return Interval(np.exp(by_consumer.mean()), np.nan, np.nan)
    logs = interval(by_consumer)
    return Interval(*np.exp([logs.mean, logs.low, logs.high]))


def _of_profits(games: pd.DataFrame) -> dict[str, Value]:
    """From the pricing games under one objective."""
    games = games.dropna(subset="net")
    # A row of ``aggregator.appraise`` has no range, so its one value serves as both ends.
    ends = games.reindex(columns=["net", "net low", "net high"]).ffill(axis=1)
    values: dict[str, Value] = {
        "games": len(games),
        "without profit": _count(games["least"] <= 0),
        "net": Range.of(ends),
        "always gaining": (ends["net low"] > 0).sum(),
        "always losing": (ends["net high"] <= 0).sum(),
    }
    return values | {f"net at {beta}": Range.of(ends[games["beta"] == beta]) for beta in catalogue.SWITCHING}


def _of_equilibria(games: pd.DataFrame) -> dict[str, Value]:
    """From the pricing games at one switching rate."""
    stability = ["paper's core", "covers the cost", "no dearer"]
    games = games.reindex(columns=games.columns.union(["net low", "net high", "regret", *stability]))
    pure, mixed = games[games["equilibrium"]], games[~games["equilibrium"]]
    as_published = games[games["objective"] == "printed"]
    pure_as_published = as_published[as_published["equilibrium"]]
    is_figure_1 = (as_published["noise"] == FIGURE_1.noise) & (as_published["cap"] == FIGURE_1.cap)
    return {
        "pure": len(pure),
        "pure regret": pure["regret"].max(),
        "mixed": len(mixed),
        "mixed regret": mixed["regret"].max(),
        "widest range": (mixed["net high"] - mixed["net low"]).max(),
        "pure as published": len(pure_as_published),
        "always stable": (pure_as_published["paper's core"] == 1).sum(),
        **as_published.loc[is_figure_1, stability].mean(),
    }
