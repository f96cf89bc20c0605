"""The figures behind the three panels."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator
from numpy.typing import NDArray

from grid_aggregation.plots.aggregator import competition
from grid_aggregation.plots.demand import imbalances, price_curves
from grid_aggregation.plots.style import (
    GREY,
    INK,
    PALE,
    RED,
    WIDTH,
    Picture,
    log_scale,
    series,
    styled,
)
from grid_aggregation.plots.weather import base_map
from lib.aggregator import Outcome, Prices
from lib.coalitions import Structure
from lib.demand import Tariff


def _pair() -> tuple[Figure, NDArray]:
    """Two panels with fixed margins, which spares the layout pass and keeps the picture still."""
    figure = Picture(figsize=(WIDTH, 4.4))
    return figure, figure.subplots(
        1, 2, gridspec_kw={"left": 0.08, "right": 0.98, "bottom": 0.16, "top": 0.76, "wspace": 0.25}
    )


def _legends(figure: Figure) -> None:
    """A legend above each panel, since the two panels show different things."""
    for ax, centre in zip(figure.axes, (0.27, 0.77), strict=True):
        handles, labels = ax.get_legend_handles_labels()
        if handles:
            figure.legend(handles, labels, loc="upper center", bbox_to_anchor=(centre, 1), ncols=2)


def _places(population: pd.DataFrame, stations: pd.DataFrame) -> pd.DataFrame:
    """Where to draw each prosumer: on a spiral around its station, so that neighbours all show."""
    centres = stations.loc[population["station"], ["longitude", "latitude"]].set_axis(population.index)
    turn = population.groupby("station").cumcount().to_numpy()
    radius, angle = 0.35 * np.sqrt(turn), 2.4 * turn
    return centres + np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])


@styled
def coalitions(structure: Structure, population: pd.DataFrame, stations: pd.DataFrame) -> Figure:
    """Coalitions on the map, and by contract and volatility. Hollow ones are under the minimum contract."""
    figure, (land, plane) = _pair()
    base_map(land, stations)
    places = _places(population, stations)
    land.plot(*places.to_numpy().T, ".", color=PALE, label="In no coalition")
    land.set_title("Where the members are")
    for number, row in enumerate(structure.table().itertuples()):
        look = series(number, marker=True) | {"linestyle": ""}
        if not row.valid:
            look["fillstyle"] = "none"
        land.plot(*places.loc[structure.members[number]].to_numpy().T, **look)
        members = f"{row.size} member" + ("" if row.size == 1 else "s")
        label = members if row.valid else f"{members}, not valid"
        size = 10 if row.valid else 8 + 3 * number  # these often coincide, and then show as nested outlines
        plane.plot(row.contract, row.volatility, markersize=size, label=label, clip_on=False, **look)
    plane.axvline(structure.market.p_min, color=GREY, linestyle=":", label="Minimum contract")
    plane.set(
        title=f"{structure.n_valid} valid, with a utility of {structure.utility:.1f} MW",
        xlabel="Contract (MW)",
        ylabel="Volatility (MW)",
        ylim=(0, 1.15 * max(structure.volatilities)),
    )
    _legends(figure)
    return figure


@styled
def demand(
    curve: pd.DataFrame, n: int, tariff: Tariff, load: NDArray, bought: NDArray, step: float
) -> Figure:
    """One day of ``n`` processes, and their place on the price curve."""
    figure, (day, prices) = _pair()
    imbalances(day, load, bought, step)
    price_curves(prices, {"Wholesale": curve}, tariff)
    price = curve.loc[n, "price"]
    prices.plot(n, price, "o", color=RED, fillstyle="none", markersize=14, label="Your group")
    comparison = "cheaper" if price <= tariff.retail else "dearer"
    prices.set_title(f"{price:.3f} EUR/kWh: {comparison} than retail")
    day.set_title("One day of your group")
    _legends(figure)
    return figure


@styled
def aggregator(load: pd.Series, splits: pd.DataFrame, prices: Prices, outcome: Outcome) -> Figure:
    """What each consumer pays, and the two suppliers' prices."""
    figure, (shares, game) = _pair()
    for number, name in enumerate(splits):
        shares.plot(
            1000 * load,
            splits[name] / load,
            label=name,
            **series(number + 2, marker=True) | {"linestyle": ""},
        )
    shares.axhline(prices.retail, color=INK, linewidth=1, label="Price if alone")
    shares.set(title="Splitting the bill at cost", xlabel="Mean load (kW)", ylabel="Price paid (EUR/MWh)")
    if (splits < 0).any(axis=None):
        note = "Below zero: credited for freeing\na lone partner from retail"
        shares.text(0.98, 0.03, note, transform=shares.transAxes, ha="right", size=8.5, color=GREY)
    log_scale(shares)
    shares.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
    competition(game, outcome)
    game.set_xlabel("Month")
    _legends(figure)
    return figure
