"""Simple ways to form coalitions, and how they do beside simulated annealing in years that none has seen."""

import numpy as np
import pandas as pd

from lib.coalitions.backtests import PENALTY, PRICE, settle, valid_coalitions
from lib.coalitions.contracts import Market, contract
from lib.coalitions.experiments import Setting
from lib.coalitions.rolling import rolling_offer
from lib.coalitions.structure import Structure, evaluate

RIVALS = {
    "greedy": "the greedy algorithm",
    "everyone": "the best random split of everyone",
    "dealt": "drop the weakest, deal out the rest",
    "one": "one coalition of everyone",
}
_SHARES_KEPT = np.arange(4, 21) / 20  # of the prosumers, tried by drop_and_deal


def drop_and_deal(traces: pd.DataFrame, n_coalitions: int, market: Market) -> Structure:
    """Drop the prosumers who add least in the pool's worst slots, and deal out the rest like cards.

    The worst slots are those in which the total output is at most its contract. Prosumers are ranked by their
    mean output in them, and dealt in that order, to and fro, so that the coalitions come out alike. From 20%
    to all of them are kept, in steps of 5%, whichever gives the most utility.

    Parameters
    ----------
    traces, n_coalitions, market
        As for :func:`form`.
    """
    total = traces.sum(axis=1)
    in_worst_slots = traces[total <= contract(total, market.phi)].mean()
    ranked = in_worst_slots.round(9).sort_values(ascending=False, kind="stable").index
    to_and_fro = [*range(n_coalitions), *reversed(range(n_coalitions))]

    structures = []
    for n_kept in np.unique(np.maximum(np.rint(_SHARES_KEPT * len(ranked)).astype(int), n_coalitions)):
        kept, hands = ranked[:n_kept], np.resize(to_and_fro, n_kept)
        structures.append(evaluate(traces, [list(kept[hands == k]) for k in range(n_coalitions)], market))
    return max(structures, key=lambda structure: round(structure.utility, 9))


def out_of_sample(
    setting: Setting,
    future: pd.DataFrame,
    searched: Structure | None = None,
    price: float = PRICE,
    penalty: float = PENALTY,
) -> pd.DataFrame:
    """Form coalitions on a setting's traces by simulated annealing and by its rivals, and score them later.

    Parameters
    ----------
    setting
        The history, the market and the number of coalitions.
    future
        The traces that follow that history.
    searched
        The result of simulated annealing, if it is at hand already.
    price, penalty
        As for :func:`settle`.

    Returns
    -------
    DataFrame
        A row for "search" and for each of ``RIVALS``: the ``members`` that it uses; and over the future,
        its ``utility``, the sum of its valid ``contracts``, and the ``revenue`` of its rolling offers. The
        contracts are what the utility would be without its charge for size.
    """
    past, market = setting.traces, setting.market
    structures = {
        "search": searched or setting.structure("search"),
        "greedy": setting.greedy,
        "everyone": setting.structure("everyone"),
        "dealt": drop_and_deal(past, setting.count, market),
        "one": evaluate(past, [list(past.columns)], market),
    }
    whole = pd.concat([past, future])
    rows = {}
    for name, structure in structures.items():
        output = structure.output(whole)
        revenue = 0.0
        for coalition in valid_coalitions(structure):
            promise = rolling_offer(output[coalition], market.phi)
            revenue += settle(output.loc[future.index, coalition], promise, price, penalty)["revenue"]
        later = evaluate(future, structure.members, market)
        rows[name] = {
            "members": sum(map(len, structure.members)),
            "utility": later.utility,
            "contracts": sum(filter(market.is_valid, later.contracts)),
            "revenue": revenue,
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("method")
