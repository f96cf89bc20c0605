"""Figures of the coalition study."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter
from numpy.typing import ArrayLike, NDArray

from grid_aggregation.plots.style import (
    BLUE,
    GREY,
    INK,
    PALE,
    PURPLE,
    RED,
    SKY,
    legend,
    panels,
    series,
    styled,
)
from lib.coalitions import Structure

NAMES = {
    "greedy": "Decorrelated (greedy algorithm)",
    "random": "Best random",
    "correlated": "Correlated",
    "search": "Simulated annealing",
    "exact": "Exact optimum",
}
_VARIANTS = {  # of a method, with a colour and a name of their own
    "everyone": (PURPLE, "Best random, of all prosumers"),
    "communities": (SKY, "Correlated, by Louvain's method"),
}
CALIBRATIONS = {"Equation 14": "α from the Gaussian formula", "Measured slope": "α from the measured slope"}
_PAPER: dict[str, Any] = {"linestyle": "", "markerfacecolor": "white", "markeredgewidth": 1.2, "zorder": 6}
_MEAN: dict[str, Any] = {"linestyle": "", "markersize": 13, "markeredgecolor": INK, "zorder": 8}
_PLANE = ["contract", "volatility"]
_FEWEST_FOR_HISTOGRAM = 100
# In shares of the axes: the room that a label needs around its centre, and where it may stand from its mark.
_LABEL_REACH = np.array([0.15, 0.05])
_LABEL_STEPS = np.array(
    [(0, 0.12), (-0.12, 0.12), (0.12, 0.12), (-0.18, 0), (0.18, 0), (0, 0.2), (0.2, -0.12)]
)


def look(method: str, marker: bool = True) -> dict[str, Any]:
    """A method's colour, dash, marker and name, the same in every figure."""
    if method in _VARIANTS:
        colour, label = _VARIANTS[method]
        return {"color": colour, "label": label, "linestyle": ":", "linewidth": 2}
    return series(list(NAMES).index(method), marker) | {"label": NAMES[method]}


@styled
def gaussian_contracts(curves: pd.DataFrame, marked: pd.Series, phi: float, p_min: float) -> Figure:
    """Figure 2: the contract against phi, a column of ``curves`` for each coalition."""
    figure, ax = panels()
    for number, name in enumerate(curves):
        ax.plot(curves[name], label=name, markevery=0.08, **series(number, marker=True))
        ax.plot(phi, marked[name], "o", color=INK)
        words = f"{marked[name]:.2f} MW"
        ax.annotate(words, (phi, marked[name]), (-4, 4), textcoords="offset points", ha="right", size=9)
    ax.axhline(p_min, color=GREY, linestyle=":", label="Minimum contract")
    ax.axvline(phi, color=GREY, linewidth=0.8, zorder=1, label=f"φ = {phi:g}")
    ax.set(xlabel="Accepted share of shortfalls, φ", ylabel="Contract (MW)", xlim=(0, 1), ylim=(-2, 12))
    legend(figure, 3)
    return figure


@styled
def size_exponent(alpha: pd.Series, applied: pd.DataFrame, printed: pd.DataFrame) -> Figure:
    """Figure 3: alpha by target size, and what it gives when it is the exponent, and when ``1 + alpha`` is.

    ``printed`` has the utility under alpha and ``applied`` that under ``1 + alpha``, a column a target size.
    """
    figure, (exponent, whole, per_member) = panels(1, 3, height=3.8)
    exponent.plot(alpha, color=INK)
    for number, size in enumerate(applied):
        marked = series(number, marker=True) | {"markersize": 7}
        exponent.plot(size, alpha[size], **marked)
        whole.plot(printed[size], **series(number))
        peak = [int(applied[size].argmax())]
        per_member.plot(applied[size], markevery=peak, label=f"Target size {size}", **marked)
    exponent.set(title="a. The formula's α", xlabel="Target size (members)", ylabel="α")
    whole.set(title="b. Exponent α: no peak", xlabel="Size (members)", ylabel="Utility (MW)")
    per_member.set(
        title="c. Exponent 1 + α: a peak", xlabel="Size (members)", ylabel="Utility per member (MW)"
    )
    legend(figure)
    return figure


@styled
def clique_utilities(cliques: ArrayLike, others: ArrayLike, published: Sequence[float] = ()) -> Figure:
    """Figure 4: utility per member of cliques and of other triplets, with the paper's two peaks."""
    figure, axes = panels(2, height=4.6, sharex=True)
    edges = np.histogram_bin_edges(np.concatenate([cliques, others]), 36)
    rows = [("cliques", np.asarray(cliques), SKY), ("other triplets", np.asarray(others), PALE)]
    for ax, (name, values, colour) in zip(axes, rows, strict=True):
        if values.size >= _FEWEST_FOR_HISTOGRAM:
            ax.hist(values, edges, color=colour)
            ax.set(title=f"{values.size:,} {name}", ylabel="Triplets")
        else:
            heights = np.arange(values.size) % 5  # only to keep the dots apart
            ax.plot(np.sort(values), heights, "o", color=colour, markeredgecolor=INK, markersize=7)
            ax.set(title=f"{values.size} {name}, a dot each", yticks=[], ylim=(-2, 6))
        ax.axvline(values.mean(), color=INK, linewidth=2, label="Mean")
    for ax, peak in zip(axes, published, strict=False):
        ax.axvline(peak, color=RED, linestyle="--", label="Peak of the paper's histogram")
    axes[-1].set_xlabel("Utility per member (MW)")
    legend(figure)
    return figure


@styled
def utility_by_size(sampled: pd.DataFrame, smooth: pd.DataFrame, wanted: int) -> Figure:
    """Figure 5: utility per member of random coalitions, a curve a calibration, whole and magnified."""
    figure, (whole, top) = panels(1, 2, height=4.0)
    for number, name in enumerate(sampled):
        style = series(number)
        whole.plot(smooth[name], label=CALIBRATIONS.get(name, name), **style)
        top.plot(smooth[name], **style)
        top.plot(sampled[name], ".", color=style["color"], markersize=3, alpha=0.5)
        top.plot(smooth[name].idxmax(), smooth[name].max(), "v", color=INK, markersize=8, label="Peak")
    top.plot([], [], ".", color=GREY, label="Before smoothing")
    for ax in (whole, top):
        ax.axvline(wanted, color=GREY, linestyle=":", label="Target size")
        ax.set(xlabel="Size (members)", ylabel="Utility per member (MW)")
    whole.axhline(0, color=INK, linewidth=0.8)
    whole.set_title("a. The whole curve")
    lowest, highest = smooth.loc[wanted // 4 :].min(axis=None), smooth.max(axis=None)
    margin = max(0.25 * (highest - lowest), 1e-6)
    top.set(title="b. Its top, magnified", ylim=(lowest - margin, highest + margin))
    legend(figure, 3)
    return figure


@styled
def decorrelation_graph(graph: nx.Graph, cliques: Sequence[Sequence[Hashable]], order: pd.Series) -> Figure:
    """The graph on a circle, sorted and shaded by ``order``, with the initial cliques picked out."""
    figure, ax = panels(height=6.4)
    ranked = order.sort_values(kind="stable")
    angle = np.linspace(0.52 * np.pi, 2.48 * np.pi, len(ranked))
    place = pd.DataFrame({"x": np.cos(angle), "y": np.sin(angle)}, ranked.index)
    positions = dict(zip(place.index, place.to_numpy(), strict=True))
    edges = nx.draw_networkx_edges(graph, positions, ax=ax, edge_color="#E2E2E2", width=0.35)
    edges.set_antialiased(False)  # hundreds of smoothed lines would double the size of the file
    dots = ax.scatter(place["x"], place["y"], 22, ranked, zorder=3)
    for number, clique in enumerate(cliques):
        ring = place.loc[[*clique, clique[0]]]
        ax.plot(
            ring["x"], ring["y"], label=f"Clique {number + 1}", markersize=8, zorder=4, **series(number, True)
        )
    ax.set_aspect("equal")
    ax.set_axis_off()
    figure.colorbar(dots, label=str(order.name), shrink=0.6)
    legend(figure, 5)
    return figure


@styled
def linked_pairs(graphs: Mapping[str, nx.Graph], order: Sequence[Hashable]) -> Figure:
    """Graphs side by side, by title: a dot for each linked pair, with the prosumers in ``order``."""
    figure, axes = panels(1, len(graphs), height=5.0, squeeze=False)
    limits = (0, len(order) + 1)
    for ax, (title, graph) in zip(axes[0], graphs.items(), strict=True):
        rows, columns = np.nonzero(nx.to_numpy_array(graph, list(order), weight=None))
        ax.plot(limits, limits, color=GREY, linewidth=0.8, label="A prosumer with itself")
        ax.plot(columns + 1, rows + 1, "s", color=BLUE, markersize=1.6, mew=0)
        ax.set(title=title, xlabel="One prosumer", ylabel="The other prosumer", xlim=limits, ylim=limits)
        ax.set_aspect("equal")
        ax.grid(False)
    ax.plot([], [], "s", color=BLUE, label="A linked pair")
    legend(figure)
    return figure


@styled
def greedy_progress(history: pd.DataFrame, published: Sequence[int] = ()) -> Figure:
    """Figure 6: members and utility, round by round, with the rounds in which the paper's turned valid."""
    figure, (joined, utility) = panels(1, 2, height=3.6)
    joined.plot(history["members"], color=GREY, marker="o", markersize=4)
    joined.set(title="a. Members of all coalitions together", ylabel="Prosumers")
    utility.plot(history["utility"], color=BLUE, marker="o", markersize=4)
    utility.set(title="b. Utility of all coalitions together", ylabel="Utility (MW)")
    for ax in (joined, utility):
        ax.set_xlabel("Round")
        ax.update_datalim([(0, 0)])
        ax.locator_params("x", integer=True)
    if published:
        label = "Rounds in which the paper's coalitions become valid"
        utility.axvspan(*published, color="#E4E4E4", zorder=0, label=label)
        legend(figure, place="outside upper right")
    return figure


def mark_coalitions(ax: Axes, structure: Structure, labelled: bool = True) -> None:
    """A marker for each coalition in the contract plane; if ``labelled``, the legend gives their sizes."""
    table, style = structure.table(), look(structure.method)
    style.update(linestyle="", markeredgecolor="white")
    if labelled:
        style["label"] += f", {table['size'].min()} to {table['size'].max()} members"
    ax.plot(table["contract"], table["volatility"], markersize=9, zorder=6.5, **style)


class _Contestant(NamedTuple):
    """One way to form coalitions, as Figure 7 shows it."""

    label: str
    mean: pd.Series
    style: dict[str, Any]
    label_below: bool = False


@styled
def contract_volatility(
    structures: Sequence[Structure],
    by_size: pd.DataFrame,
    centres: pd.DataFrame,
    published: Mapping[str, pd.DataFrame] | None = None,
    *,
    everyone: pd.DataFrame | None = None,
    n_prosumers: int | None = None,
) -> Figure:
    """Figure 7: coalitions by contract and volatility, and under that each method's mean contract.

    ``centres`` has a row for each random structure with as many members as the first of the ``structures``,
    and ``everyone`` a row for each random split of all ``n_prosumers``. ``published`` holds the paper's
    points, in the same two columns: "by size", "chance", and by method.
    """
    figure, (plane, bars) = panels(2, height=7.6, height_ratios=[3.3, 1])
    published = published or {}
    contestants = _contestants(structures, centres, everyone, n_prosumers)

    means = pd.DataFrame([contestant.mean for contestant in contestants])
    points = pd.concat([means, centres, *(one.table() for one in structures), *published.values()])[_PLANE]
    margin = 0.1 * (points.max() - points.min()).clip(lower=1e-3)
    (left, _), (right, top) = points.min() - margin, points.max() + margin
    plane.set(title="a. What each coalition can promise, and how much its output varies")
    plane.set(xlabel="Contract: the power that it can promise (MW)", xlim=(left, right))
    plane.set(ylabel="Volatility: standard deviation of its output (MW)", ylim=(0, top))
    plane.grid(False)

    plane.plot([], [], "o", color=GREY, markersize=7, label="One coalition")
    plane.plot([], [], "o", color=GREY, label="Mean of a method's coalitions", **_MEAN)
    for structure in structures:
        table = structure.table()
        style = look(structure.method) | {"label": None, "linestyle": "", "markeredgecolor": "white"}
        plane.plot(table["contract"], table["volatility"], markersize=7, zorder=8.5, **style)
    _mark_means(plane, contestants, points)
    _published_points(plane, published)
    _random_by_size(plane, by_size)
    _point_to_better(plane)
    _mean_contracts(bars, contestants)
    legend(figure, 2)
    return figure


def _contestants(
    structures: Sequence[Structure],
    centres: pd.DataFrame,
    everyone: pd.DataFrame | None,
    n_prosumers: int | None,
) -> list[_Contestant]:
    contestants = []
    for structure in structures:
        table, method = structure.table(), structure.method
        name = "Decorrelated" if method == "greedy" else NAMES[method]
        label = f"{name}, {table['size'].sum()} prosumers"
        contestants.append(_Contestant(label, table[_PLANE].mean(), look(method), method == "greedy"))
    label = f"Random, {sum(map(len, structures[0].members))} prosumers" if structures else "Random"
    contestants.append(_Contestant(label, centres[_PLANE].mean(), look("random")))
    if everyone is not None:
        style = look("everyone") | {"marker": "v"}
        label = f"Random, all {n_prosumers} prosumers" if n_prosumers else "Random, all prosumers"
        contestants.append(_Contestant(label, everyone[_PLANE].mean(), style))
    return contestants


def _mark_means(ax: Axes, contestants: Sequence[_Contestant], points: pd.DataFrame) -> None:
    """A large marker at each mean, with a label where it covers the fewest of the ``points``."""
    to_axes = (ax.transData + ax.transAxes.inverted()).transform
    taken = to_axes(points.to_numpy(float))
    for contestant in contestants:
        colour = contestant.style["color"]
        marker: dict[str, Any] = contestant.style | _MEAN | {"label": None}
        ax.plot(*contestant.mean, **marker)
        steps = _LABEL_STEPS * [1, -1 if contestant.label_below else 1]
        place = _clearest(to_axes(contestant.mean.to_numpy(float)) + steps, taken)
        ax.annotate(
            contestant.label,
            tuple(contestant.mean),
            tuple(place),
            textcoords="axes fraction",
            ha="center",
            va="center",
            bbox={"boxstyle": "round,pad=0.25", "facecolor": "white", "edgecolor": colour},
            arrowprops={"arrowstyle": "-", "color": colour},
            zorder=5,
        )
        across_label = place + np.outer([-0.8, 0, 0.8], [_LABEL_REACH[0], 0])
        taken = np.vstack([taken, across_label])


def _clearest(places: NDArray, taken: NDArray) -> NDArray:
    """The first of the places at which a label covers the fewest points. All are in shares of the axes."""
    inside = np.clip(places, _LABEL_REACH, 1 - _LABEL_REACH)
    covers = (np.abs(inside[:, None] - taken) < _LABEL_REACH).all(axis=2)
    return inside[covers.sum(axis=1).argmin()]


def _published_points(ax: Axes, published: Mapping[str, pd.DataFrame]) -> None:
    for name, table in published.items():
        method = "random" if name == "chance" else name
        marker = look(method) if method in NAMES else {"marker": "o", "color": GREY}
        on_top = {"zorder": 9} if name == "chance" else {}  # or our own mean would hide it
        ax.plot(table["contract"], table["volatility"], **marker | _PAPER | on_top | {"label": None, "ms": 6})
    if published:
        ax.plot([], [], "o", color=GREY, label="Hollow: as published in the paper", **_PAPER)


def _random_by_size(ax: Axes, by_size: pd.DataFrame) -> None:
    """The line of the average random coalition, with its size at some points."""
    ax.plot(
        by_size["contract"],
        by_size["volatility"],
        ":",
        color=GREY,
        label="Average random coalition, as it grows",
    )
    (left, right), (_, top) = ax.get_xlim(), ax.get_ylim()
    is_inside = by_size["contract"].between(left, right) & (by_size["volatility"] < top)
    tens = by_size.loc[is_inside & (by_size.index % 10 == 0), _PLANE]
    for size, point in tens.iloc[:2].iterrows():  # further up, the methods' own marks need the room
        ax.plot(*point, ".", color=INK, zorder=7)
        words = f"Coalition of {size}"
        ax.annotate(words, tuple(point), (2, -14), textcoords="offset points", size=9, color=GREY)


def _point_to_better(ax: Axes) -> None:
    arrow = {"arrowstyle": "-|>", "color": INK}
    ax.annotate("", (0.99, 0.02), (0.94, 0.09), xycoords="axes fraction", arrowprops=arrow)
    ax.text(0.94, 0.1, "Better", transform=ax.transAxes, ha="center", weight="bold")


def _mean_contracts(ax: Axes, contestants: Sequence[_Contestant]) -> None:
    """A bar for each contestant's mean contract, the largest first."""
    ranked = sorted(contestants, key=lambda contestant: -contestant.mean["contract"])
    contracts = [contestant.mean["contract"] for contestant in ranked]
    decimals = 0 if max(contracts) >= 50 else 1
    for row, (contestant, contract) in enumerate(zip(ranked, contracts, strict=True)):
        ax.barh(row, contract, 0.7, color=contestant.style["color"])
        words = f"{contract:.{decimals}f} MW: {contestant.label}"
        ax.annotate(words, (max(contract, 0), row), (5, 0), textcoords="offset points", va="center")
    ax.set(title="b. The mean contract of each method's coalitions", xlabel="Contract (MW)", yticks=[])
    ax.set_xlim(min(0, *contracts), 1.6 * max(np.abs(contracts)) or 1)
    ax.invert_yaxis()
    ax.grid(False)


@styled
def by_threshold(table: pd.DataFrame, chosen: float, published: Mapping[str, float] | None = None) -> Figure:
    """The greedy algorithm and the random baseline at each threshold, with the paper's values as levels."""
    labels = {
        "contract": "Mean contract (MW)",
        "volatility": "Mean volatility (MW)",
        "members": "Prosumers used",
    }
    figure, axes = panels(3, height=6.4, sharex=True, height_ratios=[3, 2, 2])
    for ax, (part, label) in zip(axes, labels.items(), strict=True):
        ax.plot(table[part], **look("greedy") | {"markersize": 4})
        if part != "members":
            baseline = look("random", marker=False) | {"label": "Random, with as many members"}
            ax.plot(table[f"random {part}"], **baseline)
        if published:
            ax.axhline(
                published[part], color="#DADADA", linewidth=7, zorder=1, label="Decorrelated, as published"
            )
        for threshold in (table.index[0], chosen):
            ax.axvline(threshold, color=INK, linestyle=":", linewidth=1)
        ax.set_ylabel(label)
        ax.margins(y=0.12)
    marks = {chosen: "The threshold used"} | {table.index[0]: "The paper's rule"}
    for threshold, words in marks.items():
        axes[0].text(threshold, 1.03, words, transform=axes[0].get_xaxis_transform(), ha="center")
    axes[-1].xaxis.set_major_locator(MaxNLocator(12, steps=[1, 2, 5, 10]))
    axes[-1].set_xlabel("Threshold on the squared correlation, ε")
    legend(figure)
    return figure


@styled
def by_resolution(table: pd.DataFrame, phi: float) -> Figure:
    """Contracts settled on ever shorter means, beside what would hold; a dot for each coalition."""
    figure, (left, right) = panels(1, 2, height=3.6)
    means = table.groupby("resolution", sort=False).mean()
    names = [name.capitalize().replace(", ", ",\n") for name in means.index]
    for ax, part, scale in ((left, "missed", 100), (right, "holds", 1)):
        ax.bar(names, scale * means[part], 0.6, color="#A9CCE6", label="Mean of the coalitions")
        dots = scale * table[part].unstack().loc[means.index]
        for place, (value, row) in enumerate(zip(scale * means[part], dots.to_numpy(), strict=True)):
            ax.plot(place + np.linspace(-0.2, 0.2, len(row)), row, ".", color=BLUE, label="One coalition")
            ax.annotate(f"{value:.0f}", (place, 0), (0, 4), textcoords="offset points", ha="center")
        ax.set_xlabel("Settled on the mean of each")
        ax.grid(False, axis="x")
    left.axhline(100 * phi, color=INK, linestyle="--", label="As in the weekly contract")
    right.axhline(means["promised"].iloc[0], color=INK, linestyle="--")
    left.set(title="a. How often the weekly contract is missed", ylabel="Periods missed (%)")
    right.set(title="b. The contract that would hold", ylabel="Contract (MW)")
    legend(figure)
    return figure


@styled
def utilities(table: pd.DataFrame) -> Figure:
    """The utility of each method (columns) on each population (rows), side by side."""
    figure, ax = panels(height=3.8)
    for method, shift in zip(table, np.linspace(-0.06, 0.06, table.shape[1]), strict=True):
        style = {"marker": "v", "fillstyle": "none"} if method in _VARIANTS else {}
        ax.plot(table.index + shift, table[method], **look(method) | style | {"linestyle": ""}, markersize=8)
    ax.set(xlabel="Population (seed)", ylabel="Utility (MW)", xticks=table.index)
    ax.set_xlim(table.index[0] - 0.5, table.index[-1] + 0.5)
    ax.set_ylim(min(0, table.min(axis=None)) - 0.03 * table.max(axis=None), None)
    legend(figure, 3)
    return figure


@styled
def resilience(
    curves: Mapping[float, Mapping[str, pd.DataFrame]],
    published: Mapping[float, pd.DataFrame] | None = None,
    *,
    on_market: bool = True,
) -> Figure:
    """Figure 8: resilience as members fail, a row for each ``p_min``.

    ``published`` holds the paper's points for each ``p_min``, failed share by method. With ``on_market``, a
    second column counts the coalitions that are still on the market.
    """
    widths = [3, 2] if on_market else [1]
    figure, grid = panels(
        len(curves), len(widths), height=6.2, sharex=True, squeeze=False, width_ratios=widths
    )
    for row, (p_min, methods) in zip(grid, curves.items(), strict=True):
        ax = row[0]
        for method, curve in methods.items():
            ax.plot(curve["resilience"], **look(method, marker=False))
            if on_market:
                row[1].plot(curve["on_market"], **look(method, marker=False))
                row[1].set_ylabel("Coalitions on the market")
        for method, points in (published or {}).get(p_min, {}).items():
            ax.plot(points, **look(method) | _PAPER | {"label": None})
        ax.axhline(0.5, color=GREY, linewidth=0.8, zorder=1, label="Resilience of one half")
        ax.set(
            title=f"Minimum contract of {float(f'{p_min:.2g}'):g} MW", ylabel="Resilience", ylim=(-0.04, 1.04)
        )
    if published:
        ax.plot([], [], "o", color=GREY, label="Hollow: as published in the paper", **_PAPER)
    for ax in grid[-1]:
        ax.set_xlabel("Share of the members that have failed")
        ax.xaxis.set_major_formatter(PercentFormatter(1))
    legend(figure, 3)
    return figure


@styled
def members(structure: Structure, means: pd.Series, unit: str) -> Figure:
    """Who groups with whom: the mean output of up to 60 prosumers, by coalition."""
    groups = {f"Coalition {k + 1}": group for k, group in enumerate(structure.members)}
    groups["Left out"] = means.index.difference([m for group in structure.members for m in group]).tolist()
    figure, ax = panels(height=1.6 + 0.2 * min(len(means), 60))
    names: list[Hashable] = []
    for number, (label, group) in enumerate(groups.items()):
        if group := group[: 60 - len(names)]:
            colour = PALE if label == "Left out" else series(number)["color"]
            ax.barh(len(names) + np.arange(len(group)), means[group], color=colour, label=label)
            names += [f"{str(name)[:40]} ({label.split()[-1]})" for name in group]
    ax.set_yticks(range(len(names)), [str(name) for name in names], size=8)
    ax.set(xlabel=f"Mean net production ({unit})", ylim=(len(names), -1))
    legend(figure, 6)
    return figure
