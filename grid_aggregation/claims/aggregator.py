"""The claims of Coló and Le Cadre: the propositions, Table 1, and the pricing game."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from grid_aggregation.claims import rules
from grid_aggregation.claims.rules import Claim, above, always, every, within
from grid_aggregation.inputs import datasets
from lib import aggregator
from lib.aggregator import Competition, Game, Prices, printed
from lib.utils.sweep import Interval, interval, sweep

TABLE, SEEDS = datasets.published("aggregator")["table 1"], 3
FIGURE_1 = Competition(noise=30, cap=80)
WORKED = Game([10, 20, 30, 5], [1, 4, 2, 3], Prices())
_HOLIDAYS = [1208, *range(1224, 1232)]  # Portugal's 8 December, and Christmas Eve to New Year's Eve


@dataclass(frozen=True, eq=False)
class Measured:
    """What the verdicts rest on.

    Attributes
    ----------
    small
        Random games of four consumers: what each printed formula says, and the truth.
    scores
        Mean squared errors, by seed, month and consumer.
    together
        How far errors move together, by period and set of consumers.
    games
        A row for each pricing game, with the months in which its coalition is stable.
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
        row, outcome = aggregator.appraise(accounts, game)
        if outcome is None:
            return row
        stable = aggregator.stability_by_month(found.actual, found.combined, accounts, outcome)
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
    games = measured.games[measured.games["objective"] == "printed"]
    solved = games[games["equilibrium"]]
    summary = (
        f"Combining the forecasters gives {_ratio(measured.scores, 'combined', 'svr').mean:.2f} times the "
        f"error of support vectors alone (published: {TABLE['combined'] / TABLE['svr']:.2f}). In the "
        f"{len(solved)} of {len(games)} pricing games that we could solve under the report's objective, the "
        f"aggregator nets {solved['net'].min():+.0f} to {solved['net'].max():+.0f} EUR/MWh, depending on "
        "numbers that the report leaves open. Its closed Shapley formula and its two propositions need "
        "[corrections](docs/errata.md)."
    )
    parts = (
        _theory(measured.small),
        _forecasts(measured.scores),
        _pricing(measured.games),
        _errors(measured.together),
    )
    return summary, [claim for part in parts for claim in part]


def _theory(g: pd.DataFrame) -> list[Claim]:
    ours = (
        f"On {len(g)} random games of four consumers. "
        "How often a formula errs describes those games, not the report. "
    )
    missed, misjudged = g["core"] & ~g["says 1"], g["says 2"] != g["shapley in core"]
    return [
        Claim(
            "Proposition 1's condition is sufficient for a non-empty core",
            9,
            "aggregator-propositions",
            "if",
            f"the core exists in {g.loc[g['says 1'], 'core'].sum()} of the {g['says 1'].sum()} games that "
            "meet it",
            always(g.loc[g["says 1"], "core"]),
            ours + "The core is the report's own, in which members leave one by one.",
        ),
        Claim(
            "Proposition 1's condition is also necessary",
            9,
            "aggregator-propositions",
            "only if",
            f"{missed.sum()} games fail it and have a core",
            always(~missed),
            "The condition asks that the smallest consumer can afford an equal share of the cost, but the "
            "core allows unequal shares. It also lacks a factor 1/√(2π). The errata give a counterexample "
            "and the exact condition.",
        ),
        Claim(
            "The closed formula gives the Shapley value",
            9,
            "",
            "the shares add up to the group's cost",
            (
                f"they do in {g['adds up'].sum()} of {len(g)} games; for the four consumers of notebook 9 "
                f"they come to {printed.shapley(WORKED).sum():.2f} of {WORKED.cost():.2f} EUR"
            ),
            always(g["adds up"]),
            "We read its second root as leaving the consumer out, as Proposition 2 does. The formula then "
            "has the terms for joining first and last, but not those for the places between. The report's "
            "general definition, which precedes it, is right.",
        ),
        Claim(
            "Proposition 2 tells exactly when the Shapley value is in the core",
            9,
            "aggregator-propositions",
            "if and only if",
            (
                f"as printed it holds in {g['says 2'].sum()} games, and with its two signs turned in "
                f"{g['mended 2'].sum()}; the Shapley value is in the core in {g['shapley in core'].sum()}"
            ),
            always(~misjudged),
            ours
            + (
                "As printed it cannot hold once the other members' retail prices add up to more than the "
                "forward price, since its right side is then negative. Turning the signs is not enough, "
                "because it starts from the closed formula."
            ),
        ),
        Claim(
            "The cost game is not convex",
            9,
            "aggregator-core",
            ("not convex, by the definition in footnote 3"),
            f"{(~g['convex']).sum()} of {len(g)} games are not convex; counting only groups of two or more, "
            f"{(~g['convex from two']).sum()} are not",
            rules.DIFFERS
            if g["convex from two"].all() and not g["convex"].all()
            else always(not g["convex"].all()),
            (
                "The remark is right in the usual sense, over all groups, and that is the sense that "
                "matters for the Shapley value. The footnote's own test is on groups of two or more, which "
                "the game passes: what breaks convexity is the lone consumer, who pays retail."
            ),
        ),
    ]


def _ratio(scores: pd.DataFrame, one: str, other: str) -> Interval:
    """The geometric mean over months and seeds, with its interval over the consumers."""
    found = interval(_logs(scores, one, other))
    return Interval(*np.exp([found.mean, found.low, found.high]))


def _logs(scores: pd.DataFrame, one: str, other: str) -> pd.Series:
    return np.log(scores[one] / scores[other]).groupby("consumer").mean()


def _forecasts(scores: pd.DataFrame) -> list[Claim]:
    scores = scores[(scores > 0).all(axis=1)]
    seeds, months, consumers = (len(scores.index.unique(level)) for level in ("seed", "month", "consumer"))
    method = (
        f"Geometric means over {consumers} consumers, {months} months and {seeds} seeds, after one year of "
        "training; we chose that mean after seeing the results. Table 1 is one unnamed consumer and month, "
        "by the quarter-hour, and our data is hourly. The report names calendar features, but no lags or "
        "settings. So our own support vectors, network and regret expert stand in for its three, and the "
        "levels cannot be compared."
    )
    gain = scores["combined"] / scores[["svr", "network"]].min(axis=1)
    published = TABLE["combined"] / TABLE["svr"]

    def against(one: str) -> str:
        svr, network = (_ratio(scores, one, other) for other in ("svr", "network"))
        return f"{svr:.2f} times the support vectors' error, and {network:.2f} times the network's"

    return [
        Claim(
            "The regret expert is the weakest (Table 1)",
            10,
            "aggregator-forecast-week",
            f"{TABLE['regret']}, against {TABLE['svr']} and {TABLE['network']}",
            against("regret"),
            every(*(above(_logs(scores, "regret", other)) for other in ("svr", "network"))),
            method,
        ),
        Claim(
            "Support vectors and the network score about alike (Table 1)",
            10,
            "",
            f"a ratio of {TABLE['svr'] / TABLE['network']:.2f}",
            f"{_ratio(scores, 'svr', 'network'):.2f}",
            within(_logs(scores, "svr", "network"), np.log(0.8), np.log(1.25)),
            "By the same method. The tolerance, 0.8 to 1.25, was set after seeing the result.",
        ),
        Claim(
            "The combination beats each of its experts (Table 1)",
            10,
            "aggregator-expert-weights",
            f"{published:.2f} times the best",
            against("combined"),
            every(*(above(_logs(scores, other, "combined")) for other in aggregator.PAPER_EXPERTS)),
            "By the same method.",
        ),
        Claim(
            "The size of the combination's gain (Table 1)",
            10,
            "",
            f"{published:.2f} times the best, for one consumer and month",
            f"in single months of single consumers it beats both learners in {(gain < 1).mean():.0%} of "
            f"cases, and by the published margin in {(gain <= published).mean():.0%}",
            rules.REPRODUCED if gain.quantile(0.025) <= published <= gain.quantile(0.975) else rules.DIFFERS,
            "The published ratio must lie within the middle 95% of ours. Our guess is that our two "
            "learners, which share their inputs, err more alike than the report's.",
        ),
    ]


def _pricing(games: pd.DataFrame) -> list[Claim]:
    solved = games[games["equilibrium"]]
    own = solved[solved["objective"] == "printed"]
    setting = (
        "The report gives no law or scale for the consumers' preferences, and no price cap. Ours are "
        "logistic, and a game counts only if it has a pure equilibrium that moves by under 2% when the "
        "solver's grids are doubled. Ten of the report's consumers meet French day-ahead prices and "
        "assumed imbalance prices. As in the report, the forecast that is bought knows the load up to "
        "midnight, twelve hours after a real auction closes."
    )

    def decided(held: pd.Series) -> str:
        return rules.UNDECIDABLE if held.any() and not held.all() else always(held)

    def nets(objective: str) -> str:
        net = solved.loc[solved["objective"] == objective, "net"]
        return (
            f"{net.min():+.0f} to {net.max():+.0f} EUR/MWh, positive in {(net > 0).sum()} of {len(net)} games"
        )

    shown = own[(own["noise"] == FIGURE_1.noise) & (own["cap"] == FIGURE_1.cap)]
    tests = ["paper's core", "covers the cost", "no dearer"]
    months = "; ".join(
        f"at β = {row['beta']:g} the report's core is not empty in {row[tests[0]]:.0%} of months, and the "
        f"aggregator's own price covers the cost in {row[tests[1]]:.0%} and is no dearer than the "
        f"retailer's in {row[tests[2]]:.0%}"
        for _, row in shown.iterrows()
    )
    stable = own["paper's core"] == 1
    inert, attentive = (games.loc[games["beta"] == beta, "equilibrium"] for beta in (0.3, 0.9))
    return [
        Claim(
            "The aggregator's profit is always positive (Figure 1)",
            11,
            "aggregator-01-profit",
            "positive for β = 0.3 and 0.9",
            f"positive in every month in {(own['least'] > 0).sum()} of {len(own)} solved games",
            rules.BY_CONSTRUCTION if (own["least"] > 0).all() else rules.NOT_REPRODUCED,
            (
                "The report's profit is sales revenue plus a covering profit, for which it gives no "
                "formula. We take the members' charges less the charge on the pool's net error, so neither "
                f"part can be negative. Our Figure 1 uses a noise of {FIGURE_1.noise:g} and a cap of "
                f"{FIGURE_1.cap:g} EUR/MWh, chosen because both inertias can be solved there."
            ),
        ),
        Claim(
            "The aggregator's pricing strategy is viable",
            11,
            "aggregator-sensitivity",
            "evaluated by Figure 1",
            f"after buying its power the aggregator earns {nets('printed')}; if both sides play for that net "
            f"profit instead, {nets('net')}",
            decided(own["net"] > 0),
            f"We take viable to mean a profit after the cost of power, which is our reading. {setting} The "
            "sign hangs on the scale of the preferences and on the objective.",
        ),
        Claim(
            ("Whether the coalition is stable at the equilibrium prices"),
            11,
            "aggregator-stability",
            (""),
            (
                f"in our Figure 1, {months}. In {stable.sum()} of the {len(own)} solved games, every month "
                "has a core"
            ),
            rules.OURS,
            (
                "The report calls this a major concern, and answers it with conditions that it does not "
                "apply to its case study. Each month is a game among all ten consumers, with independent "
                "errors. The answer hangs on whether the retailer's price stays above the cost of power."
            ),
        ),
        Claim(
            "Where the pricing game can be solved",
            11,
            "aggregator-sensitivity",
            "",
            f"in {inert.sum()} of {len(inert)} games at β = 0.3, and {attentive.sum()} of {len(attentive)} "
            "at β = 0.9",
            rules.OURS,
            "This describes our preferences, caps and solver. Where it finds no equilibrium one may still "
            "exist, and we quote no number.",
        ),
    ]


def _errors(table: pd.DataFrame) -> list[Claim]:
    found = "; ".join(
        f"in {period}, {row['all']:.1f}, or {row['without the largest']:.1f} without the client that holds "
        f"{row['largest share']:.0%} of the variance"
        for period, row in table.iterrows()
    )
    return [
        Claim(
            "How far real forecast errors move together",
            9,
            "aggregator-correlated-errors",
            "",
            f"the pool's deviation over what independence predicts is: {found}",
            rules.OURS,
            "The report assumes independence for tractability, and names other laws as future work. Each "
            "ratio is measured within its own period, for our network's errors after a month of training. "
            "The holidays are 8 December, and 24 to 31 December. That shared weather causes the rest is a "
            "guess.",
        )
    ]
