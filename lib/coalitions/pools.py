"""What pools of each size sell as firm power, with a weather forecast and without."""

from collections.abc import Hashable, Iterable, Sequence

import numpy as np
import pandas as pd

from lib.coalitions.offering import TooLittleHistory
from lib.coalitions.rolling import rolling_offers
from lib.utils.checks import whole_number
from lib.utils.sweep import sweep

LEARNING_DAYS = 90  # at the start of a record, which are not scored


def score_offer(power: pd.Series, promise: pd.Series, learning_days: int = LEARNING_DAYS) -> dict[str, float]:
    """The share of the output that an offer ``sold``, and the share of its promised slots that it ``missed``.

    The energy sold is all that was promised, whether or not it was delivered.

    Parameters
    ----------
    power, promise
        The output and the offer, by time and in one unit.
    learning_days
        How many days at the start are left out.
    """
    output, promised = _scored(power, promise, learning_days)
    return {
        "sold": promised.sum() / output.clip(lower=0).sum(),
        "missed": (output < promised)[promised > 0].mean(),
    }


def missed_by_weather(
    power: pd.Series, promise: pd.Series, weather: pd.Series, learning_days: int = LEARNING_DAYS
) -> pd.Series:
    """The share of promised slots that were missed, in each fifth of the slots, from 1 to 5 by the weather.

    An offer with skill is missed about equally often in all five. One without is missed in calms.

    Parameters
    ----------
    power, promise, learning_days
        As for :func:`score_offer`.
    weather
        By time, the number that sorts the slots, such as the forecast wind speed.
    """
    output, promised = _scored(power, promise, learning_days)
    fifth = np.ceil(5 * weather.reindex(output.index).rank(pct=True))
    is_missed = (output < promised).where(promised > 0).astype(float)
    return is_missed.groupby(fifth).mean().reindex(range(1, 6)).rename_axis("fifth")


def _scored(power: pd.Series, promise: pd.Series, learning_days: int) -> tuple[pd.Series, pd.Series]:
    """The output and the promise in the slots that are scored."""
    output = power[power.index >= power.index[0] + pd.Timedelta(days=learning_days)].dropna()
    if output.empty:
        raise TooLittleHistory(
            f"Too little history: nothing follows the first {learning_days} days. Give more."
        )
    return output, promise.reindex(output.index).fillna(0)


def deal(plants: Sequence[Hashable], size: int, seed: int = 0) -> list[list[Hashable]]:
    """Deal all the plants at random into pools of ``size``. Those left over join the first pools.

    Examples
    --------
    >>> [len(pool) for pool in deal(list("abcdefg"), 3)]
    [4, 3]
    """
    if whole_number("size", size) > len(plants):
        raise ValueError(
            f"There are {len(plants)} plants, too few for a pool of {size}. Leave that size out."
        )
    order = np.random.default_rng(seed).permutation(len(plants))
    return [[plants[k] for k in sorted(pool)] for pool in np.array_split(order, len(plants) // size)]


def by_pool_size(
    power: pd.DataFrame,
    forecast: pd.DataFrame,
    sizes: Iterable[int],
    phi: float = 0.1,
    tz: str | None = None,
    seed: int = 0,
    jobs: int = 2,
) -> pd.DataFrame:
    """Deal the plants into pools of each size, and score each pool's rolling offers.

    Every size uses every plant, and every pool has the whole forecast. So the sizes differ only in who is
    settled together, and not in what they know.

    Parameters
    ----------
    power
        Output, time by plant, in any one unit.
    forecast, phi, tz
        As for :func:`rolling_offer`.
    sizes
        The numbers of plants in a pool.
    seed
        Of the dealing, and of the regressions.
    jobs
        The number of processes.

    Returns
    -------
    DataFrame
        A row for each ``size``, ``pool`` and ``offer``, "from history" or "from forecast": the two shares of
        :func:`score_offer`, and the pool's mean ``output``, by which pools may be weighted.
    """

    def score(case: tuple[int, int, list[Hashable]]) -> list[dict]:
        size, number, members = case
        output = power[members].sum(axis=1, skipna=False)
        offers = rolling_offers(output, phi, tz, forecast=forecast, seed=seed)
        labels = {"size": size, "pool": number, "output": output.mean()}
        promises = {"from history": offers["from history"], "from forecast": offers["offer"]}
        return [labels | {"offer": kind} | score_offer(output, promise) for kind, promise in promises.items()]

    plants = list(power.columns)
    cases = [
        (size, number, pool) for size in sizes for number, pool in enumerate(deal(plants, size, seed), 1)
    ]
    rows = [row for pair in sweep(score, cases, jobs, progress=None) for row in pair]
    return pd.DataFrame(rows).set_index(["size", "pool", "offer"])


def mean_over_pools(pools: pd.DataFrame) -> pd.DataFrame:
    """The table of :func:`by_pool_size` by size and offer, with each pool weighted by its output."""
    weighted = pools[["sold", "missed"]].mul(pools["output"], axis=0)
    weights = weighted.notna().mul(pools["output"], axis=0)
    keys = ["size", "offer"]
    return weighted.groupby(keys, sort=False).sum() / weights.groupby(keys, sort=False).sum()
