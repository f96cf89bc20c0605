"""Figures of the weather record."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from grid_aggregation.plots.style import INK, PALE, SKY, legend, panels, series, styled
from lib.weather.record import UNITS, VARIABLES
from lib.weather.summary import Summary

# fmt: off
_FRANCE = (  # a schematic outline of the mainland and of Corsica: longitude, latitude
    [(2.5, 51.1), (4.2, 50.0), (4.8, 50.1), (5.8, 49.5), (8.2, 49.0), (7.6, 47.6), (7.0, 47.4), (6.0, 46.2),
     (6.8, 46.4), (7.1, 45.3), (6.7, 45.1), (7.0, 44.2), (7.7, 44.1), (7.5, 43.8), (6.2, 43.0), (4.0, 43.5),
     (3.1, 43.1), (3.2, 42.4), (1.7, 42.5), (-0.6, 42.8), (-1.8, 43.4), (-1.2, 44.7), (-1.2, 46.1),
     (-2.5, 47.3), (-4.4, 47.8), (-4.8, 48.5), (-3.2, 48.9), (-2.7, 48.5), (-1.5, 48.7), (-1.9, 49.7),
     (-1.3, 49.7), (-1.1, 49.4), (0.1, 49.4), (0.2, 49.7), (1.5, 50.2), (1.6, 50.9)],
    [(9.4, 43.0), (9.6, 42.1), (9.2, 41.4), (8.7, 41.7), (8.6, 42.4), (9.3, 42.7)],
)
# fmt: on


def base_map(ax: Axes, stations: pd.DataFrame) -> None:
    """Axes in degrees with true proportions, over an outline of France if the stations are there."""
    placed = stations.dropna(subset=["latitude", "longitude"])
    if (placed["latitude"].between(41, 52) & placed["longitude"].between(-6, 10)).all():
        for outline in _FRANCE:
            ax.fill(*np.transpose(outline), facecolor="#F3F3F3", edgecolor=PALE, zorder=0)
    ax.set(
        xlabel="Longitude (°E)",
        ylabel="Latitude (°N)",
        aspect=1 / np.cos(np.radians(placed["latitude"].mean())),
    )
    ax.grid(False)


@styled
def station_map(stations: pd.DataFrame, mean_wind: pd.Series, named: Sequence[str] | None = None) -> Figure:
    """The stations, coloured and sized by their mean wind.

    Those that are ``named`` get a large label with that wind. By default all get a small one.
    """
    figure, ax = panels(height=5.6)
    base_map(ax, stations)
    dots = ax.scatter(
        stations["longitude"], stations["latitude"], 30 * mean_wind, mean_wind, edgecolors="white"
    )
    for station in stations.index if named is None else named:
        name = str(stations.at[station, "name"]).title()
        name = name.split("-")[0] if len(name) > 15 else name
        label, size = (name, 7) if named is None else (f"{name}\n{mean_wind[station]:.1f} m/s", 10)
        place = (stations.at[station, "longitude"], stations.at[station, "latitude"])
        is_southern = named is not None and place[1] < stations["latitude"].median()
        offset, side = ((0, -9), "top") if is_southern else ((0, 8), "bottom")  # away from the other dots
        ax.annotate(label, place, offset, textcoords="offset points", ha="center", va=side, size=size)
    figure.colorbar(dots, label="Mean wind at 10 m (m/s)", shrink=0.7)
    return figure


@styled
def coverage(observed: pd.DataFrame) -> Figure:
    """The share of slots observed, by station and year."""
    figure, axes = panels(1, 3, height=6.4, sharey=True)
    for ax, variable in zip(axes, VARIABLES, strict=True):
        table = observed.loc[variable]
        image = ax.imshow(100 * table, vmin=0, vmax=100, aspect="auto")
        ax.set_xticks(range(table.shape[1]), table.columns, rotation=90)
        ax.set_yticks(range(len(table)), table.index, size=7)
        ax.set(title=variable.capitalize(), xlabel="Year")
        ax.grid(False)
    axes[0].set_ylabel("Station")
    figure.colorbar(image, ax=axes, label="Slots observed (%)", shrink=0.7)
    return figure


@styled
def correlation_distance(
    distances: pd.DataFrame, summaries: dict[str, Summary], means: pd.DataFrame | None = None
) -> Figure:
    """The correlation of every pair of stations against their distance, in a row of panels for each record.

    ``means`` adds a line to the first row. It has a column for each variable, by distance in km.
    """
    figure, grid = panels(
        len(summaries), 3, height=1.2 + 2.6 * len(summaries), sharex=True, sharey=True, squeeze=False
    )
    pairs = np.triu_indices(len(distances), 1)
    kilometres = distances.to_numpy()[pairs]
    for axes, (name, summary) in zip(grid, summaries.items(), strict=True):
        for ax, variable in zip(axes, VARIABLES, strict=True):
            rho = summary[variable]["correlation"].reindex_like(distances).to_numpy()
            ax.scatter(kilometres, rho[pairs], s=8, color=SKY, linewidths=0, label="One pair of stations")
        axes[0].set_ylabel("Correlation" if len(summaries) == 1 else f"Correlation ({name.lower()})")
    for top, bottom, variable in zip(grid[0], grid[-1], VARIABLES, strict=True):
        if means is not None:
            top.plot(means[variable], color=INK, marker="o", label="Mean of the pairs in a band of distance")
        top.set_title(variable.capitalize())
        bottom.set_xlabel("Distance (km)")
    legend(figure)
    return figure


@styled
def statistics(summaries: dict[str, Summary]) -> Figure:
    """Distribution, seasons, daily cycle and persistence, averaged over the stations."""
    columns = {
        "quantiles": "Quantile",
        "seasons": "Month",
        "daily cycle": "Hour (UTC)",
        "persistence": "Lag (h)",
    }
    figure, grid = panels(3, 4, height=6.2, sharex="col")
    for axes, variable in zip(grid, VARIABLES, strict=True):
        for ax, statistic in zip(axes, columns, strict=True):
            for number, (name, summary) in enumerate(summaries.items()):
                look = series(1 - number, marker=True)
                ax.plot(summary[variable][statistic].mean(axis=1), label=name, markersize=3.5, **look)
        axes[0].set_ylabel(f"{variable.capitalize()} ({UNITS[variable]})")
        axes[3].set_ylabel("Autocorrelation")
    for top, bottom, (statistic, label) in zip(grid[0], grid[-1], columns.items(), strict=True):
        top.set_title(statistic.capitalize())
        bottom.set_xlabel(label)
    legend(figure)
    return figure


@styled
def wind_statistics(summaries: dict[str, Summary]) -> Figure:
    """The wind's part of :func:`statistics`, in larger panels whose axes start at zero."""
    labels = {
        "quantiles": ("How often it is calm", "Share of slots with less wind", "Wind (m/s)"),
        "seasons": ("Through the year", "Month", "Mean wind (m/s)"),
        "daily cycle": ("Through the day", "Hour (UTC)", "Mean wind (m/s)"),
        "persistence": ("How long the wind lasts", "Hours later", "Correlation with itself"),
    }
    figure, grid = panels(2, 2, height=5.2)
    for ax, (statistic, (title, xlabel, ylabel)) in zip(grid.flat, labels.items(), strict=True):
        for number, (name, summary) in enumerate(summaries.items()):
            look = series(0, marker=True) if number else {"color": PALE, "linewidth": 6}
            ax.plot(summary["wind"][statistic].mean(axis=1), label=name, **look)
        ax.set(title=title, xlabel=xlabel, ylabel=ylabel, ylim=(0, 1.1 * ax.get_ylim()[1]))
    grid[1, 0].set_xticks(range(0, 24, 3))
    legend(figure)
    return figure
