"""Figures of the aggregator study."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator
from numpy.typing import NDArray

from grid_aggregation.plots.style import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    PALE,
    RED,
    SKY,
    dates,
    legend,
    log_scale,
    panels,
    series,
    styled,
)
from lib.aggregator.appraisal import MIXED
from lib.aggregator.pricing import Outcome

EXPERTS = {
    "boosting": "Gradient boosting",
    "network": "Neural network",
    "svr": "Support vectors",
    "regret": "Conditional regret",
    "last week": "Last week",
    "combined": "Combined",
}


@styled
def simulated_cost(costs: NDArray, expected: float) -> Figure:
    """The realised cost of many periods, against the expected cost."""
    figure, ax = panels(height=3.4)
    ax.hist(costs, 80, density=True, color=PALE, label="Simulated periods")
    ax.axvline(expected, color=BLUE, linewidth=3, label="Formula")
    ax.axvline(costs.mean(), color=INK, linestyle="--", label="Simulated mean")
    ax.set(xlabel="Cost of the group (EUR)", ylabel="Density (1/EUR)")
    legend(figure)
    return figure


@styled
def core(retail: NDArray, total: float, pair_costs: NDArray, points: Mapping[str, NDArray]) -> Figure:
    """The splits of three consumers' saving. ``pair_costs[i]`` is the cost of the two without i."""
    figure, ax = panels(height=5.2)
    corners, saving = np.array([[0, 0], [1, 0], [0.5, 0.75**0.5]]), retail.sum() - total
    triangle = ax.fill(*corners.T, facecolor="#EDEDED", edgecolor=GREY, label="The paper's core")[0]
    most = (retail - total + pair_costs) / saving  # of the saving, before the other two leave
    reach = np.linspace(0, 1, 500)
    a, b = np.meshgrid(reach, reach)
    parts = np.stack([a, b, 1 - a - b], axis=-1)
    inside = np.minimum(most - parts, parts).min(axis=-1)
    ax.contourf(*np.moveaxis(parts @ corners, -1, 0), inside, [0, 1], colors=[SKY])
    ax.fill([], [], color=SKY, label="The usual core")
    for i, corner in enumerate(corners):
        ends = most[i] * corner + (1 - most[i]) * np.delete(corners, i, axis=0)
        ax.plot(*ends.T, color=GREY, linestyle="--", linewidth=1, label="A pair breaks even")[
            0
        ].set_clip_path(triangle)
        ax.annotate(
            f"Consumer {i + 1} gets all",
            corner,
            (0, 8 if i == 2 else -15),
            textcoords="offset points",
            ha="center",
        )
    for (name, allocation), marker, colour in zip(points.items(), "^oD", (RED, INK, ORANGE), strict=False):
        ax.plot(*(retail - allocation) / saving @ corners, marker, color=colour, markersize=8, label=name)
    ax.set(aspect="equal", xlim=(-0.2, 1.2), ylim=(-0.08, 0.95))
    ax.set_axis_off()
    legend(figure, 3)
    return figure


@styled
def propositions(maps: Mapping[str, tuple[pd.DataFrame, pd.DataFrame]], xlabel: str, ylabel: str) -> Figure:
    """For each proposition, what it says against the truth over a plane of games."""
    figure, axes = panels(1, len(maps), sharey=True, squeeze=False)
    kinds = {
        "Rightly says no": "#EDEDED",
        "Wrongly says no": RED,
        "Wrongly says yes": INK,
        "Rightly says yes": SKY,
    }
    for ax, (title, (says, truth)) in zip(axes.flat, maps.items(), strict=True):
        kind = 2 * says.astype(int) + truth.astype(int)
        ax.pcolormesh(
            says.columns, says.index, kind, cmap=ListedColormap(list(kinds.values())), vmin=0, vmax=3
        )
        ax.set(title=title, xlabel=xlabel)
    for label, colour in kinds.items():
        ax.fill([], [], color=colour, label=label)
    axes[0, 0].set_ylabel(ylabel)
    legend(figure)
    return figure


@styled
def pooling_gain(gain: pd.DataFrame) -> Figure:
    """The imbalance cost saved by pooling, against the size of the group."""
    figure, ax = panels(height=3.8)
    labels = ("If errors were independent", "With their estimated correlation", "Realised")
    for number, (column, label) in enumerate(zip(gain, labels, strict=True)):
        ax.plot(100 * gain[column], label=label, **series(number))
    ax.set(xlabel="Consumers in the group", ylabel="Imbalance cost saved (%)", ylim=(0, 100))
    log_scale(ax)
    legend(figure)
    return figure


@styled
def unit_prices(
    demand: pd.Series, allocations: pd.DataFrame, retail: float, forward: float, currency: str = "EUR"
) -> Figure:
    """What each consumer pays for a MWh under each allocation, against its size."""
    figure, axes = panels(1, allocations.shape[1], sharey=True, sharex=True, squeeze=False)
    load, paid = 1000 * demand[demand > 0], allocations[demand > 0].div(demand[demand > 0], axis=0)
    # A tiny consumer's Shapley value can be far below zero, and would flatten the rest.
    reach = max(abs(retail - forward), 0.02 * abs(retail), 1e-9)
    low = max(min(paid.min(axis=None), forward, retail), min(forward, retail) - reach)
    high = min(max(paid.max(axis=None), forward, retail), max(forward, retail) + reach)
    for ax, name in zip(axes.flat, paid, strict=True):
        inside = paid[name].between(low, high)
        ax.plot(
            load[inside], paid[name][inside], "o", color=BLUE, markersize=3, alpha=0.7, label="A consumer"
        )
        if not inside.all():
            ax.plot(load[~inside], paid[name][~inside].clip(low, high), "x", color=RED, label="Off the scale")
        ax.axhline(retail, color=INK, linewidth=1, label="Retail")
        ax.axhline(forward, color=GREY, linewidth=1, linestyle="--", label="Forward")
        ax.set(title=name, xlabel="Mean load (kW)", ylim=(low - 0.08 * reach, high + 0.08 * reach))
        if load.max() > 30 * load.min():
            log_scale(ax)
            ax.xaxis.set_major_locator(LogLocator(numticks=4))
    axes[0, 0].set_ylabel(f"Price paid ({currency}/MWh)")
    legend(figure)
    return figure


@styled
def splits(tables: Mapping[str, pd.DataFrame], currency: str) -> Figure:
    """What its errors cost each member alone (the bar) and under each split, a panel for each market."""
    figure, axes = panels(1, len(tables), height=4.0, sharey=True, squeeze=False)
    for ax, (title, table) in zip(axes.flat, tables.items(), strict=True):
        places = np.arange(1, len(table) + 1)
        ax.bar(places, table["Alone"], 0.85, color=PALE, label="Alone")
        for number, name in enumerate(table.columns[1:]):
            ax.plot(
                places + 0.27 * (number - 1),
                table[name],
                label=name,
                **series(number, True) | {"linestyle": ""},
            )
        ax.set(title=title, xlabel="Member", xticks=places)
        ax.grid(False, axis="x")
    axes[0, 0].set_ylabel(f"Cost of its errors ({currency})")
    legend(figure)
    return figure


@styled
def premiums(sigma: pd.Series, allocations: pd.DataFrame, currency: str = "EUR") -> Figure:
    """What each member pays an hour beyond the day-ahead cost of its load, against the size of its errors."""
    figure, axes = panels(1, allocations.shape[1], sharey=True, sharex=True, squeeze=False)
    for ax, name in zip(axes.flat, allocations, strict=True):
        ax.plot(sigma, allocations[name], "o", color=BLUE, markersize=4, alpha=0.7)
        ax.axhline(0, color=INK, linewidth=0.8)
        ax.set(title=name, xlabel="Standard deviation of a member's error (kW)")
    axes[0, 0].set_ylabel(f"Paid beyond day-ahead ({currency}/h)")
    return figure


@styled
def monthly_bills(months: pd.DataFrame, currency: str) -> Figure:
    """The members' bills in the pool, alone on the market, and at the retailer."""
    figure, ax = panels(height=3.8)
    kinds = {
        "bill": ("In the pool", BLUE),
        "alone": ("Each alone", ORANGE),
        "retailer": ("At the retailer", GREY),
    }
    known = {name: look for name, look in kinds.items() if months[name].notna().any()}
    for number, (name, (label, colour)) in enumerate(known.items()):
        ax.bar(np.arange(len(months)) + 0.28 * (number - 1), months[name], 0.26, color=colour, label=label)
    every = -(-len(months) // 8)
    ax.set_xticks(range(0, len(months), every), months.index[::every])
    ax.set(ylabel=f"Paid ({currency})")
    ax.grid(False, axis="x")
    legend(figure)
    return figure


def _expert(name: str) -> dict:
    return series(list(EXPERTS).index(name)) | {"label": EXPERTS[name]}


@styled
def forecast_week(actual: pd.Series, forecasts: Mapping[str, pd.Series]) -> Figure:
    """One consumer's load and some forecasts of it."""
    figure, ax = panels(height=3.6)
    ax.plot(actual, color=PALE, linewidth=4, label="Actual")
    for name, values in forecasts.items():
        ax.plot(
            values,
            **_expert(name) | ({"color": INK, "linestyle": "-"} if name == "combined" else {}),
            linewidth=1.2,
        )
    ax.set(xlabel="Time (UTC)", ylabel="Load (kW)")
    dates(ax)
    legend(figure)
    return figure


@styled
def weights(tables: Mapping[str, pd.DataFrame]) -> Figure:
    """The upper level's mean weight on each expert, day by day."""
    figure, axes = panels(1, len(tables), height=3.8, sharey=True, squeeze=False)
    for ax, (title, table) in zip(axes.flat, tables.items(), strict=True):
        for name in table:
            ax.plot(table[name], **_expert(name))
        ax.set(title=title, xlabel="Day", ylim=(0, 1))
        dates(ax)
    axes[0, 0].set_ylabel("Weight")
    legend(figure, 5)
    return figure


def _by_month(outcome: Outcome) -> pd.DataFrame:
    return outcome.table.set_axis(range(1, len(outcome.table) + 1))


def _unsolved(ax: Axes, beta: float) -> None:
    text = "No pure equilibrium was found,\nso nothing is drawn.\nRaise the noise or β, or lower the cap."
    ax.text(0.5, 0.5, text, ha="center", va="center", transform=ax.transAxes)
    ax.set(title=f"β = {beta:g}", xticks=[], yticks=[])


def competition(ax: Axes, outcome: Outcome) -> None:
    """Both prices month by month, if they are an equilibrium."""
    if not outcome.equilibrium:
        return _unsolved(ax, outcome.rules.beta)
    table = _by_month(outcome)
    ax.plot(table["aggregator price"], label="Aggregator", linewidth=2.5, **series(0))
    ax.plot(table["retailer price"], label="Retailer", **series(1))
    ax.axhline(outcome.rules.cap, color=GREY, linewidth=1, linestyle=":", label="Price cap")
    ax.set(title=f"β = {outcome.rules.beta:g}", ylabel="Price (EUR/MWh)", ylim=(0, 1.08 * outcome.rules.cap))
    return None


@styled
def profits(outcomes: Sequence[Outcome] | Mapping[float, Outcome | None]) -> Figure:
    """Figure 1: both providers' profit as printed, a panel for each inertia. None is an unsolved game."""
    runs = list(outcomes.items()) if isinstance(outcomes, Mapping) else [(o.rules.beta, o) for o in outcomes]
    figure, axes = panels(1, len(runs), height=3.8, squeeze=False)
    for letter, ax, (beta, outcome) in zip("abcdefghijklmnop", axes[0], runs, strict=False):
        if outcome is None or not outcome.equilibrium:
            _unsolved(ax, beta)
            continue
        table = _by_month(outcome) / 1000
        ax.plot(table["aggregator profit"], label="Aggregator", linewidth=2.5, **series(0))
        ax.plot(table["retailer profit"], label="Retailer", **series(1))
        ax.plot(table["aggregator net"], label="Aggregator, after buying its power", **series(2))
        ax.axhline(0, color=INK, linewidth=0.8)
        ax.set(title=f"{letter}. β = {beta:g}", xlabel="Month", ylabel="Profit (1,000 EUR)")
    drawn = [ax for ax in axes[0] if ax.lines]
    for ax in drawn:
        ax.set_ylim(min(a.get_ylim()[0] for a in drawn), max(a.get_ylim()[1] for a in drawn))
    legend(figure)
    return figure


@styled
def stability(outcomes: Mapping[float, Outcome | None], months: Mapping[float, pd.DataFrame]) -> Figure:
    """Equilibrium prices against the pool's cost, marking the months in which the paper's core is empty."""
    figure, axes = panels(1, len(outcomes), height=3.6, squeeze=False)
    for ax, (beta, outcome) in zip(axes[0], outcomes.items(), strict=True):
        if outcome is None:
            _unsolved(ax, beta)
            continue
        competition(ax, outcome)
        own = months[beta].set_axis(_by_month(outcome).index)
        ax.plot(own["cost"], label="The pool's cost", **series(2))
        ax.plot(own["cost"][~own["paper's core"]], "x", color=INK, label="No stable split")
        ax.set(xlabel="Month", ylim=(0, 1.08 * max(outcome.rules.cap, own["cost"].max())))
    legend(figure, 5)
    return figure


def _net_profit(game: pd.Series) -> str:
    """The label of one game in :func:`sensitivity`."""
    if np.isnan(game["net"]):
        return "not solved"
    if game["is_mixed"]:
        low, high = game["net low"], game["net high"]
        decimals = 1 if -0.5 <= low < 0 else 0  # a small loss must not be rounded away
        ends = dict.fromkeys([f"{low:+.{decimals}f}", f"{high:+z.0f}"])
        return " to ".join(ends) + "\nmixed"
    return f"{game['net']:+z.0f}" + ("\nat the cap" if game["capped"] > 0.5 else "")


@styled
def sensitivity(runs: pd.DataFrame) -> Figure:
    """Net profit by noise and cap, a panel for each objective and beta. Unsolved games are left blank.

    A game that is solved in mixed strategies shows its range, from "net low" to "net high".
    """
    runs = runs.assign(is_mixed=runs.get("status") == MIXED, objective=runs.get("objective", "printed"))
    runs["net"] = runs["net"].where(runs["equilibrium"] | runs["is_mixed"])
    reach, groups = (
        max(runs["net"].abs().fillna(0).max(), 1e-9),
        runs.groupby(["objective", "beta"], sort=False),
    )
    shape = runs["objective"].nunique(), runs["beta"].nunique()
    figure, axes = panels(*shape, height=0.4 + 2.7 * shape[0], sharex=True, sharey=True, squeeze=False)
    for ax, ((objective, beta), games) in zip(axes.flat, groups, strict=True):
        own = games.set_index(["cap", "noise"])
        net = own["net"].unstack()
        image = ax.imshow(
            net, cmap="RdBu", vmin=-1.8 * reach, vmax=1.8 * reach, origin="lower", aspect="auto"
        )
        for (row, column), value in np.ndenumerate(net):
            text = _net_profit(own.loc[(net.index[row], net.columns[column])])
            ax.text(
                column, row, text, ha="center", va="center", size=9, color=GREY if np.isnan(value) else INK
            )
        ax.set_xticks(range(net.shape[1]), [f"{noise:g}" for noise in net.columns])
        ax.set_yticks(range(len(net)), [f"{cap:g}" for cap in net.index])
        ax.set(title=f"β = {beta:g}, playing for the {objective} profit")
        ax.grid(False)
    for ax in axes[-1]:
        ax.set_xlabel("Preference noise (EUR/MWh)")
    for ax in axes[:, 0]:
        ax.set_ylabel("Price cap (EUR/MWh)")
    figure.colorbar(image, ax=axes, label="Aggregator's net profit (EUR/MWh sold)", shrink=0.8)
    return figure
