"""The commands promise and bid with only what was known at noon of the day before."""

import numpy as np
import pandas as pd
import pytest

from tests.grid_aggregation.commands.small import hours, plants, steady, warnings_in

pytestmark = pytest.mark.slow


def test_a_meter_that_has_stopped_is_named_and_promised_no_longer(folder):
    power = plants(hours(90), big=100, mill=10, roof=10)
    power.loc["2023-03-03":, "big"] = np.nan
    printed = folder.pool(power)
    assert folder.table("next-day").iloc[:, 0].tolist() == pytest.approx(12 * [20, 22])
    assert "big (last reading 2023-03-02)" in warnings_in(printed)
    # It is two days behind at noon of 5 March, so 5 March is the last day for which it is promised.
    at_midnight = folder.table("promises").iloc[::24, 0].dropna().tolist()
    assert at_midnight == pytest.approx(35 * [120] + 27 * [20])


def test_fewer_coalitions_are_formed_if_too_few_meters_are_left(folder):
    power = plants(hours(40), big=100, mill=10)
    power.iloc[-120:, 0] = np.nan
    assert "Too few meters are left for --n-coalitions 2" in folder.pool(power, "--n-coalitions", "2")
    assert folder.table("next-day").to_numpy().ravel().tolist() == pytest.approx(12 * [10, 11])


def test_a_member_that_joins_or_leaves_erases_no_slot_of_the_others(folder):
    power = plants(hours(90), mill=10, roof=10, joiner=5, leaver=1)
    power.loc[:"2023-01-24", "joiner"] = np.nan
    power.loc["2023-03-10":, "leaver"] = np.nan
    folder.pool(power)
    assert folder.total("rolling", "slots promised") == (90 - 28) * 24 - 12  # all but the first afternoon
    promises = folder.table("promises").iloc[:, 0]
    noons = [promises[f"2023-{day} 12:00:00+00:00"] for day in ("02-15", "03-05", "03-20")]
    assert noons == pytest.approx([21, 26, 25])  # the joiner has four weeks of readings by 1 March


def test_the_headline_chooses_members_on_the_past_alone(folder):
    power = plants(hours(70), mill=10, shop=5)
    power.loc["2023-03-01":, "shop"] *= -10  # with hindsight, nobody would take it in
    printed = folder.pool(power)
    promises = folder.table("promises")["coalition 1 (kW)"]
    assert promises[: 28 * 24].isna().all()
    assert promises[29 * 24 : 59 * 24].tolist() == pytest.approx(30 * 12 * [15, 16.5])  # up to 1 March
    assert folder.table("members")["coalition"].isna().tolist() == [False, True]
    assert folder.total("rolling", "sold (kWh)") == pytest.approx(promises.sum())
    assert f"promised {promises.sum() / 1000:.1f} MWh" in printed


def test_bills_and_shares_rest_on_one_forecast_made_at_noon(folder):
    load = steady(hours(30), shop=10, hall=7)
    load.iloc[-48:, 0] = 34  # at the gate for the last day, the day before it is not yet whole
    folder.run("allocate", load)
    share = 48 / 239  # of the hours after the first two thirds, those with an error of 24 kW
    errors = folder.table("shares")["error (kW)"].tolist()
    assert errors == pytest.approx([24 * np.sqrt(share * (1 - share)), 0], abs=1e-6)
    assert folder.total("bills", "bill (EUR)") == pytest.approx(17 * 720 * 0.040 + 24 * 48 * 0.060)


@pytest.mark.parametrize(
    ("zone", "start", "first_promise"),
    [
        ("Asia/Tokyo", "2023-01-02", "2023-02-11 00:00:00+09:00"),
        ("Europe/Paris", "2023-03-06", "2023-04-15 00:00:00+02:00"),
    ],
)
def test_without_a_zone_the_gate_is_on_the_clock_of_the_files_offsets(folder, zone, start, first_promise):
    power = plants(hours(40, start, zone), mill=10, roof=5)
    folder.pool(power[: pd.Timestamp(first_promise).tz_convert(zone) - pd.Timedelta(hours=1)])
    next_day = folder.table("next-day")
    assert (next_day.index[0], len(next_day)) == (first_promise, 24)
