"""Figures. Each is one function that takes results and returns a matplotlib ``Figure``."""

from lib.plots import aggregator, coalitions, demand, prosumers, weather

__all__ = ["aggregator", "coalitions", "demand", "prosumers", "weather"]
