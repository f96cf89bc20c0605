"""Figures of a user's own meters."""

import pandas as pd
from matplotlib.figure import Figure

from grid_aggregation.plots.style import BLUE, GREY, INK, legend, panels, styled


@styled
def contracts(alone: pd.Series, pooled: float) -> Figure:
    """The contract of each meter ``alone``, and that of their coalition, in kW."""
    figure, ax = panels(height=1.6 + 0.3 * (len(alone) + 1))
    own = ax.barh(alone.index.astype(str), alone, 0.7, color=GREY, label="Alone")
    joint = ax.barh(["The coalition"], [pooled], 0.7, color=BLUE, label="Together")
    for bars in (own, joint):
        ax.bar_label(bars, fmt="{:z.1f}", padding=4)
    ax.axvline(0, color=INK, linewidth=1)
    ax.set_xlabel("Contract (kW); below zero, there is nothing to promise")
    ax.use_sticky_edges = False
    ax.margins(x=0.1)
    ax.invert_yaxis()
    ax.grid(False, axis="y")
    legend(figure)
    return figure
