import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from lib import coalitions
from lib.coalitions import Market, baselines, graphs
from tests.lib.coalitions import slow


@pytest.mark.parametrize(("seed", "count", "size"), [(0, 2, 3), (1, 3, 3), (2, 2, 4), (3, 3, 2), (4, 3, 3)])
def test_threshold_equals_brute_force(seed, count, size):
    rho = coalitions.correlation(slow.traces(9, seed=seed))
    seeds = coalitions.clique_seeds(rho, count, size)
    assert seeds.exact
    assert seeds.epsilon == slow.threshold(rho.to_numpy(), count, size)
    assert len(set().union(*seeds.cliques)) == count * size


def test_threshold_falls_back_to_a_greedy_bound(monkeypatch):
    rho = coalitions.correlation(slow.traces(15))
    exact = coalitions.clique_seeds(rho, 4)
    monkeypatch.setattr(graphs, "MOST_CLIQUES", 2)
    bound = coalitions.clique_seeds(rho, 4)
    assert not bound.exact and bound.epsilon >= exact.epsilon
    assert len(set().union(*bound.cliques)) == 12


def test_cliques_agree_with_networkx():
    rho = coalitions.correlation(slow.traces(20))
    expected = {tuple(sorted(c)) for c in nx.enumerate_all_cliques(coalitions.graph(rho, 0.2)) if len(c) == 4}
    assert expected and set(coalitions.cliques(rho, 0.2, 4)) == expected


def test_the_two_graphs_by_hand():
    rho = pd.DataFrame([[1, 0.9, 0.1], [0.9, 1, -0.95], [0.1, -0.95, 1]], list("abc"), list("abc"))
    assert list(coalitions.graph(rho, 0.2).edges) == [("a", "c")]
    assert list(coalitions.graph(rho, 0.2, "correlation").edges) == [("a", "b"), ("b", "c")]


def test_the_most_correlated_pairs_include_opposites():
    rho = pd.DataFrame([[1, -0.9, 0.1], [-0.9, 1, 0.5], [0.1, 0.5, 1]], list("abc"), list("abc"))
    assert list(coalitions.most_correlated(rho, 2).edges) == [("a", "b"), ("b", "c")]
    with pytest.raises(ValueError, match="from 1 to 3"):
        coalitions.most_correlated(rho, 4)


def test_deseasonalising_removes_a_shared_season():
    times = pd.date_range("2010", periods=730, freq="D", tz="UTC")
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(730, 2)), times).add(times.month, axis=0)
    assert coalitions.correlation(table).iloc[0, 1] > 0.9
    assert abs(coalitions.correlation(table, deseasonalise=True).iloc[0, 1]) < 0.1


@pytest.mark.parametrize(("seed", "p_min"), list(itertools.product(range(4), [0, 6, 12])))
def test_algorithm_1_equals_the_slow_version(seed, p_min):
    table, market = slow.traces(24, seed=seed), Market(p_min=p_min, size_exponent=0.3 * seed)
    rho = coalitions.correlation(table)
    seeds = coalitions.clique_seeds(rho, 3)
    found = coalitions.form(table, 3, market, "greedy", seed, strict=False)
    assert found.members == slow.greedy(table, seeds.cliques, rho**2 <= seeds.epsilon, market, seed)
    assert found.merit == pytest.approx(slow.merit(table, found.members, market))
    assert found.history["utility"].iloc[-1] == pytest.approx(found.utility)


def test_algorithm_2_keeps_the_best_sample():
    table, market = slow.traces(15), Market(p_min=6)
    drawn = [[table.columns[owner == k] for k in range(3)] for owner in baselines.random_owners(15, 3, 40, 5)]
    merits = [slow.merit(table, groups, market) for groups in drawn]
    assert coalitions.form(table, 3, market, "random", 5, samples=40).merit == pytest.approx(max(merits))
    sampled = coalitions.random_structures(table, 3, market, 40, 5)
    assert sampled["utility"].tolist() == pytest.approx([utility for _, utility in merits])
    assert sampled["volatility"][0] == pytest.approx(
        np.mean([table[g].sum(axis=1).std(ddof=0) for g in drawn[0]])
    )


def test_algorithm_3_finds_planted_groups_and_merges_the_most_alike():
    rng = np.random.default_rng(0)
    drivers = rng.normal(size=(2000, 3))
    drivers[:, 1] += 0.4 * drivers[:, 0]
    table = pd.DataFrame(5 + np.repeat(drivers, 4, axis=1) + 0.2 * rng.normal(size=(2000, 12)))
    planted = [[0, 1, 2, 3], [4, 5, 6, 7], [8, 9, 10, 11]]
    assert coalitions.form(table, 3, method="correlated").members == planted
    merged = coalitions.form(table, 2, method="correlated")
    assert merged.members == [planted[0] + planted[1], planted[2]]
    assert "merged" in merged.notes[0]


def test_algorithm_4_equals_the_slow_version():
    table = slow.traces(12)
    structure = coalitions.evaluate(table, [table.columns[:5], table.columns[5:11]], Market())
    rng = np.random.default_rng(3)
    orders = [table.columns[rng.permutation(11)] for _ in range(4)]
    expected = np.mean([slow.failures(table, structure.members, 3, 0.1, order) for order in orders], axis=0)
    found = coalitions.resilience(table, structure, p_min=3, seed=3, orders=4)
    np.testing.assert_allclose(found[["resilience", "on_market"]], expected)
    assert coalitions.halving_share(found) == np.argmax(expected[:, 0] < 0.5) / 11


def test_random_coalitions_against_all_coalitions():
    table = slow.traces(7)
    everyone = coalitions.triplets(table.columns)
    contracts = [slow.contract(table, triplet, 0.1) for triplet in everyone]
    assert len(everyone) == 35 and coalitions.contracts_of(table, everyone).tolist() == contracts
    sampled = coalitions.by_size(table, samples=400)
    assert abs(sampled["contract"][3] - np.mean(contracts)) < 3 * sampled["contract error"][3]
    assert sampled["volatility"][7] == pytest.approx(table.sum(axis=1).std(ddof=0))


@pytest.mark.parametrize("method", coalitions.METHODS)
def test_structures_are_disjoint_repeatable_and_free_of_the_unit(method):
    table = slow.traces(10)
    found = coalitions.form(table, 3, Market(p_min=1), method, seed=1)
    everyone = [member for group in found.members for member in group]
    assert len(found.members) == 3 and all(found.members) and len(set(everyone)) == len(everyone)
    assert coalitions.form(table * 1024, 3, Market(p_min=1024), method, seed=1).members == found.members


@pytest.mark.parametrize("method", coalitions.METHODS)
def test_a_closed_market_names_settings_that_work(method):
    table = slow.traces(10)
    with pytest.raises(coalitions.NoValidCoalition, match="p_min=.*phi=") as caught:
        coalitions.form(table, 2, Market(p_min=20), method)
    assert coalitions.form(table, 2, Market(p_min=caught.value.p_min), method).n_valid
    assert coalitions.form(table, 2, Market(caught.value.phi, p_min=20), method).n_valid


@pytest.mark.parametrize(
    ("change", "count", "message"),
    [
        (lambda t: t.iloc[:0], 2, "empty"),
        (lambda t: t.assign(p03=1.0), 2, "p03 is constant"),
        (lambda t: t.assign(p04=t["p04"].shift()), 2, "p04 has NaN"),
        (lambda t: t.assign(note="x"), 2, "note is not numeric"),
        (lambda t: t.rename(columns={"p01": "p00"}), 2, "named p00"),
        (lambda t: t, 4, "n_coalitions=3"),
        (lambda t: t, 0, "at least 1"),
    ],
)
def test_bad_traces(change, count, message):
    with pytest.raises(ValueError, match=message):
        coalitions.form(change(slow.traces(10)), count, method="greedy")
