import numpy as np
import pandas as pd
import pytest

from lib import coalitions
from lib.coalitions import Market, Rules
from lib.market import Prices

TIMES = pd.date_range("2023-01-02", "2023-04-10", freq="3h", inclusive="left", tz="UTC")
RULES = Rules(Market(p_min=0), n_coalitions=2, method="exact")


def ragged(seed):
    """Six meters with scattered gaps, of which one joins late and one stops."""
    rng = np.random.default_rng(seed)
    power = pd.DataFrame(rng.gamma(2, 5, (len(TIMES), 6)) - 1, TIMES, list("abcdef"))
    power.iloc[: rng.integers(100, 400), 0] = np.nan
    power.iloc[rng.integers(300, 700) :, 1] = np.nan
    return power.mask(rng.random(power.shape) < 0.01)


def traded(power, tz=None):
    choices = coalitions.choose_through(power, RULES, tz)
    return choices, coalitions.trade(power, choices, Prices(50, 150, 20), tz, fees=30)


@pytest.mark.parametrize("seed", range(6))
def test_nothing_after_the_gate_changes_a_promise(seed):
    tz, day = [None, "Asia/Tokyo", "America/Denver"][seed % 3], ["03-01", "03-17"][seed % 2]
    until = pd.Timestamp(f"2023-{day}", tz=tz or "UTC") + pd.Timedelta(days=1)
    known = TIMES + pd.Timedelta(hours=3) <= until - pd.Timedelta(hours=36)
    power = ragged(seed)
    other = power.where(pd.Series(known, TIMES), -40 * ragged(seed + 10).assign(c=np.nan), axis=0)
    before, after = (traded(table, tz)[1].promises for table in (power, other))
    assert before[until > TIMES].equals(after[until > TIMES]) and not before.equals(after)


def test_the_value_is_that_of_each_slot_settled_in_turn():
    power = ragged(0)
    choices, trading = traded(power)
    expected = 0.0
    for time, readings in power.fillna(0).iterrows():
        day = max([day for day in choices if day <= time.tz_localize(None)], default=min(choices))
        for number, members in enumerate(choices[day].structure.members, 1):
            promise = np.nan_to_num(trading.promises.loc[time, number])
            surplus = readings[members].sum() - promise
            fees = 30 * readings[members].clip(upper=0).sum()
            expected += 0.003 * (50 * promise + (20 if surplus > 0 else 150) * surplus + fees)
    assert trading.value["pooled"].sum() == pytest.approx(expected)
    assert np.allclose(
        trading.value[["promises", "shortfalls", "surplus", "fees"]].sum(axis=1), trading.value["pooled"]
    )


def test_members_are_chosen_after_four_weeks_then_monthly_and_from_the_fourth_year_yearly():
    days = pd.date_range("2020-10-01", "2024-06-01", tz="UTC")
    power = pd.DataFrame(np.random.default_rng(0).gamma(2, size=(len(days), 2)), days)
    first_days = [str(day) for day in coalitions.choose_through(power, RULES)]
    assert first_days[:3] == ["2020-10-29", "2020-11-01", "2020-12-01"]
    assert first_days[-3:] == ["2022-12-01", "2023-01-01", "2024-01-01"]


def test_the_backtest_does_not_see_the_afternoon_before_a_period():
    traces = pd.DataFrame({"a": np.tile([10.0, 11], len(TIMES) // 2)}, TIMES)
    traces.loc["2023-03-31 12:00":"2023-03-31 21:00"] = 1.0
    rows = coalitions.backtest(traces, 1, Market(phi=0, p_min=0), every="month").set_index("offer")
    assert rows.loc["uncalibrated", "sold"] == 10 * 9 * 24  # the least known output, over 1 to 9 April


def test_a_rolling_offer_stops_after_a_week_without_a_reading():
    power = pd.Series(5.0, TIMES).mask(TIMES >= "2023-03-01")
    promise = coalitions.rolling_offer(power)
    assert set(promise["2023-03-01":"2023-03-08"]) == {5} and set(promise["2023-03-09":]) == {0}
