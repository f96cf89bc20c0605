"""One short function for each physical model. Equations are those of the supplement to Gensollen et al."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from pvlib import clearsky, solarposition

# Share of the appliances' full power in use at 0, 3, ... 21 hours of solar time. The paper gives none.
USAGE = {
    "residential": (0.30, 0.22, 0.40, 0.50, 0.55, 0.50, 0.85, 0.65),
    "business": (0.22, 0.20, 0.35, 0.85, 0.85, 0.80, 0.45, 0.27),
}
RATED_IRRADIANCE = 1000.0  # W/m²
MEAN_SHEAR = 0.2  # the exponent where the time of day is not known
LAG = pd.Timedelta(hours=3)


@dataclass(frozen=True)
class Stability:
    """How the wind's shear follows the air's stability: the exponent is ``night - mixing * sun``.

    Still night air lets the wind aloft run far ahead of that at 10 m, and the sun stirs the two together.
    ``sun`` is the clear sky's irradiance in kW/m², with the share ``lag`` of its weight on three hours
    before. The defaults are fitted by `make refit` to France's metered wind of 2012-2015.
    """

    night: float = 0.245
    mixing: float = 0.266
    lag: float = 0.391


@dataclass(frozen=True)
class Turbine:
    """A wind turbine: MW, m/s at the hub, and m. ``rise`` is the exponent of the curve's rising part.

    By default the shear follows the air's ``stability``. Give ``shear`` for a constant exponent instead.
    """

    rated_power: float = 2.0
    cut_in: float = 3.0
    rated_speed: float = 12.0
    cut_out: float = 25.0
    hub_height: float = 100.0
    shear: float | None = None
    rise: float = 2.0
    stability: Stability | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.cut_in < self.rated_speed <= self.cut_out:
            raise ValueError("A turbine's speeds must rise: set 0 <= cut_in < rated_speed <= cut_out.")
        if not min(self.rated_power, self.hub_height, self.rise) > 0:
            raise ValueError("Set a turbine's rated_power, hub_height and rise above zero.")
        if self.shear is None:
            object.__setattr__(self, "shear", MEAN_SHEAR)
            object.__setattr__(self, "stability", self.stability or Stability())
        elif self.shear != MEAN_SHEAR:  # also when it is set on a copy of the default turbine
            object.__setattr__(self, "stability", None)


TURBINE = Turbine()


def hub_wind(
    speed: ArrayLike, turbine: Turbine = TURBINE, sky: tuple[ArrayLike, ArrayLike] | None = None
) -> NDArray[np.float64]:
    """Lift a wind speed (m/s) from 10 m to the hub, by the power law ``(height / 10) ** shear``.

    ``sky`` is the clear sky's irradiance now and three hours before, in W/m². Without it the shear is
    constant.
    """
    shear: Any = turbine.shear
    if sky is not None and (air := turbine.stability):
        sun = ((1 - air.lag) * np.asarray(sky[0]) + air.lag * np.asarray(sky[1])) / RATED_IRRADIANCE
        shear = air.night - air.mixing * sun
    return np.asarray(speed, float) * (turbine.hub_height / 10) ** shear


def wind_power(speed: ArrayLike, turbine: Turbine = TURBINE) -> NDArray[np.float64]:
    """Output in MW at a hub wind speed in m/s.

    Examples
    --------
    >>> wind_power([2, 12, 24, 26])
    array([0., 2., 2., 0.])
    """
    speed = np.asarray(speed, float)
    low, high = turbine.cut_in**turbine.rise, turbine.rated_speed**turbine.rise
    load = np.clip((speed**turbine.rise - low) / (high - low), 0, 1)
    return np.where(speed >= turbine.cut_out, 0, turbine.rated_power * load)


def clear_sky(times: pd.DatetimeIndex, latitude: float, longitude: float) -> NDArray[np.float64]:
    """Irradiance on level ground under a clear sky, in W/m²: Haurwitz's model, in place of Helios."""
    times = times.tz_convert("UTC") if times.tz else times
    day, year = times.day_of_year.to_numpy(), np.arange(367)
    minutes = times.minute.to_numpy() + solarposition.equation_of_time_spencer71(year)[day]
    hours = times.hour.to_numpy() + minutes / 60
    angle = 15 * (hours - 12) + longitude  # pvlib's hour_angle, without its slow pass over time zones
    zenith = solarposition.solar_zenith_analytical(
        np.radians(latitude), np.radians(angle), solarposition.declination_spencer71(year)[day]
    )
    return clearsky.haurwitz(pd.Series(np.degrees(zenith)))["ghi"].to_numpy()


def cloud_factor(oktas: ArrayLike) -> NDArray[np.float64]:
    """Share of the clear sky's irradiance left under 0 to 8 oktas of cloud (equation 1).

    Examples
    --------
    >>> cloud_factor([0, 8])
    array([1.  , 0.25])
    """
    return 1 - 0.75 * (np.asarray(oktas, float) / 8) ** 3.4


def solar_power(irradiance: ArrayLike, peak: float = 1.0) -> NDArray[np.float64]:
    """Output in MW at an irradiance in W/m² (equation 2); ``peak`` is area times efficiency, in MW."""
    return peak * np.asarray(irradiance, float) / RATED_IRRADIANCE


def heating_load(temperature: ArrayLike, setpoint: float, loss: float) -> NDArray[np.float64]:
    """Heating in MW (equation 4, clipped at zero); ``loss`` is surface over resistance, in MW/K.

    Examples
    --------
    >>> heating_load([8, 30], setpoint=18, loss=0.01)
    array([0.1, 0. ])
    """
    return loss * np.maximum(setpoint - np.asarray(temperature, float), 0)


def usage(hour: ArrayLike, kind: str) -> NDArray[np.float64]:
    """Mean share of the appliances in use at an hour of solar time."""
    return np.interp(np.asarray(hour, float), np.arange(0, 24, 3), USAGE[kind], period=24)


def appliance_load(in_use: ArrayLike, peak: float, noise: ArrayLike = 0.0) -> NDArray[np.float64]:
    """Appliances in MW (equation 5): ``peak * (in_use + noise)``, kept between zero and ``peak``."""
    return peak * np.clip(np.asarray(in_use, float) + np.asarray(noise), 0, 1)
