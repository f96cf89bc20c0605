"""The claims of Methenitis et al., and what we found on real meters besides."""

from grid_aggregation.claims.statements import (
    TOLERANCES,
    Check,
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
from lib import demand

PAPER = datasets.published("demand")
TARIFF = demand.Tariff()
PAPERS_DAYS = 200  # over which each of its prices is a mean
# By name: the flexibility, the mechanism and the bid.
CASES = {
    "rigid": (0, "storage", "mean"),
    "stored": (0.1, "storage", "mean"),
    "ample": (1, "storage", "mean"),
    "shifted": (0.25, "shifting", "mean"),
    "little shifted": (0.1, "shifting", "mean"),
    "quantile": (0, "storage", "quantile"),
}

# The settings.
BINS = {
    "right edges": "at the bins' right edges",
    "midpoints": "at their midpoints",
    "integrated": "integrated",
}
MIDPOINTS = "with the bins' midpoints"
OTHER_PROFILES = ("BDEW H0", "BDEW G1")
BIDS = {
    "profile": "homes buying their average daily profile",
    "forecast": "homes buying a forecast",
    "quantile": "homes buying a forecast and a safety margin",
    "firms": "firms buying a forecast",
}
PRICING = {"one price": "single imbalance pricing", "two prices": "dual imbalance pricing"}
SIZES_SHOWN = (1, 10, 30, 100, 400)

RIGHT_EDGES = Fit(
    "the fitted bins",
    "The paper does not say how it makes its two probability distributions discrete. We sample them at the "
    "right edges of 96 bins, because that gives the peaks of its Figure 3. We also try their midpoints.",
    without=MIDPOINTS,
)
TIES = Fit(
    "the fitted rule for ties",
    "A shifted process often has several equally good start times, and the paper does not say which it "
    "takes. We take the one at which most bought power is still unused. Taking the first does not match "
    "the published prices.",
)

_PUBLISHED_PRICES = datasets.published_prices()
_VIABLE = (
    "This and the next claims use the paper's own rule: a group is *viable* if its mean price is under "
    f"the retail price of {TARIFF.retail} EUR/kWh. Like the paper, we try only powers of ten. The "
    "break-even size between them is shown too, but decides no verdict."
)


def _price(case: str, processes: int) -> Quantity:
    flexibility, mechanism, _ = CASES[case]
    published = float(_PUBLISHED_PRICES[mechanism, flexibility, processes])
    return Quantity(f"{case} at {processes}", f"Price for {processes:,} processes", "EUR/kWh", 3, published)


def _break_even(case: str, name: str = "Break-even size") -> Quantity:
    return Quantity(f"{case} size", name, "processes", 0)


def _viable_from(case: str, processes: int) -> tuple[Check, Check]:
    """Viable at this power of ten, and not at the one before."""
    return above(f"{case} at {processes // 10}", TARIFF.retail), below(
        f"{case} at {processes}", TARIFF.retail
    )


_MODEL = (
    Statement(
        "peaks",
        "The probability distributions of a process's duration and power have the published peaks (Figure 3)",
        notebook=7,
        figure="demand-03-distributions",
        quantities=(
            Quantity("duration peak", "Largest probability of a duration", "", 3, PAPER["peaks"][0]),
            Quantity("rate peak", "Largest probability of a power", "", 3, PAPER["peaks"][1]),
        ),
        rule=(near("duration peak", atol=0.01), near("rate peak", atol=0.01)),
        fits=(RIGHT_EDGES,),
        is_arithmetic=True,
    ),
    Statement(
        "energy",
        "Ten processes use about 2.3 kWh a day",
        notebook=7,
        quantities=(Quantity("energy", "Energy of ten processes", "kWh", 2, 10 * PAPER["kwh"]),),
        rule=(near("energy", rtol=0.1),),
        settings=tuple(BINS.values()),
        method="The value depends on how the distributions are made discrete, so we tried three ways. The "
        "paper uses it only to liken sizes to devices and households; its prices per kWh do not depend on "
        "it.",
        is_arithmetic=True,
    ),
    Statement(
        "linear system",
        "A linear system turns the load profile into probabilities of starting",
        notebook=7,
        figure="demand-01-profile",
        quantities=(Quantity("negative", "Slots with a negative probability, of 96", "", 0),),
        rule=(zero("negative"),),
        fits=(RIGHT_EDGES,),
        elsewhere=OTHER_PROFILES,
        method="It is judged on the paper's own load profile. A profile that falls faster than long "
        "processes allow has no exact solution that is never negative.",
    ),
    Statement(
        "starts",
        "Most processes start in the morning and the evening (Figure 5)",
        notebook=7,
        figure="demand-05-start-times",
        quantities=(
            Quantity("morning", "Morning peak", "hour of the day", 2, 7),
            Quantity("evening", "Evening peak", "hour of the day", 2, 17),
        ),
        rule=(near("morning", atol=0.5), near("evening", atol=0.5)),
        fits=(RIGHT_EDGES,),
        method="The paper gives whole hours, so the tolerance is half an hour.",
    ),
    Statement(
        "smoothing",
        "Simulated days approach the load profile as the group grows (Figure 4)",
        notebook=7,
        figure="demand-04-scales",
        quantities=(
            Quantity("gap at 100", "Mean gap between a day and the profile, for 100 processes", "%", 1),
            Quantity("gap at 100000", "The same for 100,000 processes", "%", 1),
        ),
        rule=(below("gap at 100000", 0.05),),
        method="The paper calls the largest group very smooth, which we take to mean within 5%. Its "
        "processes are independent, so their deviations must average out, as its equations 4 to 6 "
        "say.",
        is_by_construction=True,
    ),
)

_MARKET = (
    Statement(
        "prices",
        "The model gives the 48 prices that the paper plots",
        notebook=8,
        figure="demand-published-prices",
        quantities=(
            Quantity("small gap", "Largest gap to a published price, for 100 processes", "EUR/kWh", 3),
            Quantity("large gap", "The same for larger groups", "EUR/kWh", 3),
        ),
        rule=(within("small gap", 0, 0.06), within("large gap", 0, 0.025)),
        fits=(RIGHT_EDGES, TIES),
        method="The prices are for three kinds of flexibility, four amounts of it and four sizes. We read "
        "them off the authors' figure files.",
        choices=(TOLERANCES,),
    ),
    Statement(
        "rigid",
        "Without flexibility, wholesale is viable from the order of 10,000 processes",
        notebook=8,
        figure="demand-price-storage",
        quantities=(_price("rigid", 1000), _price("rigid", 10_000), _break_even("rigid")),
        rule=_viable_from("rigid", 10_000),
        fits=(RIGHT_EDGES,),
        method=_VIABLE,
    ),
    Statement(
        "stored",
        "Virtual storage of 10% makes 1,000 processes viable",
        notebook=8,
        figure="demand-price-storage",
        quantities=(_price("stored", 100), _price("stored", 1000), _break_even("stored")),
        rule=_viable_from("stored", 1000),
        fits=(RIGHT_EDGES,),
    ),
    Statement(
        "shifted",
        "Shifting 25% of the processes makes 1,000 of them viable",
        notebook=8,
        figure="demand-price-shifting",
        quantities=(
            _price("shifted", 100),
            _price("shifted", 1000),
            _break_even("shifted"),
            Quantity("papers error", f"Sampling error of a mean of {PAPERS_DAYS} days, at 95%", "EUR/kWh", 3),
            Quantity("gap in errors", "Our gap to the paper at 1,000, in units of that error"),
        ),
        rule=_viable_from("shifted", 1000),
        fits=(RIGHT_EDGES, TIES),
        doubt="The published price is only just under the retail price, and rests on a rule for ties that "
        "the paper does not give. So a small difference turns this verdict.",
        remarks=(
            Remark("Our price is within the sampling error of the paper's.", within("gap in errors", -1, 1)),
        ),
    ),
    Statement(
        "little shifted",
        "Shifting only 10% of the processes does not make 1,000 of them viable",
        notebook=8,
        figure="demand-price-shifting",
        quantities=(_price("little shifted", 1000), _break_even("little shifted")),
        rule=(above("little shifted at 1000", TARIFF.retail),),
        fits=(RIGHT_EDGES,),
    ),
    Statement(
        "ample",
        "Virtual storage beyond 10% does not lower the viable power of ten",
        notebook=8,
        figure="demand-price-storage",
        quantities=(
            _price("ample", 100),
            _price("ample", 1000),
            _break_even("ample"),
            Quantity("further saving", "Saving over 10% storage for 1,000, on the same days", "EUR/kWh", 4),
        ),
        rule=_viable_from("ample", 1000),
        fits=(RIGHT_EDGES,),
        method="Measured with 100% storage. The paper says that more storage has no significant effect on "
        "that scale, which we read as being about the power of ten from which a group is viable.",
        remarks=(Remark("More storage does still lower the price.", above("further saving")),),
    ),
    Statement(
        "between days",
        "With a day's storage between days, 100 processes are viable",
        notebook=8,
        figure="demand-08-price-between-days",
        quantities=(
            Quantity(
                "lent",
                "Price for 100 processes",
                "EUR/kWh",
                3,
                float(_PUBLISHED_PRICES["between_days", 1, 100]),
            ),
        ),
        rule=(below("lent", TARIFF.retail),),
        fits=(RIGHT_EDGES,),
    ),
)

_OURS = (
    Statement(
        "sizes",
        "By what factor flexibility lowers the break-even size",
        notebook=8,
        figure="demand-viable-size",
        quantities=(
            Quantity("stored factor", "Factor by which 10% storage lowers it", "", 1),
            Quantity("shifted factor", "Factor by which shifting 25% lowers it", "", 1),
        ),
        method="The paper speaks of an order of magnitude, since it tries only powers of ten. These factors "
        "are finer than that.",
    ),
    Statement(
        "quantile",
        "What the newsvendor bid saves over buying the mean",
        notebook=8,
        figure="demand-viable-size",
        quantities=(
            _break_even("rigid", "Break-even size, buying the mean"),
            _break_even("quantile", "Break-even size, with the newsvendor bid"),
        ),
        method="The *newsvendor bid* buys more than the expected load, since a shortfall costs more than a "
        "surplus. At the paper's prices it is the 90% quantile. The paper suggests a better day-ahead "
        "purchase as future work.",
    ),
    Statement(
        "real homes",
        "How many real homes it takes to break even at the paper's prices",
        notebook=8,
        figure="demand-real-homes",
        quantities=(
            *(
                Quantity(f"price of {size}", f"Price for a group of {size}", "EUR/kWh", 3)
                for size in SIZES_SHOWN
            ),
            Quantity("break-even", "Break-even size", "meters", 0),
        ),
        settings=tuple(BIDS.values()),
        method=f"These sizes rest on the paper's penalty: a shortfall costs {TARIFF.balancing:.2f} EUR/kWh, "
        f"against {TARIFF.day_ahead} day-ahead, and a surplus earns nothing. A price is total cost "
        "over total use. The London homes, which are no random sample, are settled from March to "
        "December 2013, and the Portuguese firms in November and December 2014. There are too few "
        "firms for a group of 400. A size's interval is where the ends of the prices' intervals cross "
        "the retail price, and a dash means that they do not. Our average daily profile is that of "
        "the whole year; the paper models a single day, and calls that a simplification.",
    ),
    Statement(
        "real prices",
        "What forecast errors cost real homes at real imbalance prices",
        notebook=8,
        quantities=tuple(
            Quantity(f"imbalance of {size}", f"Cost of forecast errors for a group of {size}", "GBP/MWh", 1)
            for size in SIZES_SHOWN
        ),
        settings=tuple(PRICING.values()),
        method="Britain's prices of 2013. The source gives a single imbalance price, and its day-ahead "
        "price may be a market index. For dual pricing we let errors that help the system earn only the "
        "day-ahead price.",
    ),
)

STATEMENTS = (*_MODEL, *_MARKET, *_OURS)
