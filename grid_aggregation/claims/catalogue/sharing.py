"""Our findings on energy sharing between neighbours. No paper of the three covers it."""

from grid_aggregation.claims.statements import Choice, Quantity, Statement

RETAIL, FEED_IN = 250, 80  # EUR/MWh
FIXED_PRICES = range(FEED_IN, RETAIL + 1, 10)
MOST_IDLE = 0.25  # the share of its hours in which a home may read exactly zero, and still look sound

# The settings. The rules are named by their key and their price, as ``sharing.compare`` names those.
RULES = {
    ("static", "midpoint"): "static key, midpoint price",
    ("dynamic", "midpoint"): "dynamic key, midpoint price",
    ("dynamic", "Shapley value"): "Shapley value",
    ("dynamic", "scarcity"): "dynamic key, scarcity price",
}
BEST_FIXED = "dynamic key, best fixed price"
ALL_HOMES, SOUND_HOMES = "all the homes", "without the homes that often read zero"

BEST_PRICE = Choice(
    "the best fixed price for shared energy",
    "It is the one that the fewest subgroups would leave, in steps of 10 EUR/MWh. No community could know "
    "it in advance.",
)
DOUBTFUL = Choice(
    "which meters are doubtful",
    f"We call a home doubtful if it reads exactly zero in over {MOST_IDLE:.0%} of the hours.",
)

STATEMENTS = (
    Statement(
        "rules",
        "Which split of the gain from energy sharing nobody would leave",
        notebook=15,
        figure="sharing-who-leaves",
        quantities=(
            Quantity("gain", "Yearly gain of all the homes", "EUR", 0),
            Quantity("leaving", "Subgroups that would gain by leaving", "%", 1),
            Quantity("excess", "The most that one would gain", "EUR", 0),
            Quantity("least gain", "The least that a home gains", "EUR", 0),
            Quantity("price", "The fixed price", "EUR/MWh", 0),
        ),
        settings=(*RULES.values(), BEST_FIXED),
        method="Californian homes with solar panels share energy for a year of hours. We assume a retail "
        f"price of {RETAIL} and a feed-in price of {FEED_IN} EUR/MWh, and no fee. The *key* says who "
        "receives the shared energy: equal fixed shares if it is static, and shares that follow each "
        "hour's imports if it is dynamic. The *midpoint price* lies halfway between the retail and "
        "the feed-in price. The *scarcity price* is the retail price while exports are short, and the "
        "feed-in price otherwise. Every subgroup is tried, and one that leaves uses the dynamic key. "
        "That nobody leaves under the scarcity price is a theorem, so that column only checks the "
        "code.",
        choices=(BEST_PRICE,),
    ),
    Statement(
        "saving",
        "What energy sharing saves, and how much of that rests on doubtful meters",
        notebook=15,
        figure="sharing-member-gains",
        quantities=(
            Quantity("homes", "Homes", "", 0),
            Quantity("shared", "Energy shared in the year", "kWh", 0),
            Quantity("saving", "Gain over the net cost without sharing", "%", 1),
            Quantity("self-sufficiency", "Imports that neighbours cover", "%", 1),
            Quantity("self-consumption", "Exports that neighbours use", "%", 1),
            Quantity("midpoint leaving", "Subgroups that would leave under the midpoint price", "%", 1),
            Quantity("Shapley leaving", "The same under the Shapley value", "%", 1),
        ),
        settings=(ALL_HOMES, SOUND_HOMES),
        method="With the dynamic key, at the same prices. The homes that the second column leaves out import "
        "by day and hardly at night. That looks like a fault of the data, and makes them ideal takers "
        "of solar power. A real community has such members too, in shops and offices.",
        choices=(DOUBTFUL,),
    ),
)
