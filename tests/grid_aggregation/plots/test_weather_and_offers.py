"""The figures of weather and offers, including those that no notebook draws."""

import numpy as np
import pandas as pd
import pytest

from grid_aggregation import plots
from grid_aggregation.inputs import datasets
from lib import weather


def texts(ax):
    return [text.get_text() for text in ax.texts]


def test_pool_size_names_its_lines_and_writes_their_ends():
    index = pd.MultiIndex.from_product(
        [[1, 2, 4], [1], ["from history", "from forecast"]], names=["size", "pool", "offer"]
    )
    pools = pd.DataFrame({"sold": [0.03, 0.5, 0.1, 0.6, 0.21, 0.73]}, index)
    (ax,) = plots.forecasts.pool_size(pools, pools.droplevel("pool"), each_pool=True).axes
    assert texts(ax) == ["3%", "21%", "Without a forecast", "50%", "73%", "With a weather forecast"]


def test_a_bar_without_a_value_gets_no_label():
    missed = pd.DataFrame({"from history": [0.4, np.nan, 0, 0, 0], "from forecast": 0.1}, range(1, 6))
    (ax,) = plots.forecasts.misses_by_wind(missed, 0.1).axes
    assert texts(ax) == ["40%", "0%", "0%", "0%"] + ["10%"] * 5


def test_two_records_get_a_row_of_correlations_each():
    summary, stations = datasets.record().summary, weather.synthetic(0, "2010-01", "2010-01").stations
    figure = plots.weather.correlation_distance(weather.distances(stations), {"A": summary, "B": summary})
    assert [len(ax.collections) for ax in figure.axes] == [1] * 6


@pytest.mark.parametrize(
    "draw",
    [
        lambda: plots.weather.coverage(datasets.record().coverage),
        lambda: plots.weather.statistics({"Real": datasets.record().summary}),
        lambda: plots.contracts.optimality(pd.DataFrame({"search": [1.0], "greedy": [0.8]})),
        lambda: plots.contracts.battery(pd.DataFrame({"search": [20.0, 25.0]}, [0, 50])),
        lambda: plots.contracts.reliability(
            pd.DataFrame({"phi": [0.1, 0.2], "offer": "flat", "shortfall rate": [0.07, 0.15]})
        ),
    ],
    ids=["coverage", "statistics", "optimality", "battery", "reliability"],
)
def test_a_figure_outside_the_book_is_still_drawn(draw):
    assert draw().axes[0].has_data()
