"""Our own findings, from made-up measurements that can be summed up by hand."""

import pandas as pd
import pytest

from grid_aggregation.claims import offers as study
from grid_aggregation.claims.catalogue import offers as catalogue
from lib.coalitions.rivals import RIVALS


def settled(rates, first=2013):
    """Five populations, in each of which every offer has these miss rates in its coalition-years."""
    rows = [
        {"population": population, "offer": offer, "shortfall rate": rate}
        for population in range(5)
        for offer in [*catalogue.FIXED_OFFERS, "rolling"]
        for rate in rates
    ]
    return pd.DataFrame(rows).assign(sold=1.0, gain=1.2, first=first)


def judged(revenue_of_one=100.0):
    last_years = settled([0.02, 0.08, 0.10, 0.28])
    scores = pd.DataFrame(100.0, ["search", *RIVALS], ["members", "utility", "contracts", "revenue"])
    scores.loc["one", ["utility", "revenue"]] = 80.0, revenue_of_one
    groupings = pd.MultiIndex.from_product([catalogue.GROUPINGS, ["rolling"]], names=["grouping", "offer"])
    summary, claims = study.judge(
        {
            "simulated": last_years,
            "periods": pd.concat([settled([0.06, 0.08], first=2006), last_years]),
            "rivals": pd.concat(scores.assign(population=population) for population in range(5)),
            "farms": pd.DataFrame({"sold": 0.2, "missed": 0.1}, groupings),
            "rolling": pd.DataFrame(0.1, ["missed", "least", "most"], [catalogue.FARMS, catalogue.NOISE]),
        }
    )
    return summary, {claim.key: claim for claim in claims}


def test_an_offer_is_kept_in_a_year_with_at_most_a_tenth_missed():
    values = judged()[1]["held out"].settings[0]["values"]
    assert values["kept"]["mean"] == 0.75
    assert (values["kept by period"]["low"], values["kept by period"]["high"]) == (0.75, 1)


def test_the_miss_rate_is_given_as_a_range_over_the_held_out_periods():
    assert "missed 7.0 to 12.0% of the time" in judged()[0]


@pytest.mark.parametrize(("revenue", "earns_more"), [(125.0, True), (80.0, False)])
def test_one_coalition_is_said_to_earn_more_only_where_it_does(revenue, earns_more):
    summary, claims = judged(revenue)
    assert ("earns more" in summary) == ("earns more" in " ".join(claims["rivals"].remarks)) == earns_more
    against_one = claims["rivals"].settings[-1]["values"]
    assert (against_one["utility"]["mean"], against_one["revenue"]["mean"]) == (1.25, 100 / revenue)


def test_findings_whose_inputs_are_not_at_hand_are_left_out():
    assert {one.key for one in catalogue.STATEMENTS} - set(judged()[1]) == {"forecast", "growing", "wind"}
