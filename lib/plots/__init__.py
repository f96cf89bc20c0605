"""Figures. Each is one function that takes results and returns a matplotlib ``Figure``."""

from lib.plots import coalitions, demand, prosumers, weather

__all__ = ["coalitions", "demand", "prosumers", "weather"]
