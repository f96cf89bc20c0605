"""Figures of offers that are made from a weather forecast."""

import pandas as pd
from matplotlib.figure import Figure

from grid_aggregation.plots.style import (
    BROWN,
    GREEN,
    GREY,
    INK,
    dates,
    label_percentages,
    legend,
    panels,
    styled,
)

_OFFERS = {
    "from history": {"color": BROWN, "label": "Offer from past output", "linestyle": "--", "marker": "v"},
    "from forecast": {"color": GREEN, "label": "Offer from the forecast", "linestyle": "-", "marker": "o"},
}


@styled
def fortnight(output: pd.Series, offers: pd.DataFrame, wind: pd.Series) -> Figure:
    """The forecast wind in the last two weeks; and under it the output in kW, with both kinds of offer."""
    figure, (top, bottom) = panels(2, height=5.0, height_ratios=[1, 2], sharex=True)
    times = output.index[output.index > output.index[-1] - pd.Timedelta(days=14)]
    top.plot(wind.reindex(times), color=INK, linewidth=1.2)
    top.set(ylabel="Forecast wind (m/s)", ylim=(0, None))
    bottom.fill_between(times, output[times], color=GREY, alpha=0.3, lw=0, label="Output of the pool")
    for kind, look in _OFFERS.items():
        bottom.plot(offers.loc[times, kind], **look | {"marker": ""})
    bottom.set(ylabel="Power (kW)", ylim=(0, None))
    bottom.yaxis.set_major_formatter("{x:,.10g}")
    dates(bottom)
    legend(figure)
    return figure


@styled
def pool_size(pools: pd.DataFrame, means: pd.DataFrame, each_pool: bool = False) -> Figure:
    """The mean share sold by size of pool, with a forecast and without.

    With ``each_pool``, every row of ``pools``, from ``by_pool_size``, gets a dot.
    """
    figure, ax = panels(height=4.6)
    names = {"from history": "Without a forecast", "from forecast": "With a weather forecast"}
    for kind, look in _OFFERS.items():
        if each_pool:
            each = 100 * pools["sold"].xs(kind, level="offer").droplevel("pool")
            ax.plot(each, ".", color=look["color"], alpha=0.4)
        mean = 100 * means["sold"].xs(kind, level="offer")
        ax.plot(mean, linewidth=2.5, markersize=8, **look)
        text = {"textcoords": "offset points", "color": look["color"], "size": 13}
        for end in mean.iloc[[0, -1]].items():
            ax.annotate(f"{end[1]:.0f}%", end, (0, 10), ha="center", weight="bold", **text)
        ax.annotate(names[kind], (mean.index[-1], mean.iloc[-1]), (12, 0), va="center", **text)

    sizes = means.index.unique("size")
    ax.set_xticks(sizes, ["1\n(each alone)" if size == 1 else str(size) for size in sizes])
    ax.set_title("How much of their output wind farms can reliably promise a day ahead", size=13)
    ax.set_xlabel("Number of wind farms that sell together", size=12)
    ax.set_ylabel("Share of the output promised", size=12)
    ax.set_ylim(-3, 100)
    ax.yaxis.set_major_formatter("{x:.0f}%")
    ax.tick_params(labelsize=11)
    ax.grid(False, axis="x")
    return figure


@styled
def misses_by_wind(missed: pd.DataFrame, phi: float) -> Figure:
    """The share of promises missed in each fifth of the slots, by forecast wind. Columns are the offers."""
    figure, ax = panels(height=3.8)
    highest = 100 * missed.max(axis=None)
    for shift, (kind, look) in zip((-0.2, 0.2), _OFFERS.items(), strict=True):
        bars = ax.bar(
            missed.index + shift, 100 * missed[kind], 0.38, color=look["color"], label=look["label"]
        )
        label_percentages(ax, bars, least_inside=0.08 * highest)
    ax.axhline(100 * phi, color=INK, linewidth=1, linestyle="--", label="Allowed", zorder=0.9)
    ax.set_xticks(missed.index, ["Calmest fifth", "Second", "Third", "Fourth", "Windiest fifth"])
    ax.set(xlabel="Slots, sorted by their forecast wind", ylabel="Promised slots missed (%)")
    ax.grid(False, axis="x")
    legend(figure)
    return figure
