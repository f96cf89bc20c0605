"""Load as days by slots by consumers, and what is known of it on the eve of each day."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lib.market.slots import DAY, slot_length
from lib.utils.checks import listed
from lib.utils.statistics import mean_ignoring_gaps

LEAST_DAYS = 14
_WINDOW = 21  # days that the features look back
_RECENT = 14  # days that give a consumer's level and spread


@dataclass(frozen=True, eq=False)
class Eve:
    """What is known before a day. Features and forecasts are *scores*: ``(load - level) / spread``.

    Attributes
    ----------
    features
        Slot by consumer by feature.
    base
        A simple forecast, slot by consumer, that the learners correct.
    level, spread
        Each consumer's mean and standard deviation over the last two weeks, in the unit of the load.
    """

    features: NDArray[np.float64]
    base: NDArray[np.float64]
    level: NDArray[np.float64]
    spread: NDArray[np.float64]

    def standardise(self, load: NDArray) -> NDArray:
        """Load as scores. The last axis has the consumers."""
        return _scores(load, self.level, self.spread)

    def as_load(self, scores: NDArray) -> NDArray:
        """Scores as load. The last axis has the consumers."""
        return self.level + self.spread * scores


@dataclass(frozen=True, eq=False)
class History:
    """Load on the clock of its own index; NaN in gaps and until a consumer first uses power.

    Attributes
    ----------
    values
        Day by slot by consumer.
    times
        The start of every slot of those days.
    first
        The first day to forecast. Learners train on the days before it.
    """

    values: NDArray[np.float64]
    times: pd.DatetimeIndex
    first: int

    @property
    def ahead(self) -> range:
        """The days to forecast."""
        return range(self.first, len(self.values))

    @cached_property
    def dates(self) -> pd.DatetimeIndex:
        """The date of each day."""
        return self.times[:: self.values.shape[1]]

    @cached_property
    def _has_reading(self) -> NDArray:
        """Day by consumer."""
        return np.any(~np.isnan(self.values), axis=1)

    def eve(self, day: int) -> Eve:
        """What is known before the day of that number. It is the learners' only view of the past."""
        past = self._last_three_weeks(day)
        recent = past[-_RECENT:]
        level = mean_ignoring_gaps(recent, (0, 1))
        variance = mean_ignoring_gaps((recent - level) ** 2, (0, 1))
        spread = np.maximum(np.sqrt(variance), 0.01 * level)
        scores = np.clip(_scores(past, level, spread), -8, 8)

        usual = mean_ignoring_gaps(scores[-7:], 0)  # last week's average day
        lagged = np.where(np.isnan(scores), usual, scores)[::-1]  # lagged[0] is yesterday
        same_weekday = np.median(lagged[6::7], axis=0)
        base = (lagged[0] + usual + same_weekday) / 3

        features = _slot_features(lagged, usual, same_weekday)
        features += _day_features(lagged, usual, same_weekday)
        features += _calendar_features(self.dates[day].day_of_week, n_slots=len(usual))
        stacked = np.stack(np.broadcast_arrays(*features), axis=-1)
        return Eve(in_256ths(stacked), base, level, spread)

    def _last_three_weeks(self, day: int) -> NDArray:
        """The days before this one. For a consumer silent all week, go back whole weeks to its readings."""
        past = _window_before(self.values, day)
        seen_this_week = self._has_reading[max(day - 7, 0) : day].any(axis=0)
        seen_ever = self._has_reading[:day].any(axis=0)
        for consumer in np.flatnonzero(seen_ever & ~seen_this_week):
            silent_days = int(self._has_reading[:day, consumer][::-1].argmax())
            earlier_day = day - silent_days // 7 * 7
            past[..., consumer] = _window_before(self.values[..., consumer], earlier_day)
        return past


def _window_before(values: NDArray, day: int) -> NDArray:
    """The 21 days before a day, with NaN for those before the record starts."""
    known = values[max(day - _WINDOW, 0) : day]
    window = np.full((_WINDOW, *values.shape[1:]), np.nan)
    window[_WINDOW - len(known) :] = known
    return window


def _scores(load: NDArray, level: NDArray, spread: NDArray) -> NDArray:
    return (load - level) / np.where(spread > 0, spread, 1)


def _slot_features(lagged: NDArray, usual: NDArray, same_weekday: NDArray) -> list:
    """What the slot to be forecast was like on earlier days; each is slot by consumer."""
    earlier_days = [lagged[days_back - 1] for days_back in (1, 2, 6, 7, 8, 14)]
    weeks_median = np.median(lagged[:7], axis=0)
    yesterday = lagged[0]
    neighbouring_slots = (np.roll(yesterday, 1, axis=0) + np.roll(yesterday, -1, axis=0)) / 2
    return [*earlier_days, usual, weeks_median, same_weekday, neighbouring_slots]


def _day_features(lagged: NDArray, usual: NDArray, same_weekday: NDArray) -> list:
    """Where the load is heading, and how regular it is; each is one number for each consumer."""
    yesterday, last_week = lagged[0], lagged[:7]
    change_in_a_week = yesterday - lagged[7]
    evening_slots = max(len(usual) // 6, 1)

    latest_surprise = yesterday[-1] - usual[-1]
    evening_change = change_in_a_week[-evening_slots:].mean(axis=0)
    daily_change = change_in_a_week.mean(axis=0)
    daily_surprise = (yesterday - usual).mean(axis=0)
    weekday_effect = (same_weekday - usual).mean(axis=0)
    week_to_week = np.abs(last_week - lagged[7:14]).mean(axis=(0, 1))
    day_to_day = np.abs(last_week - lagged[1:8]).mean(axis=(0, 1))
    return [
        latest_surprise,
        evening_change,
        daily_change,
        daily_surprise,
        weekday_effect,
        week_to_week,
        day_to_day,
    ]


def _calendar_features(weekday: int, n_slots: int) -> list:
    """The time of day as a point on a circle, and the day of the week (0 is Monday)."""
    angle = 2 * np.pi * np.arange(n_slots)[:, None] / n_slots
    unlike_yesterday = weekday in (0, 5, 6)  # Monday, Saturday and Sunday
    return [np.cos(angle), np.sin(angle), weekday / 3, float(unlike_yesterday)]


def in_256ths(values: NDArray) -> NDArray:
    """Values rounded to the nearest 1/256, so that no learner's choice hangs on the last bits of a float."""
    return np.rint(256 * values) / 256


mean = mean_ignoring_gaps  # its released name


def arrange(load: pd.DataFrame, start: pd.Timestamp) -> History:
    """Check the load and fold it into days.

    Parameters
    ----------
    load
        Consumption, time by consumer, in order of time.
    start
        The first time to forecast. At least 14 days must lie before its day.
    """
    if text := [name for name, kind in load.dtypes.items() if not pd.api.types.is_numeric_dtype(kind)]:
        raise ValueError(f"Column {listed(text)} is not numeric. Keep only the consumers' load.")
    if (bad := ((load < 0) | np.isinf(load)).any()).any():
        raise ValueError(
            f"The load of {listed(load.columns[bad])} is negative or infinite somewhere. "
            "Give consumption only, for example load.clip(lower=0)."
        )
    step = slot_length(load.index)
    clock = load.index.tz_localize(None)
    if DAY % step or ((clock - clock[0]) % step != pd.Timedelta(0)).any():
        raise ValueError(
            "The load's slots do not divide every day of its clock evenly. "
            "Use load.resample('1h').mean(), or load.tz_convert('UTC') if clocks change."
        )
    first_midnight = clock[0].normalize()
    first_slot = clock[0] - (clock[0] - first_midnight) // step * step
    n_days = (clock[-1].normalize() - first_midnight).days + 1
    times = pd.date_range(first_slot, periods=n_days * (DAY // step), freq=step)
    by_clock_time = load.astype(float).groupby(clock).mean()  # an hour that the clock repeats is averaged
    values = by_clock_time.reindex(times).to_numpy(copy=True)
    has_joined = np.logical_or.accumulate(values > 0)
    values[~has_joined] = np.nan

    first = (start.tz_localize(None).normalize() - first_midnight).days
    if first < LEAST_DAYS:
        raise ValueError(
            f"{first} days before train_end are too short a history: weekly patterns need {LEAST_DAYS}. "
            f"Set train_end to {clock[0] + (LEAST_DAYS - 1) * DAY:%Y-%m-%d} or later."
        )
    return History(values.reshape(n_days, -1, load.shape[1]), times, first)
