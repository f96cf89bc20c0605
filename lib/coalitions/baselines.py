"""Algorithms 2 and 3, against which the paper measures its own."""

from collections.abc import Iterator

import networkx as nx
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lib.coalitions import kernels
from lib.coalitions.contracts import Market
from lib.coalitions.fleet import Fleet, Groups, groups_of
from lib.coalitions.graphs import graph


def random_owners(prosumers: int, count: int, samples: int, seed: int) -> Iterator[NDArray]:
    """Loosely balanced structures: no coalition is empty, and everyone else picks one at random."""
    rng = np.random.default_rng(seed)
    for _ in range(samples):
        yield rng.permutation(np.concatenate([np.arange(count), rng.integers(count, size=prosumers - count)]))


def best_random(fleet: Fleet, count: int, market: Market, samples: int, seed: int) -> Groups:
    """Algorithm 2: the best of ``samples`` random structures."""

    def merit(owner: NDArray) -> tuple[int, float, float]:
        contracts = [fleet.contract(total, market.phi) for total in kernels.totals(fleet.power, owner, count)]
        utility = sum(map(market.utility, contracts, np.bincount(owner).tolist()))
        return sum(map(market.is_valid, contracts)), utility, max(contracts)

    return groups_of(max(random_owners(len(fleet), count, samples, seed), key=merit), count)


def communities(rho: pd.DataFrame, count: int, seed: int, step: float = 0.05) -> tuple[Groups, str]:
    """Algorithm 3: lower the correlation graph's threshold until it has ``count`` communities.

    Communities are Louvain's, with edges weighted by ``rho**2``. If the count is stepped over,
    the two communities with the highest mean ``rho**2`` between them merge until it is met.
    """
    numbered = pd.DataFrame(rho.to_numpy())
    for epsilon in [*np.linspace(1, 0, round(1 / step) + 1), -1]:  # at -1 everyone is alone
        network = graph(numbered, epsilon, "correlation")
        for _, _, edge in network.edges(data=True):
            edge["weight"] = 1 + round(1e6 * (1 - edge["distance"]))  # whole numbers add up exactly
        groups = sorted(sorted(group) for group in nx.community.louvain_communities(network, seed=int(seed)))
        if len(groups) >= count:
            break
    note = f"{len(groups)} communities at threshold {max(epsilon, 0):.2f}"
    note += f"; the most correlated were merged to leave {count}." if len(groups) > count else "."
    squared = rho.to_numpy() ** 2
    while len(groups) > count:
        pairs = [(a, b) for b in range(len(groups)) for a in range(b)]
        a, b = max(pairs, key=lambda pair: squared[np.ix_(groups[pair[0]], groups[pair[1]])].mean())
        groups[a] = sorted(groups[a] + groups.pop(b))
    return groups, note
