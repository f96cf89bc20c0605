"""Small files as users bring them, with the right answers beside them."""

import json
import warnings
from pathlib import Path

import pandas as pd
import pytest

from grid_aggregation import readers

FILES = Path(__file__).parent / "files"
EXPECTED = json.loads((FILES / "expected.json").read_text())
MESSAGES = {
    "autumn-day-no-zone.csv": "2024-10-27 02:00 appears twice.*tz=",
    "conflicting-downloads.csv": "line 7 and line 26: 2024-05-13 05:00",
    "day-or-month.csv": "dayfirst=",
    "no-unit.csv": "unit=",
    "synop_2011.csv.gz": "web page, not weather data",
}


@pytest.mark.parametrize("name", EXPECTED)
def test_sample(name):
    case = EXPECTED[name]
    read = readers.read_weather if "reader" in case else readers.read_power
    if "error" in case:
        with pytest.raises(readers.InputError, match=MESSAGES[name]):
            read(FILES / name, **case.get("arguments", {}))
        return
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = read(FILES / name, **case.get("arguments", {}))
    assert ["line 11" in str(w.message) for w in caught if w.category is readers.InputWarning] == [True] * (
        "warning" in case
    )
    if "reader" in case:
        assert len(found.wind) == case["rows"]
        for variable in ("wind", "cloud", "temperature"):
            assert getattr(found, variable).mean().item() == pytest.approx(case[f"mean_{variable}"], abs=5e-4)
    else:
        hours = (found.index[1] - found.index[0]) / pd.Timedelta(hours=1)
        assert (found.index[0], len(found)) == (pd.Timestamp(case["first"]), case["rows"])
        assert hours * found.sum().item() == pytest.approx(case["kwh"], abs=5e-4)


def test_a_repeated_autumn_hour_read_as_utc_points_to_the_zone():
    with pytest.raises(readers.InputError, match="02:00 has two different values.*Check the time zone.*tz="):
        readers.read_power(FILES / "autumn-day-no-zone.csv", tz="UTC")
    readers.read_power(FILES / "autumn-day-no-zone.csv", tz="Europe/Paris")  # the advice works


def test_two_values_on_an_ordinary_day_do_not_point_to_the_zone():
    with pytest.raises(readers.InputError, match="two different values. Delete the wrong row"):
        readers.read_power(FILES / "conflicting-downloads.csv", tz="UTC")
