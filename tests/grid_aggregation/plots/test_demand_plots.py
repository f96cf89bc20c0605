"""The demand figures show the numbers that they are given, on the axes that name them."""

import pandas as pd
import pytest

from grid_aggregation import plots
from grid_aggregation.inputs import datasets
from lib import demand


@pytest.fixture(scope="module")
def model():
    return demand.decompose([2, 3, 4, 3], duration=6, rate=0.1)


def test_the_upper_axis_counts_homes(model):
    table = demand.price_table(model, [100, 1000], [0, 0.1], ["storage"], days=5)
    published = datasets.published_prices()
    figure = plots.demand.prices(table, "storage", demand.Tariff(), published, processes_per_home=25)
    figure.draw_without_rendering()
    (processes,) = figure.axes
    (homes,) = processes.child_axes
    assert [25 * end for end in homes.get_xlim()] == pytest.approx(processes.get_xlim())


def test_published_prices_run_along_the_horizontal_axis():
    index = pd.MultiIndex.from_tuples([("storage", 0, 100)], names=["mechanism", "flexibility", "processes"])
    figure = plots.demand.against_published(pd.DataFrame({"here": 0.5, "published": 0.4}, index))
    assert figure.axes[0].lines[-1].get_xydata().tolist() == [[0.4, 0.5]]


def test_figures_that_no_notebook_draws_stay_callable(model):
    table = demand.price_table(model, [100, 1000], [0], ["storage"], days=5)
    assert plots.demand.bids({0: {"mean": table.loc["storage", 0]}}, demand.Tariff()).axes
    assert plots.demand.imbalance_costs(pd.DataFrame({"Dual": [4.0, 1.0]}, [1, 100]), "EUR").axes
