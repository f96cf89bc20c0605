import pandas as pd

from grid_aggregation.plots import style


def test_a_date_axis_names_the_year_of_its_data_and_the_turn_of_the_year():
    figure, ax = style.panels()
    ax.plot(pd.date_range("2015-12-11", "2015-12-31 23:00", freq="h"), range(21 * 24))
    style.dates(ax)
    figure.draw_without_rendering()
    first, *between, last = (label.get_text() for label in ax.get_xticklabels())
    assert first.endswith("Dec\n2015") and last == "01 Jan\n2016"
    assert between and all(label.endswith("Dec") for label in between)
