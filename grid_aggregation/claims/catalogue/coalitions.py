"""The claims of Gensollen et al., and what we found on their traces besides."""

import numpy as np

from grid_aggregation.claims.statements import (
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
SMALLEST = "the authors' traces, at equation 16's own threshold"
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
    "Algorithm 1 grows a coalition among prosumers whose squared correlation is under a threshold. The "
    "paper's rule for it, equation 16, gives a smaller threshold than the published points imply. We keep "
    f"that rule's initial cliques and grow them at {EPSILON}, which we chose to match Figure 7.",
    without=SMALLEST,
)
MINIMUM = Fit(
    "the fitted minimum contract",
    f"Figure 6 does not state its minimum contract. Figure 8 has two, {LEVELS[0]:g} and {LEVELS[1]:g} MW, "
    "and we took the larger, knowing that it matches.",
    without=LOW_MINIMUM,
)
EXPONENT = Fit(
    "the fitted exponent",
    "The text divides a contract by the coalition's size to the power α. The first author's script computes "
    "utility per member, which has the power 1 + α. We use 1 + α for Figures 3 to 5, and α for Figures 6 to "
    "8, because each matches there.",
)
FIRST_100 = Fit(
    "the first 100 traces",
    "Figures 4 and 5 were made on a part of the authors' 200 traces. We take the first 100, because their "
    "averages are the published ones.",
    without=ALL_TRACES,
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
_AS_MANY = (
    "The random coalitions have as many members in all as Algorithm 1 used, as in the first author's script."
)
_HALVING_SHARE = (
    "Resilience is the product, over the coalitions, of the share of slots in which each reaches the "
    "minimum contract. The halving share is the share of members that must fail before resilience falls "
    f"under one half. The two minimum contracts are {LEVELS[0]:g} and {LEVELS[1]:g} MW, scaled on our "
    "populations."
)
_CLUSTERING = (
    "The paper does not name the clustering step of Algorithm 3. Louvain's method is the usual one. Packing "
    "takes loosely balanced random sizes, and fills each with prosumers of high correlation. It is not the "
    "published loop, and we chose it among several readings to match Figure 7. A third reading might match "
    "where these do not."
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
        "Three Gaussian coalitions can promise the contracts of Figure 2",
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
        "Equation 14 gives the exponents used at sizes 3 and 40",
        notebook=3,
        figure="coalitions-03-size-exponent",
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
        "Gaussian utility peaks at the target size (Figure 3)",
        notebook=3,
        figure="coalitions-03-size-exponent",
        quantities=(
            *(
                Quantity(
                    f"gaussian peak {size}", f"Peak for a target of {size}, under 1 + α", "members", 0, size
                )
                for size in TARGET_SIZES
            ),
            Quantity(
                "peak as published", "Smallest of the three peaks under α, of sizes to 200", "members", 0
            ),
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
        "Equation 14 places the peak acceptably on traces (Figure 5)",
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
        method="On the first 100 of the authors' traces. The paper claims only "
        "acceptable results, which we take to mean within a quarter of the target size.",
        remarks=(
            Remark(
                "The top is so flat that its exact place costs under 1% of the utility.", below("loss", 0.01)
            ),
        ),
    ),
    Statement(
        "cliques",
        "Decorrelated cliques have more utility than other triplets (Figure 4)",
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
        method="Ours are means, under 1 + α and before the minimum contract is applied, at equation 16's "
        "threshold. The paper's are the peaks of its histograms, whose unit we take to be 10 MW, as in the "
        "first author's script.",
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
        method="Transitivity is the share of paths of two edges that a third edge closes. Both graphs have "
        "equally many edges.",
    ),
    Statement(
        "larger cliques",
        "Quality seems to fall as the initial cliques grow",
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
        "which it falls. We tried only one larger size. And each size has its own threshold by equation 16, "
        "which by itself changes the grown coalitions.",
    ),
    Statement(
        "first valid",
        "The first coalition turns valid between rounds 10 and 15 (Figure 6)",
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
        method="On our weekly traces the minimum contract is scaled, and at 3-hour resolution it is 2 MW.",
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
        method="Four coalitions among 100 prosumers, as in the supplement, which has 17 to 34 members for a "
        "target of 25. At 3-hour resolution, five among 200.",
        remarks=(
            Remark("All of ours are under the target, so some prosumers are left out.", below("largest", 1)),
        ),
    ),
)

_COMPARISON = (
    Statement(
        "figure 7",
        "Figure 7's levels: the curve of random coalitions, and two centres",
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
        method="The tolerance of 3% was set after seeing the result. The curve does not depend on the "
        "threshold.",
    ),
    Statement(
        "algorithm 3",
        "Algorithm 3 gives the balanced correlated coalitions of Figure 7",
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
        method="The tolerances were set after seeing the result.",
        doubt=_CLUSTERING,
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
        method="They must beat both readings of Algorithm 3.",
    ),
    Statement(
        "more than random",
        "They promise more than random coalitions of as many members",
        notebook=5,
        figure=FIGURE_7,
        quantities=(
            Quantity(
                "members",
                "Prosumers that Algorithm 1 uses, of 200",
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
        method=_AS_MANY,
        remarks=(
            Remark(
                "Splitting all 200 prosumers at random promises more than Algorithm 1 does, since it leaves "
                "nobody out.",
                below("contract over all"),
            ),
        ),
    ),
    Statement(
        "less volatile",
        "They are less volatile than random coalitions of as many members",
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
        method=_AS_MANY,
    ),
)


def _survival(level: str) -> Statement:
    rivals = ("random", "correlated", "communities")
    return Statement(
        f"survival {level}",
        f"Under a {level} minimum contract they survive the most failures",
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
        method="The rivals in the rule have as many members as Algorithm 1 used.",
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
        "Figure 8's levels, for decorrelated and random coalitions",
        notebook=6,
        figure=FIGURE_8,
        quantities=tuple(_halving(level, kind) for level in _HALVING for kind in ("greedy", "random")),
        rule=tuple(near(f"{kind} {level}", atol=0.05) for level in _HALVING for kind in ("greedy", "random")),
        settings=(PUBLISHED,),
        fits=(THRESHOLD,),
        method=f"{_HALVING_SHARE} The tolerance of 5 points was set after seeing the result.",
    ),
    Statement(
        "figure 8 correlated",
        "Figure 8's levels, for correlated coalitions",
        notebook=6,
        figure=FIGURE_8,
        quantities=tuple(
            Quantity(level, f"Halving share at {_MINIMUM[level]}", "%", 0, shares["correlated"])
            for level, shares in _HALVING.items()
        ),
        rule=tuple(near(level, atol=0.05) for level in _HALVING),
        settings=(LOUVAIN, PACKING),
        method="The tolerance is that for the other coalitions.",
        doubt=_CLUSTERING,
    ),
    _survival("low"),
    _survival("high"),
    Statement(
        "lead grows",
        "Their lead over random coalitions grows with the minimum contract",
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
        "Algorithm 1 against random search, in utility",
        notebook=5,
        figure="coalitions-utility-by-method",
        quantities=(
            Quantity("greedy utility", "Utility of Algorithm 1", "MW", 0),
            Quantity("random utility", "Best random split of as many members", "MW", 0),
            Quantity("everyone utility", "Best random split of all 200", "MW", 0),
            Quantity("utility over everyone", "Algorithm 1 less that split of all 200", "MW", 0),
        ),
        settings=(PUBLISHED,),
        elsewhere=OUR_POPULATIONS,
        fits=(THRESHOLD,),
        method="Random search is the paper's Algorithm 2. It keeps the best of 300 draws, or of 100 at "
        "3-hour resolution. The paper reports no utilities for it.",
        remarks=(
            Remark(
                "On the authors' traces, a random split of all 200 beats Algorithm 1 in the paper's own "
                "utility.",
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
        method="The weeks here have their seasons back. That the paper used weekly means is our inference, "
        "from the first author's script and from the match of Figures 7 and 8.",
    ),
    Statement(
        "threshold",
        "How Algorithm 1 depends on its threshold",
        notebook=5,
        figure="coalitions-threshold",
        quantities=(
            Quantity("own threshold", "Equation 16's own threshold", "", 3),
            Quantity("matching thresholds", "Thresholds that give the published centre within 3%", "", 3),
            Quantity(
                "lead at own threshold", "Lead in contract over random, at equation 16's threshold", "%", 0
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
