"""What a position costs, once it is known what really happened."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lib.market.prices import Prices


class Settlement(NamedTuple):
    """Money paid, in the shape of the position. What is received is negative.

    Attributes
    ----------
    day_ahead
        For the position.
    imbalance
        For the difference between what happened and the position.
    """

    day_ahead: NDArray[np.float64]
    imbalance: NDArray[np.float64]

    @property
    def total(self) -> NDArray[np.float64]:
        """Both together."""
        return self.day_ahead + self.imbalance


def settle(
    position: ArrayLike, actual: ArrayLike, prices: Prices, pool_shortfall: ArrayLike | None = None
) -> Settlement:
    """Pay the position at the day-ahead price, a shortfall at the short one, and sell a surplus at the long.

    ``cost = day_ahead * position + short * max(actual - position, 0) - long * max(position - actual, 0)``

    Consumption is positive and production negative, so the same rule serves buyers and sellers. A seller who
    delivers less than it sold is short, like a buyer who uses more than it bought.

    Parameters
    ----------
    position, actual
        The energy bought day-ahead, and the energy used, in MWh.
    prices
        Per MWh: numbers, or arrays that NumPy can broadcast against the position. See ``Prices.by_slot``.
    pool_shortfall
        For a member of a pool, the whole pool's ``actual - position``. Its sign then picks the imbalance
        price, in place of the member's own. If the pool is balanced, its members trade their errors at the
        day-ahead price, kept between the other two.

    Examples
    --------
    >>> settle(position=[10, 10], actual=[12, 8], prices=Prices(40, short=60, long=25)).total
    array([520., 350.])
    """
    day_ahead, short, long = prices.all_three
    position = np.asarray(position, float)
    shortfall = np.asarray(actual, float) - position
    side = shortfall if pool_shortfall is None else np.asarray(pool_shortfall)
    imbalance_price = np.where(side > 0, short, long)
    if pool_shortfall is not None and (side == 0).any():
        imbalance_price = np.where(side == 0, np.clip(day_ahead, long, short), imbalance_price)
    return Settlement(day_ahead * position, imbalance_price * shortfall)
