"""Figures of offers that are made from a weather forecast."""

import pandas as pd
from matplotlib.figure import Figure

from grid_aggregation.plots.style import BROWN, GREEN, GREY, INK, dates, legend, panels, styled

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
def pool_size(pools: pd.DataFrame, means: pd.DataFrame) -> Figure:
    """The share sold by size of pool: a dot for each row of ``by_pool_size``, and a line for their means."""
    figure, ax = panels(height=4.2)
    for kind, look in _OFFERS.items():
        each = 100 * pools["sold"].xs(kind, level="offer").droplevel("pool")
        mean = 100 * means["sold"].xs(kind, level="offer")
        ax.plot(each, ".", color=look["color"], alpha=0.4)
        ax.plot(mean, **look)
        for size, share in mean.items():
            ax.annotate(f"{share:.0f}%", (size, share), (7, -12), textcoords="offset points", size=9)
    ax.set(xlabel="Farms in a pool", ylabel="Output sold as firm power (%)", ylim=(-8, 100))
    ax.set_xticks(means.index.unique("size"))
    legend(figure)
    return figure


@styled
def misses_by_wind(missed: pd.DataFrame, phi: float) -> Figure:
    """The share of promises missed in each fifth of the slots, by forecast wind. Columns are the offers."""
    figure, ax = panels(height=3.8)
    for shift, (kind, look) in zip((-0.2, 0.2), _OFFERS.items(), strict=True):
        bars = ax.bar(
            missed.index + shift, 100 * missed[kind], 0.38, color=look["color"], label=look["label"]
        )
        ax.bar_label(bars, fmt="%.0f", size=9, padding=2, bbox={"color": "white", "pad": 0})
    ax.axhline(100 * phi, color=INK, linewidth=1, linestyle="--", label="Allowed", zorder=0.9)
    ax.set_xticks(missed.index, ["Calmest fifth", "Second", "Third", "Fourth", "Windiest fifth"])
    ax.set(xlabel="Slots, sorted by their forecast wind", ylabel="Promised slots missed (%)")
    ax.grid(False, axis="x")
    legend(figure)
    return figure
