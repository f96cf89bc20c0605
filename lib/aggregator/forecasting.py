"""Day-ahead forecasts: experts, combined by exponential weights."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lib.aggregator.experts import EXPERTS, predict
from lib.aggregator.history import arrange
from lib.market.periods import bound
from lib.utils.checks import one_of
from lib.utils.statistics import mean_ignoring_gaps

DEFAULT_EXPERTS = ("boosting", "network", "last week")
MEMORY = 0.95  # of yesterday's losses, kept today


@dataclass(frozen=True, eq=False)
class Forecasts:
    """The rows of the load after training, and their forecasts; each table is time by consumer.

    Attributes
    ----------
    actual
        The load as it turned out.
    experts
        Each expert's forecast, by name.
    combined
        Their weighted mean.
    weights
        Day by expert, averaged over the consumers.
    scale
        Each consumer's standard deviation in training; NaN if it did not vary.
    """

    actual: pd.DataFrame
    experts: dict[str, pd.DataFrame]
    combined: pd.DataFrame
    weights: pd.DataFrame
    scale: pd.Series

    def scores(self) -> pd.DataFrame:
        """Mean squared error over training variance, consumer by expert, with the combination last."""
        columns = {}
        for name, table in (self.experts | {"combined": self.combined}).items():
            squared_error = (table - self.actual) ** 2
            columns[name] = squared_error.mean() / self.scale**2
        return pd.DataFrame(columns)

    def recombined(self, names: Sequence[str]) -> pd.DataFrame:
        """The :meth:`scores` of the experts of these names, and of a combination of only them."""
        chosen = {name: self.experts[name] for name in names}
        return _aggregate_experts(self.actual, chosen, self.scale).scores()


def forecast(load: pd.DataFrame, train_end: str | date, seed: int = 0) -> pd.DataFrame:
    """Forecast the rows of the load after training, each from the whole days before its own.

    It combines gradient boosting, a neural network and last week's value. :func:`hierarchy` gives the method,
    and also returns the experts and their weights.

    That is the paper's rule: a forecast may use everything up to the midnight before its day. A day-ahead
    auction closes twelve hours earlier, so buying this forecast understates the errors of a real buyer.
    ``demand.trailing_forecast`` uses only what is known at noon.

    Parameters
    ----------
    load, train_end, seed
        As for :func:`hierarchy`.
    """
    return hierarchy(load, train_end, seed).combined


def hierarchy(
    load: pd.DataFrame,
    train_end: str | date,
    seed: int = 0,
    experts: Sequence[str] = DEFAULT_EXPERTS,
    pooled: bool = True,
) -> Forecasts:
    """Train the experts once, then forecast day by day and weigh them by how they have done.

    This is the hierarchical learning of section 4 of Coló and Le Cadre. For each consumer, an expert's weight
    is proportional to ``exp(-loss)`` (Cesa-Bianchi and Lugosi 2006). After each day::

        loss = 0.95 * loss + (its error for this consumer + its mean error for all consumers) / 2

    where an error is the day's mean squared error, over the mean of all the experts' errors.

    Parameters
    ----------
    load
        Consumption, time by consumer, in any unit. The forecasts have that unit. Gaps, and zeros before a
        consumer joins, are skipped.
    train_end
        The last time used for training; a date with no time includes its whole day.
    seed
        Of the training, and of the regret expert's draws.
    experts
        Any of "svr", "network", "regret", "last week" and "boosting".
    pooled
        Train one support vector regression and one network for all consumers, or one each.
    """
    load = pd.DataFrame(load)
    if (
        not isinstance(load.index, pd.DatetimeIndex)
        or load.index.has_duplicates
        or min(load.shape) < 1
        or len(load) < 2
    ):
        raise ValueError(
            "Give the load as a table with a column a consumer and a DatetimeIndex with no time twice."
        )
    for name in list(experts) or [""]:
        one_of("An expert", name, EXPERTS)
    load = load.sort_index()
    later = load.index > bound(train_end, last=True, tz=load.index.tz)
    if not later.any():
        raise ValueError(
            f"The load ends on {load.index[-1]:%Y-%m-%d}, leaving nothing to forecast. "
            "Move train_end earlier."
        )
    actual = load[later]
    history = arrange(load, actual.index[0])

    # The experts forecast whole days. Pick from those the slots that the load has.
    training_slots = history.first * history.values.shape[1]
    rows = history.times.get_indexer(actual.index.tz_localize(None)) - training_slots
    tables = {}
    for name, days in zip(experts, predict(history, experts, pooled, seed), strict=True):
        by_slot = days.reshape(-1, load.shape[1])
        tables[name] = pd.DataFrame(by_slot[rows], actual.index, load.columns)
    scale = load[~later].std()
    return _aggregate_experts(actual, tables, scale.where(scale > 0))


def _aggregate_experts(actual: pd.DataFrame, experts: dict[str, pd.DataFrame], scale: pd.Series) -> Forecasts:
    """Combine the experts day by day, with the weights that :func:`hierarchy` describes."""
    forecasts = np.array([table.to_numpy() for table in experts.values()])  # expert by time by consumer
    truth = actual.to_numpy(float)
    combined = np.empty(truth.shape)
    losses = np.zeros((len(experts), truth.shape[1]))  # expert by consumer
    mean_weights: dict[pd.Timestamp, NDArray] = {}
    for day, rows in actual.groupby(actual.index.tz_localize(None).normalize()).indices.items():
        weights = np.exp(losses.min(axis=0) - losses)
        weights /= weights.sum(axis=0)
        todays = forecasts[:, rows]
        combined[rows] = (weights[:, None] * todays).sum(axis=0)
        mean_weights[day] = weights.mean(axis=1)

        error = _relative_errors(todays, truth[rows])
        losses = MEMORY * losses + (error + error.mean(axis=1, keepdims=True)) / 2
    table = pd.DataFrame(combined, actual.index, actual.columns)
    return Forecasts(actual, experts, table, pd.DataFrame(mean_weights, list(experts)).T, scale)


def _relative_errors(forecasts: NDArray, truth: NDArray) -> NDArray:
    """One day's mean squared error over the experts' mean, so that no large consumer or odd day dominates."""
    squared = mean_ignoring_gaps((forecasts - truth) ** 2, axis=1)
    experts_mean = squared.mean(axis=0)
    return np.divide(squared, experts_mean, out=np.zeros_like(squared), where=squared.any(axis=0))
