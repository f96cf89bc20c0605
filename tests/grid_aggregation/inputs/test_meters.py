"""The notebooks' inputs take their sign and zone by the same rule as the commands."""

import pandas as pd
import pytest

from grid_aggregation import readers
from grid_aggregation.inputs import datasets

TIMES = pd.date_range("2023-01-02", periods=48, freq="h", tz="UTC", name="time")


def save(tmp_path, columns, times=TIMES):
    pd.DataFrame(columns, times).to_csv(tmp_path / "file.csv")
    return tmp_path / "file.csv"


@pytest.mark.parametrize(
    ("columns", "produced"),
    [
        ({"import (kW)": 1.0, "export (kW)": 30.0}, 29),
        ({"export (kW)": 30.0}, 30),
        ({"farm (kW)": 30.0}, 30),
    ],
)
def test_farms_are_production_positive(tmp_path, columns, produced):
    assert datasets.farms(save(tmp_path, columns))[0].iloc[0].tolist() == [produced]


@pytest.mark.parametrize("read", [datasets.homes, datasets.profile])
def test_exports_are_not_taken_for_a_load(tmp_path, read):
    with pytest.raises(readers.InputError, match="holds only exports"):
        read(save(tmp_path, {"export (kW)": 30.0}))


def test_a_notebook_is_warned_of_a_doubtful_sign_and_can_settle_it(tmp_path):
    solar = save(tmp_path, {"roof (kW)": [3.0 if 9 <= hour < 16 else -1.0 for hour in TIMES.hour]})
    with pytest.warns(readers.InputWarning, match="probably wrong"):
        datasets.homes(solar)
    assert datasets.homes(solar, positive="production")[0].iloc[[0, 12], 0].tolist() == [1, 0]


def test_prices_are_read_on_the_clock_of_the_run(tmp_path):
    file = save(
        tmp_path, {"day-ahead (EUR/MWh)": range(48), "imbalance (EUR/MWh)": 0}, TIMES.tz_localize(None)
    )
    spot, _, _ = datasets.spot(file, TIMES, tz="Asia/Tokyo")
    assert spot.at(TIMES[:2])["day-ahead"].tolist() == [9, 10]


@pytest.mark.parametrize(
    ("zone", "start"),
    [
        ("Europe/Paris", "2023-03-01"),
        ("Europe/Lisbon", "2023-10-01"),
        ("America/Halifax", "2023-03-01"),
        ("Australia/Sydney", "2023-03-15"),
        ("Asia/Kolkata", "2023-03-01"),
        ("Etc/GMT+8", "2023-03-01"),
    ],
)
def test_the_zone_of_a_file_with_offsets_shows_its_clock(tmp_path, zone, start):
    times = pd.date_range(start, periods=24 * 45, freq="h", tz=zone, name="time")
    file = save(tmp_path, {"home (kW)": 1.0}, times)
    found = datasets.zone_of(datasets.homes(file)[0])
    assert times.tz_convert(found).tz_localize(None).equals(times.tz_localize(None))
    assert datasets.zone_of(datasets.homes(file, tz="Asia/Tokyo")[0]) == "Asia/Tokyo"
