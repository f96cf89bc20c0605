"""Wind, cloud and temperature every three hours: read from stations, or generated."""

from lib.weather.generator import synthetic
from lib.weather.reading import inspect, read
from lib.weather.record import Quality, Weather
from lib.weather.summary import compare, distances, summarise

__all__ = ["Quality", "Weather", "compare", "distances", "inspect", "read", "summarise", "synthetic"]
