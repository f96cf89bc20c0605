import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lib import market
from lib.market import gate

YEAR = pd.date_range("2023-01-01", "2023-12-31", tz="Europe/Paris")


@pytest.mark.parametrize("times", [YEAR, YEAR.tz_convert("UTC")])
def test_local_days_last_23_24_or_25_hours(times):
    hours = pd.Series(market.slot_hours(times), YEAR)
    assert hours[hours != 24].rename(lambda day: f"{day:%m-%d}").to_dict() == {"03-26": 23, "10-29": 25}


@pytest.mark.parametrize(
    ("times", "hours"),
    [
        (YEAR[83:85], [24, 23]),  # the short day is the last
        (YEAR[84:86], [23, 24]),
        (YEAR[301:303], [25, 24]),
        (YEAR[[0, 1, 5]], [24, 24, 24]),
        (pd.date_range("2024-01", periods=3, freq="MS"), [744, 696, 744]),
        (
            pd.date_range("2023-03-25 18:00", periods=5, freq="3h").tz_localize("Europe/Paris"),
            [3, 3, 2, 3, 3],
        ),
        (pd.date_range("2024", periods=5, freq="h")[[0, 1, 3, 4]], [1, 1, 1, 1]),
    ],
)
def test_the_hours_of_each_slot(times, hours):
    assert market.slot_hours(times).tolist() == hours


@settings(derandomize=True, deadline=None)
@given(
    st.sampled_from(["15min", "h", "3h", "24h"]),
    st.sampled_from(["UTC", "Europe/Paris", "America/Los_Angeles", "Asia/Kolkata"]),
    st.integers(3, 30),
)
def test_a_slot_is_known_if_it_has_ended_by_noon_of_the_day_before(step, tz, day):
    times = pd.date_range("2023-03-01", "2023-04-01", freq=step, tz="UTC")
    noon = pd.Timestamp(f"2023-03-{day - 1} 12:00", tz=tz)
    known = market.known_at_gate(times, f"2023-03-{day:02}", tz)
    assert known.tolist() == (times + pd.Timedelta(times.freq) <= noon).tolist()


def test_the_last_whole_day_at_the_gate_is_two_before_the_day_of_delivery():
    lags = market.first_day_of_use(YEAR, "Europe/Paris") - market.day_of(YEAR, "Europe/Paris")
    assert set(lags.astype(int)) == {gate.WHOLE_DAY_LAG}


def days_reporting(power):
    return {
        meter: [time.day for time in own.index[own]] for meter, own in market.reporting(power)[::24].items()
    }


def test_who_is_reporting_at_each_gate():
    power = pd.DataFrame(
        1.0, pd.date_range("2024", periods=24 * 9, freq="h"), ["on", "stops", "joins", "gap"]
    )
    power.loc["2024-01-03 12:00":, "stops"] = np.nan  # exactly two days behind at noon of the 5th
    power.loc[:"2024-01-04 11:00", "joins"] = np.nan
    power.loc["2024-01-03":"2024-01-04", "gap"] = np.nan
    assert days_reporting(power) == {
        "on": [2, 3, 4, 5, 6, 7, 8, 9],
        "stops": [2, 3, 4, 5, 6],
        "joins": [6, 7, 8, 9],
        "gap": [2, 3, 4, 5, 6, 7, 8, 9],
    }


def test_a_late_download_stops_nobody_for_a_week():
    power = pd.DataFrame(1.0, pd.date_range("2024", periods=24 * 14, freq="h"), ["late"])
    power.loc["2024-01-02 12:00":] = np.nan
    assert days_reporting(power) == {"late": list(range(2, 11))}
