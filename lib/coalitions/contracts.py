"""What a coalition can promise, and what the promise is worth."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtri

from lib.market import slot_hours as hours_by_slot
from lib.utils.checks import share


@dataclass(frozen=True)
class Market:
    """The grid operator's rules, and the cost of size.

    Attributes
    ----------
    phi
        The largest share of slots in which a coalition may fall short of its contract.
    p_min
        The smallest contract allowed on the market, in the unit of the traces.
    size_exponent
        The exponent actually applied: utility is ``contract / size**size_exponent / p_max``.
    p_max
        Sets the scale only; at 1, utility is in the unit of the traces.
    """

    phi: float = 0.1
    p_min: float = 2.0
    size_exponent: float = 0.1
    p_max: float = 1.0

    def __post_init__(self) -> None:
        share("phi", self.phi, one=False)
        if math.isnan(self.p_min) or self.p_min == math.inf:
            raise ValueError(f"p_min is {self.p_min}. Give the smallest contract, in the traces' unit.")
        if not math.isfinite(self.size_exponent):
            raise ValueError(f"size_exponent is {self.size_exponent}. Give a number; 0 makes size free.")
        if not 0 < self.p_max < math.inf:
            raise ValueError(f"p_max is {self.p_max}. It only sets the scale: give a number above 0, say 1.")

    def is_valid(self, contract: float) -> bool:
        """Whether a contract is large enough to enter the market: ``contract >= p_min``, equation 9."""
        rounding = 1e-12 * abs(self.p_min)  # so that 0.1 + 0.7 reaches 0.8
        return bool(contract >= self.p_min - rounding)

    def utility(self, contract: float, size: int) -> float:
        """What a coalition is worth: its contract, discounted for the cost of coordinating its members.

        ``contract / size**size_exponent / p_max`` if the contract is valid, and zero if not: equation 11.

        Parameters
        ----------
        contract
            The coalition's contract, in the unit of the traces.
        size
            Its number of members.

        Examples
        --------
        >>> Market(p_min=2, size_exponent=0.5).utility(contract=12, size=9)
        4.0
        """
        if not self.is_valid(contract):
            return 0.0
        return float(contract / size**self.size_exponent / self.p_max)

    def merit(self, contract: float, size: int) -> tuple[bool, float]:
        """A key that sorts coalitions: valid ones by utility, above invalid ones by contract.

        Parameters
        ----------
        contract, size
            As for :meth:`utility`.
        """
        if self.is_valid(contract):
            return True, self.utility(contract, size)
        return False, contract


def rank(phi: float, slots: int) -> int:
    """The place of the contract in a sorted trace, counted from 0: ``floor(phi * slots)``.

    Parameters
    ----------
    phi
        The largest share of slots that may fall short.
    slots
        The length of the trace.
    """
    phi = share("phi", phi, one=False)
    shortfalls = math.floor(phi * slots + 1e-9)  # in floats, 0.29 * 100 is 28.999...
    return min(shortfalls, slots - 1)


def one_trace(power: ArrayLike) -> NDArray[np.float64]:
    """One trace as an array of floats, refusing a table, an empty trace or one with gaps."""
    values = np.asarray(power, float)
    if values.size == 0:
        raise ValueError("The trace is empty. Give at least one slot of power.")
    if values.ndim != 1:
        raise ValueError("Give one trace. For a coalition, add up its members: traces[members].sum(axis=1).")
    if gaps := int((~np.isfinite(values)).sum()):
        raise ValueError(f"The trace is NaN or infinite in {gaps} slots. Fill them, or use power.dropna().")
    return values


def slot_hours(power: pd.Series) -> float:
    """The usual length of one series' slots, in hours, by the rules of ``lib.market.slot_hours``."""
    return float(np.median(hours_by_slot(getattr(power, "index", None))))


def promised(promise: pd.Series | float, power: pd.Series) -> NDArray[np.float64]:
    """The promised power in each slot of an output.

    Parameters
    ----------
    promise
        One number for all slots, or a Series that has a value at each of the output's times.
    power
        The output. Only its times are used.
    """
    if not isinstance(promise, pd.Series):
        return one_trace(np.full(len(power), promise))
    if (missing := ~power.index.isin(promise.index)).any():
        raise ValueError(
            f"Nothing is promised for {power.index[missing][0]}. "
            "Use offer.at(power.index), or give the promise the same times and time zone as the power."
        )
    return one_trace(promise.reindex(power.index))


def contract(power: ArrayLike, phi: float = 0.1) -> float:
    """The largest value that a trace falls below in at most a share ``phi`` of its slots.

    It is the value of rank ``floor(phi * slots)`` in the sorted trace, counted from 0, and so the largest
    contract that meets the first line of equation 9. With ``phi=0.1`` it is the P90 of the output.

    Parameters
    ----------
    power
        One coalition's net production in each slot, in any unit. The result has that unit.
    phi
        The largest share of slots that may fall short.

    Examples
    --------
    >>> contract([5, 1, 4, 2, 3], phi=0.2)
    2.0
    """
    values = one_trace(power)
    position = rank(phi, len(values))
    return float(np.partition(values, position)[position])


def gaussian_contract(mean: ArrayLike, sigma: ArrayLike, phi: float = 0.1) -> NDArray[np.float64]:
    """The contract of a Gaussian output: ``mean - sqrt(2) sigma erfinv(1 - 2 phi)``, equation 8.

    Parameters
    ----------
    mean, sigma
        The output's mean and standard deviation, in any one unit. The result has that unit.
    phi
        The largest probability of falling short.

    Examples
    --------
    >>> gaussian_contract(5, [0.5, 1.5]).round(4)
    array([4.3592, 3.0777])
    """
    if not np.all(np.asarray(sigma) >= 0):
        raise ValueError(f"sigma is {sigma!r}. A standard deviation is zero or more.")
    normal_quantile = ndtri(share("phi", phi, zero=False, one=False))  # -sqrt(2) erfinv(1 - 2 phi)
    return np.asarray(mean, float) + np.asarray(sigma) * normal_quantile


def gain(contract: float, price: ArrayLike, hours: float = 3.0) -> float:
    """What a contract earns in EUR: ``contract * sum(price) * hours``, equation 10.

    Parameters
    ----------
    contract
        In MW.
    price
        One for each slot, in EUR/MWh.
    hours
        The length of a slot.

    Examples
    --------
    >>> gain(2, price=[40, 60], hours=3)
    600.0
    """
    return float(contract * np.sum(price) * hours)
