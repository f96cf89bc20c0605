"""Figures of the aggregator study."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import LogLocator
from numpy.typing import ArrayLike, NDArray

from grid_aggregation.plots.style import (
    BLUE,
    GREEN,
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
from lib.aggregator.mixed import MixedOutcome
from lib.aggregator.pricing import Outcome

EXPERTS = {
    "boosting": "Gradient boosting",
    "network": "Neural network",
    "svr": "Support vector regression",
    "regret": "Conditional regret",
    "last week": "Last week",
    "combined": "Combined",
}
_OBJECTIVES = {"printed": "the profit as published", "net": "the net profit"}
# The two firms' lines often coincide, so the retailer's is broad and lies under the aggregator's.
_RETAILER: dict[str, Any] = {"color": ORANGE, "linewidth": 6, "alpha": 0.55}
_AGGREGATOR: dict[str, Any] = {"color": BLUE, "linewidth": 1.8}

Played = Outcome | MixedOutcome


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
def core(
    retail: NDArray,
    total: float,
    pair_costs: NDArray,
    points: Mapping[str, NDArray],
    names: Sequence[str] = ("A", "B", "C"),
) -> Figure:
    """The splits of three consumers' cost near the core, by what the first and the third pay.

    ``pair_costs[i]`` is the cost of the two without consumer i.
    """
    figure, ax = panels(height=5.0)
    a, b, c = names
    # If a consumer pays less than this, the other two pay more than they would as a pair.
    least_a, least_b, least_c = total - pair_costs
    most_together = total - least_b
    corners = [(least_a, least_c), (most_together - least_c, least_c), (least_a, most_together - least_a)]
    marks = {name: np.asarray(split)[[0, 2]] for name, split in points.items()}
    shown = np.array([*corners, *marks.values()])
    margin = np.maximum(np.ptp(shown, axis=0), 0.01 * total) * (0.9, 0.3)
    (left, bottom), (right, top) = shown.min(axis=0) - margin, shown.max(axis=0) + margin

    x, y = np.meshgrid(np.linspace(left, right, 400), np.linspace(bottom, top, 400))
    paid = np.stack([x, total - x - y, y], axis=-1)
    under_retail = (retail - paid).min(axis=-1)
    under_pairs = (paid - (total - pair_costs)).min(axis=-1)
    regions = {
        "No member would leave by itself (the imputation set)": (under_retail, "#EDEDED"),
        "No subgroup leaves (the core)": (np.minimum(under_retail, under_pairs), SKY),
    }
    for label, (room, colour) in regions.items():
        ax.contourf(x, y, room, [0, np.inf], colors=[colour])
        ax.fill([], [], color=colour, label=label)

    def note(text: str, place: ArrayLike, offset: tuple[int, int], **look: Any) -> None:
        ax.annotate(text, tuple(np.asarray(place)), offset, textcoords="offset points", **look)

    dashed: dict[str, Any] = {"color": GREY, "linestyle": "--", "linewidth": 1.2}
    ax.axhline(least_c, **dashed)
    note(f"↓ {a} and {b} leave together", (left, least_c), (6, -5), va="top")
    ax.axvline(least_a, **dashed)
    note(f"← {b} and {c} leave together", (least_a, bottom), (-5, 8), ha="right")
    ax.plot([left, right], [most_together - left, most_together - right], **dashed)
    note(f"↗ {a} and {c} leave together", np.mean(corners[1:], axis=0), (6, 6))
    note(f"↑ {c} leaves for the retailer", (right, retail[2]), (-6, 5), ha="right")
    for (name, place), marker, colour in zip(marks.items(), "Do^", (RED, INK, ORANGE), strict=False):
        ax.plot(*place, marker, color=colour, markersize=9)
        note(name, place, (0, -9), ha="center", va="top", color=colour, weight="bold")

    ax.set(xlabel=f"What {a} pays (EUR); {b} pays the rest", ylabel=f"What {c} pays (EUR)")
    ax.set(xlim=(left, right), ylim=(bottom, top))
    ax.grid(False)
    legend(figure)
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
    labels = ("If errors were independent", "With their estimated correlation", "Settled hour by hour")
    for number, (column, label) in enumerate(zip(gain, labels, strict=True)):
        ax.plot(100 * gain[column], label=label, **series(number))
    ax.set(xlabel="Consumers in the group", ylabel="Imbalance cost saved by pooling (%)", ylim=(0, 100))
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
        ax.axhline(forward, color=GREY, linewidth=1, linestyle="--", label="Day-ahead")
        ax.set(title=name, xlabel="Mean load (kW)", ylim=(low - 0.08 * reach, high + 0.08 * reach))
        if load.max() > 30 * load.min():
            log_scale(ax)
            ax.xaxis.set_major_locator(LogLocator(numticks=4))
    axes[0, 0].set_ylabel(f"Price paid ({currency}/MWh)")
    legend(figure)
    return figure


@styled
def who_leaves(load: pd.Series, added_cost: pd.Series, leaving: pd.DataFrame, savings: pd.Series) -> Figure:
    """The members who would leave together, in a panel for each split.

    Each member is placed by its mean ``load`` (kW) and the cost that it adds to the pool (EUR/MWh).
    ``leaving`` is True for those who leave, member by split. ``savings`` is what they gain, in EUR an hour.
    """
    figure, axes = panels(1, leaving.shape[1], height=4.2, sharex=True, sharey=True, squeeze=False)
    for ax, (name, leaves) in zip(axes.flat, leaving.items(), strict=True):
        stays = ~leaves
        ax.plot(load[stays], added_cost[stays], "o", color=SKY, markersize=3.5, label="A member who stays")
        label = "A member of the subgroup that gains most by leaving"
        ax.plot(load[leaves], added_cost[leaves], "x", color=RED, markersize=4.5, label=label)
        verdict, colour = "Nobody gains\nby leaving", BLUE
        if leaves.any():
            verdict = (
                f"{leaves.sum()} of {len(leaves)} would leave,\nand save {savings[name]:,.1f} EUR an hour"
            )
            colour = RED
        ax.set_title(str(name), weight="bold", pad=34)
        ax.text(0, 1.02, verdict, color=colour, size=10.5, va="bottom", transform=ax.transAxes)
        ax.set_xlabel("Mean load (kW)")
        log_scale(ax)
        ax.xaxis.set_major_locator(LogLocator(numticks=4))
    axes[0, 0].set_ylabel("Cost added to the pool (EUR/MWh)")
    legend(figure)
    return figure


@styled
def splits(tables: Mapping[str, pd.DataFrame], currency: str) -> Figure:
    """What its errors cost each member alone (the bar) and under each split, a panel for each market."""
    figure, axes = panels(1, len(tables), height=4.0, sharey=True, squeeze=False)
    for ax, (title, table) in zip(axes.flat, tables.items(), strict=True):
        places = np.arange(1, len(table) + 1)
        ax.bar(places, table["Alone"], 0.85, color=PALE, label="Alone")
        names = table.columns[1:]
        for number, name in enumerate(names):
            offset = 0.27 * (number - (len(names) - 1) / 2)
            marks = series(number, marker=True) | {"linestyle": "", "markersize": 7}
            ax.plot(places + offset, table[name], label=name, **marks)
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
    """One consumer's load, in a panel for each forecast of it."""
    height = 0.9 + 1.4 * len(forecasts)
    figure, axes = panels(len(forecasts), height=height, sharex=True, sharey=True, squeeze=False)
    for ax, (name, values) in zip(axes.flat, forecasts.items(), strict=True):
        colour = INK if name == "combined" else _expert(name)["color"]
        ax.plot(actual, color=PALE, linewidth=4, label="Actual load")
        ax.plot(values, color=colour, linewidth=1.3)
        ax.set_title(EXPERTS[name], color=colour, weight="bold")
        ax.set_ylabel("Load (kW)")
    ax.set_xlabel("Time (UTC)")
    dates(ax)
    legend(figure)
    return figure


@styled
def weights(tables: Mapping[str, pd.DataFrame]) -> Figure:
    """The mean weight on each expert, day by day."""
    figure, axes = panels(1, len(tables), height=4.2, sharey=True, squeeze=False)
    for ax, (title, table) in zip(axes.flat, tables.items(), strict=True):
        for name in table:
            ax.plot(table[name], linewidth=2, **_expert(name))
        ax.set(title=title, ylim=(-0.02, 1))
        dates(ax)
    axes[0, 0].set_ylabel("Mean weight over the consumers")
    legend(figure, 3)
    return figure


def _by_month(outcome: Played) -> pd.DataFrame:
    return outcome.table.set_axis(range(1, len(outcome.table) + 1))


def _unsolved(ax: Axes, beta: float) -> None:
    text = (
        "No pure equilibrium was found,\nso nothing is drawn.\nRaise β or the logit scale,\nor lower the cap."
    )
    ax.text(0.5, 0.5, text, ha="center", va="center", transform=ax.transAxes)
    ax.set(title=f"β = {beta:g}", xticks=[], yticks=[])


def _is_solved(outcome: Played) -> bool:
    return isinstance(outcome, MixedOutcome) or outcome.equilibrium


def _title(outcome: Played) -> str:
    title = f"Switching rate β = {outcome.rules.beta:g}"
    return f"{title} (mixed: expected values)" if isinstance(outcome, MixedOutcome) else title


def competition(ax: Axes, outcome: Played) -> None:
    """Both prices month by month, if they are an equilibrium. A mixed one shows its expected prices."""
    if not _is_solved(outcome):
        return _unsolved(ax, outcome.rules.beta)
    table = _by_month(outcome)
    ax.plot(table["retailer price"], label="Retailer's price", **_RETAILER)
    ax.plot(table["aggregator price"], label="Aggregator's price", **_AGGREGATOR)
    ax.axhline(outcome.rules.cap, color=GREY, linewidth=1, linestyle=":", label="Price cap")
    ax.set(title=_title(outcome), ylabel="Price (EUR/MWh)", ylim=(0, 1.08 * outcome.rules.cap))
    return None


@styled
def profits(outcomes: Sequence[Played] | Mapping[float, Played | None]) -> Figure:
    """The paper's Figure 1: both firms' profit, a panel for each switching rate. None is an unsolved game."""
    runs = list(outcomes.items()) if isinstance(outcomes, Mapping) else [(o.rules.beta, o) for o in outcomes]
    figure, axes = panels(1, len(runs), height=4.0, squeeze=False)
    for ax, (beta, outcome) in zip(axes[0], runs, strict=True):
        if outcome is None or not _is_solved(outcome):
            _unsolved(ax, beta)
            continue
        table = _by_month(outcome) / 1000
        ax.plot(table["retailer profit"], label="Retailer, as published", **_RETAILER)
        ax.plot(table["aggregator profit"], label="Aggregator, as published", **_AGGREGATOR)
        ax.plot(table["aggregator net"], label="Aggregator, after buying its power", linewidth=2, **series(2))
        ax.axhline(0, color=INK, linewidth=0.8)
        ax.set(title=_title(outcome), xlabel="Month", ylabel="Monthly profit (1,000 EUR)")
    drawn = [ax for ax in axes[0] if ax.lines]
    for ax in drawn:
        ax.set_ylim(min(a.get_ylim()[0] for a in drawn), max(a.get_ylim()[1] for a in drawn))
    legend(figure)
    return figure


@styled
def stability(outcomes: Mapping[float, Played | None], months: Mapping[float, pd.DataFrame]) -> Figure:
    """Equilibrium prices against the pool's cost, marking the months in which the imputation set is empty."""
    figure, axes = panels(1, len(outcomes), height=4.0, squeeze=False)
    for ax, (beta, outcome) in zip(axes[0], outcomes.items(), strict=True):
        if outcome is None:
            _unsolved(ax, beta)
            continue
        competition(ax, outcome)
        own = months[beta].set_axis(_by_month(outcome).index)
        ax.plot(own["cost"], label="The club's cost", color=GREEN, linestyle="--")
        too_dear = own["cost"][~own["paper's core"]]
        if len(too_dear):
            ax.plot(too_dear, "x", color=INK, markersize=7, label="Club dearer than retailer")
        shown = pd.concat([own["cost"], outcome.table["retailer price"], outcome.table["aggregator price"]])
        room = 0.1 * (shown.max() - shown.min()) + 0.5
        ax.set(xlabel="Month", ylim=(shown.min() - room, shown.max() + room))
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
def sensitivity(runs: pd.DataFrame, outlined: tuple[float, float] | None = None) -> Figure:
    """Net profit by logit scale and cap, a panel for each objective and beta. Unsolved games are left blank.

    A game that is solved in mixed strategies shows its range, from "net low" to "net high". The games at the
    ``outlined`` logit scale and cap get a frame, under the objective as published.
    """
    runs = runs.assign(is_mixed=runs.get("status") == MIXED, objective=runs.get("objective", "printed"))
    runs["net"] = runs["net"].where(runs["equilibrium"] | runs["is_mixed"])
    known = runs["net"].fillna(0)
    reach = 1.6 * max(known.abs().max(), 1e-9)  # past the values, so that no cell is too dark for its text
    rows, columns = runs["objective"].nunique(), runs["beta"].nunique()
    figure, axes = panels(rows, columns, height=0.4 + 2.7 * rows, sharex=True, sharey=True, squeeze=False)
    groups = runs.groupby(["objective", "beta"], sort=False)
    for ax, ((objective, beta), games) in zip(axes.flat, groups, strict=True):
        own = games.set_index(["cap", "noise"])
        net = own["net"].unstack()
        image = ax.imshow(net, cmap="RdBu", vmin=-reach, vmax=reach, origin="lower", aspect="auto")
        for (row, column), value in np.ndenumerate(net):
            cap, scale = net.index[row], net.columns[column]
            colour = GREY if np.isnan(value) else INK
            ax.text(column, row, _net_profit(own.loc[(cap, scale)]), ha="center", va="center", color=colour)
            if objective == "printed" and (scale, cap) == outlined:
                ax.add_patch(Rectangle((column - 0.5, row - 0.5), 1, 1, fill=False, edgecolor=INK, lw=2))
        ax.set_xticks(range(net.shape[1]), [f"{scale:g}" for scale in net.columns])
        ax.set_yticks(range(len(net)), [f"{cap:g}" for cap in net.index])
        ax.set(title=f"β = {beta:g}, maximising {_OBJECTIVES[str(objective)]}")
        ax.grid(False)
    for ax in axes[-1]:
        ax.set_xlabel("Logit scale (EUR/MWh)")
    for ax in axes[:, 0]:
        ax.set_ylabel("Price cap (EUR/MWh)")
    key = figure.colorbar(image, ax=axes, label="Aggregator's net profit (EUR/MWh sold)", shrink=0.8)
    if known.any():
        key.ax.set_ylim(min(known.min(), 0), max(known.max(), 0))
    return figure
