"""The claims of Coló and Le Cadre, and what we found on their consumers besides."""

from grid_aggregation.claims.statements import (
    TOLERANCES,
    Choice,
    Quantity,
    Remark,
    Statement,
    above,
    below,
    covers,
    within,
    zero,
)
from grid_aggregation.inputs import datasets
from lib.aggregator import Competition
from lib.aggregator.appraisal import FIRST_PIVOTS, GRIDS

TABLE = datasets.published("aggregator")["table 1"]
FIGURE_1 = Competition(noise=20, cap=80)

# The settings.
OBJECTIVES = {"printed": "the objective as published", "net": "both sides playing for their net profit"}
SWITCHING = {0.3: "β = 0.3", 0.9: "β = 0.9"}
PERIODS = ("November", "December", "December without its holidays")

GEOMETRIC = Choice(
    "the average of error ratios",
    "We average the forecasters' error ratios over consumers, months and random seeds with a geometric "
    "mean, which we chose after seeing the results.",
)

DEFAULT_GAME = Choice(
    "the pricing game that is drawn",
    f"We draw the paper's Figure 1 with a logit scale of {FIGURE_1.noise:g} and a price cap of "
    f"{FIGURE_1.cap:g} EUR/MWh. These are the middle of the values that we try, and the two switching "
    "rates give clearly different prices there. The verdicts use all the games.",
)

_GAMES = Quantity("games", "Random games of four consumers", "", 0)
_BEATS_BOTH = Quantity("beats both", "Single consumers' months in which it beats both learners", "%", 0)
_LEARNERS = {
    "svr": "support vector regression",
    "network": "the neural network",
    "regret": "conditional regret",
}


def _error_ratio(one: str, other: str, decimals: int = 2) -> Quantity:
    names = _LEARNERS | {"combined": "the combination"}
    name = f"Error of {names[one]}, over that of {names[other]}"
    return Quantity(f"{one} over {other}", name, "", decimals, round(TABLE[one] / TABLE[other], 2))


_THEORY = (
    Statement(
        "sufficient",
        "If the smallest consumer can afford an equal share, some split beats the retailer for everyone "
        "(Proposition 1)",
        notebook=9,
        quantities=(
            _GAMES,
            Quantity("meet 1", "Games that meet the condition", "", 0),
            Quantity("meet 1 without core", "Those of them without such a split", "", 0),
        ),
        rule=(zero("meet 1 without core"),),
        method="The paper's core is what game theory calls the *imputation set*: the splits that cover the "
        "cost and charge nobody more than the retailer would. How often a formula errs says something "
        "about our random games, and nothing about the paper.",
    ),
    Statement(
        "necessary",
        "Some split beats the retailer for everyone only if the smallest can afford an equal share "
        "(Proposition 1)",
        notebook=9,
        quantities=(
            _GAMES,
            Quantity("fail 1 with core", "Games that fail the condition, and yet have such a split", "", 0),
        ),
        rule=(zero("fail 1 with core"),),
        remarks=(
            Remark(
                "The condition asks that the smallest consumer can afford an equal share of the cost, but "
                "the shares may be unequal. It also lacks a factor 1/√(2π). The errata give a "
                "counterexample and the exact condition.",
                above("fail 1 with core"),
            ),
        ),
    ),
    Statement(
        "formula",
        "The paper's closed formula gives the Shapley value",
        notebook=9,
        quantities=(
            _GAMES,
            Quantity("do not add up", "Games in which its shares do not add up to the group's cost", "", 0),
            Quantity("worked shares", "Their sum for the three consumers of notebook 9", "EUR"),
            Quantity("worked cost", "The cost of those three", "EUR"),
        ),
        rule=(zero("do not add up"),),
        method="Notebook 9 writes the formula out. We read its second square root as leaving the consumer "
        "out, as the paper's Proposition 2 does.",
        remarks=(
            Remark(
                "The formula has the terms for joining first and last, but not those for the places between. "
                "The paper's general definition, which precedes it, is right.",
                above("do not add up"),
            ),
        ),
    ),
    Statement(
        "proposition 2",
        "An inequality tells exactly when nobody pays more under the Shapley value than at the retailer "
        "(Proposition 2)",
        notebook=9,
        quantities=(
            _GAMES,
            Quantity("shapley in core", "Games in which nobody pays more than retail", "", 0),
            Quantity("misjudged", "Games that the proposition misjudges", "", 0),
            Quantity("misjudged when mended", "The same, with its two signs turned", "", 0),
        ),
        rule=(zero("misjudged"),),
        remarks=(
            Remark(
                "As published, its right side is negative once the other members' retail prices add up to "
                "more than the day-ahead price, and it then cannot hold.",
                above("misjudged"),
            ),
            Remark(
                "Turning the signs is not enough, because it starts from the closed formula.",
                above("misjudged when mended"),
            ),
        ),
    ),
    Statement(
        "not convex",
        "The cost game is not convex",
        notebook=9,
        quantities=(
            _GAMES,
            Quantity("not convex", "Games that are not convex, in the usual sense", "", 0),
            Quantity("not convex from two", "Games that are not convex by the test of footnote 3", "", 0),
        ),
        rule=(above("not convex"), within("not convex from two", 1)),
        method="A game is *convex* if joining a larger group never adds more cost than joining a smaller "
        "one. The usual test covers all groups, and is the one that matters for the Shapley value. "
        "The paper's footnote 3 tests only groups of two or more. If the game fails the usual test "
        "and passes the footnote's, then the remark is right but its argument is not, and the verdict "
        "is that it differs.",
        remarks=(
            Remark(
                "Among groups of two or more the game is convex. What breaks convexity is the lone "
                "consumer, who pays the retail price.",
                zero("not convex from two"),
            ),
        ),
    ),
)

_FORECASTS = (
    Statement(
        "regret",
        "Conditional regret is the weakest of the three forecasters (Table 1)",
        notebook=10,
        quantities=(_error_ratio("regret", "svr"), _error_ratio("regret", "network")),
        rule=(above("regret over svr", 1), above("regret over network", 1)),
        method="Errors are mean squared errors, after one year of training, and intervals are over the "
        "consumers. Table 1 is one unnamed consumer and month, by the quarter-hour, and our data is "
        "hourly. The paper names calendar features, but no lags or settings. So the three forecasters "
        "are our own versions of its three, and only ratios of errors can be compared.",
        choices=(GEOMETRIC,),
    ),
    Statement(
        "alike",
        "Support vector regression and the neural network score about alike (Table 1)",
        notebook=10,
        quantities=(_error_ratio("svr", "network"),),
        rule=(within("svr over network", 0.8, 1.25),),
        choices=(GEOMETRIC, TOLERANCES),
    ),
    Statement(
        "combination",
        "Combining the forecasters beats each of them (Table 1)",
        notebook=10,
        quantities=(*(_error_ratio("combined", other, 3) for other in _LEARNERS), _BEATS_BOTH),
        rule=tuple(below(f"combined over {other}", 1) for other in _LEARNERS),
        method="The rule is on the average. Table 1 is a single consumer's month, so we also count how often "
        "the combination wins in one of those.",
        choices=(GEOMETRIC,),
    ),
    Statement(
        "gain",
        "Combining the forecasters gains as much as published (Table 1)",
        notebook=10,
        quantities=(
            Quantity(
                "single gains",
                "Its error over the better learner's: the middle 95% of single consumers' months",
                published=round(TABLE["combined"] / TABLE["svr"], 2),
            ),
        ),
        rule=(covers("single gains"),),
        doubt="Our guess is that our two learners, which share their inputs, err more alike than the "
        "paper's. That would leave less to gain by combining them.",
    ),
)

_PRICING = (
    Statement(
        "positive",
        "The aggregator's profit is always positive (Figure 1)",
        notebook=11,
        figure="aggregator-01-profit",
        quantities=(
            Quantity("games", "Pricing games", "", 0),
            Quantity("without profit", "Those with a month whose expected profit is not positive", "", 0),
        ),
        rule=(zero("without profit"),),
        settings=(OBJECTIVES["printed"],),
        method="The paper's profit leaves out the cost of buying the power. It is sales revenue plus a "
        "*covering profit* from charging members for their forecast errors, for which the paper gives "
        "no formula. We take the members' charges less the charge on the pool's net error, so neither "
        "part can be negative.",
        is_by_construction=True,
        choices=(DEFAULT_GAME,),
    ),
    Statement(
        "viable",
        "The aggregator's pricing strategy is viable",
        notebook=11,
        figure="aggregator-sensitivity",
        quantities=(
            Quantity(
                "net", "Profit after buying the power, over all games and equilibria found", "EUR/MWh", 0
            ),
            Quantity("net at 0.3", "The same where few consumers switch, β = 0.3", "EUR/MWh", 1),
            Quantity("net at 0.9", "The same where most do, β = 0.9", "EUR/MWh", 1),
            Quantity("games", "Pricing games", "", 0),
            Quantity("always gaining", "Those with a profit in every equilibrium found", "", 0),
            Quantity("always losing", "Those with a loss in every one", "", 0),
        ),
        rule=(above("net"),),
        settings=(OBJECTIVES["printed"],),
        elsewhere=(OBJECTIVES["net"],),
        method="We take viable to mean a profit after the cost of power, which is our reading. The paper "
        "gives no probability distribution for the consumers' preferences, and no price cap. Ours are "
        "logistic, with scales of 10, 20 and 30 and caps of 60, 80 and 100 EUR/MWh. Ten of the paper's "
        "consumers meet French day-ahead prices and assumed imbalance prices. As in the paper, the "
        "forecast that is bought knows the load up to midnight, twelve hours after a real auction closes.",
    ),
)

_OURS = (
    Statement(
        "equilibria",
        "Which pricing games have a pure equilibrium, and which a mixed one",
        notebook=11,
        figure="aggregator-sensitivity",
        quantities=(
            Quantity("pure", "Games with a settled pure equilibrium", "", 0),
            Quantity("pure regret", "Their largest regret, of a month's profit", "%", 2),
            Quantity("mixed", "Games solved in mixed strategies", "", 0),
            Quantity("mixed regret", "Their largest regret, of the range of payoffs", "%", 2),
            Quantity(
                "widest range", "Widest range of one game's net profit, over grids and starts", "EUR/MWh", 0
            ),
        ),
        settings=tuple(SWITCHING.values()),
        method="There are 18 games at each switching rate β: nine under the published objective, and nine "
        "in which both sides play for their net profit. Regret is what a side could gain by another price. "
        "A pure equilibrium counts if it moves by under 2% when the solver's grids are doubled. Any other "
        f"game is put on {len(GRIDS)} grids, of {GRIDS[0][0]} to {GRIDS[-1][0]} prices, and each is solved "
        f"by the Lemke-Howson algorithm from {len(FIRST_PIVOTS)} starts. There may be equilibria that no "
        "start finds.",
    ),
    Statement(
        "stable",
        "Whether the members would stay at the equilibrium prices",
        notebook=11,
        figure="aggregator-stability",
        quantities=(
            Quantity("paper's core", "Months in which some split beats the retailer for everyone", "%", 0),
            Quantity("covers the cost", "Months in which the aggregator's price covers the cost", "%", 0),
            Quantity("no dearer", "Months in which it is no dearer than the retailer's", "%", 0),
            Quantity(
                "pure as published", "Games with a pure equilibrium, under the published objective", "", 0
            ),
            Quantity("always stable", "Those in which every month has such a split", "", 0),
        ),
        settings=tuple(SWITCHING.values()),
        method="The paper calls this a major concern, and answers it with conditions that it does not apply "
        "to its case study. Each month is a game among all ten consumers, with independent errors. "
        "Some split beats the retailer for everyone exactly if the retailer's price is at least the "
        "pool's cost. The first three rows are for the game of the figure, at its expected prices "
        "where the equilibrium is mixed.",
        choices=(DEFAULT_GAME,),
    ),
    Statement(
        "together",
        "How far real forecast errors move together",
        notebook=9,
        figure="aggregator-correlated-errors",
        quantities=(
            Quantity("all", "The pool's standard deviation, over what independence predicts", "", 1),
            Quantity("without the largest", "The same without the client of the largest variance", "", 1),
            Quantity("largest share", "That client's share of the summed variances", "%", 0),
        ),
        settings=PERIODS,
        method="The paper assumes independence for tractability, and names other distributions as future "
        "work. Each ratio is measured within its own period, for our network's errors after a month of "
        "training. The holidays are 8 December, and 24 to 31 December.",
    ),
)

STATEMENTS = (*_THEORY, *_FORECASTS, *_PRICING, *_OURS)
