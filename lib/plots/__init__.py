"""Figures. Each is one function that takes results and returns a matplotlib ``Figure``."""

from lib.plots import coalitions, prosumers, weather

__all__ = ["coalitions", "prosumers", "weather"]
