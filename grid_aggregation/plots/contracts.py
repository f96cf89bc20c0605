"""Figures of offers, backtests and batteries."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from grid_aggregation.plots.coalitions import look
from grid_aggregation.plots.style import (
    BLUE,
    BROWN,
    GREY,
    INK,
    ORANGE,
    PALE,
    PURPLE,
    SKY,
    dates,
    label_percentages,
    legend,
    panels,
    series,
    styled,
)

OFFER_NAMES = {
    "flat": "Flat offer",
    "uncalibrated": "The paper's contract",
    "shaped": "Shaped offer",
    "uncalibrated shaped": "Shaped, no safety margin",
    "rolling": "Rolling offer",
}
_OFFERS = list(OFFER_NAMES)


def _offer(kind: str) -> dict:
    """In other colours than the methods', since one figure shows both."""
    number = _OFFERS.index(kind)
    colour = (PURPLE, GREY, SKY, SKY, BROWN)[number]
    return series(number, marker=True) | {"color": colour, "label": OFFER_NAMES[kind]}


@styled
def optimality(shares: pd.DataFrame) -> Figure:
    """Each method's utility (columns) as a share of the optimum, a dot for each population."""
    figure, ax = panels(height=3.2)
    for row, method in enumerate(shares):
        ax.plot(
            100 * shares[method],
            row + np.linspace(-0.2, 0.2, len(shares)),
            **look(method) | {"linestyle": ""},
        )
    ax.set_yticks(range(shares.shape[1]), [look(method)["label"] for method in shares])
    ax.set(xlabel="Utility (% of the exact optimum)", ylim=(shares.shape[1] - 0.5, -0.5))
    return figure


@styled
def rivals(ratios: pd.DataFrame) -> Figure:
    """The "utility" and the "revenue" of simulated annealing over each rival's, a row for each rival."""
    figure, axes = panels(1, 2, height=3.0, sharex=True, sharey=True)
    titles = {"utility": "The paper's utility", "revenue": "Money earned"}
    for ax, (name, title) in zip(axes, titles.items(), strict=True):
        lead = 100 * (ratios[name] - 1).replace(np.inf, np.nan)
        bars = ax.barh(ratios.index, lead, 0.6, color=np.where(lead < 0, ORANGE, BLUE))
        ax.bar_label(bars, fmt="{:+z.0f}%", size=9, padding=3)
        ax.axvline(0, color=INK, linewidth=1)
        ax.set(title=title, xlabel="Lead of simulated annealing (%)")
        ax.margins(x=0.2)
        ax.use_sticky_edges = False
        ax.grid(False, axis="y")
    axes[0].invert_yaxis()
    return figure


@styled
def shaped_offer(table: pd.DataFrame, flat: float, unit: str = "MW", clock: str = "UTC") -> Figure:
    """A shaped offer, season by hour, against the flat one."""
    figure, ax = panels(height=3.8)
    for number, (season, levels) in enumerate(table.iterrows()):
        ax.stairs(levels, np.arange(25), baseline=None, label=str(season), linewidth=1.6, **series(number))
    ax.axhline(flat, color=INK, linewidth=1, label="Flat offer")
    ax.set(
        xlabel=f"Hour of the day ({clock})",
        ylabel=f"Promised power ({unit})",
        xlim=(0, 24),
        xticks=range(0, 25, 3),
    )
    legend(figure, 5)
    return figure


@styled
def rolling(power: pd.Series, promise: pd.Series, phi: float, unit: str = "MW") -> Figure:
    """The last three weeks of a rolling offer, and the share missed since it began."""
    figure, (days, misses) = panels(2, height=5.0, height_ratios=[3, 2])
    last = power.index > power.index[-1] - pd.Timedelta(days=21)
    days.plot(power[last], color=GREY, linewidth=1, label="Output")
    days.fill_between(
        power.index[last], promise[last], step="mid", color=BROWN, alpha=0.35, lw=0, label="Promised"
    )
    days.plot(power[last & (power < promise) & (promise > 0)], "x", color=INK, label="Missed")
    missed = 100.0 * (power < promise)[(promise > 0) & power.notna()]
    misses.plot(missed.rolling("30D").mean(), color=PALE, label="Over the last 30 days")
    misses.plot(missed.expanding().mean(), color=BROWN, label="Since the start")
    misses.axhline(100 * phi, color=INK, linewidth=1, linestyle="--", label="Allowed")
    days.set(title="The last three weeks", ylabel=f"Power ({unit})")
    misses.set(
        title="The miss rate over the whole record", ylabel="Slots missed (%)", ylim=(0, min(350 * phi, 100))
    )
    dates(days, power.index.tz)
    dates(misses)
    for ax in (days, misses):
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return figure


@styled
def gains(periods: pd.DataFrame, currency: str) -> Figure:
    """What a pool gains "over alone" and "over no promise", with a row for the first day of each period."""
    figure, ax = panels(height=3.8)
    baselines = {
        "over alone": ("Against each member promising alone", BLUE, -0.2),
        "over no promise": ("Against promising nothing", ORANGE, 0.2),
    }
    for name, (label, colour, shift) in baselines.items():
        ax.bar(np.arange(len(periods)) + shift, periods[name], 0.38, color=colour, label=label)
    ax.axhline(0, color=INK, linewidth=0.8)
    every = -(-len(periods) // 7)
    ax.set_xticks(
        range(0, len(periods), every), pd.DatetimeIndex(periods.index).strftime("%Y-%m-%d")[::every]
    )
    ax.set(xlabel="First day of the period", ylabel=f"The pool's gain ({currency})")
    ax.yaxis.set_major_formatter("{x:,.10g}")
    ax.grid(False, axis="x")
    legend(figure)
    return figure


@styled
def groupings(table: pd.DataFrame, phi: float) -> Figure:
    """What plants sell, and how often they miss, by grouping and kind of offer."""
    figure, (left, right) = panels(1, 2, height=3.6)
    names, kinds = table.index.unique("grouping"), table.index.unique("offer")
    for number, kind in enumerate(kinds):
        own, style = 100 * table.xs(kind, level="offer").reindex(names), _offer(kind)
        places = np.arange(len(names)) + 0.8 * ((number + 0.5) / len(kinds) - 0.5)
        for ax, part in ((left, "sold"), (right, "missed")):
            bars = ax.bar(places, own[part], 0.75 / len(kinds), color=style["color"], label=style["label"])
            if len(kinds) == 1:
                label_percentages(ax, bars, least_inside=0.15 * own[part].max(), decimals=1)
            else:
                ax.bar_label(bars, fmt="%.0f", size=8, padding=2, bbox={"color": "white", "pad": 2})
            ax.set_xticks(range(len(names)), names.str.capitalize())
            ax.grid(False, axis="x")
    right.axhline(100 * phi, color=INK, linewidth=1, linestyle="--", label="Allowed", zorder=0.9)
    left.set(title="How much is promised", ylabel="Energy promised (% of the output)")
    right.set(title="How often it is missed", ylabel="Promised slots missed (%)")
    legend(figure)
    return figure


@styled
def reliability(achieved: pd.DataFrame) -> Figure:
    """Promised against achieved reliability; rows have ``phi``, ``offer`` and ``shortfall rate``."""
    figure, ax = panels(height=4.6)
    for kind, rows in achieved.groupby("offer"):
        kept = (100 - 100 * rows["shortfall rate"]).groupby(100 - 100 * rows["phi"])
        ax.plot(kept.mean(), **_offer(kind))
        ax.fill_between(
            kept.mean().index,
            kept.quantile(0.1),
            kept.quantile(0.9),
            color=_offer(kind)["color"],
            alpha=0.15,
            lw=0,
        )
    ends = 100 - 100 * achieved["phi"].agg(["max", "min"])
    ax.plot(ends, ends, color=INK, linewidth=1, label="As promised")
    ax.set(xlabel="Promised reliability (% of slots)", ylabel="Achieved in later years (% of slots)")
    legend(figure, 5)
    return figure


@styled
def misses_and_sales(achieved: pd.DataFrame, phi: float) -> Figure:
    """Each kind of offer's miss rates, and the mean energy that it sells.

    A row is a coalition's year, with its ``offer``, its ``shortfall rate`` and the MWh ``sold``.
    """
    figure, (left, right) = panels(1, 2, height=3.6, sharey=True, width_ratios=[3, 2])
    kinds = achieved["offer"].unique()
    for row, kind in enumerate(kinds):
        years, colour = achieved[achieved["offer"] == kind], _offer(kind)["color"]
        heights = row + np.linspace(-0.25, 0.25, len(years))
        left.plot(100 * years["shortfall rate"], heights, "o", color=colour)
        bar = right.barh(row, years["sold"].mean() / 1000, 0.6, color=colour)
        right.bar_label(bar, fmt="{:,.0f}", padding=3)
    left.plot([], [], "o", color=INK, label="One coalition in one year")
    left.axvline(100 * phi, color=INK, linewidth=1, linestyle="--", label="Allowed")
    left.set_yticks(range(len(kinds)), [OFFER_NAMES[kind] for kind in kinds])
    left.set(title="How often it is missed", xlabel="Promised slots missed (%)", xlim=(0, None))
    right.set(title="How much it sells", xlabel="Energy promised (GWh a year)")
    right.margins(x=0.15)
    left.invert_yaxis()
    for ax in (left, right):
        ax.grid(False, axis="y")
    legend(figure)
    return figure


@styled
def backtest(rows: pd.DataFrame, phi: float, currency: str = "EUR") -> Figure:
    """Shortfall rate by offer, and revenue by method, period by period."""
    figure, (left, right) = panels(1, 2)
    first = rows[rows["method"] == rows["method"].iloc[0]]
    for kind, rates in (100 * first.pivot_table("shortfall rate", "period", "offer")).items():
        left.plot(rates, **_offer(kind))
    left.axhline(100 * phi, color=INK, linewidth=1, label="Allowed")
    left.set(title="Misses, by kind of offer", ylabel="Slots missed (%)", ylim=(0, None))
    kind = next(kind for kind in _OFFERS if kind in set(rows["offer"]))
    revenue = rows[rows["offer"] == kind].pivot_table("revenue", "period", "method", "sum")
    for method in revenue:
        right.plot(revenue[method], **look(method))
    right.set(title="Revenue, by method of grouping", ylabel=f"Net revenue ({currency})")
    right.yaxis.set_major_formatter("{x:,.10g}")
    cases = (f"Members: {look(first['method'].iloc[0])['label']}", f"All with: {OFFER_NAMES[kind]}")
    for ax, case in zip((left, right), cases, strict=True):
        ax.set_xlabel("Period settled")
        ax.tick_params("x", rotation=45)
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.3), ncols=2, title=case)
    return figure


@styled
def battery(contracts: pd.DataFrame) -> Figure:
    """The flat contract against battery size, a column for each method's coalition."""
    figure, ax = panels(height=3.8)
    for method in contracts:
        ax.plot(contracts[method], **look(method))
    ax.set(xlabel="Battery (MWh)", ylabel="Contract (MW)", ylim=(0, None))
    if contracts.shape[1] > 1:
        legend(figure)
    return figure
