"""Gap filling that keeps the correlation between stations and the low tail.

A best guess is smoother than the weather: it is never calm, and follows the neighbours too
closely. So long gaps get a *draw* from what the other stations and the slots on either side
make likely (conditional simulation under a Gaussian copula), taken from the station's own
values for that month and hour.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.linalg import lapack
from scipy.special import ndtr, ndtri

LONGEST_INTERPOLATED = 2  # slots
_LEAST_SAMPLE = 20
_LEAST_EIGENVALUE = 0.02
_HIDDEN_SLOTS, _HIDDEN_SHARE = 56, 0.15  # the check hides whole weeks


def interpolate(table: pd.DataFrame, whole: bool = False) -> pd.DataFrame:
    """Bridge gaps of up to two slots with a straight line, rounded to ``whole`` numbers or 0.01."""
    position = pd.DataFrame(np.where(table.notna(), np.arange(len(table))[:, None], np.nan))
    short = (position.bfill() - position.ffill() - 1).to_numpy() <= LONGEST_INTERPOLATED
    return table.fillna(table.interpolate().round(0 if whole else 2).where(short))


def draw(table: pd.DataFrame, seed: int = 0) -> pd.DataFrame:
    """Fill every gap of a time-by-station table with a conditional draw."""
    values = table.to_numpy(float, copy=True)
    missing = np.isnan(values)
    if not missing.any():
        return table
    pools = list(_pools(values, table.index))
    scores = np.empty_like(values)
    for rows, station, pool in pools:
        seen = values[rows, station]
        middle = (pool.searchsorted(seen, "left") + pool.searchsorted(seen, "right")) / 2
        scores[rows, station] = np.where(np.isnan(seen), np.nan, ndtri(middle / len(pool)))
    # Ties shrink the scores' spread, and the way back needs it to be one.
    spread = np.nanstd(scores, axis=0)
    scores = _simulate(scores / np.where(spread > 0, spread, 1), np.random.default_rng(seed))
    for rows, station, pool in pools:
        gaps = rows[missing[rows, station]]
        rank = (ndtr(scores[gaps, station]) * len(pool)).astype(int)
        values[gaps, station] = pool[np.minimum(rank, len(pool) - 1)]
    return pd.DataFrame(values, table.index, table.columns)


def _pools(values: NDArray, times: pd.DatetimeIndex) -> Iterator[tuple[NDArray, int, NDArray]]:
    """For each month, hour and station: its rows, and the sorted observations that stand for them."""
    months, hours = times.month.to_numpy(), times.hour.to_numpy()
    for month, hour in np.unique(np.column_stack([months, hours]), axis=0):
        rows = np.flatnonzero((months == month) & (hours == hour))
        wider = (rows, np.flatnonzero(hours == hour), np.flatnonzero(months == month), slice(None))
        for station in range(values.shape[1]):
            for choice in wider:
                pool = values[choice, station]
                pool = pool[~np.isnan(pool)]
                if len(pool) >= _LEAST_SAMPLE:
                    break
            yield rows, station, np.sort(pool)


def _simulate(scores: NDArray, rng: np.random.Generator) -> NDArray:
    """Draw the missing scores slot by slot, given the slot before, this one and the next."""
    width = scores.shape[1]
    padded = np.vstack([np.full(width, np.nan), scores, np.full(width, np.nan)])
    precision = _precision(np.hstack([padded[:-2], padded[1:-1], padded[2:]]))
    for slot in np.flatnonzero(np.isnan(scores).any(axis=1)):
        window = padded[slot : slot + 3].flatten()
        unknown = np.flatnonzero(np.isnan(window))
        window[unknown] = 0
        rows = precision[unknown]
        lower, _ = lapack.dpotrf(rows[:, unknown], lower=True)
        noise = lower @ rng.standard_normal(len(unknown))
        window[unknown], _ = lapack.dpotrs(lower, noise - rows @ window, lower=True)
        padded[slot + 1] = window[width : 2 * width]
    return padded[1:-1]


def _precision(scores: NDArray) -> NDArray:
    """Inverse of the correlation matrix, estimated pair by pair and made positive definite."""
    seen = (~np.isnan(scores)).astype(float)
    known = np.nan_to_num(scores)
    energy = (known**2).T @ seen
    overlap = seen.T @ seen
    correlation = known.T @ known / np.sqrt(np.maximum(energy * energy.T, 1e-12))
    correlation *= overlap / (overlap + _LEAST_SAMPLE)  # trust a pair as far as it overlaps
    np.fill_diagonal(correlation, 1)
    eigenvalues, vectors = np.linalg.eigh(correlation)
    floor = max(_LEAST_EIGENVALUE, -eigenvalues[0])  # a negative eigenvalue shows the noise level
    mended = (vectors * np.maximum(eigenvalues, floor)) @ vectors.T
    scale = np.sqrt(np.diag(mended))
    return np.linalg.inv(mended / np.outer(scale, scale))


def check(table: pd.DataFrame, seed: int = 0) -> pd.DataFrame:
    """Hide known weeks, fill them, and compare with the truth and with two simpler fills.

    Returns, over the hidden values: their mean correlation with the other stations, and the
    share of them at or below their station's 10% quantile. Empty for a record under 20 weeks.
    """
    table = table.loc[:, table.notna().mean() > _HIDDEN_SHARE * 2]
    weeks = np.arange(len(table)) // _HIDDEN_SLOTS
    columns = ["correlation", "share in low tail"]
    if weeks[-1] < 20 or table.empty:
        return pd.DataFrame(columns=columns, dtype=float).rename_axis("fill")
    chosen = np.random.default_rng(seed).random((weeks[-1] + 1, table.shape[1])) < _HIDDEN_SHARE
    hidden = table.notna() & chosen[weeks]
    holed = table.mask(hidden)
    typical = holed.groupby([table.index.month, table.index.hour]).transform("mean")
    fills = {
        "truth": table,
        "conditional draw": draw(holed, seed),
        "straight line": holed.interpolate(limit_direction="both"),
        "monthly mean": holed.fillna(typical),
    }
    low = table.quantile(0.1, interpolation="lower")
    scores = {
        name: [_correlation(fill, table, hidden), (fill.le(low) & hidden).sum().sum() / hidden.sum().sum()]
        for name, fill in fills.items()
    }
    return pd.DataFrame.from_dict(scores, orient="index", columns=columns).rename_axis("fill")


def _correlation(fill: pd.DataFrame, truth: pd.DataFrame, hidden: pd.DataFrame) -> float:
    """Mean correlation of each station's filled slots with the other stations' true values."""
    known, pairs = truth.to_numpy(), []
    for station, rows in enumerate(hidden.to_numpy().T):
        others = np.delete(known[rows], station, axis=1)
        own = np.where(np.isnan(others), np.nan, fill.to_numpy()[rows, station, None])
        enough = (~np.isnan(own)).sum(axis=0) >= _LEAST_SAMPLE
        own, others = (
            x[:, enough] - np.nanmean(x[:, enough], axis=0) if enough.any() else x[:, :0]
            for x in (own, others)
        )
        spread = np.sqrt(np.nansum(own**2, axis=0) * np.nansum(others**2, axis=0))
        pairs += list(np.nansum(own * others, axis=0)[spread > 0] / spread[spread > 0])
    return float(np.mean(pairs)) if pairs else np.nan
