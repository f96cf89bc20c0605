"""``coalitions --forecast``, on plants whose output follows the forecast exactly."""

import numpy as np
import pandas as pd
import pytest

from grid_aggregation.commands import cli
from tests.grid_aggregation.commands.small import hours, plants, warnings_in

pytestmark = pytest.mark.slow

TIMES = hours(61)
WINDY = pd.DataFrame({"wind": np.where(np.arange(61) % 3, 4.0, 12.0).repeat(24)}, TIMES)  # every third day
POWER = plants(TIMES, mill=10, tower=5).mul(np.where(WINDY["wind"] > 10, 10, 1), axis=0)[:-24]


def run(folder, forecast):
    return folder.pool(POWER, "--forecast", folder.save(forecast, "forecast.csv", "m/s"))


@pytest.mark.parametrize(("tomorrow", "least", "most"), [(12.0, 150, 165), (4.0, 15, 16.5)])
def test_tomorrows_rows_give_the_next_days_promises(folder, tomorrow, least, most):
    forecast = WINDY.copy()
    forecast[-24:] = tomorrow
    printed = run(folder, forecast)
    assert folder.table("next-day").iloc[:, 0].between(least - 1e-6, most + 1e-6).all()
    assert "No promise had to fall back" in printed and "fall back" not in warnings_in(printed)
    assert folder.total("rolling", "sold (kWh)") > 0.9 * POWER[29 * 24 :].sum(axis=None)


def test_gaps_fall_back_on_history_and_are_counted(folder):
    printed = run(folder, WINDY[:-24].drop(TIMES[45 * 24 : 46 * 24]))
    assert "In 24 of the promised slots" in printed
    assert "24 of the 24 slots in next-day.csv fall back" in warnings_in(printed)
    with_forecast = folder.table("next-day")
    folder.pool(POWER)
    assert with_forecast.equals(folder.table("next-day"))


def test_forecasts_for_another_period_are_refused(folder):
    file = folder.save(WINDY.shift(freq="400D"), "forecast.csv", "m/s")
    assert "power's own period" in folder.refusal(
        "coalitions", POWER, "--positive", "production", "--forecast", file
    )
    assert not folder.out.exists()


def test_the_help_asks_for_what_was_known_at_the_gate(capsys):
    with pytest.raises(SystemExit):
        cli.main(["coalitions", "--help"])
    text = " ".join(capsys.readouterr().out.split())
    assert "known at the gate" in text and "not measured weather" in text
