import numpy as np
import pandas as pd
import pytest

from lib import coalitions
from lib.coalitions import rivals
from lib.coalitions.experiments import Setting

TIMES = pd.date_range("2020", periods=24 * 60, freq="h", tz="UTC")


def steady(**levels):
    """Each gives its level and a little noise, which does not change its rank."""
    noise = np.random.default_rng(0).uniform(0, 1e-4, (len(TIMES), len(levels)))
    return pd.DataFrame(levels, TIMES) + noise


def test_the_weakest_are_dropped_and_the_rest_dealt_to_and_fro():
    traces = steady(burden=-3, d=1, c=2, b=3, a=4)
    structure = rivals.drop_and_deal(traces, 2, coalitions.Market(size_exponent=0))
    assert [sorted(members) for members in structure.members] == [["a", "d"], ["b", "c"]]


def test_the_utility_charges_for_size_and_the_revenue_does_not():
    traces = steady(**dict.fromkeys("abcdefgh", 1))
    past, future = traces[: 24 * 50], 2 * traces[24 * 50 :]
    market = coalitions.Market(p_min=0.5, size_exponent=0.5)
    table = rivals.out_of_sample(Setting(past, 2, market, samples=20), future, price=10)
    assert table.loc[["search", "one"], "utility"].tolist() == pytest.approx([8, 16 / 8**0.5], rel=1e-3)
    assert table.loc[["search", "one"], "contracts"].tolist() == pytest.approx([16, 16], rel=1e-3)
    # The offers have learnt 8 MW from the past, and the future's first days do not yet raise them.
    first_days = rivals.out_of_sample(Setting(past, 2, market, samples=20), future[:48], price=10)
    assert first_days.loc[["search", "one"], "revenue"].tolist() == pytest.approx(2 * [8 * 48 * 10], rel=1e-3)
