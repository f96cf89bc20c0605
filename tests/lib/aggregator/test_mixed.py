"""The pricing game on grids, against hand calculations, the exact solver and a slow, obvious version."""

import itertools

import numpy as np
import pandas as pd
import pytest

from lib import aggregator
from lib.aggregator import Competition, compete_mixed, mixed

ONE = pd.DataFrame({"demand": [100.0], "cost": [40.0]})
TEMPTED = Competition(0.6, noise=3, cap=150)  # has no pure equilibrium


def test_a_game_with_one_mixed_equilibrium_by_hand():
    # The first player's 3/4 and the second's 1/3 leave the other indifferent.
    payoffs = np.array([[[2, 0], [0, 1]], [[0, 3], [1, 0]]])
    for pivot in range(4):
        assert np.concatenate(mixed.equilibrium(payoffs, pivot)) == pytest.approx(
            [3 / 4, 1 / 4, 1 / 3, 2 / 3]
        )
    # If both take their first action, the second gains 1 of its range of 3 by leaving it.
    assert mixed.regret(payoffs, (np.array([1, 0]), np.array([1, 0]))) == pytest.approx(1 / 3)


@pytest.mark.parametrize("seed", range(20))
def test_no_pure_reply_gains_in_random_games_full_of_ties(seed):
    payoffs = np.random.default_rng(seed).integers(3, size=(6, 5, 2))
    first, second = mixed.equilibrium(payoffs, seed % 11)
    assert (payoffs[..., 0] @ second).max() < first @ payoffs[..., 0] @ second + 0.002
    assert (first @ payoffs[..., 1]).max() < first @ payoffs[..., 1] @ second + 0.002


def test_an_answer_of_the_library_that_is_no_equilibrium_is_refused(monkeypatch):
    from quantecon import game_theory

    solve = game_theory.lemke_howson
    wrong = np.array([1.0, 0.0])
    monkeypatch.setattr(game_theory, "lemke_howson", lambda *a, **k: ((wrong, wrong), solve(*a, **k)[1]))
    with pytest.raises(RuntimeError, match="no equilibrium"):
        mixed.equilibrium(np.array([[[1, -1], [-1, 1]], [[-1, 1], [1, -1]]]))


@pytest.mark.parametrize(("objective", "cap", "price"), [("printed", 60, 40), ("net", 90, 80)])
def test_one_month_has_the_price_that_is_known_by_hand(objective, cap, price):
    row = compete_mixed(ONE, Competition(0.5, 10, cap, objective=objective), n_prices=cap + 1).table.iloc[0]
    assert row[["aggregator price", "retailer price"]].tolist() == pytest.approx(
        [price, price], abs=1.001
    )  # one step
    assert row["aggregator net"] == pytest.approx(50 * (price - 40), abs=60)


def test_where_a_pure_equilibrium_exists_the_finite_game_comes_close_to_it():
    accounts, rules = pd.concat([ONE] * 6, ignore_index=True), Competition(0.9, 20, 60, start=0.3)
    exact, finite = aggregator.compete(accounts, rules).table, compete_mixed(accounts, rules, 61, 21).table
    columns = ["aggregator price", "share", "aggregator profit"]
    assert finite[columns].to_numpy() == pytest.approx(exact[columns].to_numpy(), rel=0.06)


def test_two_months_against_plain_loops():
    prices, shares = np.linspace(0, 150, 7), np.linspace(0, 1, 5)
    value = np.zeros((5, 2))
    for _ in range(2):
        later = value.copy()
        for k, before in enumerate(shares):
            payoffs = np.zeros((7, 7, 2))
            for i, j in itertools.product(range(7), repeat=2):
                after = 0.4 * before + 0.6 / (1 + np.exp((prices[i] - prices[j]) / 3))
                payoffs[i, j, 0] = 100 * after * prices[i] + np.interp(after, shares, later[:, 0])
                payoffs[i, j, 1] = 100 * (1 - after) * prices[j] + np.interp(after, shares, later[:, 1])
            first, second = mixed.equilibrium(payoffs)
            value[k] = [first @ payoffs[..., side] @ second for side in (0, 1)]
    outcome = compete_mixed(pd.concat([ONE] * 2), TEMPTED, n_prices=7, n_shares=5)
    assert outcome.table["aggregator profit"].sum() == pytest.approx(value[2, 0])
    assert outcome.table["retailer profit"].sum() == pytest.approx(value[2, 1])
    assert outcome.regret < 0.001


def test_a_pure_result_is_kept_exactly_and_any_other_game_gets_a_range():
    pure, _ = aggregator.appraise(ONE, Competition(0.5, 10, 60))
    kept, outcome = aggregator.appraise_any(ONE, Competition(0.5, 10, 60))
    assert outcome and kept.items() >= pure.items() and kept["net low"] == kept["net high"] == pure["net"]
    found, outcome = aggregator.appraise_any(ONE, TEMPTED)
    assert outcome is None and found["status"] == "mixed equilibrium" and found["regret"] < 0.001
    assert found["net low"] <= found["net"] <= found["net high"] > found["net low"]
    assert 0 < found["capped"] < 1
