"""From a weather forecast to the probability distribution of a fleet's output, with no physical model.

The forecast is a table of any numbers by time. A quantile regression forest (Meinshausen 2006, Journal of
Machine Learning Research 7) finds the past slots whose forecasts were like a new slot's. The outputs of those
slots are the distribution.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from quantile_forest import ExtraTreesQuantileRegressor
from sklearn.linear_model import Ridge
from sklearn.preprocessing import StandardScaler
from threadpoolctl import threadpool_limits

from lib.market import day_of, first_day_of_use, slot_length
from lib.market.slots import HOUR, run_lengths, slot_ends, time_of_day
from lib.utils.checks import listed

TRAINING_DAYS = 28  # with both readings and a forecast, before the first forest is grown
PERCENTILES = np.arange(1, 100) / 100
_REFIT_DAYS = 28
_MEMORY_DAYS = 730  # older slots are forgotten, since fleets and weather models change
_PEAK_DAYS = 28  # over which a time of day's recent peak is taken
_OUTAGE_DAYS = 3
_NEIGHBOURS = (-2, -1, 1, 2)  # hours from a slot, or slots if those are longer
_SHRINKAGE = 0.01  # of the blend's ridge regression, since neighbouring sites' forecasts are nearly alike
_N_TREES = 30
_LEAST_IN_A_LEAF = 10  # slots
_MOST_FOR_A_TREE = 3000  # slots, drawn at random


def on_slots(forecast: pd.DataFrame | pd.Series, times: pd.DatetimeIndex) -> pd.DataFrame:
    """A forecast on the slots of a series of power, with NaN where it has a gap.

    Finer rows are averaged over their slot. A coarser row holds for every slot that starts within its step.

    Parameters
    ----------
    forecast
        Time by any numbers. Times without a zone are taken for UTC.
    times
        The start of each slot.

    Examples
    --------
    >>> hours = pd.date_range("2024", periods=4, freq="h")
    >>> on_slots(pd.Series([5.0, 9.0], hours[::2]), hours)[0].tolist()
    [5.0, 5.0, 9.0, 9.0]
    """
    table = _checked(forecast)
    starts, ends = _in_utc(times), _in_utc(slot_ends(times))
    step = table.index.diff().median()
    if table.index[0] >= ends[-1] or table.index[-1] + step <= starts[0]:
        raise ValueError(
            f"The forecast runs from {table.index[0]:%Y-%m-%d} to {table.index[-1]:%Y-%m-%d}, and the power "
            f"from {starts[0]:%Y-%m-%d} to {starts[-1]:%Y-%m-%d}. Give the forecasts that were made for the "
            "power's own period, since the offer learns from them."
        )
    if step >= slot_length(times):
        in_force = table.reindex(starts, method="ffill", tolerance=step - pd.Timedelta(seconds=1))
        return in_force.set_axis(times)

    slot = np.searchsorted(starts.asi8, table.index.asi8, side="right") - 1
    is_in_a_slot = (slot >= 0) & (table.index < ends[slot])
    means = table[is_in_a_slot].groupby(slot[is_in_a_slot]).mean()
    return means.reindex(range(len(times))).set_axis(times)


def _in_utc(times: pd.DatetimeIndex) -> pd.DatetimeIndex:
    return pd.to_datetime(times, utc=True).as_unit("s")


def _checked(forecast: pd.DataFrame | pd.Series) -> pd.DataFrame:
    """The forecast as floats, in the order of its times in UTC."""
    if not isinstance(getattr(forecast, "index", None), pd.DatetimeIndex):
        raise ValueError("The forecast has no times. Give a DataFrame with a DatetimeIndex.")
    table = pd.DataFrame(forecast)
    if len(table) < 2 or table.empty:
        raise ValueError("The forecast is empty. Give a row for every slot, and at least one column.")
    if not_numbers := [name for name, column in table.items() if not pd.api.types.is_numeric_dtype(column)]:
        raise ValueError(f"The forecast has no numbers in {listed(not_numbers)}. Leave that column out.")
    if not table.index.is_unique:
        raise ValueError(
            f"The forecast has several rows for {table.index[table.index.duplicated()][0]}. Keep the last "
            "one that was issued before noon of the day before, and give each site its own columns."
        )
    table = table.astype(float).set_axis(_in_utc(table.index)).sort_index()
    if (is_infinite := np.isinf(table).any(axis=1)).any():
        raise ValueError(f"The forecast is infinite at {is_infinite.idxmax()}. Make it NaN, a gap.")
    return table


@threadpool_limits.wrap(limits=1)  # the matrices are small, and threads stall when the cores are busy
def percentiles(power: pd.Series, forecast: pd.DataFrame, tz: str | None = None, seed: int = 0) -> NDArray:
    """The 99 percentiles of each slot's output, given its forecast and what was known at the gate.

    The first forest is grown once four weeks have both readings and a forecast. A new one is grown every four
    weeks, on the last two years less any outages. Besides the forecast's own columns, it sees:

    - their *blend*: the linear combination that best predicts the output, in which their units cancel;
    - that blend one and two hours earlier and later, and over the day, since weather comes early or late;
    - the time of day, and the highest output at that time in the last four weeks, which follows the seasons.

    Parameters
    ----------
    power
        Output by time, with NaN in the gaps.
    forecast
        From :func:`on_slots`. A column that is mostly empty is passed over.
    tz
        The time zone of the days and of noon. UTC by default.
    seed
        Of the forests.

    Returns
    -------
    ndarray
        Slot by percentile, in the unit of the power. A slot's row is NaN before the first forest, and where
        a column that its forest uses has a gap.
    """
    slots = _Slots.of(power, forecast, tz)
    is_example = ~np.isnan(slots.output) & ~np.isnan(slots.forecast).all(axis=1)
    _, first_of_each_day = np.unique(slots.day[is_example], return_index=True)
    known_from = slots.usable_from[is_example][first_of_each_day]

    found = np.full((len(power), len(PERCENTILES)), np.nan)
    if len(known_from) < TRAINING_DAYS:
        return found
    for first_day in range(known_from[TRAINING_DAYS - 1], slots.day[-1] + 1, _REFIT_DAYS):
        is_remembered = (slots.usable_from <= first_day) & (slots.day >= first_day - _MEMORY_DAYS)
        is_coming = (slots.day >= first_day) & (slots.day < first_day + _REFIT_DAYS)
        found[is_coming] = _predict(slots.take(is_example & is_remembered), slots.take(is_coming), seed)
    return found


@dataclass(frozen=True, eq=False)
class _Slots:
    """What the forest may know of some slots, a row each. Days are numbered from 1970."""

    output: NDArray
    forecast: NDArray  # slot by column
    day: NDArray
    usable_from: NDArray  # the first day whose offer may use the output
    time_of_day: NDArray
    recent_peak: NDArray
    slots_an_hour: int

    @classmethod
    def of(cls, power: pd.Series, forecast: pd.DataFrame, tz: str | None) -> Self:
        output = power.to_numpy(float, na_value=np.nan)
        day = day_of(power.index, tz).astype(np.int64)
        usable_from = first_day_of_use(power.index, tz).astype(np.int64)
        time = time_of_day(power.index)

        by_gate = pd.Series(output).groupby([usable_from, time]).max().unstack()
        by_gate = by_gate.reindex(index=range(day[0], day[-1] + 1), columns=range(time.max() + 1))
        peaks = by_gate.rolling(_PEAK_DAYS, min_periods=1).max().fillna(0).to_numpy()
        slots_an_hour = max(HOUR // slot_length(power.index), 1)
        return cls(
            output, forecast.to_numpy(), day, usable_from, time, peaks[day - day[0], time], slots_an_hour
        )

    def take(self, rows: NDArray) -> Self:
        arrays = {name: value[rows] for name, value in vars(self).items() if isinstance(value, np.ndarray)}
        return replace(self, **arrays)


def _predict(past: _Slots, coming: _Slots, seed: int) -> NDArray:
    """Grow one forest on the past slots, and give the percentiles of the coming ones."""
    found = np.full((len(coming.day), len(PERCENTILES)), np.nan)
    past = _without_outages(past)
    columns = _well_filled_columns(past)
    past = replace(past, forecast=past.forecast[:, columns])
    past = past.take(_is_complete(past.forecast))
    has_forecast = _is_complete(coming.forecast[:, columns])
    if len(np.unique(past.day)) < TRAINING_DAYS or not has_forecast.any():
        return found
    coming = replace(coming, forecast=coming.forecast[:, columns]).take(has_forecast)

    scaler = StandardScaler().fit(past.forecast)
    typical_peak = np.abs(past.recent_peak).mean() or 1.0

    def terms(slots: _Slots) -> NDArray:
        """The forecast counts for more where the peak is high, as a cloud costs more at noon than at dusk."""
        peak = slots.recent_peak[:, None] / typical_peak
        return np.column_stack([peak * scaler.transform(slots.forecast), peak])

    blend = Ridge(alpha=_SHRINKAGE * len(past.day)).fit(terms(past), past.output)

    def features(slots: _Slots) -> NDArray:
        standardised = scaler.transform(slots.forecast)
        blends = _with_neighbours(blend.predict(terms(slots)), slots)
        return np.column_stack([standardised, blends, slots.time_of_day, slots.recent_peak])

    forest = ExtraTreesQuantileRegressor(
        _N_TREES,
        min_samples_leaf=_LEAST_IN_A_LEAF,
        max_samples_leaf=None,
        max_features=0.5,
        bootstrap=True,
        max_samples=min(len(past.day), _MOST_FOR_A_TREE),
        random_state=seed,
    )
    forest.fit(features(past), past.output)
    found[has_forecast] = forest.predict(features(coming), PERCENTILES.tolist(), weighted_leaves=True)
    return found


def _without_outages(past: _Slots) -> _Slots:
    """Leave out several days in a row without output, which would teach that any weather gives none.

    If too few days would be left, having no output is the rule and no outage, and all are kept.
    """
    is_idle = pd.Series(past.output).groupby(past.day).max() <= 0
    if not is_idle.any():
        return past
    is_working = ~is_idle | (run_lengths(is_idle.to_numpy()) < _OUTAGE_DAYS)
    return past.take(is_working.loc[past.day].to_numpy()) if is_working.sum() >= TRAINING_DAYS else past


def _well_filled_columns(past: _Slots) -> NDArray[np.bool_]:
    """The columns that have a number in half of the past slots, and in half of the last four weeks."""
    has_number = pd.DataFrame(~np.isnan(past.forecast))
    is_recent = past.day > past.day.max(initial=0) - _REFIT_DAYS
    return ((has_number.mean() >= 0.5) & (has_number[is_recent].mean() >= 0.5)).to_numpy()


def _is_complete(forecast: NDArray) -> NDArray[np.bool_]:
    """Which slots have a number in every column. With no column, none has."""
    is_gap = np.isnan(forecast)
    return ~is_gap.any(axis=1) & ~is_gap.all(axis=1)


def _with_neighbours(blend: NDArray, slots: _Slots) -> NDArray:
    """The blend, its neighbours and its daily mean. Another day's forecast may be issued after the gate."""
    own = pd.Series(blend)
    by_day = own.groupby(slots.day)
    neighbours = [by_day.shift(hours * slots.slots_an_hour).fillna(own) for hours in _NEIGHBOURS]
    return np.column_stack([own, *neighbours, by_day.transform("mean")])
