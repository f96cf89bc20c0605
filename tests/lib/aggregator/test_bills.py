from itertools import combinations, permutations

import numpy as np
import pandas as pd
import pytest

from lib import aggregator

TIMES = pd.date_range("2024-01-31 21:00", periods=12, freq="30min", tz="UTC")


def case(seed):
    """Producers and consumers with ties and gaps, at prices that go negative."""
    rng = np.random.default_rng(seed)
    n = rng.integers(2, 6)
    actual, forecast = (pd.DataFrame(500.0 * rng.integers(-3, 4, (12, n)), TIMES) for _ in range(2))
    actual.iloc[3, 0] = np.nan
    long = pd.Series(rng.normal(20, 40, 12), TIMES)
    return actual, forecast, pd.Series(rng.normal(40, 30, 12), TIMES), long + rng.choice([0, 30], 12), long


def cost(group, actual, forecast, forward, short, long):
    """Equation 1, slot by slot."""
    bought = forecast[list(group)].where(actual.notna()).sum(axis=1) / 2000
    error = actual[list(group)].sum(axis=1) / 2000 - bought
    return forward * bought + short * error.clip(lower=0) + long * error.clip(upper=0)


@pytest.mark.parametrize("seed", range(25))
def test_bills_add_up_and_no_subgroup_pays_more_than_alone(seed):
    given = case(seed)
    paid, members = aggregator.bills(*given), range(given[0].shape[1])
    assert np.allclose(paid.sum(axis=1), cost(members, *given)) and paid.isna().sum().sum() == 1
    for group in (group for size in members for group in combinations(members, size + 1)):
        assert (paid[list(group)].sum(axis=1) <= cost(group, *given) + 1e-9).all()
    assert np.allclose(aggregator.bills(*given, pooled=False)[1], cost([1], *given))


@pytest.mark.parametrize("seed", range(4))
def test_the_splits_of_what_happened_against_brute_force(seed):
    actual, _, forward, *_ = given = case(seed)
    table, excess = aggregator.compare_splits(*given)
    orders, fair = list(permutations(actual)), -actual.mul(forward, axis=0).sum() / 2000
    for order in orders:
        costs = [cost(order[:k], *given).sum() for k in range(len(order) + 1)]
        fair[list(order)] += np.diff(costs) / len(orders)
    assert np.allclose(table["Shapley value"], fair) and np.allclose(table.iloc[:, 1:].sum(), fair.sum())
    assert excess["Least core"] <= excess.min() + 1e-6 and excess["Bills"] <= 1e-9


def test_statements_count_exports_and_go_by_the_users_months():
    power = pd.DataFrame({"shop": 2000.0, "roof": -1000.0}, TIMES)
    table = aggregator.statements(power, power, 40, 60, 25, retail=100, feed_in=10, tz="Europe/Paris")
    assert table.loc["shop", "2024-01"].tolist() == pytest.approx([4000, 0, 160, 160, 400])
    assert table.loc["roof", "2024-02"].tolist() == pytest.approx([0, 4000, -160, -160, -40])


@pytest.mark.parametrize(
    ("prices", "message"),
    [
        ((pd.Series(40.0, TIMES[:-1]), 60, 25), "no forward price for 2024-02-01 02:30.*whole period"),
        ((40, 25, 60), "short >= long"),
        ((40, np.nan, 25), "short price is no number"),
        ((pd.Series(40.0, TIMES.tz_localize(None)), 60, 25), "tz_localize"),
    ],
)
def test_bad_prices_name_their_cure(prices, message):
    with pytest.raises(ValueError, match=message):
        aggregator.bills(*case(0)[:2], *prices)


@pytest.mark.parametrize("zone", ["Europe/Paris", "UTC"])
def test_days_on_a_local_clock_are_billed_at_their_own_hours(zone):
    days = pd.date_range("2023-01-01", "2023-12-31", tz="Europe/Paris").tz_convert(zone)
    power = pd.DataFrame({"shop": 1000.0}, days)
    paid = aggregator.bills(power, power, 1, 1, 1)["shop"]
    assert paid.iloc[[0, 84, 301]].tolist() == pytest.approx([24, 23, 25]) and paid.sum() == pytest.approx(
        8760
    )
