import numpy as np
import pandas as pd
import pytest

from lib import aggregator, demand, market
from lib.market import Prices, PriceWarning, prices_at, settle

pytestmark = pytest.mark.filterwarnings("error")

HOURS = pd.date_range("2024", periods=24 * 100, freq="h", tz="UTC")
QUARTERS = pd.date_range("2024", periods=16, freq="15min", tz="UTC")


def test_settlement_by_hand():
    # A buyer who is short and one who is long; a seller who is short and one who is long.
    found = settle(position=[10, 10, -10, -10], actual=[12, 7, -8, -13], prices=Prices(40, 60, 25))
    assert found.day_ahead.tolist() == [400, 400, -400, -400]
    assert found.imbalance.tolist() == [120, -75, 120, -75]
    assert found.total.tolist() == [520, 325, -280, -475]
    assert settle(10, [12, 7], Prices(40, 60)).imbalance.tolist() == [120, -180]


def test_in_a_pool_the_pools_error_picks_the_price():
    assert settle(10, 12, Prices(40, 60, 25), pool_shortfall=[1, -1, 0]).imbalance.tolist() == [120, 50, 80]
    assert settle(10, 12, Prices(90, 60, 25), pool_shortfall=0).imbalance == 120


def test_the_studies_prices_lead_to_the_one_type():
    assert demand.Tariff().market.all_three == (150, 1500, 0)
    assert aggregator.Prices().market.all_three == (40, 60, 25)
    assert isinstance(demand.Spot(40, 60).two_prices(HOURS), market.Prices)


def test_dual_pricing_never_rewards_an_error():
    prices = Prices(40, pd.Series([70.0, 10], HOURS[:2]), currency="GBP").two_prices(HOURS[:2])
    assert (
        prices.at(HOURS[:2]).to_numpy().tolist() == [[40, 70, 40], [40, 40, 10]] and prices.currency == "GBP"
    )


def test_prices_may_go_from_hours_to_quarter_hours():
    prices = pd.Series([10.0, 20, 1, 2, 3, 6, 5, 5, 5, 9], QUARTERS[[0, 4]].append(QUARTERS[8:]))
    for given in (prices, prices.reindex(QUARTERS)):
        assert prices_at(given, HOURS[:4], "day-ahead").tolist() == [10, 20, 3, 6]
        assert prices_at(given, QUARTERS, "day-ahead").tolist() == 4 * [10] + 4 * [20] + prices.tolist()[2:]


@pytest.mark.parametrize("seed", range(8))
def test_a_slots_price_is_the_mean_over_its_minutes(seed):
    rng = np.random.default_rng(seed)
    price_step, slot = rng.choice([5, 15, 60, 180], 2)
    times = pd.date_range("2024", periods=2880 // price_step, freq=f"{price_step}min", tz="UTC")
    prices = pd.Series(rng.normal(50, 40, len(times)), times)
    slots = pd.date_range("2024-01-01 06:00", periods=8, freq=f"{slot}min", tz="Asia/Kolkata")
    by_minute = prices.resample("min").ffill().tz_convert(slots.tz)
    expected = by_minute.resample(f"{slot}min", origin=slots[0]).mean()[slots]
    assert prices_at(prices, slots, "day-ahead") == pytest.approx(expected.to_numpy())


@pytest.mark.parametrize("as_blanks", [True, False])
def test_up_to_one_price_in_a_hundred_is_filled(as_blanks):
    def lacking(count):
        prices = pd.Series(np.arange(2400.0), HOURS)
        prices.iloc[100 : 100 + count] = np.nan
        return prices if as_blanks else prices.dropna()

    with pytest.warns(PriceWarning, match="24 of the 2,400 day-ahead prices needed are missing"):
        assert prices_at(lacking(24), HOURS, "day-ahead")[98:125].tolist() == [98, *25 * [99], 124]
    with pytest.raises(ValueError, match="25 of the 2,400.*from 2024-01-05 04:00 to 2024-01-06 05:00 UTC"):
        prices_at(lacking(25), HOURS, "day-ahead")
    assert prices_at(lacking(25), HOURS[200:], "day-ahead")[0] == 200  # a gap that no slot needs is no fault


def test_a_day_with_one_of_its_24_prices_is_not_a_day_with_a_price():
    prices = pd.Series(50.0, HOURS[:72]).drop(HOURS[25:48])
    with pytest.raises(ValueError, match="23 of the 72"):
        prices_at(prices, HOURS[:72:24], "day-ahead")


def test_a_short_price_under_the_long_one_is_warned_of_if_rare_and_refused_if_usual():
    def market_with(n_under, n_over):
        short = np.r_[np.full(n_under, 10.0), np.full(n_over, 90), np.full(100 - n_under - n_over, 50)]
        return Prices(50, pd.Series(short, HOURS[:100]), 50).at(HOURS[:100])

    for rare in [(5, 0), (30, 70)]:
        with pytest.warns(PriceWarning, match=f"in {rare[0]} of 100 slots"):
            market_with(*rare)
    with pytest.raises(ValueError, match="exchanged"):
        market_with(30, 0)
