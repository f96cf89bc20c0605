import numpy as np
import pandas as pd
import pytest

from lib import aggregator
from lib.aggregator import Competition, compete

ONE = pd.DataFrame({"demand": [100.0], "cost": [40.0]})


@pytest.mark.parametrize(("beta", "cap"), [(0.3, 80), (0.5, 60), (0.9, 100)])
def test_the_interior_price_of_one_period(beta, cap):
    outcome = compete(ONE, Competition(beta, noise=10, cap=cap))
    assert outcome.status == "equilibrium"
    assert outcome.table.iloc[0, :3].tolist() == pytest.approx([20 / beta, 20 / beta, 0.5], rel=2e-3)


def test_the_net_objective_adds_the_cost():
    row = compete(ONE, Competition(0.9, 10, 100, objective="net")).table.iloc[0]
    assert row["aggregator price"] == pytest.approx(40 + 20 / 0.9, rel=2e-3)
    assert row["aggregator net"] == pytest.approx(50 * 20 / 0.9, rel=5e-3)


def test_two_periods_by_hand():
    # In the last period each price is s x / (beta F (1 - F)) for its share x. Around equal shares the
    # gap moves the share back by two thirds, so a unit of share is worth 4 s (1 - beta) / (3 beta)
    # then, and the first price is lower by that.
    beta, s = 0.8, 10
    prices = compete(pd.concat([ONE] * 2), Competition(beta, s, 45)).table["aggregator price"]
    assert prices.tolist() == pytest.approx(
        [2 * s / beta - 4 * s * (1 - beta) / (3 * beta), 2 * s / beta], rel=3e-3
    )


def test_a_high_cap_leaves_no_pure_equilibrium_and_a_low_one_binds():
    tempted = compete(ONE, Competition(0.6, noise=3, cap=150))
    assert tempted.status == "no pure equilibrium" and "no pure equilibrium" in repr(tempted)
    capped = compete(ONE, Competition(0.3, noise=10, cap=50))
    assert capped.equilibrium and capped.table.iloc[0, :2].tolist() == pytest.approx([50, 50])


def test_accounts_by_hand():
    times = pd.date_range("2014", periods=2, freq="h", tz="UTC")
    forecast, actual = pd.DataFrame(5000.0, times, [0, 1]), pd.DataFrame([[3000, 6000], [6000, 6000]], times)
    month = aggregator.monthly_accounts(actual, forecast, pd.Series([30.0, 50], times))
    assert month.iloc[0].tolist() == pytest.approx(
        [21, (9 * 30 + 10 * 50) / 21, 2 * 15 + 50 + 2 * 70, 15 + 2 * 70, 7 / 5]
    )
    assert aggregator.pricing.covering(month.iloc[0], 1.0) == pytest.approx(65)
    with pytest.raises(ValueError, match="no day-ahead price"):
        aggregator.monthly_accounts(actual, forecast, pd.Series([30.0], times[1:]))


def test_accounts_take_any_row_order_and_finer_prices_but_not_other_consumers():
    quarters = pd.date_range("2024-05-13", periods=8, freq="15min", tz="UTC")
    forecast = pd.DataFrame({"a": [1000.0, 3000.0]}, quarters[::4])
    found = aggregator.monthly_accounts(
        forecast + 500, forecast[::-1], pd.Series(2 * [10, 40, 50, 60], quarters)
    )
    assert found.iloc[0][["demand", "cost", "charges"]].tolist() == [5, 32, 60]
    with pytest.raises(ValueError, match="same columns"):
        aggregator.monthly_accounts(forecast.add_prefix("x"), forecast, 40.0)


@pytest.mark.parametrize("seed", range(5))
def test_the_accounts_agree_with_equation_1(seed):
    rng, times = np.random.default_rng(seed), pd.date_range("2014-01-30", periods=96, freq="h", tz="UTC")
    forecast, actual = (pd.DataFrame(rng.gamma(4, 500, (96, 3)), times) for _ in range(2))
    price = pd.Series(rng.normal(40, 30, 96), times)
    error = (forecast - actual).sum(axis=1) / 1000
    cost = (
        price * forecast.sum(axis=1) / 1000
        + (price + 20) * (-error).clip(lower=0)
        - (price - 15) * error.clip(lower=0)
    )
    accounts = aggregator.monthly_accounts(actual, forecast, price)
    assert np.allclose(accounts["demand"], actual.sum(axis=1).resample("MS").sum() / 1000)
    assert np.allclose(accounts["demand"] * accounts["cost"] + accounts["pooled"], cost.resample("MS").sum())


def test_no_number_comes_from_a_game_that_is_unsolved_or_moves_with_the_grid(monkeypatch):
    assert aggregator.appraise(ONE, Competition(0.5, 10, 60))[0]["price"] == pytest.approx(40, rel=2e-3)
    row, outcome = aggregator.appraise(ONE, Competition(0.6, 3, 150))
    assert outcome is None and np.isnan([row["net"], row["price"], row["least"]]).all()
    coarse = compete(ONE, Competition(0.5, 10, 60))
    coarse.table["aggregator price"] *= 1.03
    assert aggregator.appraisal.status(ONE, coarse) == "moves with the grid"


@pytest.mark.parametrize(("noise", "stable"), [(30, True), (10, False)])
def test_the_coalition_is_stable_only_if_retail_is_above_its_cost(noise, stable):
    times = pd.date_range("2014", periods=48, freq="h", tz="UTC")
    forecast = pd.DataFrame(1000.0, times, range(3))
    actual = forecast + np.random.default_rng(0).normal(0, 20, forecast.shape)
    accounts = aggregator.monthly_accounts(actual, forecast, 40.0)
    outcome = compete(accounts, Competition(0.9, noise, 80))  # prices near 2 noise / beta: 67 and 22
    month = aggregator.stability_by_month(actual, forecast, accounts, outcome).iloc[0]
    assert 39.5 < month["cost"] < 40.5 and month[["paper's core", "covers the cost"]].tolist() == [stable] * 2


def test_a_pools_expected_cost_starts_from_the_day_ahead_price_of_all_that_it_buys():
    # Two consumers err independently by 30%, so their pool errs by 0.3 sqrt(2) of one's load.
    hours = pd.date_range("2014-01-01", periods=720, freq="h", tz="UTC")
    forecast = pd.DataFrame(1000.0, hours, ["a", "b"])
    actual = forecast + 300 * np.tile([[1, 1], [1, -1], [-1, 1], [-1, -1]], (180, 1))
    accounts = aggregator.monthly_accounts(actual, forecast, 40.0)
    outcome = aggregator.compete(accounts, aggregator.Competition(beta=1))
    month = aggregator.stability_by_month(actual, forecast, accounts, outcome).iloc[0]
    assert accounts["cost"].item() == 37  # 7.5% of what was used is shortfall
    assert month["cost"] == pytest.approx(40 + 35 / np.sqrt(2 * np.pi) * 0.3 * np.sqrt(2) / 2, abs=0.01)
