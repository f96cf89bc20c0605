import pickle

import numpy as np
import pandas as pd
import pytest

from lib import aggregator
from lib.aggregator import Game, Prices, printed, shapley, subgroups
from tests.lib.aggregator import brute

PRICES = Prices(forward=40, short=60, long=25, retail=55)
WORKED = Game([10, 20, 30, 5], [1, 4, 2, 3], PRICES)


def random_game(seed, n=None, correlated=False):
    rng = np.random.default_rng(seed)
    n = n or rng.integers(2, 11)
    demand = 10 ** rng.uniform(0, 3, n) * (rng.random(n) > 0.05)
    sigma = (
        (demand if seed % 2 else 10 ** rng.uniform(0, 3, n)) * rng.uniform(0, 0.6, n) * (rng.random(n) > 0.2)
    )
    correlation = np.corrcoef(rng.normal(size=(n, 30)) + rng.normal(size=30)) if correlated else None
    return Game(demand, sigma, Prices(retail=rng.choice([38, 41, 45, 55, 90])), correlation)


def test_the_worked_case():
    assert WORKED.cost([0, 1, 2, 3]) == pytest.approx(2676.4784, abs=5e-5)
    assert WORKED.shapley() == pytest.approx([380.55244, 847.68224, 1283.72807, 164.51564], abs=5e-6)
    worst = WORKED.worst_excess(WORKED.shapley())
    assert (worst.members, worst.excess) == ([1, 2], pytest.approx(68.966, abs=5e-4))
    assert WORKED.least_core().slack == pytest.approx(8.2186, abs=5e-5)
    assert WORKED.in_papers_core(WORKED.shapley()) and not WORKED.in_core(WORKED.shapley())


def test_the_negative_part_is_a_cost():
    assert WORKED.realised_cost([[-1, 0, 0, 0], [3, -1, 0, 0]]).tolist() == [2660, 2550]
    errors = np.random.default_rng(0).normal(size=(400_000, 4)) * WORKED.sigma
    assert WORKED.realised_cost(errors).mean() == pytest.approx(WORKED.cost(), abs=1.5)


def test_proposition_1_misses_cores_that_exist():
    assert not printed.proposition_1(WORKED) and WORKED.papers_core_exists()
    equal = Game([10, 10], [8, 8], PRICES)  # here only the missing factor is at fault
    assert not printed.proposition_1(equal) and equal.in_core([equal.cost() / 2] * 2)


def test_the_printed_shapley_formula_does_not_cover_the_cost():
    assert printed.shapley(WORKED).sum() == pytest.approx(1554.57, abs=5e-3)


def test_proposition_2_is_reversed():
    games = [Game(WORKED.expected_demand, k * WORKED.sigma, PRICES) for k in (1, 100)]
    assert [(printed.shapley(game) <= game.retail_bills()).all() for game in games] == [True, False]
    assert [printed.proposition_2(game, mended=True) for game in games] == [True, False]
    assert not printed.proposition_2(games[0])


def test_proposition_1_is_sufficient():
    games = [Game([10, 11, 12], [sigma] * 3, PRICES) for sigma in np.linspace(0, 40, 81)]
    assert {(printed.proposition_1(g), g.papers_core_exists()) for g in games} == {
        (True, True),
        (False, True),
        (False, False),
    }


def test_proposition_2_errs_even_with_its_signs_turned():
    game = Game(WORKED.expected_demand, 20 * WORKED.sigma, PRICES)
    assert printed.proposition_2(game, mended=True) and not game.in_papers_core(game.shapley())


def test_only_lone_consumers_break_convexity():
    # Joining the first consumer costs the fourth less than joining the first two.
    assert WORKED.cost([0, 3]) - WORKED.cost([0]) < WORKED.cost([0, 1, 3]) - WORKED.cost([0, 1])
    assert not WORKED.is_convex() and WORKED.is_convex(least=2)
    assert Game([1, 1, 1], [9, 9, 9], Prices(40, 60, 25, 40 + 9 * PRICES.risk)).is_convex()


@pytest.mark.parametrize("seed", range(120))
def test_random_games_equal_brute_force(seed):
    game = random_game(seed, correlated=seed % 5 == 0)
    close = {"abs": 1e-8 * game.cost(), "rel": 0}
    assert game.shapley() == pytest.approx(brute.shapley(game), **close)
    wobble = np.random.default_rng(seed).normal(size=len(game)) * game.sigma
    for allocation in (game.shapley(), game.proportional() + wobble, game.proportional() - 9 * abs(wobble)):
        worst = game.worst_excess(allocation)
        assert worst.exact and worst.excess == pytest.approx(brute.excess(game, allocation), **close)
        assert worst.excess == pytest.approx(
            allocation[worst.members].sum() - game.cost(worst.members), **close
        )
    least, stable = game.least_core(), game.stable()
    assert least.exact and least.slack == pytest.approx(brute.slack(game), **close)
    assert brute.excess(game, least.allocation) == pytest.approx(-least.slack, **close)
    assert least.allocation.sum() == pytest.approx(game.cost(), **close)
    assert brute.excess(game, stable.allocation) <= max(0, -least.slack) + close["abs"]


def test_the_least_core_does_not_depend_on_the_order_of_consumers():
    game = random_game(3, 30)
    mirror = Game(game.expected_demand[::-1], game.sigma[::-1], game.prices)
    assert mirror.least_core().allocation[::-1] == pytest.approx(
        game.least_core().allocation, abs=1e-7 * game.cost()
    )


def test_shapley_of_many_equal_consumers_and_one_large():
    n = 600
    value = Game(np.zeros(n), [30] + [1] * (n - 1), Prices(retail=40)).shapley()
    others = np.arange(1, n)
    expected = (np.sqrt(900 + others) - np.where(others > 1, np.sqrt(others), 0)).sum() / n
    assert value[0] == pytest.approx(PRICES.risk * expected, rel=1e-10)
    assert value.sum() == pytest.approx(PRICES.risk * np.sqrt(900 + n - 1), rel=1e-10)


@pytest.mark.parametrize("seed", range(4))
def test_large_correlated_games_say_what_is_not_exact(seed, monkeypatch):
    monkeypatch.setattr(shapley, "MOST_ENUMERATED", 3)
    monkeypatch.setattr(subgroups, "MOST_ENUMERATED", 3)
    game = random_game(seed, 10, correlated=True)
    value = game.shapley()
    assert not value.exact and (abs(value - brute.shapley(game)) <= 4.5 * value.error + 1e-9).all()
    worst = game.worst_excess(value)
    assert not worst.exact and worst.excess - 1e-8 <= brute.excess(game, value) <= worst.bound + 1e-8
    least = game.least_core()
    assert (
        not least.exact and least.proven - 1e-5 <= -brute.excess(game, least.allocation) <= least.slack + 1e-5
    )


def test_one_consumer():
    game = Game([2], [1], PRICES)
    assert game.shapley() == game.least_core().allocation == [110] and game.worst_excess([110]).members == []


def test_estimated_errors_recover_a_known_correlation():
    noise = np.random.default_rng(0).normal(size=(8000, 11))
    errors = pd.DataFrame(np.sqrt(0.3) * noise[:, :1] + np.sqrt(0.7) * noise[:, 1:]).assign(
        idle=0.0, absent=np.nan
    )
    estimate = aggregator.estimate_errors(errors[:4000])
    assert estimate.inflation == pytest.approx(np.sqrt(1 + 9 * 0.3), rel=0.03)
    assert Game(np.ones(12), estimate.sigma, PRICES, estimate.correlation).stable().slack >= 0
    gain = aggregator.pooling_gain(estimate, errors[4000:]).iloc[-1]
    assert gain.tolist() == pytest.approx([1 - 0.1**0.5, 1 - 0.37**0.5, 1 - 0.37**0.5], abs=0.02)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Game([1, -1], [1, 1], PRICES), "expected_demand is negative.*consumer 1"),
        (lambda: Game([1, 1], [-1, 1], PRICES), "sigma is negative"),
        (lambda: Prices(short=30), "long <= forward <= short"),
        (lambda: Prices(real_time=10), "long <= real_time <= short"),
        (lambda: Game([1, 1], [1, 1], PRICES, [[1, 2], [2, 1]]), "semidefinite"),
        (lambda: Game([1, 1], [1, 1], PRICES, [[1, 0.5], [0, 1]]), "symmetric"),
        (lambda: Game([1, 1], [1, 1], PRICES, [[2, 0], [0, 2]]), "diagonal"),
        (lambda: WORKED.cost([4]), "Use 0 to 3"),
    ],
)
def test_bad_games(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_series_are_matched_by_their_labels():
    demand, sigma = pd.Series([10, 20, 30, 5], list("abcd")), pd.Series([1, 4, 2, 3], list("abcd"))
    game = Game(demand, sigma.sort_values(), PRICES)
    assert game.shapley() == pytest.approx([380.55244, 847.68224, 1283.72807, 164.51564])
    assert game.worst_excess(pd.Series(game.shapley(), demand.index)[::-1]).excess == pytest.approx(
        68.966, abs=1e-3
    )
    matrix = pd.DataFrame(0.5 ** abs(np.subtract.outer(range(4), range(4))), demand.index, demand.index)
    shuffled = matrix.loc[list("cadb"), list("bdac")]
    assert (
        Game(demand, sigma, PRICES, shuffled).cost() == Game(demand, sigma, PRICES, matrix.to_numpy()).cost()
    )
    with pytest.raises(ValueError, match="same consumers"):
        Game(demand, sigma.rename({"a": "z"}), PRICES)


def test_shares_say_how_sure_they_are_after_a_copy_or_a_pickle():
    for twin in (WORKED.shapley().copy(), pickle.loads(pickle.dumps(WORKED.shapley()))):
        assert twin.exact and twin.error.tolist() == [0] * 4 and twin.sum() == pytest.approx(2676.4784)


def test_late_joiners_keep_their_correlation():
    errors = np.random.default_rng(0).multivariate_normal([0] * 3, 0.8 + 0.2 * np.eye(3), 2000)
    errors[:1500, 1:] = np.nan
    found = aggregator.estimate_errors(errors).correlation.to_numpy()
    assert found == pytest.approx(0.8 + 0.2 * np.eye(3), abs=0.06) and np.linalg.eigvalsh(found)[0] > 0


def test_a_producer_takes_part_with_its_own_cost_outside_the_pool():
    # Without errors the pair pays 40 * (10 - 4) = 240, and saves 550 - 120 - 240 = 190, half each.
    game = Game([10, -4], [0, 0], Prices(), alone=[550, -120])
    assert game.cost() == 240 and game.shapley().tolist() == pytest.approx([455, -215])
