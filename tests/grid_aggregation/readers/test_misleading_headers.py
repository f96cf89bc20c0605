"""A header may mislead. What is then read, or left out, is never passed over in silence."""

import numpy as np
import pandas as pd
import pytest

from grid_aggregation import readers
from grid_aggregation.readers import InputError, InputWarning
from grid_aggregation.readers.inspection import likely_kinds
from tests.grid_aggregation.readers.small import hours, same

pytestmark = pytest.mark.filterwarnings("error::grid_aggregation.readers.InputWarning")


def warnings_of(path, **arguments):
    with pytest.warns(InputWarning) as caught:
        readers.read_power(path, **arguments)
    return "\n".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize(("name", "first"), [("", 1), ("", 0), ("index", 40)])
def test_row_numbers_are_no_meter_even_if_nothing_else_is(save, name, first):
    rows = [f"{first + k},{row}" for k, row in enumerate(hours(*(10**13 + 7 * k for k in range(6))))]
    with pytest.raises(InputError, match="is a row number"):
        readers.read_power(save(f"{name},time,reading", *rows), unit="kWh")


def test_a_lone_column_called_index_is_still_read(save):
    path = save("time,index", *hours(3, 1, 4, 1))
    assert readers.read_power(path, unit="kW").iloc[:, 0].tolist() == [3, 1, 4, 1]


@pytest.mark.parametrize(
    ("header", "left_out"),
    [
        ("Mill,Dairy,NordTherm", "NordTherm"),
        ("Library kWh,Chapel kWh,Price Hall kWh", "Price Hall kWh"),
        ("Molen,Bakkerij,Flag Inn", "Flag Inn"),
    ],
)
def test_a_site_named_like_another_quantity_is_warned_of_and_can_be_read(save, header, left_out):
    path = save(f"time,{header}", *hours("1.5,9.5,4.5", "2.5,7.5,8.5"))
    for columns in (None, ["*"]):
        assert f"left out {left_out!r}" in warnings_of(path, unit="kWh", columns=columns)
    assert readers.read_power(path, unit="kWh", columns=header.split(",")).sum().tolist() == [4, 17, 13]


@pytest.mark.parametrize("other", ["Temperature", "Outdoor temp (°C)", "Outdoor temp"])
def test_a_plain_other_quantity_is_left_out_without_a_warning(save, other):
    same(readers.read_power(save(f"time,Mill (kW),{other}", *hours("1,9", "2,7"))), Mill=[1, 2])


@pytest.mark.parametrize("bare", ["Load", "Leistung"])
def test_many_unknown_columns_beside_one_sites_load_are_warned_of(save, bare):
    names = "Azimuth,Zenith,Ghi,Dni,Dhi,Ebh,Tilt,Albedo,Opacity,Snow,Haze"
    values = np.random.default_rng(0).uniform(100, 900, (24, 12)).round(1)
    path = save(f"time,{bare},{names}", *hours(*(",".join(map(str, row)) for row in values)))
    assert "'Azimuth'" in warnings_of(path, unit="W")


@pytest.mark.parametrize(("header", "unit"), [("Valeur (en kW)", "kW"), ("Tagesmittel [MW]", "MW")])
def test_a_power_for_a_whole_day_is_warned_of_until_the_user_confirms_it(save, header, unit):
    path = save(f"Date;{header}", "2024-07-15;25", "2024-07-16;23", "2024-07-17;33")
    assert f"write {unit}h in the file" in warnings_of(path)
    assert len(readers.read_power(path, unit=unit)) == 3


def test_a_daily_power_among_finer_files_is_warned_of(save):
    save("time,Value (kW)", *hours(*range(24)), name="meter/week 1.csv")
    daily = save(
        "time,Value (kW)", "2024-05-14,25", "2024-05-15,23", "2024-05-16,33", name="meter/week 2.csv"
    )
    assert "week 2.csv, line 2: a whole day's value" in warnings_of(daily.parent)


def test_new_zealands_spring_is_a_clock_change(save):
    times = pd.date_range("2023-09-23", periods=72, freq="h", tz="Pacific/Auckland")
    with pytest.raises(InputError) as caught:
        readers.read_power(save("time,kWh", *(f"{time:%Y-%m-%d %H:%M},{time.hour % 5}" for time in times)))
    assert caught.value.choices[0] == {"tz": "Pacific/Auckland"}

    slots = [f"2023-09-{day},{k + 1},{k % 5}" for day, n in ((23, 48), (24, 46), (25, 48)) for k in range(n)]
    with pytest.raises(InputError, match="clocks change"):
        readers.read_power(save("date,period,kWh", *slots))


def test_only_a_last_row_that_is_shorter_than_the_one_before_may_be_cut_off(save):
    header = "time,a (kWh),note,remark,comment"
    assert "cut off" in warnings_of(save(header, *hours("1,x,y,z", "2,x,y,z", "3,x,y,z", "4")))
    same(readers.read_power(save(header, *hours("1,x,y,z", "2,x,y,z", "3", "4"))), a=[1, 2, 3, 4])


def test_a_web_page_named_as_a_workbook_has_its_own_remedy(save):
    with pytest.raises(InputError, match="save it as .xlsx"):
        readers.read_power(save("<html><body><table></table></body></html>", name="prices.xls"))


def test_the_likely_kind_heeds_a_title_and_a_missing_wind(save):
    assert likely_kinds(save("Prices in EUR/MWh,,", "time,DK1,DK2", *hours("1,2", "3,4"))) == ["prices"]
    assert "meters" in likely_kinds(save("time,Load,Cloud", *hours("1,2", "3,4")))
