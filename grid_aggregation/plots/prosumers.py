"""Figures of devices and traces."""

import pandas as pd
from matplotlib.figure import Figure

from grid_aggregation.plots.style import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    RED,
    SKY,
    dates,
    legend,
    panels,
    series,
    styled,
)

_PROCESS = {
    "Simulate": [
        "Weather by station:\nwind, cloud, temperature",
        "Prosumers:\nturbines, panels, loads",
        "Net production\nof each prosumer",
    ],
    "Smooth": [
        "Resampling\nto weekly means",
        "Removal of\nthe seasonal effect",
        "One weekly series\nfor each prosumer",
    ],
    "Form": [
        "Correlation\nof every pair",
        "Small groups of\nunrelated prosumers",
        "Growth of those groups\ninto coalitions",
    ],
    "Sell": [
        "Market rules:\nφ and minimum contract",
        "Contract and score\nof each coalition",
        "What is left\nas members fail",
    ],
}


@styled
def process() -> Figure:
    """Figure 1: from weather to contracts."""
    figure, ax = panels(height=4.2)
    arrow = {"arrowstyle": "-|>", "color": GREY, "shrinkA": 0, "shrinkB": 0}
    for row, (stage, steps) in enumerate(_PROCESS.items()):
        ax.text(-0.55, row, stage, ha="right", va="center", weight="bold", color=BLUE)
        for column, step in enumerate(steps):
            ax.barh(row, 0.82, 0.6, column - 0.41, facecolor="#EAF3FA", edgecolor=BLUE)
            ax.text(column, row, step, ha="center", va="center")
            if column:
                ax.annotate("", (column - 0.41, row), (column - 0.59, row), arrowprops=arrow)
        if row:
            ax.plot([2, 2, 0], [row - 0.7, row - 0.52, row - 0.52], color=GREY, linewidth=1)
            ax.annotate("", (0, row - 0.3), (0, row - 0.52), arrowprops=arrow)
    ax.set(xlim=(-0.95, 2.5), ylim=(len(_PROCESS) - 0.6, -0.4))
    ax.set_axis_off()
    return figure


@styled
def device_curves(wind: pd.Series, cloud: pd.Series, heating: pd.Series, usage: pd.DataFrame) -> Figure:
    """The four curves that turn weather into power."""
    figure, ((a, b), (c, d)) = panels(2, 2, height=5.2)
    a.plot(wind)
    a.set(title="One turbine", xlabel="Wind at the hub (m/s)", ylabel="Output (MW)")
    b.plot(cloud, marker="o")
    b.set(
        title="Sunlight under cloud",
        xlabel="Cloud (oktas)",
        ylabel="Share of clear-sky light",
        ylim=(0, 1.05),
    )
    c.plot(heating)
    c.set(title="Heating", xlabel="Outside temperature (°C)", ylabel="Consumption (MW)")
    for number, kind in enumerate(usage):
        d.plot(usage[kind], label=kind.capitalize(), **series(number))
    d.set(
        title="Appliances",
        xlabel="Hour of the day (by the sun)",
        ylabel="Share in use",
        ylim=(0, 1.15),
        xticks=range(0, 25, 6),
    )
    d.legend(ncols=2, loc="upper center")
    return figure


@styled
def traces(one: pd.DataFrame, fleet: pd.Series, contract: float) -> Figure:
    """Some days of one prosumer's components, and of the whole fleet against its contract."""
    figure, (top, bottom) = panels(2, height=5.2, sharex=True)
    top.stackplot(
        one.index, one["wind"], one["solar"], colors=[SKY, ORANGE], labels=["Wind", "Solar"], linewidth=0
    )
    top.fill_between(
        one.index, -one["heating"] - one["appliances"], color=GREY, linewidth=0, label="Consumption"
    )
    net = one["wind"] + one["solar"] - one["heating"] - one["appliances"]
    top.plot(net, color=INK, linewidth=1)
    top.set(title="One prosumer", ylabel="Power (MW)")
    bottom.plot(fleet, color=INK, label="Net production")
    bottom.axhline(contract, color=RED, linestyle="--", label="The fleet's contract")
    bottom.set(title="The whole fleet", ylabel="Power (MW)", xlabel="Date")
    dates(bottom)
    legend(figure, 5)
    return figure


@styled
def against_metered(
    metered: dict[str, pd.DataFrame], simulated: dict[str, dict[str, pd.DataFrame]]
) -> Figure:
    """Wind and solar over their means, by hour and by month: metered, and under each named model."""
    figure, grid = panels(2, 2, height=5.4, sharex="col")
    for axes, kind in zip(grid, ("wind", "solar"), strict=True):
        for ax, by in zip(axes, ("hour", "month"), strict=True):
            ax.plot(metered[by][kind], color=INK, linewidth=2, label="Metered in France")
            for number, (name, cycles) in enumerate(
                list(simulated.items())[: 1 if kind == "solar" else None]
            ):
                ax.plot(cycles[by][kind], label=name, **series(number, marker=True))
            ax.set(title=f"{kind.capitalize()}, by {by}", ylabel="Output (1 = its mean)", ylim=(0, None))
    grid[1, 0].set(xlabel="Hour of the day (UTC)", xticks=range(0, 24, 3))
    grid[1, 1].set(xlabel="Month", xticks=range(1, 13))
    legend(figure)
    return figure
