"""The sign of a file, the length of its slots, and the prices that the commands settle on."""

import numpy as np
import pandas as pd
import pytest

from grid_aggregation.commands import cli
from tests.grid_aggregation.commands.small import hours, plants, steady, warnings_in

pytestmark = pytest.mark.slow

MONTH = hours(30)
LOAD = steady(MONTH, shop=10, hall=5)  # 10,800 kWh, forecast without error
PRODUCERS = ["--positive", "production", "--size-exponent", "0"]


def market(times=MONTH, day_ahead=100, **imbalance):
    return steady(times, **{"day-ahead": day_ahead}, **(imbalance or {"imbalance": 120}))


def test_demand_refuses_a_file_of_exports(folder):
    assert "holds only exports" in folder.refusal("demand", plants(MONTH, export=3))


def test_figures_reads_the_prices_on_the_clock_that_is_given(folder):
    times = hours(30, tz="Asia/Tokyo")
    homes = folder.save(plants(times, shop=1, hall=2).tz_localize(None))
    prices = folder.save(market(times).tz_localize(None), "market.csv", "EUR/MWh")
    flags = ["--homes", homes, "--spot", prices, "--tz", "Asia/Tokyo", "--out", str(folder.out)]
    assert cli.main(["figures", "--only", "9", *flags]) == 0  # in UTC, the first nine hours have no price


def test_allocate_bills_a_pool_of_producers(folder):
    printed = folder.run("allocate", LOAD, "--positive", "production", "--feed-in", "30")
    assert folder.total("bills", "bill (EUR)") == pytest.approx(-10.8 * 40)
    assert folder.total("bills", "at the retailer (EUR)") == pytest.approx(-10.8 * 30)
    assert folder.table("shares")["stable (EUR/h)"].tolist() == pytest.approx([-0.4, -0.2])
    assert "earned 432.00 EUR in the pool" in printed and "108.00 EUR more than at the retailer" in printed


def test_an_assumed_sign_that_the_data_contradicts_is_the_first_thing_said(folder):
    solar = LOAD.mul(np.where(MONTH.hour.isin(range(9, 16)), 1, -0.3), axis=0)
    first_line = folder.run("allocate", solar).splitlines()[0]
    assert first_line.startswith("Warning: ") and "--positive production" in first_line
    page = (folder.out / "report.html").read_text(encoding="utf-8")
    assert page.index("probably wrong") < page.index('class="answer"')
    assert "probably wrong" not in folder.run("allocate", -solar)
    assert "probably wrong" not in folder.run("allocate", solar, "--positive", "consumption")


@pytest.mark.parametrize("written_in", ["Europe/Paris", "UTC"])
def test_daily_readings_on_a_local_clock_are_billed_in_full(folder, written_in):
    days = pd.date_range("2023-01-01", "2023-12-31", tz="Europe/Paris", name="time")
    folder.run("allocate", steady(days.tz_convert(written_in), shop=1, hall=2), "--tz", "Europe/Paris")
    assert folder.total("bills", "imported (kWh)") == pytest.approx(3 * 8760)


def test_a_retail_price_is_checked_against_the_price_file(folder):
    folder.run("allocate", LOAD, *folder.prices(market(day_ahead=700), unit="DKK/MWh"), "--retail", "2500")
    assert folder.total("bills", "at the retailer (DKK)") == pytest.approx(10.8 * 2500)
    pounds = folder.prices(market(day_ahead=50), unit="GBP/MWh")
    printed = folder.run("demand", LOAD, *pounds, "--retail", "0.12")
    assert "0.0700 GBP/kWh less than at the retailer" in printed
    assert "Give both in GBP/MWh" in folder.refusal("allocate", LOAD, *pounds, "--retail", "0.12")


@pytest.mark.parametrize(
    ("command", "table", "known", "empty"),
    [
        ("allocate", "bills", ("bill (DKK)", 10.8 * 700), "at the retailer (DKK)"),
        ("demand", "measured-size", ("price (DKK/kWh)", 6 * 0.7), "viable size"),  # three bids at two sizes
    ],
)
def test_no_retail_price_is_assumed_in_another_currency(folder, command, table, known, empty):
    printed = folder.run(command, LOAD, *folder.prices(market(day_ahead=700), unit="DKK/MWh"))
    assert folder.total(table, known[0]) == pytest.approx(known[1])
    assert folder.table(table)[empty].isna().all()
    assert "--retail" in warnings_in(printed) and "EUR" not in printed


def test_a_missing_imbalance_price_is_not_assumed_in_euros_of_another_name(folder):
    day_ahead = market(day_ahead=800)[["day-ahead"]]
    load = LOAD.copy()
    load.iloc[-1, 0] += 1000
    printed = folder.run("allocate", load, *folder.prices(day_ahead, unit="DKK/MWh"))
    assert folder.total("bills", "bill (DKK)") == pytest.approx(10.8 * 800 + 1200)
    assert "cost 400 DKK/MWh more than day-ahead, and a surplus to earn 300 less" in printed


def test_every_price_flag_takes_a_unit(folder):
    load = LOAD.assign(roof=-1.0)
    load.iloc[-1] += [1000, -5, -995]  # the pool is balanced
    wholesale = ["--forward", "5ct/kWh", "--short", "0.07 EUR/kWh", "--long", "-10€/MWh"]
    folder.run(
        "allocate", load, *wholesale, "--retail", "25ct/kWh", "--feed-in", "8ct/kWh", "--fees", "1ct/kWh"
    )
    bills = folder.table("bills").groupby("member").sum()
    assert bills.loc["shop", ["alone (EUR)", "at the retailer (EUR)"]].tolist() == pytest.approx(
        [7.2 * 50 + 70 + 8.2 * 10, 8.2 * 250]
    )
    assert bills.loc["roof", ["alone (EUR)", "at the retailer (EUR)"]].tolist() == pytest.approx(
        [-0.72 * 50 + 0.995 * 10, -1.715 * 80]
    )
    tariff = ["--day-ahead", "90EUR/MWh", "--balancing", "900EUR/MWh", "--retail", "200EUR/MWh"]
    assert "0.1100 EUR/kWh less than at the retailer" in folder.run("demand", LOAD, *tariff)


@pytest.mark.parametrize(
    ("flags", "cure"),
    [
        (["--retail", "25ct"], "such as 25ct/kWh"),
        (["--retail", "2,500DKK/MWh"], "with a decimal point"),
        (["--retail", "14p/kWh"], "--retail is in GBP, but the assumed market prices are in EUR"),
        (["--retail", "14p/kWh", "--fees", "0.1EUR/kWh"], "in one currency"),
    ],
)
def test_a_price_that_cannot_be_used_names_its_cure(folder, flags, cure):
    assert cure in folder.refusal("allocate", LOAD, *flags)


def test_a_price_in_another_currency_than_the_file_is_refused(folder):
    message = folder.refusal("allocate", LOAD, *folder.prices(market()), "--retail", "14p/kWh")
    assert "--retail is in GBP, but market.csv is in EUR" in message


def test_fees_count_in_demand_without_a_price_file(folder):
    printed = folder.run("demand", LOAD, "--fees", "0.05")
    assert folder.table("measured-size")["price (EUR/kWh)"].tolist() == pytest.approx(6 * [0.20])
    assert folder.table("prices")["price (EUR/kWh)"].min() > 0.20
    assert "0.0200 EUR/kWh less than at the retailer" in printed and "on both sides" in printed
    with_fees = folder.table("viable-size")
    folder.run("demand", LOAD, "--retail", "0.17")  # the same margin over the wholesale price
    assert with_fees.equals(folder.table("viable-size"))
    assert "at none of the sizes tried" in folder.run("demand", LOAD, "--fees", "0.08")
    assert np.isinf(folder.table("viable-size")["households"]).all()


def test_fees_count_on_imports_in_allocate_and_coalitions(folder):
    folder.run("allocate", LOAD.assign(roof=-1.0), "--fees", "10")
    for column in ("bill (EUR)", "alone (EUR)"):
        assert folder.total("bills", column) == pytest.approx((10.8 - 0.72) * 40 + 10.8 * 10)
    assert folder.total("shares", "stable (EUR/h)") == pytest.approx(0.014 * 40 + 0.015 * 10)
    assert folder.total("stability", "total") == pytest.approx(2 * 0.71)
    power = steady(MONTH, mill=10).mul(np.where(MONTH.hour == 0, -1, 1), axis=0)
    folder.pool(power, "--fees", "100")
    assert folder.total("value", "fees within net (EUR)") == pytest.approx(-0.3 * 100)
    assert folder.total("value", "no promise (EUR)") == pytest.approx(-0.3 * (100 + 150))


@pytest.mark.parametrize(
    ("command", "flags", "with_prices"),
    [
        ("allocate", ["--short", "70"], True),
        ("allocate", ["--price-unit", "GBP/MWh"], True),
        ("allocate", ["--price-tz", "Asia/Tokyo"], True),
        ("allocate", ["--fees", "0.1"], False),
        ("allocate", ["--cumulative"], False),
        ("allocate", ["--decimal", ","], False),
        ("demand", ["--balancing", "2"], True),
        ("demand", ["--household-kwh", "8"], False),
        ("coalitions", ["--confidence", "0.8", *PRODUCERS], False),
    ],
)
def test_a_flag_that_is_not_used_as_given_is_named(folder, command, flags, with_prices):
    prices = folder.prices(market()) if with_prices else []
    assert flags[0] in warnings_in(folder.run(command, plants(MONTH, shop=10, hall=5), *flags, *prices))


def test_a_sign_that_the_file_overrules_and_a_flag_given_twice_are_named(folder, capsys):
    printed = folder.run("allocate", steady(MONTH, **{"import": 2}), "--positive", "production")
    assert "--positive production is not used" in warnings_in(printed)
    assert folder.total("bills", "imported (kWh)") == 1440
    cli.main(["allocate", "nothing.csv", "--out", str(folder.out), "--retail", "50", "--retail", "60"])
    assert "--retail is given more than once" in capsys.readouterr().err


@pytest.mark.parametrize("order", [1, -1])
def test_two_downloads_at_different_steps_are_combined(folder, order):
    load = LOAD.copy()
    load.iloc[-1, 0] += 1000
    quarters = pd.date_range(MONTH[0], periods=4 * len(MONTH), freq="15min", name="time")
    imbalance = pd.DataFrame({"imbalance": np.tile([100.0, 200, 300, 600], len(MONTH))}, quarters)
    files = [folder.prices(steady(MONTH, price=50), "auction.csv"), folder.prices(imbalance, "operator.csv")]
    folder.run("allocate", load, *files[::order][0], *files[::order][1])
    assert folder.total("bills", "bill (EUR)") == pytest.approx(10.8 * 50 + 300)


def test_downloads_of_two_periods_are_joined_and_two_prices_of_one_name_are_told_apart(folder):
    early, late = market(MONTH[:240], 10), market(MONTH[240:], 40)
    folder.run("allocate", LOAD, *folder.prices(early, "early.csv"), *folder.prices(late, "late.csv"))
    assert folder.total("bills", "bill (EUR)") == pytest.approx(3.6 * 10 + 7.2 * 40)
    both = [
        *folder.prices(steady(MONTH, price=50), "a.csv"),
        *folder.prices(steady(MONTH, price=80), "b.csv"),
    ]
    assert "--price-columns" in folder.refusal("allocate", LOAD, *both)
    printed = folder.run("allocate", LOAD, *both, "--price-columns", "price", "price")
    assert "50 EUR/MWh day-ahead, and 80 EUR/MWh for imbalance" in printed


def test_a_few_missing_prices_are_filled_and_counted_and_more_are_refused(folder):
    prices = market()
    prices.iloc[99:103, 0] = [400, np.nan, np.nan, np.nan]
    printed = folder.run("allocate", LOAD, *folder.prices(prices))
    assert folder.total("bills", "bill (EUR)") == pytest.approx(10.8 * 100 + 4 * 0.015 * 300)
    assert "3 of the 720 day-ahead prices" in warnings_in(printed)
    prices.iloc[241:264, 0] = np.nan
    message = folder.refusal("allocate", LOAD, *folder.prices(prices))
    assert "from 2023-01-12 01:00 to 2023-01-13 00:00" in message and "at most 1%" in message


@pytest.mark.parametrize("command", [["allocate"], ["demand"], ["coalitions", *PRODUCERS]])
def test_exchanged_imbalance_prices_are_queried_by_every_command(folder, command):
    prices = folder.prices(market(short=80, long=130))
    assert "Are the two exchanged?" in folder.refusal(
        command[0], plants(MONTH, a=1, b=2), *command[1:], *prices
    )


def test_the_backtest_is_settled_at_the_files_prices(folder):
    times = hours(119)  # to the end of April, the first month to be settled
    folder.pool(plants(times, mill=10), *folder.prices(market(times, short=200, long=30), unit="GBP/MWh"))
    revenue = folder.table("backtest").set_index("offer")["revenue (GBP)"]
    assert revenue["rolling"] == pytest.approx(720 * 0.0105 * 100)
    assert revenue["uncalibrated"] == pytest.approx(720 * 0.010 * 100 + 360 * 0.001 * 30)
