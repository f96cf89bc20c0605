"""Turbines, panels and loads, and the net production of a population of their owners."""

from lib.prosumers.devices import (
    Turbine,
    appliance_load,
    clear_sky,
    cloud_factor,
    heating_load,
    hub_wind,
    solar_power,
    usage,
    wind_power,
)
from lib.prosumers.population import draw
from lib.prosumers.simulation import components, fleet_quantile, simulate

__all__ = [
    "Turbine",
    "appliance_load",
    "clear_sky",
    "cloud_factor",
    "components",
    "draw",
    "fleet_quantile",
    "heating_load",
    "hub_wind",
    "simulate",
    "solar_power",
    "usage",
    "wind_power",
]
