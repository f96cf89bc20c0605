"""The claims of Gensollen et al., and what we found on their traces besides."""

import numpy as np

from grid_aggregation.claims.statements import (
    TOLERANCES,
    Choice,
    Fit,
    Quantity,
    Remark,
    Statement,
    above,
    below,
    near,
    within,
    zero,
)
from grid_aggregation.inputs import datasets
from lib.coalitions.experiments import EPSILON, LEVELS

PAPER = datasets.published("coalitions")
TARGET_SIZES = (2, 5, 15)  # of Figure 3
LARGER_CLIQUE = 5  # members

# The settings.
PUBLISHED = "as published"
SMALLEST = "the authors' traces, at the paper's own threshold"
WEEKS = "our populations, weekly"
SLOTS = "our populations, at 3-hour resolution"
ALL_TRACES = "all 200 of the authors' traces"
LOW_MINIMUM = f"the authors' traces, with a minimum of {LEVELS[0]:g} MW"
LOUVAIN, PACKING = "Louvain's communities", "packing alike prosumers"
OF_CLIQUES = "the cliques' lead over random groups, in MW a member"
OF_RESULT = "the utility of the grown coalitions, relative"
RESOLUTIONS = {"week": "by the week", "day": "by the day", "hour": "by the hour"}
OUR_POPULATIONS = (WEEKS, SLOTS)

THRESHOLD = Fit(
    "the fitted threshold",
    "The greedy algorithm lets a prosumer join only if its squared correlation with a member is under a "
    "threshold. The paper's own rule (equation 16) takes the smallest threshold that gives every "
    "coalition an initial clique. But the published points imply a larger one. We keep that rule's "
    f"cliques and grow them at {EPSILON}, which matches Figure 7.",
    without=SMALLEST,
)
MINIMUM = Fit(
    "the fitted minimum contract",
    f"Figure 6 does not state its minimum contract. Figure 8 has two, {LEVELS[0]:g} and {LEVELS[1]:g} MW. "
    "We take the larger, which matches Figure 6.",
    without=LOW_MINIMUM,
)
EXPONENT = Fit(
    "the fitted exponent",
    "The text divides a contract by the coalition's size to the power α. The first author's script "
    "computes utility per member, which has the power 1 + α. We use 1 + α for Figures 3 to 5, and α for "
    "Figures 6 to 8, because each matches there.",
)
FIRST_100 = Fit(
    "the first 100 traces",
    "Figures 4 and 5 were made on a part of the authors' 200 traces. We take the first 100, because their "
    "averages are the published ones.",
    without=ALL_TRACES,
)
ALIKE = Choice(
    "how correlated coalitions are formed",
    "The paper does not name the clustering step of its Algorithm 3. The usual one is Louvain's method, "
    "which finds densely linked groups in a graph. Our other reading, packing, draws roughly equal sizes "
    "and fills each coalition with the prosumers that are most alike. It is not the algorithm as "
    "published, and we chose it among several readings because it matches Figure 7. We report both.",
)

FIGURE_7, FIGURE_8 = "coalitions-07-contract-volatility", "coalitions-08-resilience"
_POINTS = {name: np.array(rows) for name, rows in PAPER["figure 7 points"].items() if name != "columns"}
_CENTRES = {
    "greedy": _POINTS["greedy"].mean(axis=0).round(1).tolist(),
    "correlated": _POINTS["correlated"].mean(axis=0).round(1).tolist(),
    "chance": [PAPER["figure 7"]["contract"], PAPER["figure 7"]["volatility"]],
}
_HALVING = {"low": PAPER["figure 8"]["10"], "high": PAPER["figure 8"]["80"]}
_MINIMUM = {"low": "the low minimum", "high": "the high minimum"}
_NAMES = {
    "greedy": "decorrelated coalitions",
    "chance": "random coalitions of as many members",
    "random": "random coalitions of as many members",
    "all": "random coalitions of all 200",
    "everyone": "random coalitions of all 200",
    "correlated": "correlated coalitions, by packing",
    "communities": "correlated coalitions, by Louvain's method",
}
_HALVING_SHARE = (
    "Resilience is the product, over the coalitions, of the share of slots in which each reaches the "
    "minimum contract. The *halving share* is the share of members that must fail before resilience falls "
    f"under one half. The low and the high minimum contract are {LEVELS[0]:g} and {LEVELS[1]:g} MW. On our "
    "populations they are scaled down with the contracts."
)


def _centre(part: str, kind: str) -> Quantity:
    """The mean "contract" or "volatility" of one kind of coalitions."""
    published = _CENTRES[kind][["contract", "volatility"].index(part)] if kind in _CENTRES else None
    return Quantity(f"{kind} {part}", f"{part.capitalize()} of {_NAMES[kind]}", "MW", 1, published)


def _halving(level: str, kind: str) -> Quantity:
    name = f"Halving share of {_NAMES[kind]}, at {_MINIMUM[level]}"
    return Quantity(f"{kind} {level}", name, "%", 0, _HALVING[level].get(kind))


def _lead(part: str, rival: str, unit: str = "MW") -> Quantity:
    """Algorithm 1's value less a rival's."""
    what = "Halving share" if part in _HALVING else part.capitalize()
    return Quantity(f"{part} over {rival}", f"{what}: decorrelated less {_NAMES[rival]}", unit, 1)


_FORMULAS = (
    Statement(
        "gaussian contracts",
        "Three coalitions with Gaussian output can promise the published contracts (Figure 2)",
        notebook=3,
        figure="coalitions-02-gaussian-contract",
        quantities=tuple(
            Quantity(f"gaussian contract {number}", f"Contract of coalition {number}", "MW", 4, contract)
            for number, contract in enumerate(PAPER["figure 2"]["contract"], 1)
        ),
        rule=tuple(near(f"gaussian contract {number}", atol=0.01) for number in (1, 2, 3)),
        settings=(PUBLISHED,),
        is_arithmetic=True,
    ),
    Statement(
        "exponents",
        "The formula for the size exponent gives the published values (equation 14)",
        notebook=3,
        quantities=tuple(
            Quantity(f"exponent {size}", f"Exponent α for a target size of {size}", "", 5, alpha)
            for size, alpha in PAPER["alpha"].items()
        ),
        rule=tuple(near(f"exponent {size}", atol=0.0005) for size in PAPER["alpha"]),
        settings=(PUBLISHED,),
        is_arithmetic=True,
    ),
    Statement(
        "gaussian peaks",
        "With Gaussian output, utility peaks at the target size (Figure 3)",
        notebook=3,
        figure="coalitions-03-size-exponent",
        quantities=(
            *(
                Quantity(
                    f"gaussian peak {size}", f"Peak for a target of {size}, under 1 + α", "members", 0, size
                )
                for size in TARGET_SIZES
            ),
            Quantity("peak as published", "Best size under α, of those up to 200", "members", 0),
        ),
        rule=tuple(near(f"gaussian peak {size}") for size in TARGET_SIZES),
        settings=(PUBLISHED,),
        fits=(EXPONENT,),
        is_arithmetic=True,
    ),
)

_FORMATION = (
    Statement(
        "peak",
        "On the traces, utility peaks near the target size (Figure 5)",
        notebook=3,
        figure="coalitions-05-utility-by-size",
        quantities=(
            Quantity("peak", "Size at which utility peaks", "members", 0, PAPER["figure 5"]["peak"]),
            Quantity("loss", "Utility lost by taking the target size instead", "%", 1),
        ),
        rule=(within("peak", 0.75 * PAPER["figure 5"]["peak"], 1.25 * PAPER["figure 5"]["peak"]),),
        settings=(PUBLISHED,),
        elsewhere=OUR_POPULATIONS,
        fits=(EXPONENT,),
        method="Measured on the first 100 of the authors' traces, with the exponent of equation 14. The "
        "paper claims only acceptable results, which we take to mean a peak within a quarter of the "
        "target size.",
        remarks=(
            Remark(
                "The top is so flat that its exact place costs under 1% of the utility.", below("loss", 0.01)
            ),
        ),
    ),
    Statement(
        "cliques",
        "Three mutually uncorrelated prosumers have more utility than other triplets (Figure 4)",
        notebook=4,
        figure="coalitions-04-clique-utility",
        quantities=(
            Quantity("cliques", "Utility of the cliques", "MW", 2, 10 * PAPER["figure 4"]["cliques"]),
            Quantity("others", "Utility of other triplets", "MW", 2, 10 * PAPER["figure 4"]["others"]),
            Quantity("lead of cliques", "The cliques' lead", "MW"),
        ),
        rule=(above("lead of cliques"),),
        settings=(PUBLISHED,),
        elsewhere=OUR_POPULATIONS,
        fits=(FIRST_100,),
        method="A *clique* is a triplet in which every pair is under the paper's own threshold. Our values "
        "are mean utilities per member, with no minimum contract. The paper's are the peaks of its "
        "histograms, so the two columns need not agree, and only the cliques' lead is judged. The "
        "paper gives no unit; we take 10 MW, as in the first author's script.",
    ),
    Statement(
        "clustering",
        "The correlation graph is more clustered than the decorrelation graph",
        notebook=4,
        figure="coalitions-decorrelation-graph",
        quantities=(
            Quantity("alike", "Transitivity of the correlation graph"),
            Quantity("apart", "Transitivity of the decorrelation graph"),
            Quantity("lead in clustering", "The difference"),
        ),
        rule=(above("lead in clustering"),),
        settings=(PUBLISHED,),
        elsewhere=OUR_POPULATIONS,
        method="One graph links the most correlated pairs of prosumers, and the other equally many of the "
        "least correlated. *Transitivity* is the probability that two neighbours of a prosumer are "
        "linked to each other.",
    ),
    Statement(
        "larger cliques",
        "Larger initial cliques seem to give worse results",
        notebook=4,
        quantities=(
            Quantity("quality of 3", "Quality with cliques of 3"),
            Quantity("quality of larger", f"Quality with cliques of {LARGER_CLIQUE}"),
            Quantity("quality lost", "Quality lost"),
        ),
        rule=(above("quality lost"),),
        settings=(OF_CLIQUES, OF_RESULT),
        method="We measure quality in two ways: that of the cliques themselves, on the traces of Figure 4, "
        "and that of the coalitions grown from them, on all 200.",
        doubt="The paper hedges this remark, and names neither its measure of quality nor the size from "
        "which it falls. We tried only one larger size. And the paper's rule gives each size its own "
        "threshold, which by itself changes the grown coalitions.",
    ),
    Statement(
        "first valid",
        "The first coalition reaches the minimum contract between rounds 10 and 15 (Figure 6)",
        notebook=4,
        figure="coalitions-06-greedy-progress",
        quantities=(
            Quantity("first valid", "Round in which the first reaches the minimum contract", "", 1),
            Quantity("never valid", "Runs in which none does", "", 0),
        ),
        rule=(
            within(
                "first valid",
                PAPER["figure 6"]["first valid"][0] - 0.5,
                PAPER["figure 6"]["first valid"][1] + 0.5,
            ),
            zero("never valid"),
        ),
        settings=(PUBLISHED,),
        elsewhere=OUR_POPULATIONS,
        fits=(THRESHOLD, MINIMUM),
        method="In each round of the greedy algorithm, every coalition may take one more member. For our "
        "populations the minimum contract is scaled down on weekly means, and is 2 MW at 3-hour "
        "resolution.",
    ),
    Statement(
        "sizes",
        "Coalitions come out near the target size",
        notebook=4,
        quantities=(
            Quantity("smallest", "Smallest coalition, over the target size", "", 2, 17 / 25),
            Quantity("largest", "Largest coalition, over the target size", "", 2, 34 / 25),
        ),
        rule=(within("smallest", 17 / 25, 1), within("largest", 1, 34 / 25)),
        settings=(PUBLISHED,),
        elsewhere=OUR_POPULATIONS,
        method="We form four coalitions among 100 prosumers, as the paper's supplement does. It has 17 to 34 "
        "members for a target of 25. At 3-hour resolution we form five among 200.",
        remarks=(
            Remark("All of ours are under the target, so some prosumers are left out.", below("largest", 1)),
        ),
    ),
)

_COMPARISON = (
    Statement(
        "figure 7",
        "Decorrelated and random coalitions have the published contracts and volatilities (Figure 7)",
        notebook=5,
        figure=FIGURE_7,
        quantities=(
            *(_centre(part, kind) for kind in ("greedy", "chance") for part in ("contract", "volatility")),
            Quantity("curve gap", "Largest gap to the published curve of random coalitions", "%", 1),
        ),
        rule=(
            *(
                near(f"{kind} {part}", rtol=0.03)
                for kind in ("greedy", "chance")
                for part in ("contract", "volatility")
            ),
            within("curve gap", 0, 0.03),
        ),
        settings=(PUBLISHED,),
        fits=(THRESHOLD,),
        method="The published curve gives the contract and the volatility of the average random coalition of "
        "each size. It does not depend on the threshold.",
        choices=(TOLERANCES,),
    ),
    Statement(
        "algorithm 3",
        "Correlated coalitions have the published sizes, contracts and volatilities (Figure 7)",
        notebook=5,
        figure=FIGURE_7,
        quantities=(
            Quantity("fewest", "Smallest coalition", "members", 0, float(_POINTS["correlated"][:, 2].min())),
            Quantity("most", "Largest coalition", "members", 0, float(_POINTS["correlated"][:, 2].max())),
            Quantity("contract", "Mean contract", "MW", 1, _CENTRES["correlated"][0]),
            Quantity("volatility", "Mean volatility", "MW", 1, _CENTRES["correlated"][1]),
        ),
        rule=(
            near("fewest", rtol=0.1),
            near("most", rtol=0.1),
            near("contract", rtol=0.03),
            near("volatility", rtol=0.03),
        ),
        settings=(LOUVAIN, PACKING),
        method="The two columns are our two readings of the paper's Algorithm 3.",
        choices=(ALIKE, TOLERANCES),
    ),
    Statement(
        "against correlated",
        "Decorrelated coalitions promise more, with less volatility, than correlated ones",
        notebook=5,
        figure=FIGURE_7,
        quantities=(
            *(
                _centre(part, kind)
                for kind in ("greedy", "correlated")
                for part in ("contract", "volatility")
            ),
            *(
                _lead(part, rival)
                for rival in ("correlated", "communities")
                for part in ("contract", "volatility")
            ),
        ),
        rule=(
            above("contract over correlated"),
            above("contract over communities"),
            below("volatility over correlated"),
            below("volatility over communities"),
        ),
        settings=(PUBLISHED,),
        elsewhere=OUR_POPULATIONS,
        fits=(THRESHOLD,),
        method="They must beat the correlated coalitions under both readings.",
        choices=(ALIKE,),
    ),
    Statement(
        "more than random",
        "Decorrelated coalitions promise more than random ones with as many members",
        notebook=5,
        figure=FIGURE_7,
        quantities=(
            Quantity(
                "members",
                "Prosumers in a decorrelated coalition, of 200",
                "",
                0,
                float(_POINTS["greedy"][:, 2].sum()),
            ),
            _centre("contract", "greedy"),
            _centre("contract", "chance"),
            Quantity("relative lead", "The lead of the decorrelated coalitions, run by run", "%", 1),
            _centre("contract", "all"),
            _lead("contract", "all"),
        ),
        rule=(above("relative lead"),),
        settings=(PUBLISHED,),
        elsewhere=OUR_POPULATIONS,
        fits=(THRESHOLD,),
        remarks=(
            Remark(
                "Splitting all 200 prosumers at random promises more than the greedy algorithm does, since "
                "it leaves nobody out.",
                below("contract over all"),
            ),
        ),
    ),
    Statement(
        "less volatile",
        "Decorrelated coalitions are less volatile than random ones with as many members",
        notebook=5,
        figure=FIGURE_7,
        quantities=(
            _centre("volatility", "greedy"),
            _centre("volatility", "chance"),
            _lead("volatility", "chance"),
            _centre("volatility", "all"),
        ),
        rule=(below("volatility over chance"),),
        settings=(PUBLISHED,),
        elsewhere=OUR_POPULATIONS,
        fits=(THRESHOLD,),
    ),
)


def _survival(level: str) -> Statement:
    rivals = ("random", "correlated", "communities")
    return Statement(
        f"survival {level}",
        f"Under a {level} minimum contract, decorrelated coalitions survive the most failures",
        notebook=6,
        figure=FIGURE_8,
        quantities=(
            *(_halving(level, kind) for kind in ("greedy", "random", "correlated")),
            *(_lead(level, rival, "%") for rival in (*rivals, "everyone")),
        ),
        rule=tuple(above(f"{level} over {rival}") for rival in rivals),
        settings=(PUBLISHED,),
        elsewhere=OUR_POPULATIONS,
        fits=(THRESHOLD,),
        choices=(ALIKE,),
        remarks=(
            Remark(
                "Random coalitions of all 200 prosumers survive more failures.",
                below(f"{level} over everyone"),
            ),
        ),
    )


_FAILURES = (
    Statement(
        "figure 8",
        "Decorrelated and random coalitions have the published resilience (Figure 8)",
        notebook=6,
        figure=FIGURE_8,
        quantities=tuple(_halving(level, kind) for level in _HALVING for kind in ("greedy", "random")),
        rule=tuple(near(f"{kind} {level}", atol=0.05) for level in _HALVING for kind in ("greedy", "random")),
        settings=(PUBLISHED,),
        fits=(THRESHOLD,),
        method=_HALVING_SHARE,
        choices=(TOLERANCES,),
    ),
    Statement(
        "figure 8 correlated",
        "Correlated coalitions have the published resilience (Figure 8)",
        notebook=6,
        figure=FIGURE_8,
        quantities=tuple(
            Quantity(level, f"Halving share at {_MINIMUM[level]}", "%", 0, shares["correlated"])
            for level, shares in _HALVING.items()
        ),
        rule=tuple(near(level, atol=0.05) for level in _HALVING),
        settings=(LOUVAIN, PACKING),
        doubt="A third reading of the paper's Algorithm 3 might match where our two do not.",
        choices=(ALIKE, TOLERANCES),
    ),
    _survival("low"),
    _survival("high"),
    Statement(
        "lead grows",
        "The lead in resilience over random coalitions grows with the minimum contract",
        notebook=6,
        figure=FIGURE_8,
        quantities=(
            *(
                Quantity(
                    f"{level} over random",
                    f"Lead in halving share, at {_MINIMUM[level]}",
                    "%",
                    1,
                    shares["greedy"] - shares["random"],
                )
                for level, shares in _HALVING.items()
            ),
            Quantity("growth of lead", "Growth of the lead", "%", 1),
        ),
        rule=(above("growth of lead"),),
        settings=(PUBLISHED,),
        elsewhere=OUR_POPULATIONS,
        fits=(THRESHOLD,),
    ),
)

_OURS = (
    Statement(
        "utility",
        "The utility of decorrelated coalitions, against the best of many random splits",
        notebook=5,
        quantities=(
            Quantity("greedy utility", "Utility of the decorrelated coalitions", "MW", 0),
            Quantity("random utility", "Best random split of as many members", "MW", 0),
            Quantity("everyone utility", "Best random split of all 200", "MW", 0),
            Quantity("utility over everyone", "Decorrelated less that split of all 200", "MW", 0),
        ),
        settings=(PUBLISHED,),
        elsewhere=OUR_POPULATIONS,
        fits=(THRESHOLD,),
        method="Keeping the best of many random splits is the paper's Algorithm 2, for which it reports no "
        "utilities. We draw 300, or 100 at 3-hour resolution.",
        remarks=(
            Remark(
                "On the authors' traces, a random split of all 200 beats the greedy algorithm in the "
                "paper's own utility.",
                below("utility over everyone"),
            ),
        ),
    ),
    Statement(
        "resolution",
        "What weekly contracts are worth by the day and the hour",
        notebook=5,
        figure="coalitions-resolution",
        quantities=(
            Quantity("promised", "Contract, fitted on weekly means to be missed in 10% of them", "MW", 0),
            Quantity("missed", "Periods in which it is missed", "%", 0),
            Quantity("holds", "Contract that is missed in 10% of the periods", "MW", 0),
        ),
        settings=tuple(RESOLUTIONS.values()),
        method="The coalitions and their contracts stay as they are, and are settled on shorter and shorter "
        "means. The weeks here have their seasons back.",
    ),
    Statement(
        "threshold",
        "How the greedy algorithm's lead depends on its threshold",
        notebook=5,
        figure="coalitions-threshold",
        quantities=(
            Quantity("own threshold", "The paper's own threshold", "", 3),
            Quantity("matching thresholds", "Thresholds that match Figure 7 within 3%", "", 3),
            Quantity(
                "lead at own threshold", "Lead in contract over random, at the paper's threshold", "%", 0
            ),
            Quantity("best lead", "The lead at the best threshold", "%", 0),
            Quantity("last lead", "The lead at the largest that we tried, 0.15", "%", 0),
            Quantity("blocks", "Mean correlation of the last 60 traces with the first 140"),
        ),
        settings=(PUBLISHED,),
        remarks=(Remark("The last 60 of the authors' traces move against the others.", below("blocks")),),
    ),
    Statement(
        "average prosumer",
        "Which traces have the published averages",
        notebook=2,
        quantities=(
            Quantity("mean", "Mean output", "MW", 2, PAPER["average prosumer"]["mean"]),
            Quantity("sigma", "Standard deviation", "MW", 2, PAPER["average prosumer"]["sigma"]),
            Quantity("rho", "Correlation of a pair", "", 2, PAPER["average prosumer"]["rho"]),
        ),
        settings=(PUBLISHED,),
        elsewhere=OUR_POPULATIONS,
        fits=(FIRST_100,),
        method="Averages over the prosumers. Our own prosumers have other devices than the authors'.",
    ),
)

STATEMENTS = (*_FORMULAS, *_FORMATION, *_COMPARISON, *_FAILURES, *_OURS)
