"""Put a series of prices on the slots of a series of power, whatever the steps of the two."""

import math
import warnings

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lib.market.slots import HOUR, run_lengths, slot_ends, slot_length

MOST_FILLED = 0.01  # the share of the prices needed that may be missing
_ALWAYS_FILLED = 2  # missing prices, however short the period


class PriceWarning(UserWarning):
    """Prices were filled in, or look wrong."""


def prices_at(prices: pd.Series | float, times: pd.DatetimeIndex, name: str) -> NDArray[np.float64]:
    """The price in each slot of a series of power: the mean over that slot of the prices in force.

    So finer prices are averaged, and a coarser one holds for every slot within it. The prices' step may
    change, as it does when a market goes from hours to quarter-hours.

    A missing price takes the one before it, with a :class:`PriceWarning` that counts them. That is done for
    up to 1% of the prices needed, or for two. More are refused, and so is a slot outside the prices' period.

    Parameters
    ----------
    prices
        One number for all slots, or a Series by the start of each price's period. The result keeps its unit.
    times
        The start of each slot.
    name
        What a message calls the price, such as "day-ahead".

    Examples
    --------
    >>> halves = pd.date_range("2024", periods=4, freq="30min", tz="UTC")
    >>> prices_at(pd.Series([10, 30, 50, 50], halves), halves[::2], "day-ahead")
    array([20., 50.])
    """
    if not isinstance(prices, pd.Series):
        if np.ndim(prices) or not np.isfinite(prices):
            raise ValueError(f"The {name} price is no number. Give one, or a Series with a DatetimeIndex.")
        return np.full(len(times), float(prices))
    if not isinstance(prices.index, pd.DatetimeIndex) or (prices.index.tz is None) != (times.tz is None):
        raise ValueError(
            f"The {name} prices need times, with a zone if the power has one. Use tz_localize()."
        )
    prices = prices.sort_index().astype(float)
    known = prices[np.isfinite(prices)]
    if known.empty:
        raise ValueError(f"Every {name} price is missing. Give prices for the whole period.")
    slot_start, slot_end = _seconds(times), _seconds(slot_ends(times))
    price_start, price_end = _periods_in_force(prices, lone_length=slot_length(times))

    # Blank rows at either end count as within the period, and so as gaps.
    last_end = _seconds(prices.index)[-1] + (price_end - price_start)[-1]
    outside = (slot_end <= _seconds(prices.index)[0]) | (slot_start >= last_end)
    if outside.any():
        raise ValueError(
            f"There is no {name} price for {times[outside][0]:%Y-%m-%d %H:%M %Z}. The prices run from "
            f"{prices.index[0]:%Y-%m-%d} to {prices.index[-1]:%Y-%m-%d}, and the power from "
            f"{times[0]:%Y-%m-%d} to {times[-1]:%Y-%m-%d}. Give prices for the whole period, or cut the "
            "power to theirs."
        )

    # Cut time at every start and end, so that each piece lies within one slot and has one price or none.
    edges = np.sort(np.concatenate([slot_start, slot_end, price_start, price_end]), kind="stable")
    start, end = edges[:-1], edges[1:]
    slot = np.searchsorted(slot_start, start, side="right") - 1
    in_a_slot = (start < end) & (slot >= 0) & (start < slot_end[slot])
    start, end, slot = start[in_a_slot], end[in_a_slot], slot[in_a_slot]
    latest = np.maximum(np.searchsorted(price_start, start, side="right") - 1, 0)
    is_gap = (start < price_start[latest]) | (start >= price_end[latest])
    if is_gap.any():
        n_prices = (end - start) / (price_end - price_start)[latest]
        _report_gaps(name, n_prices, is_gap, _longest_gap(start[is_gap], end[is_gap], times))

    share_of_slot = (end - start) / (slot_end - slot_start)[slot]
    return np.bincount(slot, share_of_slot * known.to_numpy()[latest], len(times)).astype(float)


def _seconds(times: pd.DatetimeIndex) -> NDArray[np.int64]:
    return times.as_unit("s").asi8


def _periods_in_force(prices: pd.Series, lone_length: pd.Timedelta) -> tuple[NDArray, NDArray]:
    """The start and end, in seconds, of each price that is not missing.

    Markets change their step, but only within the hour. So where two or more prices in a row are equally far
    apart, and by no more than an hour, that distance is the step from there on. Any other distance is a gap.
    """
    is_known = np.isfinite(prices).to_numpy()
    start = _seconds(prices.index)[is_known]
    finest = slot_length(prices.index) if len(prices) > 1 else lone_length
    if finest >= HOUR and len(prices) > 1:
        return start, _seconds(slot_ends(prices.index) if finest > HOUR else prices.index + HOUR)[is_known]
    if len(start) == 1:
        return start, start + int(finest.total_seconds())

    distance = np.diff(start)
    is_a_step = (run_lengths(distance) >= 2) & (distance <= HOUR.total_seconds())
    is_a_step |= distance == finest.total_seconds()
    step = pd.Series(distance).where(is_a_step).ffill().bfill().fillna(finest.total_seconds())
    length = np.append(np.minimum(step, distance), step.iloc[-1])
    return start, start + length.astype(np.int64)


def _longest_gap(start: NDArray, end: NDArray, times: pd.DatetimeIndex) -> str:
    """In words, the longest stretch that adjoining pieces without a price make up."""
    opens_a_gap = np.append(True, start[1:] != end[:-1])
    closes_a_gap = np.append(opens_a_gap[1:], True)
    start, end = start[opens_a_gap], end[closes_a_gap]
    longest = (end - start).argmax()
    first, last = (pd.Timestamp(edge[longest], unit="s", tz=times.tz) for edge in (start, end))
    return f"from {first:%Y-%m-%d %H:%M} to {last:%Y-%m-%d %H:%M %Z}".strip()


def _report_gaps(name: str, n_prices: NDArray, is_gap: NDArray, longest: str) -> None:
    """Warn of a few missing prices, and refuse more. ``n_prices`` is how many each piece of time needs."""
    n_missing = math.ceil(round(n_prices[is_gap].sum(), 6))
    n_needed = max(round(n_prices.sum()), n_missing)
    count = (
        f"{n_missing:,} of the {n_needed:,} {name} prices needed {'is' if n_missing == 1 else 'are'} missing"
    )
    if n_missing > max(MOST_FILLED * n_needed, _ALWAYS_FILLED):
        raise ValueError(
            f"{count}, and at most {MOST_FILLED:.0%} are filled. The longest gap is {longest}. "
            "Download the prices again or fill the gap, or cut the power to a period without it."
        )
    warnings.warn(
        f"{count}, and filled with the price before. The longest gap is {longest}.",
        PriceWarning,
        stacklevel=3,
    )
