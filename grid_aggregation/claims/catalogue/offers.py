"""Our findings past the coalition paper: offers that hold, better coalitions, and how real our wind is."""

from grid_aggregation.claims.statements import Choice, Quantity, Remark, Statement, above, below
from lib.coalitions.rivals import RIVALS

PHI = 0.1
FIRST_YEAR, LAST_YEAR = 2006, 2015
HELD_OUT_YEARS = 3  # in a row; the last such years are the future of every finding that names no others
LATER_ERROR = 1.0  # m/s, added to each day's forecast to mimic a longer lead time

# The settings.
FIXED_OFFERS = {"uncalibrated": "the paper's contract", "flat": "flat offer", "shaped": "shaped offer"}
SIMULATED, FARMS, FRANCE, NOISE = (
    "our coalitions",
    "the ten wind farms",
    "France's wind and solar",
    "pure noise",
)
HISTORY, FORECAST = "from past output", "from the forecast"
OWN_FORECAST, WORSE_FORECAST = "from each farm's own forecast only", "from a worse forecast"
GROUPINGS = ("each alone", "2 coalitions", "all together")
SHEAR = {"ours": "our shear, which follows the sun", "constant": "a constant shear", "metered": "the meters"}

REGRESSION = Choice(
    "the model behind offers from a forecast",
    "We chose the quantile regression forest while looking at the ten wind farms on which it is scored.",
)
DEFAULTS = Choice(
    "the rolling offer's settings",
    "We chose its window and the step of its correction while looking at the fleets on which it is scored.",
)
FITTED_WIND = Choice(
    "the wind at hub height",
    "The rule that takes measured wind up to a turbine's hub is fitted to France's metered output of "
    "2012-2015, and to an assumed capacity factor. It is checked on those same years.",
)

STATEMENTS = (
    Statement(
        "forecast",
        "What pooling gains when sellers have a weather forecast",
        notebook=14,
        figure="forecasts-pool-size",
        quantities=(
            Quantity("alone sold", "Output sold as firm power, each farm alone", "%", 1),
            Quantity("pooled sold", "Output sold as firm power, all pooled", "%", 1),
            Quantity("gain", "Pooled over alone", "", 1),
            Quantity("points gained", "Pooled less alone", "%", 1),
            Quantity("alone missed", "Promised hours missed, alone", "%", 1),
            Quantity("pooled missed", "Promised hours missed, pooled", "%", 1),
            Quantity("calm missed", "The same in the calmest fifth of hours", "%", 0),
            Quantity("windy missed", "The same in the windiest fifth", "%", 0),
        ),
        settings=(HISTORY, FORECAST),
        elsewhere=(OWN_FORECAST, WORSE_FORECAST),
        method="Ten real wind farms make rolling offers, which are scored from the 91st day. What is sold is "
        "what is promised, whether or not it is delivered. A farm alone has the forecasts for all ten "
        "sites, so that only the pooling differs. These forecasts probably reach only 1 to 24 hours "
        "ahead, where an offer made at noon needs 12 to 36, so the volumes are biased upward. The "
        f"worse forecast has a further error of {LATER_ERROR:g} m/s each day, which is our guess at "
        "that difference.",
        choices=(REGRESSION,),
    ),
    Statement(
        "rolling",
        "A rolling offer's miss rate is no evidence of skill",
        notebook=12,
        figure="contracts-rolling",
        quantities=(
            Quantity("missed", "Promised slots missed", "%", 1),
            Quantity("missed by year", "The same, year by year", "%", 1),
            Quantity("over shaped", "Energy sold, over that of the shaped offer"),
        ),
        settings=(SIMULATED, FARMS, FRANCE, NOISE),
        method="The offer is made from past output, and lowers itself after misses. That feedback aims at "
        "10% on any series, as the column of pure noise shows. Skill shows in the volume sold, and in "
        "how evenly the misses fall over calm and windy hours.",
        choices=(DEFAULTS,),
    ),
    Statement(
        "farms",
        "Pooling ten real wind farms, without a forecast",
        notebook=12,
        figure="contracts-farms",
        quantities=(
            Quantity("sold", "Output sold as firm power", "%", 0),
            Quantity("missed", "Promised hours missed", "%", 1),
        ),
        settings=GROUPINGS,
        method="Rolling offers from past output. The coalitions are formed on 2012, and only January to "
        "November 2013 is scored.",
        choices=(DEFAULTS,),
    ),
    Statement(
        "held out",
        "Fixed offers in years that they have not seen",
        notebook=12,
        figure="contracts-reliability",
        quantities=(
            Quantity("missed by period", "Slots missed, over all choices of the held-out years", "%", 1),
            Quantity("kept by period", "Coalition-years kept, over all those choices", "%", 0),
            Quantity("missed", "Slots missed in 2013-2015", "%", 1),
            Quantity("kept", "Coalition-years kept in 2013-2015", "%", 0),
            Quantity("volume", "Energy sold in 2013-2015, over that of the paper's contract"),
        ),
        settings=tuple(FIXED_OFFERS.values()),
        method="The paper scores its contract on the record to which it was fitted, for 10% of misses. We "
        f"hold out every run of {HELD_OUT_YEARS} years from {FIRST_YEAR} to {LAST_YEAR} in turn, and form "
        "the coalitions and fit the offers on the other years. A flat offer promises one level, and a "
        "shaped one a level for each season and hour. Both take their safety margin from leave-one-year-out "
        "cross-validation. An offer is kept in a coalition's year if it is missed in at most 10% of that "
        "year's slots. The intervals are over our populations, which all meet the same weather.",
    ),
    Statement(
        "rivals",
        "Choosing members by simulated annealing, against simple rivals in later years",
        notebook=12,
        figure="contracts-rivals",
        quantities=(
            Quantity("utility", "Our utility over the rival's"),
            Quantity("revenue", "Our revenue over the rival's"),
            Quantity("contracts", "Our summed contracts over the rival's"),
            Quantity(
                "due to size", "The utility's ratio over the contracts': the effect of charging for size"
            ),
            Quantity("members", "Our members over the rival's"),
        ),
        settings=tuple(RIVALS.values()),
        method="Ten populations at 3-hour resolution are split into coalitions on 2006-2012, and scored on "
        "2013-2015. The figure shows one of them. A ratio above 1 favours our simulated annealing. "
        "Revenue is that of rolling offers from past output, at 50 EUR/MWh for a promise and 150 for "
        "a shortfall. The summed contracts are the utility without its charge for size. The random "
        "split is the best of 300. The paper does not claim that its greedy algorithm is optimal.",
        remarks=(
            Remark(
                "We take in more prosumers than the greedy algorithm, which is part of our lead over it.",
                above("members", 1),
            ),
            Remark(
                "One coalition of everyone earns more money than our coalitions do.",
                below("revenue", 1),
                RIVALS["one"],
            ),
            Remark(
                "One reason that it is behind in utility is that the paper's utility charges for size, "
                "which the market does not.",
                above("due to size", 1),
                RIVALS["one"],
            ),
            Remark(
                "That charge is not the whole reason: without it, our contracts still add up to more. A "
                "contract is set by the worst slots, in which the prosumers that we leave out are a burden. "
                "Our guess is that the single coalition earns more by selling their output at the good "
                "times of day.",
                above("contracts", 1),
                RIVALS["one"],
            ),
        ),
    ),
    Statement(
        "optimum",
        "Simulated annealing against the greedy algorithm, in-sample",
        notebook=12,
        quantities=(Quantity("in-sample gain", "Our utility over the greedy algorithm's"),),
        settings=(SIMULATED,),
        method="Both are scored on the years on which they were run, at 3-hour resolution. The greedy "
        "algorithm has the paper's own threshold.",
    ),
    Statement(
        "growing",
        "Offers on a growing fleet",
        notebook=12,
        quantities=(
            Quantity("shaped missed", "Hours of 2015 in which the shaped offer is missed", "%", 1),
            Quantity("rolling over shaped", "Energy sold by the rolling offer, over the shaped one's"),
        ),
        settings=(FRANCE,),
        method="France's wind and solar. The shaped offer is fitted on 2012-2014.",
    ),
    Statement(
        "wind",
        "Our simulated wind and solar power against France's meters",
        notebook=2,
        figure="prosumers-against-metered",
        quantities=(
            Quantity("cycle", "Largest gap to the wind's metered daily cycle, over its mean"),
            Quantity("correlation", "Correlation with the metered wind"),
            Quantity("raw correlation", "The same without allowing for the fleet's growth"),
            Quantity("capacity factor", "Capacity factor of the wind", "", 3),
            Quantity("quantile", "Level that the wind exceeds 90% of the time, over its mean"),
            Quantity("quantile gap", "That level less the metered one"),
            Quantity("december", "Solar output in December, over its mean"),
        ),
        settings=tuple(SHEAR.values()),
        method="One turbine stands at each weather station, from 2012 to 2015. To allow for the real fleet's "
        "growth, each metered year is divided by its mean.",
        remarks=(
            Remark("The simulated wind is too steady, so we overestimate firm power.", above("quantile gap")),
        ),
        choices=(FITTED_WIND,),
    ),
)
