"""Offers from a forecast, on made-up fleets whose best possible offer is known."""

import numpy as np
import pandas as pd
import pytest

from lib import coalitions
from lib.coalitions import forecasts, pools
from lib.synthetic.forecasts import degraded
from lib.synthetic.forecasts import wind as synthetic_wind
from lib.synthetic.noise import autoregression


def wind_farm(days=150, freq="3h", seed=0):
    """Output and forecast. The output is 0.7 to 1.3 times a power curve, so 0.76 times is firm."""
    times = pd.date_range("2021-02-10", periods=days * {"h": 24, "3h": 8}[freq], freq=freq, tz="UTC")
    rng = np.random.default_rng(seed)
    speed = 8 + 2 * autoregression(rng, 0.8, len(times), 1)[:, 0].clip(-3, 3)
    forecast = pd.DataFrame({"speed": speed, "pressure": rng.normal(1e5, 900, len(times))}, times)
    return pd.Series(speed**2 * rng.uniform(0.7, 1.3, len(times)), times), forecast


def offer(power, forecast, **options):
    return coalitions.rolling_offers(power, forecast=forecast, **options)["offer"]


def test_it_sells_nearly_all_that_the_true_quantile_would_and_misses_alike_in_all_weather():
    power, forecast = wind_farm(300)
    offers = coalitions.rolling_offers(power, forecast=forecast)
    score = coalitions.score_offer(power, offers["offer"])
    assert 0.71 < score["sold"] < 0.78 and 0.085 < score["missed"] < 0.115
    calm = offers[["offer", "from history"]].apply(
        lambda promise: coalitions.missed_by_weather(power, promise, forecast["speed"])[1]
    )
    assert calm["offer"] < 0.18 and calm["from history"] > 0.35


def test_solar_panels_need_only_a_forecast_of_clouds_and_are_promised_nothing_at_night():
    noise, _ = wind_farm(200, "h")
    times, rng = noise.index, np.random.default_rng(1)
    sun = np.maximum(np.sin(np.pi * (times.hour - 6) / 12), 0).round(9) * np.linspace(1, 2, len(times))
    cloud = pd.Series(rng.uniform(0, 100, 200).repeat(24), times)
    power = sun * (1 - cloud / 120) * rng.uniform(0.9, 1.1, len(times))
    offers = coalitions.rolling_offers(power, forecast=cloud)
    with_forecast, without = (
        coalitions.score_offer(power, offers[kind]) for kind in ("offer", "from history")
    )
    assert with_forecast["sold"] > 0.75 and without["sold"] < 0.5 and with_forecast["missed"] < 0.12
    assert not offers["offer"][times.hour == 0].dropna().any()


def test_a_forecast_that_says_nothing_costs_little():
    power, forecast = wind_farm(300)
    offers = coalitions.rolling_offers(power, forecast=forecast[["pressure"]])
    blind, history = (coalitions.score_offer(power, offers[kind]) for kind in ("offer", "from history"))
    assert blind["sold"] == pytest.approx(history["sold"], rel=0.1) and 0.08 < blind["missed"] < 0.12


def test_units_do_not_matter():
    power, forecast = wind_farm(70)
    converted = offer(power / 1000, forecast * [3.6, 0.01] + [0, -1000])
    assert (1000 * converted).tolist() == pytest.approx(offer(power, forecast).tolist(), nan_ok=True)


@pytest.mark.parametrize(
    ("tz", "day"),
    [(None, 27), (None, 55), ("Europe/Paris", 45), ("America/Los_Angeles", 54), ("Asia/Kolkata", 55)],
)
def test_no_reading_after_the_gate_and_no_later_forecast_changes_a_promise(tz, day):
    power, forecast = wind_farm(62, "h")
    date = power.index[0].tz_localize(None) + pd.Timedelta(days=day)
    noon, until = ((date + pd.Timedelta(hours=h)).tz_localize(tz or "UTC") for h in (12, 48))
    is_known, is_promised = power.index + pd.Timedelta(hours=1) <= noon, power.index < until
    promises = offer(power, forecast, tz=tz)
    assert promises[is_promised].gt(0).any()
    later_forecast = forecast.mul(np.where(is_promised, 1, 3), axis=0)
    for other in (power.where(is_known, 0.01), power.where(is_known)):
        changed = offer(other, later_forecast, tz=tz)
        assert changed[is_promised].equals(promises[is_promised]) and not changed.equals(promises)
    assert offer(power[is_promised], forecast[is_promised], tz=tz).equals(promises[is_promised])


@pytest.mark.parametrize("gap", ["blank rows", "absent rows", "one column"])
def test_a_gap_falls_back_on_the_offer_from_history_and_is_counted(gap):
    power, forecast = wind_farm(70)
    in_gap = (power.index >= "2021-04-01") & (power.index < "2021-04-04")
    if gap == "absent rows":
        forecast = forecast[~in_gap]
    else:
        forecast.loc[in_gap, "speed" if gap == "one column" else forecast.columns] = np.nan
    with pytest.warns(coalitions.ForecastWarning, match=r"24 of 332 slots \(7.2%\)"):
        promises = coalitions.rolling_offer(power, forecast=forecast)
    history = coalitions.rolling_offer(power)
    assert promises[in_gap].equals(history[in_gap]) and promises.isna().equals(history.isna())
    assert promises.attrs == {"fallback slots": 24, "fallback share": 24 / 332}


@pytest.mark.filterwarnings("error")
def test_a_whole_forecast_never_falls_back_though_a_column_is_empty_and_tomorrow_has_no_reading():
    power, forecast = wind_farm(45)
    power.iloc[-12:] = np.nan
    promises = coalitions.rolling_offer(power, forecast=forecast.assign(empty=np.nan))
    assert promises.attrs["fallback slots"] == 0
    assert promises[-8:].corr(forecast["speed"]) > 0.8


@pytest.mark.parametrize("first_day", [40, 100])
def test_until_a_late_forecast_has_four_weeks_behind_it_history_stands_in(first_day):
    power, forecast = wind_farm(100)
    forecast.iloc[: 8 * first_day] = np.nan
    offers = coalitions.rolling_offers(power, forecast=forecast)
    assert offers["fallback"].sum() == 8 * min(first_day, 72) - 4  # the first afternoon has no offer at all


def test_promises_stop_in_an_outage_and_come_back_after_it():
    power, forecast = wind_farm(150)
    power["2021-04-01":"2021-04-20"] = 0
    promises = offer(power, forecast)
    assert not promises["2021-04-05":"2021-04-20"].any()
    assert promises["2021-06-15":].sum() > 0.5 * power["2021-06-15":].sum()


def test_a_meter_that_only_consumes_is_promised_nothing_and_its_forecast_is_not_blamed():
    power, forecast = wind_farm(60)
    offers = coalitions.rolling_offers(-power, forecast=forecast)
    assert not offers["offer"].dropna().any() and not offers["fallback"].any()


def test_a_finer_forecast_is_averaged_and_a_coarser_one_holds_for_its_own_step():
    hours = pd.date_range("2024", periods=8, freq="h", tz="UTC")
    finer = pd.Series(np.arange(8.0), hours).drop(hours[2:4]).tz_convert("Asia/Tokyo")
    assert forecasts.on_slots(finer[::-1], hours[::2])[0].tolist() == pytest.approx(
        [0.5, np.nan, 4.5, 6.5], nan_ok=True
    )
    coarser = pd.Series([1.0, 2.0], hours[[2, 4]].tz_localize(None))
    expected = [np.nan, np.nan, 1, 1, 2, 2, np.nan, np.nan]
    assert forecasts.on_slots(coarser, hours)[0].tolist() == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    ("spoil", "cure"),
    [
        (lambda table: table.to_numpy(), "DatetimeIndex"),
        (lambda table: table[[]], "at least one column"),
        (lambda table: table.assign(site="north"), "no numbers in site"),
        (lambda table: pd.concat([table, table]), "Keep the last"),
        (lambda table: table.assign(speed=np.inf), "Make it NaN"),
        (lambda table: table.shift(freq="400D"), "power's own period"),
    ],
)
def test_a_bad_forecast_names_its_cure(spoil, cure):
    power, forecast = wind_farm(40)
    with pytest.raises(ValueError, match=cure):
        coalitions.rolling_offer(power, forecast=spoil(forecast))


def test_scores_by_hand():
    days = pd.date_range("2024", periods=6, tz="UTC")
    power, promise = pd.Series([9, 1, 2, 4, 5, 8.0], days), pd.Series([99, 2, 0, 4, 6, np.nan], days)
    assert coalitions.score_offer(power, promise, 1) == pytest.approx({"sold": 12 / 20, "missed": 2 / 3})
    by_weather = coalitions.missed_by_weather(power, promise, power, 1)
    assert by_weather.tolist() == pytest.approx([1, np.nan, 0, 1, np.nan], nan_ok=True)
    with pytest.raises(coalitions.TooLittleHistory):
        coalitions.score_offer(power, promise)


def test_pools_of_every_size_use_every_plant_and_larger_ones_sell_more():
    farms = pd.DataFrame({name: wind_farm(120, seed=seed)[0] for seed, name in enumerate("abc")})
    assert sorted(plant for pool in pools.deal(list("abcdefg"), 2) for plant in pool) == list("abcdefg")
    table = coalitions.by_pool_size(farms, synthetic_wind(farms), [1, 3], jobs=1)
    assert table["output"].groupby(["size", "offer"]).sum().tolist() == pytest.approx(
        4 * [farms.mean().sum()]
    )
    sold = coalitions.mean_over_pools(table)["sold"].unstack()
    assert (sold.loc[3] > sold.loc[1]).all() and (sold["from forecast"] > sold["from history"]).all()


def test_synthetic_errors_have_the_stated_size():
    farms = wind_farm(600)[0].to_frame()
    assert (synthetic_wind(farms) - synthetic_wind(farms, error=0)).std().item() == pytest.approx(
        1.5, rel=0.1
    )
    error = (degraded(farms + 100, 2.0) - farms - 100)[0]
    assert error.std() == pytest.approx(2, rel=0.1) and error.resample("D").std().max() < 1e-9
