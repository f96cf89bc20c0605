"""Form coalitions, by any of the methods."""

import warnings
from dataclasses import replace

import pandas as pd

from lib.checks import one_of, whole_number
from lib.coalitions import baselines, diagnosis, graphs, greedy
from lib.coalitions.contracts import Market
from lib.coalitions.fleet import Groups, fleet_of, positions, varying
from lib.coalitions.structure import Structure, scored

METHODS = ("greedy", "random", "correlated")


def form(
    traces: pd.DataFrame,
    n_coalitions: int,
    market: Market | None = None,
    method: str = "greedy",
    seed: int = 0,
    *,
    clique_size: int = 3,
    deseasonalise: bool = False,
    samples: int = 300,
    strict: bool = True,
) -> Structure:
    """Group prosumers into ``n_coalitions`` disjoint coalitions; some may be left out.

    Parameters
    ----------
    traces
        Net production, time by prosumer, in the unit of ``market.p_min``.
    method
        The paper's "greedy" (Algorithm 1), "random" (2) or "correlated" (3).
    clique_size
        Of Algorithm 1's seeds.
    deseasonalise
        Take out the seasonal cycle before correlating.
    samples
        How many structures Algorithm 2 draws.
    strict
        If False, a structure with no valid coalition is returned without complaint.

    Raises
    ------
    NoValidCoalition
        If no coalition can enter the market. The message gives settings that work.
    """
    one_of("method", method, METHODS)
    market, count = market or Market(), whole_number("n_coalitions", n_coalitions)
    fleet = fleet_of(varying(traces))
    if count > len(fleet):
        most = len(fleet) // clique_size if method == "greedy" else len(fleet)
        raise ValueError(
            f"{len(fleet)} prosumers cannot make {count} coalitions. Use n_coalitions={most} or fewer."
        )

    def structure(groups: Groups, market: Market, *notes: str) -> Structure:
        members = [fleet.traces.columns[group].tolist() for group in groups]
        return replace(scored(fleet.traces, members, market), method=method, notes=notes)

    def attempt(market: Market) -> Structure:
        if method == "random":
            groups = baselines.best_random(fleet, count, market, whole_number("samples", samples), seed)
            return structure(groups, market, f"The best of {samples} random structures.")
        rho = graphs.correlation(fleet.traces, deseasonalise)
        if method == "correlated":
            groups, note = baselines.communities(rho, count, seed)
            return structure(groups, market, note)
        seeds = graphs.clique_seeds(rho, count, clique_size)
        joined = rho.to_numpy() ** 2 <= seeds.epsilon
        groups, history = greedy.grow(fleet, positions(fleet.traces, seeds.cliques), joined, market, seed)
        note = f"Threshold {seeds.epsilon:.3g}, found {'exactly' if seeds.exact else 'greedily'}."
        return replace(structure(groups, market, note), history=history)

    found = attempt(market)
    if strict and not found.n_valid:
        alone = structure([diagnosis.strongest(fleet, market.phi, 1, len(fleet) - count + 1)], market)
        if not alone.n_valid:
            raise diagnosis.explain(found, attempt)
        warnings.warn(
            f"{method!r} found no valid coalition, though one exists. Try another method.", stacklevel=2
        )
    return found
