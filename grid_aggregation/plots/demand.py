"""Figures of the demand study."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator
from numpy.typing import NDArray

from grid_aggregation.plots.style import (
    BLUE,
    GREEN,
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
BIDS = {
    "profile": "Average daily load profile",
    "forecast": "Forecast",
    "quantile": "Newsvendor bid: the forecast plus a safety margin",
}
MODEL_BIDS = {"mean": "Expected load", "quantile": "Newsvendor bid"}
# By mechanism: the label of a curve without flexibility, and of one with it.
_FLEXIBILITY_LABELS = {
    "storage": ("No storage", "Storage for {:.0%} of a day's use"),
    "shifting": ("No shifting", "{:.0%} of the processes can shift"),
    "between_days": ("No storage", "Storage for {:.0%} of a day's use"),
}
_DENSE_TICKS = (1, 2, 5)  # in each power of ten


def _hours(ax: Axes, slots: int, step: float, label: bool = True) -> NDArray:
    """Lay out a time axis, and return the edges of the slots."""
    is_one_day = slots * step <= 24
    ax.set_xlim(0, slots * step)
    if label:
        ax.set_xlabel("Hour of the day" if is_one_day else "Time (h)")
    if is_one_day:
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
    ax.set_ylabel("Load (multiples of its daily mean)")
    legend(figure)
    return figure


@styled
def process() -> Figure:
    """Figure 2: one process."""
    figure, ax = panels(height=2.8)
    ax.stairs([0, 1.2, 0], [0, 7, 12, 24], fill=True, facecolor="#EAF3FA", edgecolor=BLUE, linewidth=1.5)
    for tail, head, text, place in (
        ((7, 1.4), (12, 1.4), "Duration Δ", (9.5, 1.55)),
        ((12.7, 0), (12.7, 1.2), "Power K", (14, 0.6)),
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
    """Figure 3: the probability distributions of duration and power, on axes that show their long tails."""
    figure, axes = panels(1, 2, height=3.6, sharey=True)
    labels = ("Duration Δ (h)", "Power K (kW)")
    for ax, probabilities, label in zip(axes, (duration, rate), labels, strict=True):
        ax.plot(probabilities, "o", color=BLUE, markersize=3)
        ax.set_xlabel(label)
    axes[0].set_ylabel("Probability (logarithmic axis)")
    log_scale(axes[0], "y")
    return figure


@styled
def scales(days: Mapping[int, tuple[NDArray, NDArray]], step: float) -> Figure:
    """Figure 4: one simulated day and the expected load, for each number of processes."""
    figure, grid = panels(2, -(-len(days) // 2), height=5.2, sharex=True, squeeze=False)
    for ax, (n, (load, expected)) in zip(grid.flat, days.items(), strict=False):
        edges = _hours(ax, len(load), step, label=ax in grid[-1])
        ax.stairs(load, edges, fill=True, color=SKY, label="One simulated day")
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
        ax.set(title=name, ylabel="Probability of\nstarting in the slot")
    return figure


def imbalances(ax: Axes, load: NDArray, bought: NDArray, step: float) -> None:
    """Shade where a day's load is over and under what was bought."""
    edges = _hours(ax, len(load), step)
    ax.stairs(np.maximum(load, bought), edges, baseline=bought, fill=True, color=BLUE, label="Shortfall")
    ax.stairs(
        np.minimum(load, bought), edges, baseline=bought, fill=True, color=ORANGE, alpha=0.5, label="Surplus"
    )
    ax.stairs(bought, edges, baseline=None, color=INK, linestyle="--", label="Bid (bought day-ahead)")
    ax.set(ylabel="Power (kW)", ylim=(0, None))


@styled
def storage_day(load: NDArray, bought: NDArray, step: float) -> Figure:
    """Figure 6: a day's shortfall and surplus."""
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
        fixed + moved, edges, baseline=fixed, fill=True, color=GREEN, alpha=0.6, label="Shifted processes"
    )
    ax.stairs(fixed, edges, baseline=None, color=BLUE, linewidth=1.5, label="Fixed processes")
    ax.stairs(bought, edges, baseline=None, color=INK, linestyle="--", label="Bid (bought day-ahead)")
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
    ax.axhline(tariff.retail, color=INK, linewidth=1, label="Retail price")
    ax.axhline(tariff.day_ahead, color=GREY, linewidth=1, linestyle="--", label="Day-ahead price")
    ax.set(xlabel="Processes", ylabel=f"Price ({currency}/kWh)")
    log_scale(ax)


def _price_axis(ax: Axes, retail: float | None, currency: str) -> None:
    """Label the axis of the price paid, and shade the prices that beat the retailer's."""
    ax.set_ylabel(f"Price paid wholesale ({currency}/kWh)")
    if retail is None:
        return
    bottom, top = ax.get_ylim()
    bottom = min(bottom, retail) - 0.04 * (top - bottom)  # room for the words
    ax.axhspan(bottom, retail, color=GREEN, alpha=0.08, linewidth=0)
    ax.set_ylim(bottom, top)
    ax.text(0.012, 0.012, "Cheaper than the retailer", transform=ax.transAxes, va="bottom", color=INK)


@styled
def prices(
    table: pd.DataFrame,
    mechanism: str,
    tariff: Tariff,
    published: pd.Series | None = None,
    currency: str = "EUR",
    processes_per_home: float | None = None,
) -> Figure:
    """Figure 8 and its two siblings: price by size, with the ``published`` points if given.

    With ``processes_per_home``, an upper axis gives the number of homes that use as much energy.
    """
    figure, ax = panels(height=5)
    levels = table.loc[mechanism].index.unique("flexibility")
    rigid, flexible = _FLEXIBILITY_LABELS[mechanism]
    curves = {flexible.format(level) if level else rigid: table.loc[mechanism, level] for level in levels}
    price_curves(ax, curves, tariff, currency)
    if published is not None:
        hollow = {"linestyle": "", "fillstyle": "none", "markersize": 11}
        for number, level in enumerate(levels):
            if (mechanism, level) in published.index:
                ax.plot(published.loc[mechanism, level], **series(number, marker=True) | hollow)
        ax.plot([], [], marker="o", color=GREY, label="Published", **hollow)
    _price_axis(ax, tariff.retail, currency)
    ax.set_xlabel("Size of the group, in processes (appliance runs) a day")
    if each := processes_per_home:
        homes = ax.secondary_xaxis("top", (lambda n: n / each, lambda n: n * each))
        homes.set_xlabel("Homes that use as much energy")
        plain_numbers(homes.xaxis)
    ax.legend(title=MECHANISMS[mechanism], loc="upper right", alignment="left", fontsize=10)
    return figure


@styled
def against_published(pairs: pd.DataFrame) -> Figure:
    """The prices ``here`` against the ``published`` ones, in EUR/kWh, with a panel for each mechanism."""
    mechanisms = [name for name in MECHANISMS if name in pairs.index]
    figure, axes = panels(1, len(mechanisms), height=3.7, sharex=True, sharey=True, squeeze=False)
    ends = [pairs.min(axis=None), pairs.max(axis=None)]
    for ax, mechanism in zip(axes.flat, mechanisms, strict=True):
        ax.plot(ends, ends, color=GREY, linewidth=1, label="Equal prices")
        for number, (size, own) in enumerate(pairs.loc[mechanism].groupby("processes")):
            style = series(number, marker=True) | {"linestyle": "", "label": f"{size:,} processes"}
            ax.plot(own["published"], own["here"], **style)
        ax.set(title=MECHANISMS[mechanism], xlabel="Published price (EUR/kWh)")
    axes[0, 0].set_ylabel("Our price (EUR/kWh)")
    legend(figure, 5)
    return figure


@styled
def bids(curves: Mapping[float, Mapping[str, pd.DataFrame]], tariff: Tariff) -> Figure:
    """Price by size under each way to bid, a panel for each flexibility."""
    figure, axes = panels(1, len(curves), sharey=True, squeeze=False)
    for ax, (level, own) in zip(axes.flat, curves.items(), strict=True):
        price_curves(ax, {MODEL_BIDS.get(bid, bid): curve for bid, curve in own.items()}, tariff)
        ax.set_title(f"{level:.0%} virtual storage")
    legend(figure)
    return figure


@styled
def viable_sizes(tables: Mapping[str, pd.DataFrame], flexibility: float, balancing: float) -> Figure:
    """The break-even size against flexibility at one imbalance price, and the other way round."""
    figure, (left, right) = panels(1, 2, height=4.2, sharey=True)
    lines = {}
    for name, table in tables.items():
        for bid, part in table.groupby("bid"):
            label = MODEL_BIDS[str(bid)]
            if len(tables) > 1:
                label = f"{name}: {label.lower()}"
            lines[label] = part.droplevel("bid")
    for number, (label, table) in enumerate(lines.items()):
        by_flexibility = table.xs(balancing, level="balancing").rename(lambda level: 100 * level)
        by_price = table.xs(flexibility, level="flexibility")
        style = series(number, marker=True)
        for ax, curve in ((left, by_flexibility), (right, by_price)):
            ax.plot(curve["processes"], label=label, **style)
            ax.fill_between(curve.index, curve["low"], curve["high"], color=style["color"], alpha=0.2, lw=0)
    left.set(
        title=f"At an imbalance price of {balancing:.2f} EUR/kWh",
        xlabel="Storage (% of a day's use)",
        ylabel="Break-even size (processes)",
    )
    storage = f"With {flexibility:.0%} storage" if flexibility else "With no storage"
    right.set(title=storage, xlabel="Imbalance price (EUR/kWh)")
    log_scale(left, "y")
    left.margins(y=0.1)
    left.yaxis.set_major_locator(LogLocator(subs=_DENSE_TICKS))
    legend(figure, 2)
    return figure


def _size_axis(ax: Axes, members: str) -> None:
    ax.set_xlabel(f"{members} in the group")
    log_scale(ax)
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 3)))


@styled
def group_prices(
    tables: Mapping[str, pd.DataFrame], retail: float | None, currency: str = "EUR", members: str = "Meters"
) -> Figure:
    """What groups of real meters would have paid, by size and by bid. ``members`` names them on the axis."""
    figure, ax = panels(height=4.6)
    for number, (name, table) in enumerate(tables.items()):
        style = series(number, marker=True)
        ax.plot(table["price"], label=BIDS.get(name, name), linewidth=2, **style)
        ax.fill_between(table.index, table["low"], table["high"], color=style["color"], alpha=0.2, lw=0)
    if retail is not None:
        ax.axhline(retail, color=INK, linewidth=1)
        ax.text(0.012, retail, "Retail price", transform=ax.get_yaxis_transform(), va="bottom", color=INK)
    _size_axis(ax, members)
    _price_axis(ax, retail, currency)
    ax.legend(title="What the group buys a day ahead", alignment="left", fontsize=10)
    return figure


@styled
def imbalance_costs(costs: pd.DataFrame, currency: str) -> Figure:
    """What forecast errors add to a MWh, by size of group and pricing rule."""
    figure, ax = panels(height=3.6)
    for number, name in enumerate(costs):
        ax.plot(costs[name], label=name, linewidth=2, **series(number + 3, marker=True))
    ax.axhline(0, color=INK, linewidth=0.8)
    ax.set_ylabel(f"Cost of forecast errors ({currency}/MWh)")
    _size_axis(ax, "Meters")
    legend(figure)
    return figure
