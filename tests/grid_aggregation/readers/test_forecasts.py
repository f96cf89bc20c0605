import pandas as pd
import pytest

from grid_aggregation import readers


def utc(*times):
    return [pd.Timestamp(time, tz="UTC") for time in times]


def test_a_plain_table_keeps_its_numbers_units_and_gaps(save):
    file = save(
        "Zeit;site 1 wind (km/h);GHI;model", "13.05.2024 10:00;36,5;800;icon", "13.05.2024 11:00;;9999;icon"
    )
    table = readers.read_forecast(file, tz="Europe/Berlin")
    assert table.fillna(-1).to_dict("list") == {"site 1 wind (km/h)": [36.5, -1], "GHI": [800, 9999]}
    assert list(table.index) == utc("2024-05-13 08:00", "2024-05-13 09:00")
    assert "'model'" in table.attrs["report"]


def test_a_long_table_gives_each_site_its_columns_at_the_time_that_is_forecast(save):
    rows = [f"2024-05-12 06:00,2024-05-13 0{h}:00,{site},{h + site}" for site in (10, 20) for h in (0, 1)]
    table = readers.read_forecast(save("issued,valid time,site,wind", *rows, rows[0]))
    assert table.to_dict("list") == {"10: wind": [10, 11], "20: wind": [20, 21]}
    assert list(table.index) == utc("2024-05-13 00:00", "2024-05-13 01:00")


def test_open_meteo_with_two_sites_and_a_block_of_daily_wind(save):
    file = save(
        "location_id,latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation",
        "0,52.5,13.4,38.0,7200,Europe/Berlin,GMT+2",
        "1,51.5,-0.1,20.0,3600,Europe/London,GMT+1",
        "",
        "location_id,time,shortwave_radiation_previous_day2 (W/m²)",
        *(f"{site},2024-05-13T{12 + h - site}:00,{100 * site + h}" for site in (0, 1) for h in (0, 1)),
        "",
        "location_id,time,wind_speed_10m_max (km/h)",
        "0,2024-05-13,20.0",
        "1,2024-05-13,30.0",
    )
    table = readers.read_forecast(file)
    assert {name.split(": ")[0]: list(column) for name, column in table.items()} == {
        "52.5,13.4": [0, 1],
        "51.5,-0.1": [100, 101],
    }
    assert list(table.index) == utc("2024-05-13 10:00", "2024-05-13 11:00")


@pytest.mark.parametrize(
    ("lines", "cure"),
    [
        (
            ["time,wind", "2024-05-13 00:00,1", "2024-05-13 01:00,2", "2024-05-13 01:00,3"],
            "keep only the last",
        ),
        (["time,sky", "2024-05-13 00:00,clear", "2024-05-13 01:00,dull"], "no column holds numbers"),
        (["wind,gust", "1.5,2.5", "3.5,4.5"], "no column holds dates"),
    ],
)
def test_a_bad_file_names_its_cure(save, lines, cure):
    with pytest.raises(readers.InputError, match=cure):
        readers.read_forecast(save(*lines))


def test_measured_weather_is_refused(save):
    file = save(
        "numer_sta;date;ff;t;n;", "07149;20060101000000;3.1;280.15;100;", "07149;20060101030000;2.1;280;90;"
    )
    with pytest.raises(readers.InputError, match="holds no forecasts"):
        readers.read_forecast(file)
