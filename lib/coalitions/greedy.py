"""Algorithm 1: grow decorrelated cliques, one neighbour at a time."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lib.coalitions import kernels
from lib.coalitions.contracts import Market
from lib.coalitions.fleet import Fleet, Groups, groups_of


def grow(
    fleet: Fleet, cliques: Groups, joined: NDArray, market: Market, seed: int
) -> tuple[Groups, pd.DataFrame]:
    """Let the coalitions take turns, in a fresh random order each round, until a round changes nothing.

    In its turn a coalition adds the best free prosumer ``joined`` to any of its members, unless
    that lowers its utility, and then drops the member without whom it is best off, if any.
    Invalid coalitions all score zero, so they go by their contract.

    Returns the coalitions, and the utility and number of members after each round.
    """
    rng, rank = np.random.default_rng(seed), fleet.rank(market.phi)
    owner = fleet.owner(cliques)
    sums = kernels.totals(fleet.power, owner, len(cliques))
    contracts = [kernels.select(total, rank, 0, fleet.width) for total in sums]
    sizes = [len(clique) for clique in cliques]

    def change(number: int, candidates: NDArray, sign: int) -> bool:
        if not candidates.any() or sizes[number] + sign == 0:
            return False
        best, contract = kernels.best_change(
            fleet.power, sums[number], np.flatnonzero(candidates), sign, rank, contracts[number], fleet.width
        )
        before = market.merit(contracts[number] * fleet.quantum, sizes[number])
        after = market.merit(contract * fleet.quantum, sizes[number] + sign)
        if after < before or (sign < 0 and after == before):
            return False
        sums[number] += sign * fleet.power[best]
        owner[best], contracts[number] = number if sign > 0 else -1, contract
        sizes[number] += sign
        return True

    history, changed = [], True
    while changed:
        utilities = [
            market.utility(c * fleet.quantum, size) for c, size in zip(contracts, sizes, strict=True)
        ]
        history.append((sum(utilities), sum(sizes)))
        changed = False
        for number in rng.permutation(len(cliques)):
            changed |= change(number, joined[owner == number].any(axis=0) & (owner < 0), +1)
            changed |= change(number, owner == number, -1)
    return groups_of(owner, len(cliques)), pd.DataFrame(history, columns=["utility", "members"]).rename_axis(
        "round"
    )
