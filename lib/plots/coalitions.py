"""Figures of the coalition study."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Ellipse
from numpy.typing import ArrayLike

from lib.coalitions import Structure
from lib.plots.style import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    PALE,
    RED,
    WIDTH,
    YELLOW,
    Picture,
    legend,
    panels,
    series,
    styled,
)

NAMES = {
    "greedy": "Decorrelated (Algorithm 1)",
    "random": "Best random (Algorithm 2)",
    "correlated": "Correlated (Algorithm 3)",
    "search": "Local search",
    "exact": "Exact optimum",
}
_QUALITY = LinearSegmentedColormap.from_list("quality", ["#A9CCE6", "#F7F7F7", "#EE9F85"])


def look(method: str, marker: bool = True) -> dict[str, Any]:
    """A method's colour, dash, marker and name, the same in every figure."""
    return series(list(NAMES).index(method), marker) | {"label": NAMES[method]}


@styled
def gaussian_contracts(curves: pd.DataFrame, marked: pd.Series, phi: float, p_min: float) -> Figure:
    """Figure 2: the contract against phi, a column of ``curves`` for each coalition."""
    figure, ax = panels()
    for number, name in enumerate(curves):
        ax.plot(curves[name], label=name, markevery=0.08, **series(number, marker=True))
        ax.plot(phi, marked[name], "o", color=INK)
        ax.annotate(f"{marked[name]:.2f}", (phi, marked[name]), (6, -12), textcoords="offset points")
    ax.axhline(p_min, color=GREY, linestyle=":", label="Smallest contract allowed")
    ax.axvline(phi, color=PALE, zorder=1)
    ax.set(xlabel="Accepted share of shortfalls, φ", ylabel="Contract (MW)", xlim=(0, 1), ylim=(-2, 12))
    legend(figure)
    return figure


@styled
def size_exponent(alpha: pd.Series, applied: pd.DataFrame, printed: pd.DataFrame) -> Figure:
    """Figure 3: equation 14, and utility by size under ``1 + alpha`` and under alpha as printed."""
    figure, (a, b, c) = panels(1, 3, height=3.6)
    a.plot(alpha, color=INK)
    a.set(title="a. Equation 14", xlabel="Wanted size (prosumers)", ylabel="α")
    for number, size in enumerate(applied):
        b.plot(applied[size], label=f"Wanted size {size}", **series(number))
        b.plot(applied[size].idxmax(), applied[size].max(), **series(number, marker=True))
        c.plot(printed[size], **series(number))
    b.set(title="b. Exponent 1 + α", xlabel="Size (prosumers)", ylabel="Utility (MW)")
    c.set(title="c. Exponent α, as printed", xlabel="Size (prosumers)", ylabel="Utility (MW)")
    legend(figure)
    return figure


@styled
def clique_utilities(cliques: ArrayLike, others: ArrayLike) -> Figure:
    """Figure 4: the utility of decorrelated triplets and of the others."""
    figure, ax = panels()
    edges = np.histogram_bin_edges(np.concatenate([cliques, others]), 36)
    ax.hist(others, edges, density=True, color=PALE, label=f"Other triplets ({np.size(others):,})")
    label = f"Cliques of the decorrelation graph ({np.size(cliques):,})"
    ax.hist(cliques, edges, density=True, histtype="step", hatch="///", color=BLUE, label=label)
    ax.set(xlabel="Utility before the cut at the smallest contract (MW)", ylabel="Density (1/MW)")
    legend(figure)
    return figure


@styled
def utility_by_size(sampled: pd.DataFrame, smooth: pd.DataFrame, wanted: int) -> Figure:
    """Figure 5: mean utility of random coalitions, a panel for each calibration."""
    figure, axes = panels(1, sampled.shape[1], height=3.8, squeeze=False)
    for ax, name in zip(axes[0], sampled, strict=True):
        ax.plot(sampled[name], ".", color=BLUE, markersize=4, label="Mean of random coalitions")
        ax.plot(smooth[name], color=RED, label="Savitzky-Golay smoothing")
        ax.axvline(wanted, color=GREY, linestyle=":", label="Wanted size")
        ax.set(title=name, xlabel="Size (prosumers)", ylabel="Utility (MW)", ylim=(0, None))
    legend(figure)
    return figure


@styled
def decorrelation_graph(graph: nx.Graph, cliques: Sequence[Sequence[Hashable]], order: pd.Series) -> Figure:
    """The graph on a circle, sorted and shaded by ``order``, with the seed cliques picked out."""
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
def greedy_progress(history: pd.DataFrame) -> Figure:
    """Figure 6: utility and members, round by round."""
    figure, ax = panels()
    ax.plot(history["utility"], color=BLUE, marker="D", label="Utility (left)")
    ax.set(xlabel="Round", ylabel="Utility of the structure (MW)")
    ax.locator_params("x", integer=True)
    right = ax.twinx()
    right.plot(
        history["members"], color=GREY, marker="o", linestyle="--", fillstyle="none", label="Members (right)"
    )
    right.set(ylabel="Prosumers in a coalition", ylim=(0, None))
    right.spines["right"].set_visible(True)
    right.grid(False)
    legend(figure)
    return figure


def mark_coalitions(ax: Axes, structure: Structure, labelled: bool = True) -> None:
    """A marker for each coalition in the contract plane, sized by and labelled with its size."""
    table, style = structure.table(), look(structure.method)
    area = (
        (150 + 3 * table["size"].clip(upper=100)) * (1.7 if style["marker"] == "^" else 1) if labelled else 25
    )
    ax.scatter(
        table["contract"],
        table["volatility"],
        area,
        style["color"],
        marker=style["marker"],
        edgecolors="white",
        zorder=4,
    )
    ax.plot([], [], style["marker"], color=style["color"], label=style["label"], markersize=8)
    text: dict[str, Any] = {
        "ha": "center",
        "size": 7,
        "zorder": 5,
        "color": INK if style["color"] == ORANGE else "white",
    }
    for row in table.itertuples() if labelled else ():
        ax.text(
            row.contract, row.volatility, row.size, va="top" if style["marker"] == "^" else "center", **text
        )


@styled
def contract_volatility(
    structures: Sequence[Structure], by_size: pd.DataFrame, centres: pd.DataFrame
) -> Figure:
    """Figure 7: coalitions in the plane of contract and volatility, whole and in two close-ups."""
    figure = Picture(figsize=(WIDTH, 6.6), layout="constrained")
    axes = figure.subplot_mosaic("ab;ab;cb", width_ratios=[2, 3])
    points = pd.concat([structure.table().assign(method=structure.method) for structure in structures])
    views = {
        "a": ("a. All coalitions", points, 0.15),
        "b": (
            "b. Without the correlated ones",
            pd.concat([points[points["method"] != "correlated"], centres]),
            0.12,
        ),
        "c": ("c. Centres of random structures", centres, 0.35),
    }
    for key, (title, shown, margin) in views.items():
        ax = axes[key]
        low, high = shown[["contract", "volatility"]].min(), shown[["contract", "volatility"]].max()
        (left, bottom), (right, top) = low - margin * (high - low), high + margin * (high - low)
        bottom = max(bottom, top / 200)
        x, y = np.meshgrid(np.linspace(left, right, 120), np.linspace(bottom, top, 120))
        shades = ax.contourf(x, y, x / y, np.linspace(-0.2, 1, 13), cmap=_QUALITY, extend="both")
        ax.plot(
            by_size["contract"], by_size["volatility"], ":", color=INK, label="Random coalitions, by size"
        )
        for size, row in by_size.iloc[9 :: 20 if key == "a" else 10].iterrows():
            if left < row["contract"] < right and bottom < row["volatility"] < top:
                ax.plot(row["contract"], row["volatility"], ".", color=INK)
                ax.annotate(
                    str(size), row[["contract", "volatility"]], (5, -7), textcoords="offset points", size=7
                )
        _ellipses(ax, centres)
        for structure in structures:
            correlated = structure.method == "correlated"
            if key == "a" or (key == "b" and not correlated):
                mark_coalitions(ax, structure, labelled=correlated or key == "b")
            centre = structure.table()[["contract", "volatility"]].mean()
            ax.plot(*centre, look(structure.method)["marker"], color=YELLOW, markeredgecolor=INK, zorder=6)
        ax.set(
            title=title,
            xlabel="Contract (MW)",
            ylabel="Volatility (MW)",
            xlim=(left, right),
            ylim=(bottom, top),
        )
        ax.grid(False)
    ax.plot([], [], "o", color=YELLOW, markeredgecolor=INK, label="Centre of gravity")
    figure.colorbar(shades, ax=axes["b"], label="Contract / volatility", shrink=0.7)
    legend(figure, 3)
    return figure


def _ellipses(ax: Axes, centres: pd.DataFrame) -> None:
    cloud = centres[["contract", "volatility"]]
    (a, b), (_, c) = cloud.cov().to_numpy()
    width, height = 2 * np.sqrt(np.maximum(np.linalg.eigvalsh([[a, b], [b, c]])[::-1], 0))
    angle = np.degrees(np.arctan2(2 * b, a - c) / 2)
    for k in (1, 2, 3):
        ax.add_patch(
            Ellipse(
                tuple(cloud.mean()),
                k * width,
                k * height,
                angle=angle,
                fill=False,
                color=INK,
                lw=0.7,
                zorder=5,
            )
        )
    ax.plot([], [], color=INK, linewidth=0.7, label="Centres of random structures (1 to 3 σ)")


@styled
def utilities(table: pd.DataFrame) -> Figure:
    """The utility of each method (columns) on each population (rows)."""
    figure, ax = panels(height=3.8)
    for method in table:
        ax.plot(table[method], **look(method) | {"linestyle": ""}, markersize=7)
    ax.set(xlabel="Population (seed)", ylabel="Utility (MW)", ylim=(0, None))
    ax.locator_params("x", integer=True)
    legend(figure)
    return figure


@styled
def resilience(curves: Mapping[float, Mapping[str, pd.DataFrame]]) -> Figure:
    """Figure 8: a row for each ``p_min``; resilience on the left, coalitions on the market on the right."""
    figure, grid = panels(len(curves), 2, height=5.6, sharex=True, squeeze=False)
    for (left, right), (p_min, methods) in zip(grid, curves.items(), strict=True):
        for method, curve in methods.items():
            style, band = look(method), 1.96 * curve["error"]
            left.plot(curve["resilience"], markevery=0.12, **style)
            left.fill_between(
                curve.index,
                curve["resilience"] - band,
                curve["resilience"] + band,
                color=style["color"],
                alpha=0.2,
                lw=0,
            )
            right.plot(curve["on_market"], markevery=0.12, **style)
        left.set(title=f"Smallest contract {p_min:.1f} MW", ylabel="Resilience", ylim=(-0.02, 1.02))
        right.set(ylabel="Coalitions on the market")
    for ax in grid[-1]:
        ax.set_xlabel("Share of members failed, ψ")
    legend(figure)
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
