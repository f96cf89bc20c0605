"""From a load profile to the start times that would produce it."""

import re
from datetime import timedelta
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from lib.demand.distributions import DURATION, RATE, as_distribution, in_slots
from lib.demand.model import Model, survival
from lib.market.slots import HOUR
from lib.utils.checks import listed

_TOLERANCE = 1e-14  # of the largest start probability, for the non-negative solution
_MOST_STEPS = 5000


def decompose(
    profile: pd.Series | ArrayLike,
    step: str | timedelta | float | None = None,
    duration: Any = DURATION,
    rate: Any = RATE,
) -> Model:
    """Find when processes must start, for their expected load to have the shape of a profile.

    A process that starts in slot ``T`` is still running in slot ``t`` with probability ``survival[t - T]``,
    where the lag wraps around. So the start probabilities solve equation 10 of Methenitis et al.::

        profile[t] is proportional to the sum over T of start[T] * survival[t - T]

    The system is circulant, so the Fourier transform solves it without a matrix. If that
    solution is negative somewhere, the nearest non-negative one is taken; see ``Model.misfit``.

    Parameters
    ----------
    profile
        Load in equal slots, in any unit: only its shape is used.
    step
        The slot length, such as "15min", or in hours. By default it is that of the profile's
        time index; without one, the profile spans a day.
    duration, rate
        Of a process, in hours and kW: a :class:`Distribution`, a number, a mapping of value to weight, or a
        SciPy distribution. By default the paper's.

    Examples
    --------
    >>> decompose([1, 3, 3, 1], duration=6).start
    array([0.125, 0.375, 0.375, 0.125])
    """
    if isinstance(profile, pd.DataFrame) and profile.shape[1] == 1:
        profile = profile.iloc[:, 0]
    shape = _scaled_to_mean_one(profile)
    n_slots = len(shape)
    hours = _slot_hours(profile, step, n_slots)
    duration_in_slots = in_slots(as_distribution(duration), hours, n_slots)
    spectrum = np.fft.rfft(survival(duration_in_slots, n_slots) / duration_in_slots.mean)

    solvable = np.abs(spectrum) > 1e-10  # a fixed duration cannot produce some frequencies at all
    start_spectrum = np.fft.rfft(shape) * solvable / np.where(solvable, spectrum, 1)
    start = np.fft.irfft(start_spectrum, n_slots)
    n_negative = int((start < -1e-10).sum())
    start = np.maximum(start, 0)
    if n_negative:
        start = _non_negative_solution(spectrum, shape, start)

    fitted = np.fft.irfft(spectrum * np.fft.rfft(start / start.mean()), n_slots)
    misfit = round(float(np.sqrt(np.mean((fitted - shape) ** 2))), 12)
    return Model(start / start.sum(), duration_in_slots, as_distribution(rate), hours, misfit, n_negative)


def _non_negative_solution(spectrum: NDArray, target: NDArray, start: NDArray) -> NDArray:
    """Non-negative least squares by accelerated projected gradient, with restarts, from the guess ``start``.

    SciPy's ``nnls`` needs the dense matrix, which for a year of quarter-hours takes 10 GB. The
    spectrum's largest modulus is one, so a unit step is safe.
    """
    # For the circulant matrix A the gradient is A'A x - A' target. These are A'A and A' target as spectra.
    curvature = spectrum.real**2 + spectrum.imag**2
    pull = np.conj(spectrum) * np.fft.rfft(target)
    previous = look_ahead = start
    steps_since_restart = 0
    for _ in range(_MOST_STEPS):
        gradient = np.fft.irfft(curvature * np.fft.rfft(look_ahead) - pull, len(target))
        solution = np.maximum(look_ahead - gradient, 0)
        if np.abs(solution - look_ahead).max() < _TOLERANCE * solution.max():
            break
        change = solution - previous
        overshot = ((look_ahead - solution) * change).sum() > 0
        steps_since_restart = 0 if overshot else steps_since_restart + 1
        momentum = steps_since_restart / (steps_since_restart + 3)
        look_ahead = solution + momentum * change
        previous = solution
    return solution


def _scaled_to_mean_one(profile: pd.Series | ArrayLike) -> NDArray:
    """The profile over its mean, refusing one that has gaps, is negative or is all zero."""
    values = np.asarray(profile, float)
    if values.ndim != 1 or values.size == 0:
        raise ValueError("The profile is empty or has several columns. Give one value for each slot.")
    slots = profile.index if isinstance(profile, pd.Series) else np.arange(len(values))
    if (missing := ~np.isfinite(values)).any():
        raise ValueError(f"The profile has missing values, at slot {listed(slots[missing])}. Fill them in.")
    if (values < 0).any():
        raise ValueError(
            f"The profile is negative at slot {listed(slots[values < 0])}. "
            "A process only consumes: give the load before own generation, or clip it at zero."
        )
    if not values.any():
        raise ValueError(
            "The profile is zero throughout, so it has no shape. Give one with some consumption."
        )
    return values / values.mean()


def _slot_hours(profile: pd.Series | ArrayLike, step: str | timedelta | float | None, slots: int) -> float:
    """The slot length in hours: as given, else from the profile's times, else so that it spans a day."""
    if step is not None:
        hours = float(step) if isinstance(step, Real) else _as_timedelta(step) / HOUR
    elif isinstance(profile, pd.Series) and slots > 1 and (times := _as_times(profile.index)) is not None:
        steps = (times[1:] - times[:-1]).unique()
        if len(steps) > 1:
            raise ValueError(f"The profile's times are uneven ({listed(steps, 3)}). Sort or resample them.")
        hours = steps[0] / HOUR
    else:
        hours = 24 / slots
    if not hours > 0:
        raise ValueError(f"A slot would last {hours} hours. Put the times in order, or give step='15min'.")
    return hours


def _as_timedelta(step: Any) -> pd.Timedelta:
    """A step such as "15min" or "h" as a duration, refusing text without a unit."""
    if not isinstance(step, str):
        return pd.Timedelta(step)
    if re.fullmatch(r"[\d. ]*", step):
        raise ValueError(f"step={step!r} has no unit. Write it like '15min', or give a number of hours.")
    return pd.Timedelta(f"1{step}" if step.isalpha() else step)


def _as_times(index: pd.Index) -> pd.Index | None:
    """The index as times, if it holds them in any form: periods, times of day, or ISO text."""
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    if index.dtype.kind in "Mm":
        return index
    text = index.astype(str)
    if text.str.fullmatch(r"\d\d?:\d\d(:\d\d)?").all():
        return pd.to_timedelta(text.str.replace(r"^(\d+:\d+)$", r"\1:00", regex=True))
    if text.str.match(r"\d{4}-\d\d-\d\d").all():
        return pd.to_datetime(text, format="ISO8601", utc=True)
    return None
