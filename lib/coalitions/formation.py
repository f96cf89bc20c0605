"""Form coalitions, by any of the methods."""

import math
import warnings
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from lib.coalitions import baselines, diagnosis, exact, graphs, greedy, search
from lib.coalitions.contracts import Market
from lib.coalitions.fleet import Fleet, Groups, filled, fleet_of, groups_of, positions, varying
from lib.coalitions.structure import Structure, scored
from lib.utils.checks import one_of, share, whole_number
from lib.utils.messages import argument

METHODS = ("search", "greedy", "random", "correlated", "exact")
MOST_COMPARED = 500  # prosumers; up to this, the search also runs Algorithm 1 and keeps the better
# The options of form() that only some methods take.
_METHODS_WITH = {"epsilon": ["greedy"], "members": ["random", "correlated"], "balanced": ["correlated"]}


def form(
    traces: pd.DataFrame,
    n_coalitions: int,
    market: Market | None = None,
    method: str = "search",
    seed: int = 0,
    *,
    effort: float = 1.0,
    min_size: int | None = None,
    max_size: int | None = None,
    clique_size: int = 3,
    deseasonalise: bool = False,
    samples: int = 300,
    strict: bool = True,
    progress: bool = False,
    epsilon: float | None = None,
    members: int | None = None,
    balanced: bool = False,
) -> Structure:
    """Group prosumers into disjoint coalitions; some may be left out.

    A structure is better if more of its coalitions are valid, and then if its total utility is higher.

    Parameters
    ----------
    traces
        Net production, time by prosumer, in the unit of ``market.p_min``.
    n_coalitions
        The number of coalitions.
    market
        Says which contracts are valid, and what they are worth. ``Market()`` by default.
    method
        "search" (simulated annealing), "exact" (up to 16 prosumers), or the paper's "greedy"
        (Algorithm 1), "random" (2) and "correlated" (3).
    seed
        Of the method's random choices.
    effort
        Multiplies the number of steps of simulated annealing.
    min_size, max_size
        Limits on a coalition's members, for "search" and "exact".
    clique_size
        The number of members of Algorithm 1's initial cliques.
    deseasonalise
        Take out the seasonal cycle before correlating.
    samples
        How many structures Algorithm 2 draws.
    strict
        If False, a structure with no valid coalition is returned without complaint.
    progress
        Show a progress bar for simulated annealing.
    epsilon
        For "greedy": the threshold on ``rho**2`` within which prosumers are neighbours. By default the
        smallest that leaves enough initial cliques (equation 16). The cliques are those of that smallest one.
    members
        For "random" and "correlated": how many prosumers take part, drawn at random. All by default.
    balanced
        For "correlated": pack alike prosumers into coalitions of loosely equal size, like those of the
        paper's Figure 7, instead of detecting communities.

    Raises
    ------
    NoValidCoalition
        If no coalition can enter the market. The message gives settings that work.
    """
    one_of("method", method, METHODS)
    table = varying(traces)
    count = whole_number("n_coalitions", n_coalitions)
    n = table.shape[1]
    limited = min_size is not None or max_size is not None
    given = {"epsilon": epsilon is not None, "members": members is not None, "balanced": balanced}
    _check_method_suits(method, n, limited, given)
    if not 0 < effort < math.inf:
        raise ValueError(f"effort is {effort}. Give a number above zero; 1 is the default.")
    sizes = _size_limits(n, count, min_size, max_size, clique_size if method == "greedy" else None)
    epsilon = None if epsilon is None else share("epsilon", epsilon)
    members = baselines.headcount(members, n, count)

    formation = _Formation(
        fleet=fleet_of(table),
        count=count,
        seed=seed,
        sizes=sizes,
        limited=limited,
        effort=effort,
        clique_size=clique_size,
        deseasonalise=deseasonalise,
        samples=samples,
        progress=progress,
        epsilon=epsilon,
        members=members,
        balanced=balanced,
    )
    form_on = getattr(formation, method)
    found = form_on(market or Market())
    if found.n_valid or not strict:
        return found

    if method == "search":  # annealing is too slow to repeat for every phi that the diagnosis tries
        raise diagnosis.explain(found, formation.strongest, table)
    if method == "exact" or not formation.strongest(found.market).n_valid:
        raise diagnosis.explain(found, form_on, table)
    warnings.warn(
        f"{method!r} found no valid coalition, though one exists. Use {argument('method', 'search')}.",
        stacklevel=2,
    )
    return found


def _check_method_suits(method: str, n: int, limited: bool, given: dict[str, bool]) -> None:
    """Refuse too many prosumers for the method, and any option that it would ignore."""
    if method == "exact" and n > exact.MOST_PROSUMERS:
        raise ValueError(
            f"The exact method tries every subset, so it takes at most {exact.MOST_PROSUMERS} prosumers, "
            f"not {n}. Use {argument('method', 'search')}."
        )
    if limited and method not in ("search", "exact"):
        raise ValueError(
            f"The paper's {method!r} method has no size limits. Use {argument('method', 'search')}, "
            "or drop them."
        )
    for option, methods in _METHODS_WITH.items():
        if given[option] and method not in methods:
            choices = " or ".join(argument("method", other) for other in methods)
            raise ValueError(f"The {method!r} method takes no {option}. Use {choices}, or drop it.")


def _size_limits(
    n: int, count: int, min_size: int | None, max_size: int | None, clique_size: int | None
) -> tuple[int, int]:
    """The fewest and most members that a coalition can have. ``clique_size`` only words the error."""
    fewest = 1 if min_size is None else whole_number("min_size", min_size)
    most = n if max_size is None else whole_number("max_size", max_size, fewest)
    if count * fewest > n:
        each = clique_size or fewest
        cure = f"{argument('n_coalitions', n // each)} or fewer" if n >= each else "more prosumers"
        raise ValueError(f"{n} prosumers cannot make {count} coalitions of {each} or more. Use {cure}.")
    left_by_the_others = n - (count - 1) * fewest
    return fewest, min(most, left_by_the_others)


@dataclass(frozen=True)
class _Formation:
    """The checked arguments of one call of :func:`form`, with a method for each of ``METHODS``.

    Each method takes the market, so that a diagnosis can try others.
    """

    fleet: Fleet
    count: int
    seed: int
    sizes: tuple[int, int]
    limited: bool
    effort: float
    clique_size: int
    deseasonalise: bool
    samples: int
    progress: bool
    epsilon: float | None
    members: int
    balanced: bool

    @cached_property
    def rho(self) -> pd.DataFrame:
        """The correlation of every pair."""
        return graphs.correlation(self.fleet.traces, self.deseasonalise)

    def structure(self, groups: Groups, market: Market, method: str, *notes: str) -> Structure:
        """Coalitions by position, named and scored on the original traces."""
        traces = self.fleet.traces
        members = [traces.columns[group].tolist() for group in groups]
        return replace(scored(traces, members, market), method=method, notes=notes)

    def search(self, market: Market) -> Structure:
        """Simulated annealing, or Algorithm 1 where that can run and does better."""
        groups = search.search(
            self.fleet, self.count, market, self.sizes, self.effort, self.seed, self.progress
        )
        found = self.structure(groups, market, "search")
        if not self.limited and self.count * self.clique_size <= len(self.fleet) <= MOST_COMPARED:
            rival = self.greedy(market)
            if rival.merit > found.merit:
                found = replace(rival, method="search", notes=("Algorithm 1 did better, and is returned.",))
        return found if found.n_valid else self.strongest(market)

    def strongest(self, market: Market) -> Structure:
        """A structure that gives up all else for one coalition with a high contract."""
        fewest, most = self.sizes
        best = diagnosis.strongest(self.fleet, market.phi, fewest, most)
        groups = filled(best, len(self.fleet), self.count, fewest)
        return self.structure(groups, market, "search")

    def exact(self, market: Market) -> Structure:
        """The optimum."""
        return self.structure(exact.optimum(self.fleet, self.count, market, self.sizes), market, "exact")

    def greedy(self, market: Market) -> Structure:
        """Algorithm 1."""
        seeds = graphs.clique_seeds(self.rho, self.count, self.clique_size)
        epsilon, note = self._threshold(seeds)
        cliques = positions(self.fleet.traces, seeds.cliques)
        joined = self.rho.to_numpy() ** 2 <= epsilon
        groups, history = greedy.grow(self.fleet, cliques, joined, market, self.seed)
        return replace(self.structure(groups, market, "greedy", note), history=history)

    def _threshold(self, seeds: graphs.Seeds) -> tuple[float, str]:
        """The threshold at which Algorithm 1 grows its cliques, and a note on where it came from."""
        smallest = f"{seeds.epsilon:.3g}, found {'exactly' if seeds.exact else 'greedily'}"
        if self.epsilon is None:
            return seeds.epsilon, f"Threshold {smallest}."
        if self.epsilon >= seeds.epsilon:
            return self.epsilon, f"Threshold {self.epsilon:.3g}, as given; the smallest is {smallest}."
        rounded_up = -diagnosis.rounded_down(-seeds.epsilon)
        raise ValueError(
            f"At a threshold of {self.epsilon:g}, too few disjoint cliques of {self.clique_size} were "
            f"found to start {self.count} coalitions. Use epsilon={rounded_up:g} or more."
        )

    def random(self, market: Market) -> Structure:
        """Algorithm 2."""
        samples = whole_number("samples", self.samples)
        groups = baselines.best_random(self.fleet, self.count, market, samples, self.seed, self.members)
        return self.structure(groups, market, "random", f"The best of {self.samples} random structures.")

    def correlated(self, market: Market) -> Structure:
        """Algorithm 3, among the members of one random structure."""
        (owner,) = baselines.random_owners(len(self.fleet), self.count, 1, self.seed, self.members)
        if self.balanced:
            groups = baselines.packed(self.rho, groups_of(owner, self.count), self.seed)
            return self.structure(groups, market, "correlated", "Alike prosumers, packed at random sizes.")
        (taking_part,) = (owner >= 0).nonzero()
        rho = self.rho.iloc[taking_part, taking_part]
        communities, note = baselines.communities(rho, self.count, self.seed)
        groups = [taking_part[community].tolist() for community in communities]
        return self.structure(groups, market, "correlated", note)
