import numpy as np
import pandas as pd
import pytest

from lib import demand
from lib.synthetic import consumers

TIMES = pd.date_range("2024-03-04", periods=24 * 60, freq="h", tz="UTC")


def meters(seed=0, n=4):
    return pd.DataFrame(np.random.default_rng(seed).gamma(2, size=(len(TIMES), n)), TIMES)


@pytest.mark.parametrize("seed", range(12))
def test_no_bid_looks_past_noon_of_the_day_before(seed):
    rng, load = np.random.default_rng(seed), meters(seed)
    tz, bid = (
        [None, "Europe/London", "America/Denver", "Asia/Tokyo"][seed % 4],
        ["forecast", "quantile"][seed % 3 > 0],
    )
    noon = pd.Timestamp("2024-03-20 12:00") + pd.Timedelta(days=rng.integers(30))
    noon, until = (t.tz_localize(tz or "UTC") for t in (noon, noon + pd.Timedelta(hours=36)))
    short, later = pd.Series(rng.uniform(50, 90, len(TIMES)), TIMES), np.where(noon <= TIMES, 7, 1)
    before = demand.group_bid(load, bid, demand.Spot(40, short, 10), tz)
    after = demand.group_bid(load.mul(later, axis=0), bid, demand.Spot(40, short * later, 10), tz)
    assert before[until > TIMES].equals(after[until > TIMES]) and not before.equals(after)


@pytest.mark.parametrize("bid", ["profile", "forecast", "quantile"])
def test_the_price_is_the_bids_cost_over_the_use(bid):
    load, price = meters(), pd.Series(np.random.default_rng(1).normal(20, 40, len(TIMES)), TIMES)
    use, settled = load.sum(axis=1), slice(20 * 24, None)
    for tariff, (ahead, short, long) in {
        demand.Tariff(): (150, 1500, 0),
        demand.Spot(price, price + 30, price - 10): (price, price + 30, price - 10),
        demand.Spot(price, 2 * price): (price, 2 * price, 2 * price),
    }.items():
        bought = demand.group_bid(load, bid, tariff)
        cost = ahead * bought + short * (use - bought).clip(lower=0) - long * (bought - use).clip(lower=0)
        found = demand.group_prices(load, [4], bid, tariff).loc[4]
        assert found["price"] == pytest.approx(cost[settled].sum() / use[settled].sum() / 1000)
        assert found["low"] < found["price"] < found["high"]


def test_the_forecast_by_hand_and_the_quantile_by_its_misses():
    load = meters()
    mondays_and_on = load.iloc[[0, 24, 48], 0].to_numpy()  # known on Thursday, for Friday
    expected = np.average(mondays_and_on, weights=[0.85**2, 0.85, 1])
    assert demand.trailing_forecast(load).iloc[4 * 24, 0] == pytest.approx(expected)
    short = load.sum(axis=1) > demand.group_bid(load, "quantile")
    assert 0.08 < short[30 * 24 :].mean() < 0.12


def test_steady_meters_pay_the_day_ahead_price_whatever_their_gaps():
    load = (0 * meters() + [1, 2, 3, 4]).mask(meters(1) > 4)
    load.iloc[:700, 0] = np.nan
    assert np.allclose(demand.group_prices(load, [1, 2, 4], "quantile")[["price", "low", "high"]], 0.15)


def test_homes_that_share_their_seasons_need_a_forecast():
    homes = consumers.homes(60)
    profile, forecast = (demand.group_prices(homes, [1, 60], bid)["price"] for bid in ("profile", "forecast"))
    assert forecast[60] < profile[60] < forecast[1]
    assert demand.break_even(pd.Series({1: 0.3, 100: 0.1}), 0.2) == pytest.approx(10)
    assert np.isnan(demand.break_even(pd.Series({1: 0.3, 100: 0.25}), 0.2))


@pytest.mark.parametrize(
    ("load", "options", "cure"),
    [
        (meters(), {"sizes": [5]}, "sizes from 1 to 4"),
        (meters()[:240], {}, "at least 21"),
        (-meters(), {}, "clip"),
        (meters(), {"bid": "mean"}, "'profile'"),
        (meters(), {"tariff": demand.Spot(pd.Series(40.0, TIMES[:100]), 60)}, "whole period"),
    ],
)
def test_bad_input_names_its_cure(load, options, cure):
    with pytest.raises(ValueError, match=cure):
        demand.group_prices(load, **{"sizes": [2]} | options)


@pytest.mark.parametrize("bid", ["profile", "forecast", "quantile"])
def test_a_day_that_is_not_yet_metered_gets_its_bid(bid):
    load = 0 * meters() + [1, 2, 3, 4]
    load.iloc[-48:] = np.nan  # today and tomorrow
    load.iloc[-30 * 24 :, 3] = np.nan  # a meter that has stopped
    prices = demand.Spot(40, pd.Series(60.0, TIMES[:-48]), 25)
    assert demand.group_bid(load, bid, prices)[-24:].tolist() == pytest.approx(24 * [1 + 2 + 3])
