"""The measurements behind the coalition verdicts: one row of numbers for each run of the paper's steps."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd

from grid_aggregation.claims.catalogue.coalitions import LARGER_CLIQUE as LARGER
from lib import coalitions
from lib.coalitions import experiments
from lib.coalitions.experiments import Setting, centre

RIVALS = ("greedy", "random", "correlated", "communities", "everyone")


def triplet_trial(setting: Setting) -> dict[str, float]:
    """Figure 4, and the average prosumer."""
    mean, sigma, rho = coalitions.moments(setting.traces)
    cliques, others = setting.triplets()
    return {"mean": mean, "sigma": sigma, "rho": rho, "cliques": cliques.mean(), "others": others.mean()}


def small_trial(setting: Setting, wanted: int, samples: int) -> dict[str, float]:
    """Figures 4 and 5, the average prosumer, and the sizes that Algorithm 1 gives."""
    curve = setting.utility_by_size(wanted, samples)[1].get("Equation 14")
    sizes = setting.greedy.table()["size"] * setting.count / len(setting.rho)
    rng = np.random.default_rng(setting.seed)

    def lead(size: int) -> float:
        """The contract per member of the seed cliques, less that of random groups of their size."""
        seeds = coalitions.clique_seeds(setting.rho, setting.count, size).cliques
        random = [rng.choice(setting.traces.columns, size, replace=False) for _ in range(500)]
        own, chance = (coalitions.contracts_of(setting.traces, g).mean() for g in (seeds, random))
        return (own - chance) / size

    return {
        "small seeds": lead(3),
        "large seeds": lead(LARGER),
        **triplet_trial(setting),
        "peak": np.nan if curve is None else curve.idxmax(),
        "loss": np.nan if curve is None else 1 - curve[wanted] / curve.max(),
        "smallest": sizes.min(),
        "largest": sizes.max(),
    }


def graph_trial(setting: Setting) -> dict[str, float]:
    """The clustering of the two graphs at equally many edges, and what larger cliques do."""
    rho, larger = setting.rho, replace(setting, clique_size=LARGER, epsilon=None)
    apart = coalitions.graph(rho, setting.seeds.epsilon)
    alike = coalitions.most_correlated(rho, apart.number_of_edges())

    return {
        "alike": nx.transitivity(alike),
        "apart": nx.transitivity(apart),
        "larger result": larger.greedy.utility / replace(setting, epsilon=None).greedy.utility,
    }


def first_valid_round(setting: Setting) -> float:
    """Figure 6: the round of Algorithm 1 in which a coalition first turns valid, or NaN if none does."""
    valid = setting.greedy.history["utility"] > 0
    return valid.idxmax() if valid.any() else np.nan


def main_trial(setting: Setting, orders: int) -> dict[str, float]:
    """Figures 6 to 8. "low" and "high" are the halving shares under the low and the high minimum contract."""
    row = {"members": setting.members, "first valid": first_valid_round(setting)}
    row["threshold"] = setting.epsilon or setting.seeds.epsilon
    for name, centres in {"chance": setting.chance, "all": setting.centres()}.items():
        row |= centres.mean().add_prefix(f"{name} ").to_dict()
    for name in RIVALS:
        structure = setting.structure(name)
        sizes = structure.table()["size"]
        low, high = map(coalitions.halving_share, setting.resilience([structure], orders))
        found = centre(structure) | {"low": low, "high": high, "fewest": sizes.min(), "most": sizes.max()}
        row |= {f"{name} {part}": value for part, value in found.items()}
    return row


def on_weeks(whole: Setting, part: Setting, seed: int) -> dict[str, float]:
    """The authors' steps: Figures 4 and 5 on a ``part`` of the prosumers, the others on all."""
    whole, part = replace(whole, seed=seed), replace(part, seed=seed)
    return small_trial(part, 40, 2000) | graph_trial(whole) | main_trial(whole, 100)


def on_own(traces: pd.DataFrame, seed: int) -> tuple[dict[str, float], dict[str, float]]:
    """One population of ours: by the authors' steps, and at 3-hour resolution."""
    whole = experiments.on_weeks(traces)
    whole = replace(whole, epsilon=max(experiments.EPSILON, whole.seeds.epsilon))
    slots = experiments.on_slots(traces, seed=seed, samples=100)
    return (
        on_weeks(whole, experiments.on_weeks(traces.iloc[:, :100], 4), seed),
        small_trial(slots, 40, 200) | graph_trial(slots) | main_trial(slots, 20),
    )
