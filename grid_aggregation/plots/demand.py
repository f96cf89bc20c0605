"""Figures of the demand study."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from grid_aggregation.plots.style import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    PALE,
    SKY,
    legend,
    log_scale,
    panels,
    plain_numbers,
    series,
    styled,
)
from lib.demand import Tariff

MECHANISMS = {"storage": "Virtual storage", "shifting": "Shifting", "between_days": "Storage between days"}
BIDS = {"profile": "The mean day", "forecast": "A forecast", "quantile": "A forecast plus a margin"}


def _hours(ax: Axes, slots: int, step: float, label: bool = True) -> NDArray:
    """Lay out a time axis, and return the edges of the slots."""
    ax.set(xlim=(0, slots * step), xlabel="Time (h)" if label else None)
    if slots * step <= 24:
        ax.set_xticks(np.arange(0, slots * step + 1, 6))
    return step * np.arange(slots + 1)


@styled
def profile(load: NDArray, expected: NDArray, step: float) -> Figure:
    """Figure 1: the load profile and the model's expected load, each in units of its own mean."""
    shape, fitted = load / load.mean(), expected / expected.mean()
    figure, ax = panels(height=3.6)
    edges = _hours(ax, len(shape), step)
    ax.stairs(shape, edges, fill=True, color=PALE, label="Load profile")
    ax.stairs(fitted, edges, baseline=None, color=BLUE, linewidth=1.5, label="Expected load of the model")
    ax.set_ylabel("Load (mean = 1)")
    legend(figure)
    return figure


@styled
def process() -> Figure:
    """Figure 2: one process."""
    figure, ax = panels(height=2.8)
    ax.stairs([0, 1.2, 0], [0, 7, 12, 24], fill=True, facecolor="#EAF3FA", edgecolor=BLUE, linewidth=1.5)
    for tail, head, text, place in (
        ((7, 1.4), (12, 1.4), "Duration Δ", (9.5, 1.55)),
        ((12.7, 0), (12.7, 1.2), "Rate K", (14, 0.6)),
        ((0, 0.25), (7, 0.25), "Start T", (3.5, 0.4)),
    ):
        ax.annotate(
            "", head, tail, arrowprops={"arrowstyle": "<->", "color": INK, "shrinkA": 0, "shrinkB": 0}
        )
        ax.text(*place, text, ha="center", va="center")
    _hours(ax, 24, 1)
    ax.set(ylabel="Power (kW)", ylim=(0, 1.8))
    return figure


@styled
def distributions(duration: pd.Series, rate: pd.Series) -> Figure:
    """Figure 3: the laws of duration and rate."""
    figure, axes = panels(1, 2, height=3.4)
    for ax, law, label in zip(axes, (duration, rate), ("Duration (h)", "Rate (kW)"), strict=True):
        ax.vlines(law.index, 0, law, color=BLUE, linewidth=2)
        ax.set(xlabel=label, ylabel="Probability", ylim=(0, None))
    return figure


@styled
def scales(days: Mapping[int, tuple[NDArray, NDArray]], step: float) -> Figure:
    """Figure 4: one drawn day and the expected load, for each number of processes."""
    figure, grid = panels(2, -(-len(days) // 2), height=5.2, sharex=True, squeeze=False)
    for ax, (n, (load, expected)) in zip(grid.flat, days.items(), strict=False):
        edges = _hours(ax, len(load), step, label=ax in grid[-1])
        ax.stairs(load, edges, fill=True, color=SKY, label="One drawn day")
        ax.stairs(expected, edges, baseline=None, color=INK, linestyle="--", label="Expected load")
        ax.set(title=f"{n:,} processes", ylabel="Load (kW)")
    legend(figure)
    return figure


@styled
def start_times(starts: Mapping[str, tuple[NDArray, float]]) -> Figure:
    """Figure 5: the start-time probabilities and slot length of each profile."""
    figure, axes = panels(len(starts), height=4.8, squeeze=False)
    for ax, (name, (start, step)) in zip(axes.flat, starts.items(), strict=True):
        ax.stairs(start, _hours(ax, len(start), step), fill=True, color=BLUE)
        ax.set(title=name, ylabel="Probability of starting")
    return figure


def imbalances(ax: Axes, load: NDArray, bought: NDArray, step: float) -> None:
    """Shade where a day's load is over and under what was bought."""
    edges = _hours(ax, len(load), step)
    ax.stairs(np.maximum(load, bought), edges, baseline=bought, fill=True, color=BLUE, label="Shortage")
    ax.stairs(
        np.minimum(load, bought), edges, baseline=bought, fill=True, color=ORANGE, alpha=0.5, label="Excess"
    )
    ax.stairs(bought, edges, baseline=None, color=INK, linestyle="--", label="Bought day-ahead")
    ax.set(ylabel="Power (kW)", ylim=(0, None))


@styled
def storage_day(load: NDArray, bought: NDArray, step: float) -> Figure:
    """Figure 6: a day's shortage and excess."""
    figure, ax = panels(height=3.6)
    imbalances(ax, load, bought, step)
    legend(figure)
    return figure


@styled
def shifting_day(fixed: NDArray, moved: NDArray, bought: NDArray, step: float) -> Figure:
    """Figure 7: shifted processes fill the room under what was bought."""
    figure, ax = panels(height=3.6)
    edges = _hours(ax, len(fixed), step)
    ax.stairs(
        fixed + moved, edges, baseline=fixed, fill=True, color=ORANGE, alpha=0.6, label="Shifted processes"
    )
    ax.stairs(fixed, edges, baseline=None, color=BLUE, linewidth=1.5, label="Fixed processes")
    ax.stairs(bought, edges, baseline=None, color=INK, linestyle="--", label="Bought day-ahead")
    ax.set(ylabel="Power (kW)", ylim=(0, None))
    legend(figure)
    return figure


def price_curves(ax: Axes, curves: Mapping[str, pd.DataFrame], tariff: Tariff, currency: str = "EUR") -> None:
    """Mean prices by size with their 95% bands, between the retail and day-ahead prices."""
    for number, (label, curve) in enumerate(curves.items()):
        style, band = series(number, marker=True), 1.96 * curve["error"]
        thinner = 0.75**number  # so that a curve that lies on an earlier one leaves it visible
        ax.plot(curve["price"], label=label, linewidth=2.8 * thinner, markersize=8 * thinner, **style)
        ax.fill_between(
            curve.index, curve["price"] - band, curve["price"] + band, color=style["color"], alpha=0.2, lw=0
        )
    ax.axhline(tariff.retail, color=INK, linewidth=1, label="Retail")
    ax.axhline(tariff.day_ahead, color=GREY, linewidth=1, linestyle="--", label="Day-ahead")
    ax.set(xlabel="Processes", ylabel=f"Price ({currency}/kWh)")
    log_scale(ax)


@styled
def prices(
    table: pd.DataFrame,
    mechanism: str,
    tariff: Tariff,
    published: pd.Series | None = None,
    currency: str = "EUR",
) -> Figure:
    """Figure 8 and its two siblings: price by size, with the ``published`` points if given."""
    figure, ax = panels(height=4.6)
    levels = table.loc[mechanism].index.unique("flexibility")
    curves = {f"{level:.0%} flexible": table.loc[mechanism, level] for level in levels}
    price_curves(ax, curves, tariff, currency)
    if published is not None:
        for number, level in enumerate(levels):
            if (mechanism, level) in published.index:
                ax.plot(
                    published.loc[mechanism, level],
                    **series(number, True) | {"linestyle": ""},
                    fillstyle="none",
                    markersize=11,
                )
        ax.plot([], [], "o", color=GREY, fillstyle="none", markersize=11, label="Published")
    ax.set_title(MECHANISMS[mechanism])
    legend(figure)
    return figure


@styled
def bids(curves: Mapping[float, Mapping[str, pd.DataFrame]], tariff: Tariff) -> Figure:
    """Price by size under each way to bid, a panel for each flexibility."""
    figure, axes = panels(1, len(curves), sharey=True, squeeze=False)
    for ax, (level, own) in zip(axes.flat, curves.items(), strict=True):
        price_curves(ax, {f"Buy the {bid}": curve for bid, curve in own.items()}, tariff)
        ax.set_title(f"{level:.0%} virtual storage")
    legend(figure)
    return figure


@styled
def viable_sizes(tables: Mapping[str, pd.DataFrame], flexibility: float, balancing: float) -> Figure:
    """The viable size against flexibility at one balancing price, and the other way round."""
    figure, (left, right) = panels(1, 2, height=4.4, sharey=True)
    lines = {
        f"{name}, buying the {bid}": part.droplevel("bid")
        for name, t in tables.items()
        for bid, part in t.groupby("bid")
    }
    for number, (label, table) in enumerate(lines.items()):
        by_flexibility = table.xs(balancing, level="balancing").rename(lambda level: 100 * level)
        for ax, curve in ((left, by_flexibility), (right, table.xs(flexibility, level="flexibility"))):
            style, scale = series(number, marker=True), curve["households"] / curve["processes"]
            if number < len(lines) / len(tables):  # hollow and large, to show where later lines lie on top
                style |= {"markersize": 11, "markerfacecolor": "none"}
            ax.plot(curve["households"], label=label, **style)
            ax.fill_between(
                curve.index,
                scale * curve["low"],
                scale * curve["high"],
                color=style["color"],
                alpha=0.2,
                lw=0,
            )
    left.set(
        title=f"Balancing at {balancing:g} EUR/kWh",
        xlabel="Flexibility (%)",
        ylabel="Viable size (households)",
    )
    right.set(title=f"{flexibility:.0%} flexibility", xlabel="Balancing price (EUR/kWh)")
    log_scale(left, "y")
    each = float(scale.iloc[0])
    twin = right.secondary_yaxis("right", (lambda h: h / each, lambda n: n * each))
    twin.set_ylabel("Viable size (processes)")
    plain_numbers(twin.yaxis)
    legend(figure, 2)
    return figure


def _banded(ax: Axes, tables: Mapping[str, pd.DataFrame]) -> None:
    for number, (name, table) in enumerate(tables.items()):
        style = series(number, marker=True)
        ax.plot(table["price"], label=BIDS.get(name, name), **style)
        ax.fill_between(table.index, table["low"], table["high"], color=style["color"], alpha=0.2, lw=0)
    ax.set_xlabel("Meters in the group")
    log_scale(ax)


@styled
def group_prices(tables: Mapping[str, pd.DataFrame], retail: float | None, currency: str = "EUR") -> Figure:
    """What groups of real meters would have paid, by size and by what they buy."""
    figure, ax = panels(height=4.2)
    _banded(ax, tables)
    if retail is not None:
        ax.axhline(retail, color=INK, linewidth=1, label="Retail")
    ax.set(ylabel=f"Price ({currency}/kWh)")
    legend(figure)
    return figure


@styled
def imbalance_costs(costs: pd.DataFrame, currency: str) -> Figure:
    """What forecast errors add to a MWh, by size of group and rule of settlement."""
    figure, ax = panels(height=3.6)
    for number, name in enumerate(costs):
        ax.plot(costs[name], label=name, **series(number + 3, marker=True))
    ax.axhline(0, color=INK, linewidth=0.8)
    ax.set(xlabel="Meters in the group", ylabel=f"Cost of errors ({currency}/MWh)")
    log_scale(ax)
    legend(figure)
    return figure
