"""One panel of controls for each study. Each works on a small case, so that it redraws in about a second."""

import html
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import ipywidgets as widgets
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from grid_aggregation import plots
from grid_aggregation.plots import explore, style
from lib import aggregator, coalitions, demand, prosumers
from lib.weather import Weather

_LOOK: dict[str, Any] = {"style": {"description_width": "13em"}, "layout": {"width": "28em"}}


@dataclass(frozen=True)
class Panel:
    """Controls by name, and the function that draws a figure from their values.

    ``idle`` says, by name, why moving a control can leave the picture as it was.
    """

    controls: dict[str, widgets.ValueWidget]
    draw: Callable[..., Figure]
    idle: dict[str, str] = field(default_factory=dict)

    def figure(self) -> Figure:
        """The figure for the controls as they stand."""
        return self.draw(**{name: control.value for name, control in self.controls.items()})

    def widget(self, picture: bytes, caption: str) -> widgets.VBox:
        """The live panel, starting from ``picture``. A setting that cannot work shows its message instead."""
        image, message = widgets.Image(value=picture, layout={"max_width": "60em"}), widgets.HTML()

        def redraw(name: str, _: Any) -> None:
            try:
                figure = self.figure()
            except ValueError as error:
                message.value, image.layout.display = html.escape(str(error)), "none"
                return
            style.stamp(figure, caption)
            drawn = style.render(figure, "draft")
            same = drawn == bytes(image.value) and image.layout.display is None
            message.value = (
                f"No change: {self.idle.get(name, 'the step is too small to see')}." if same else ""
            )
            image.value, image.layout.display = drawn, None

        for name, control in self.controls.items():
            control.observe(partial(redraw, name), "value")
        return widgets.VBox(
            [widgets.Box(list(self.controls.values()), layout={"flex_flow": "row wrap"}), message, image]
        )


def _slider(description: str, value: float, low: float, high: float, step: float) -> widgets.ValueWidget:
    kind = widgets.IntSlider if isinstance(step, int) else widgets.FloatSlider
    return kind(
        value=value, min=low, max=high, step=step, description=description, continuous_update=False, **_LOOK
    )


def _which_slider_to_move(error: coalitions.NoValidCoalition) -> str:
    """The remedy in the words of the controls, where the error's own message has those of the code."""
    lower = f"lower the minimum contract to {error.p_min:.3g} MW or less" if error.p_min >= 0 else ""
    accept = f"raise the accepted shortfalls to {error.phi:.2f} or more" if error.phi is not None else ""
    remedies = list(filter(None, [lower, accept])) or ["accept more shortfalls, and lower the minimum"]
    return f"No coalition can enter the market. What would help: {'; or '.join(remedies)}."


def coalition_panel(weather: Weather, n: int = 48, seed: int = 0) -> Panel:
    """Form coalitions among ``n`` prosumers, on the first year of the weather."""
    population = prosumers.draw(weather.stations, n, seed)
    traces = prosumers.simulate(population, weather, seed).iloc[: 365 * 8]

    def draw(phi: float, p_min: float, count: int, method: str) -> Figure:
        market = coalitions.Market(phi, p_min)
        try:
            structure = coalitions.form(
                traces, count, market, method, seed, effort=0.5, samples=100, strict=method == "search"
            )
        except coalitions.NoValidCoalition as error:
            raise ValueError(_which_slider_to_move(error)) from error
        return explore.coalitions(structure, population, weather.stations)

    controls = {
        "phi": _slider("Accepted shortfalls, φ", 0.1, 0.02, 0.5, 0.02),
        "p_min": _slider("Minimum contract (MW)", 2, 0, 30, 0.5),
        "count": _slider("Coalitions", 3, 1, 6, 1),
        "method": widgets.Dropdown(
            options=[(plots.coalitions.NAMES[m], m) for m in ("search", "greedy", "random", "correlated")],
            description="Method",
            **_LOOK,
        ),
    }
    return Panel(controls, draw)


def demand_panel(model: demand.Model, seed: int = 0) -> Panel:
    """Price a group of one size, against the curve for all sizes."""
    sizes = [32, 100, 316, 1000, 3162, 10_000]

    def draw(n: int, flexibility: float, mechanism: str, **prices: float) -> Figure:
        tariff = demand.Tariff(**prices)
        table = demand.price_table(model, sizes, [flexibility], [mechanism], 40, seed, tariff).loc[
            mechanism, flexibility
        ]
        load = np.add(*demand.shift(model, n, flexibility * (mechanism == "shifting"), 1, seed))[0]
        return explore.demand(table, n, tariff, load, model.expected(n), model.step)

    controls = {
        "n": widgets.SelectionSlider(
            options=sizes, value=316, description="Processes", continuous_update=False, **_LOOK
        ),
        "flexibility": _slider("Flexibility", 0.1, 0, 1, 0.05),
        "mechanism": widgets.Dropdown(
            options=[(label, name) for name, label in plots.demand.MECHANISMS.items()],
            description="Mechanism",
            **_LOOK,
        ),
        "retail": _slider("Retail (EUR/kWh)", 0.22, 0.1, 0.6, 0.01),
        "day_ahead": _slider("Day-ahead (EUR/kWh)", 0.15, 0.02, 0.4, 0.01),
        "balancing": _slider("Shortfall (EUR/kWh)", 1.5, 0.2, 3, 0.1),
    }
    idle = {
        "mechanism": "with no flexibility, or more than is needed, the mechanisms are alike",
        "flexibility": "this mechanism already has all the flexibility that it can use",
    }
    return Panel(controls, draw, idle)


def aggregator_panel(load: pd.Series, sigma: pd.Series, accounts: pd.DataFrame) -> Panel:
    """Share the bill among consumers of this mean ``load`` and ``sigma`` (MW), and play a year of pricing."""

    def draw(correlation: float, beta: float, cap: float, noise: float, **prices: float) -> Figure:
        matrix = correlation + (1 - correlation) * np.eye(len(load))
        game = aggregator.Game(load, sigma, aggregator.Prices(**prices), matrix)
        splits = pd.DataFrame(
            {"Shapley value": game.shapley(), "By covariance": game.proportional()}, load.index
        )
        outcome = aggregator.compete(accounts.iloc[:12], aggregator.Competition(beta, noise=noise, cap=cap))
        return explore.aggregator(load, splits, game.prices, outcome)

    controls = {
        "short": _slider("Shortfall (EUR/MWh)", 60, 40, 300, 5),
        "long": _slider("Surplus (EUR/MWh)", 25, -50, 40, 5),
        "retail": _slider("Retail (EUR/MWh)", 55, 40, 100, 1),
        "correlation": _slider("Correlation of errors", 0.2, 0, 1, 0.05),
        "beta": _slider("Switching rate, β", 0.9, 0.1, 1, 0.05),
        "cap": _slider("Price cap (EUR/MWh)", 80, 40, 200, 10),
        "noise": _slider("Logit scale (EUR/MWh)", 20, 5, 50, 5),
    }
    unsolved = "the pricing game has no pure equilibrium in either setting. Raise β or the logit scale"
    return Panel(controls, draw, dict.fromkeys(["beta", "cap", "noise"], unsolved))
