"""Figures. Each is one function that takes results and returns a matplotlib ``Figure``."""

from grid_aggregation.plots import (
    aggregator,
    coalitions,
    contracts,
    demand,
    forecasts,
    meters,
    prosumers,
    sharing,
    weather,
)

__all__ = [
    "aggregator",
    "coalitions",
    "contracts",
    "demand",
    "forecasts",
    "meters",
    "prosumers",
    "sharing",
    "weather",
]
