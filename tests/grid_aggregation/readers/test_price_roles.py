"""A price's role comes from an unmistakable name, and is asked otherwise."""

import pytest

from grid_aggregation import readers
from grid_aggregation.readers import InputError, files
from grid_aggregation.readers.market_prices import read_market
from tests.grid_aggregation.readers.small import hours


def market(save, *names, rows=("50,60,40", "52,62,42")):
    cells = (",".join(row.split(",")[: len(names)]) for row in rows)
    return save("time," + ",".join(f"{name} (EUR/MWh)" for name in names), *hours(*cells))


def first_prices(found):
    return [
        None if series is None else series.iloc[0] for series in (found.day_ahead, found.short, found.long)
    ]


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["Price"], [50, None, None]),
        (["Day-ahead", "Intraday", "Spread to day-ahead"], [50, None, None]),
        (["Spot", "Imbalance"], [50, 60, None]),
        (["Spot", "Imbalance short", "Imbalance long"], [50, 60, 40]),
        (["Spot", "up", "down"], [50, 60, 40]),
        (["Spot", "- Imbalance price", "+ Imbalance price"], [50, 60, 40]),
    ],
)
def test_unmistakable_names(save, names, expected):
    assert first_prices(read_market(market(save, *names))) == expected


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["Price", "Imbalance"], [50, 60, None]),
        (["Spot DK1", "Spot DK2"], [50, None, None]),
        (["Spot", "Imbalance A", "Imbalance B"], [50, 60, None]),
        (["Spot", "Balancing"], [50, 60, None]),
        (["Spot", "short"], [50, 60, None]),
        (["Spot", "down", "up"], [50, 40, 60]),  # they do not lie around the day-ahead price
        (["Real-time price"], [50, None, None]),
    ],
)
def test_any_other_name_is_a_question(save, names, expected):
    with pytest.raises(InputError, match="beyond doubt") as error:
        read_market(market(save, *names))
    assert first_prices(read_market(market(save, *names), **error.value.choices[0])) == expected


def test_a_file_is_opened_once_for_all_its_prices(save, monkeypatch):
    opened, contents = [], files.contents
    monkeypatch.setattr(files, "contents", lambda path, skip: opened.append(path) or contents(path, skip))
    read_market(market(save, "Spot", "short", "long"))
    assert len(opened) == 1


@pytest.mark.parametrize(
    ("heading", "tz", "hour"),
    [
        ("time (UTC)", "Europe/Paris", 0),
        ("time (CET/CEST)", "Europe/Helsinki", 22),
        ("time (CET)", "UTC", 22),
        ("time (CET)", "Etc/GMT-1", 23),  # CET alone leaves open whether there is summer time
    ],
)
def test_a_zone_that_the_file_states_beats_the_argument(save, heading, tz, hour):
    assert readers.read_prices(save(f"{heading},Price (EUR/MWh)", *hours(1, 2)), tz=tz).index[0].hour == hour


def test_a_lone_price_in_a_file_named_for_imbalances_is_a_question(save):
    with pytest.raises(InputError, match="beyond doubt"):
        read_market(save("time,value (EUR/MWh)", *hours(1, 2), name="imbalance_2024.csv"))


def test_a_total_is_offered_beside_its_components(save):
    with pytest.raises(InputError) as caught:
        read_market(market(save, "Energy price", "Congestion price", "Total LMP"))
    assert {"columns": {"day_ahead": "Total LMP (EUR/MWh)"}} in caught.value.choices
