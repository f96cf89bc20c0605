"""The correlation and decorrelation graphs, their threshold, and the cliques from which coalitions grow."""

from bisect import bisect_left
from collections.abc import Hashable
from dataclasses import dataclass

import networkx as nx
import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.optimize import Bounds, LinearConstraint, OptimizeResult, milp
from scipy.sparse import csr_array, vstack

from lib.coalitions.fleet import Groups, varying
from lib.utils.checks import one_of, whole_number
from lib.utils.messages import argument

MOST_CLIQUES = 3000  # past this the integer program is no longer quick
_NODE_LIMIT = 200  # bounds the solver's work by a count, where a clock would make results vary
_MOST_COMPARISONS = 200_000_000  # of cliques with prosumers, at once: it bounds the memory
_INFEASIBLE = 2  # the status of an integer program that is proven to have no solution


@dataclass(frozen=True)
class Seeds:
    """The initial cliques of Algorithm 1: disjoint groups in which no two members are much correlated.

    Attributes
    ----------
    epsilon
        The threshold on ``rho**2`` of equation 16.
    cliques
        The chosen cliques, by label.
    exact
        Whether ``epsilon`` is proven smallest. If not, it is a greedy upper bound.
    """

    epsilon: float
    cliques: list[list[Hashable]]
    exact: bool


def correlation(traces: pd.DataFrame, deseasonalise: bool = False) -> pd.DataFrame:
    """Pearson's correlation of every pair of prosumers.

    Parameters
    ----------
    traces
        Net production, time by prosumer, in any unit.
    deseasonalise
        First take each calendar month's mean out of each trace.
    """
    table = varying(traces)
    if deseasonalise:
        if not isinstance(table.index, pd.DatetimeIndex):
            raise ValueError("deseasonalise needs to know the months. Give the traces a DatetimeIndex.")
        table = varying(table - table.groupby(table.index.month).transform("mean"))
    # Rounded and made symmetric, so that no threshold hangs on the last bits of a matrix product.
    rho = np.atleast_2d(np.corrcoef(table.to_numpy(), rowvar=False)).round(8)
    return pd.DataFrame(np.minimum(rho, rho.T), table.columns, table.columns)


def graph(rho: pd.DataFrame, epsilon: float, kind: str = "decorrelation") -> nx.Graph:
    """The graph that joins two prosumers if their distance, by equation 15, is at most a threshold.

    Parameters
    ----------
    rho
        The :func:`correlation` of every pair.
    epsilon
        The threshold, from 0 to 1.
    kind
        "decorrelation" joins unrelated prosumers, at the distance ``rho**2``. "correlation" joins related
        ones, at the distance ``1 - rho**2``. Each edge keeps its ``distance``.
    """
    one_of("kind", kind, ["decorrelation", "correlation"])
    squared = rho.to_numpy() ** 2
    distance = squared if kind == "decorrelation" else 1 - squared
    first, second = np.nonzero(np.triu(distance <= epsilon, 1))
    lengths = distance[first, second].tolist()
    edges = zip(rho.index[first], rho.index[second], lengths, strict=True)
    network = nx.Graph()
    network.add_nodes_from(rho.index)
    network.add_weighted_edges_from(edges, weight="distance")
    return network


def most_correlated(rho: pd.DataFrame, n_edges: int) -> nx.Graph:
    """The correlation :func:`graph` that joins the pairs with the highest squared correlation.

    Parameters
    ----------
    rho
        The :func:`correlation` of every pair.
    n_edges
        How many pairs to join, from 1 to all. Pairs that tie with the last of them are joined too.
    """
    each_pair = np.triu_indices(len(rho), 1)
    distances = np.sort(1 - rho.to_numpy()[each_pair] ** 2)
    if not 1 <= n_edges <= len(distances):
        raise ValueError(f"n_edges is {n_edges}. Give from 1 to {len(distances)}, the number of pairs.")
    return graph(rho, distances[n_edges - 1], "correlation")


def clique_seeds(rho: pd.DataFrame, n_coalitions: int, size: int = 3) -> Seeds:
    """The smallest threshold at which the decorrelation graph has enough disjoint cliques: equation 16.

    A greedy packing gives an upper bound. If few cliques lie under it, an integer program then
    finds the smallest threshold, and there the cliques with the least total distance.

    Parameters
    ----------
    rho
        The :func:`correlation` of every pair.
    n_coalitions
        The number of cliques needed.
    size
        The number of members of each.
    """
    count = whole_number("n_coalitions", n_coalitions)
    size = whole_number("clique_size", size, 2)
    _refuse_too_few_prosumers(len(rho), count, size)
    distance = rho.to_numpy() ** 2

    chosen = np.array(_greedy_packing(distance, count, size))
    exact = False
    upper_bound = _edge_lengths(distance, chosen).max()
    candidates = _every_clique(distance <= upper_bound, size, MOST_CLIQUES)
    if candidates is not None:
        chosen, exact = _optimal_packing(distance, candidates, chosen)

    epsilon = float(_edge_lengths(distance, chosen).max())
    in_order = sorted(sorted(clique) for clique in chosen.tolist())
    labels = [rho.index[clique].tolist() for clique in in_order]
    return Seeds(epsilon, labels, exact)


def cliques(rho: pd.DataFrame, epsilon: float, size: int = 3) -> list[tuple]:
    """Every clique of one size in the decorrelation graph, overlapping or not, by label.

    Parameters
    ----------
    rho
        The :func:`correlation` of every pair.
    epsilon
        The threshold on ``rho**2`` up to which two prosumers are joined.
    size
        The number of members of each clique.
    """
    joined = rho.to_numpy() ** 2 <= epsilon
    found = _every_clique(joined, whole_number("size", size, 2), 100 * MOST_CLIQUES)
    if found is None:
        raise ValueError(f"There are too many cliques to list at threshold {epsilon}. Lower it.")
    return [tuple(clique) for clique in rho.index.to_numpy()[found]]


def _refuse_too_few_prosumers(n: int, count: int, size: int) -> None:
    if count * size <= n:
        return
    if n >= size:
        cure = argument("n_coalitions", n // size)
    elif n // count >= 2:
        cure = f"clique_size={n // count}"
    else:
        cure = "more prosumers"
    raise ValueError(
        f"{count} coalitions need {count} disjoint cliques of {size}, but {n} "
        f"prosumers hold at most {n // size}. Use {cure}."
    )


def _every_clique(joined: NDArray, size: int, most: int) -> NDArray | None:
    """Every clique of one size, a row each, or None if there are over ``most``.

    It starts from the edges, and extends each clique by every later prosumer that is joined to all of it.
    """
    joined_to_later = np.triu(joined, 1)
    found = np.argwhere(joined_to_later)
    for _ in range(size - 2):
        if len(found) * len(joined) > _MOST_COMPARISONS:
            return None
        rows, added = np.nonzero(joined_to_later[found].all(axis=1))
        found = np.column_stack([found[rows], added])
    return found if len(found) <= most else None


def _edge_lengths(distance: NDArray, groups: NDArray) -> NDArray:
    """The distance of every pair within each group, a row a group."""
    first, second = np.triu_indices(groups.shape[1], 1)
    return distance[groups[:, first], groups[:, second]]


def _greedy_packing(distance: NDArray, count: int, size: int) -> Groups:
    """Add edges from the shortest up, and take each clique of free prosumers as it closes."""
    first, second = np.triu_indices(len(distance), 1)
    joined = np.zeros(distance.shape, bool)
    free = np.ones(len(distance), bool)

    def complete(clique: list[int], common_neighbours: NDArray) -> list[int] | None:
        if len(clique) == size:
            return clique
        for other in np.flatnonzero(common_neighbours).tolist():
            common_neighbours[other] = False
            if found := complete([*clique, other], common_neighbours & joined[other]):
                return found
        return None

    chosen: Groups = []
    for edge in np.argsort(distance[first, second], kind="stable"):
        i, j = first[edge], second[edge]
        joined[i, j] = joined[j, i] = True
        if free[i] and free[j] and (clique := complete([i, j], joined[i] & joined[j] & free)):
            free[clique] = False
            chosen.append(clique)
            if len(chosen) == count:
                break
    return chosen


def _optimal_packing(distance: NDArray, candidates: NDArray, greedy: NDArray) -> tuple[NDArray, bool]:
    """As many disjoint candidates as ``greedy`` has, at the smallest threshold; and if that is proven."""
    lengths = _edge_lengths(distance, candidates)
    appears_at = lengths.max(axis=1)  # the threshold from which each candidate is a clique
    cost = np.rint(1e6 * lengths.sum(axis=1) / max(lengths.max(), 1e-30))
    best, proven = greedy, True

    def is_feasible(epsilon: float) -> bool:
        nonlocal best, proven
        present = appears_at <= epsilon
        result = _cheapest_disjoint(candidates[present], cost[present], len(greedy), len(distance))
        if result.x is None:
            proven &= result.status == _INFEASIBLE  # and not merely unfinished
            return False
        best = candidates[present][result.x > 0.5]
        return True

    bisect_left(np.unique(appears_at), True, key=is_feasible)  # the last feasible try is the smallest
    return best, proven


def _cheapest_disjoint(groups: NDArray, cost: NDArray, count: int, n_prosumers: int) -> OptimizeResult:
    """The integer program that picks ``count`` groups, with no prosumer in two, at the least total cost."""
    n_groups, size = groups.shape
    entries = groups.ravel(), np.repeat(np.arange(n_groups), size)
    membership = csr_array((np.ones(groups.size), entries), (n_prosumers, n_groups))
    # A row for each prosumer, who is used 0 or 1 times, and a last row that counts the groups.
    matrix = vstack([membership, np.ones((1, n_groups))])
    lower = np.append(np.zeros(n_prosumers), count)
    upper = np.append(np.ones(n_prosumers), count)
    constraint = LinearConstraint(matrix, lower, upper)
    return milp(
        cost, integrality=1, bounds=Bounds(0, 1), constraints=constraint, options={"node_limit": _NODE_LIMIT}
    )
