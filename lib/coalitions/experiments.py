"""The experiments of the coalition paper, in two settings: the authors' weekly means, and traces as they are.

A setting fixes the traces and the market, so that the notebooks and the verdicts rest on the same steps.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import pandas as pd
from numpy.typing import NDArray
from scipy.signal import savgol_filter

from lib import coalitions, prosumers
from lib.coalitions import Market, Seeds, Structure
from lib.market.periods import Moment, bound
from lib.utils.checks import whole_number
from lib.utils.progress import bar
from lib.weather import Weather

EPSILON = 0.08  # chosen to match the paper's Figure 7; the authors do not give theirs
LEVELS = (10.0, 80.0)  # MW: the smallest contracts of Figure 8
_PAPERS_RANDOM_CONTRACT = 114.0  # MW: that of the paper's random structures, by which those two are scaled
_P_MIN_SHARE = 0.6  # 80 MW, as a share of the contract of a random structure of all the authors' prosumers

# The rivals of Algorithm 1, as arguments of form(). Without "members", one has as many as Algorithm 1 used.
_RIVALS: dict[str, dict[str, Any]] = {
    "random": {"method": "random"},
    "correlated": {"method": "correlated", "balanced": True},
    "communities": {"method": "correlated"},
    "everyone": {"method": "random", "members": None},
    "search": {"method": "search", "members": None},
}


@dataclass(frozen=True, eq=False)
class Setting:
    """Traces on a market, and the paper's experiments on them.

    Attributes
    ----------
    traces
        Net production, time by prosumer, in MW.
    count
        The number of coalitions.
    market, seed, epsilon, clique_size, deseasonalise, samples
        As for :func:`lib.coalitions.form`.
    published
        Whether this is the paper's own case, so that its plotted points apply.
    """

    traces: pd.DataFrame
    count: int
    market: Market
    seed: int = 0
    epsilon: float | None = None
    clique_size: int = 3
    deseasonalise: bool = False
    samples: int = 300
    published: bool = False

    @cached_property
    def rho(self) -> pd.DataFrame:
        """The correlation of every pair."""
        return coalitions.correlation(self.traces, self.deseasonalise)

    @cached_property
    def seeds(self) -> Seeds:
        """The cliques from which Algorithm 1 starts."""
        return coalitions.clique_seeds(self.rho, self.count, self.clique_size)

    @cached_property
    def greedy(self) -> Structure:
        """The result of Algorithm 1."""
        return self._form(method="greedy", epsilon=self.epsilon)

    @property
    def members(self) -> int:
        """How many prosumers Algorithm 1 uses."""
        return sum(map(len, self.greedy.members))

    @cached_property
    def chance(self) -> pd.DataFrame:
        """The random baseline: the :meth:`centres` of structures with as many members as Algorithm 1 uses."""
        return self.centres(self.members)

    def centres(self, members: int | None = None) -> pd.DataFrame:
        """The mean contract, mean volatility and utility of each of many random structures.

        Parameters
        ----------
        members
            How many prosumers take part in each. All by default.
        """
        return coalitions.random_structures(
            self.traces, self.count, self.market, self.samples, self.seed, members
        )

    def structure(self, name: str, draw: int = 0) -> Structure:
        """One of the structures that are compared.

        Parameters
        ----------
        name
            "greedy" is Algorithm 1. Three rivals have as many members as it used: "random" is Algorithm 2,
            and "correlated" and "communities" are Algorithm 3 by packing and by Louvain's method. Two may
            use all prosumers: "everyone" is Algorithm 2, and "search" is simulated annealing.
        draw
            Added to the seed of a rival, to get another structure of its kind.
        """
        if name == "greedy":
            return self.greedy
        if (name, draw) not in self._rivals:
            options = {"members": self.members, "seed": self.seed + draw} | _RIVALS[name]
            self._rivals[name, draw] = self._form(**options)
        return self._rivals[name, draw]

    @cached_property
    def _rivals(self) -> dict[tuple[str, int], Structure]:
        """Those that have been formed so far, by name and draw."""
        return {}

    def _form(self, **options: Any) -> Structure:
        """Call ``form`` with this setting's arguments, except where ``options`` replace them."""
        own = {name: getattr(self, name) for name in ("seed", "clique_size", "deseasonalise", "samples")}
        return coalitions.form(self.traces, self.count, self.market, strict=False, **(own | options))

    def triplets(self, samples: int | None = 3000) -> tuple[NDArray, NDArray]:
        """Figure 4: the utility per member of the decorrelation graph's triangles, and of other triplets.

        It is ``contract / 3 ** (1 + size_exponent)`` in MW, whether or not the contract is valid.

        Parameters
        ----------
        samples
            How many random triplets are drawn, or None for all.
        """
        seeds = self.seeds if self.clique_size == 3 else coalitions.clique_seeds(self.rho, self.count)
        triangles = coalitions.cliques(self.rho, seeds.epsilon)
        drawn = coalitions.triplets(self.traces.columns, samples, self.seed)
        others = sorted(set(drawn) - set(triangles)) or drawn
        discount = 3 ** (1 + self.market.size_exponent)

        def utility_per_member(groups: list[tuple]) -> NDArray:
            return coalitions.contracts_of(self.traces, groups, self.market.phi) / discount

        return utility_per_member(triangles), utility_per_member(others)

    def utility_by_size(self, wanted: int, samples: int) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Figure 5: the mean utility per member of random coalitions, ``contract / size ** (1 + exponent)``.

        Parameters
        ----------
        wanted
            The target size, for which the exponent is calibrated. Sizes run to three times this.
        samples
            The number of random coalitions of each size.

        Returns
        -------
        tuple
            The curves in MW, raw and smoothed: a row a size, and a column for each way to calibrate.
        """
        exponents = self.exponents_for(wanted)
        contract = self._mean_contract_by_size(3 * wanted, samples)
        size = contract.index
        raw = pd.DataFrame({name: contract / size ** (1 + alpha) for name, alpha in exponents.items()})

        smooth = raw.copy()
        first = wanted // 4  # the filter would overshoot the steep start, and peak there
        window = max(3, wanted // 2)
        if len(raw) - first > window:
            smooth.iloc[first:] = savgol_filter(raw.iloc[first:], window, 2, axis=0)
        return raw, smooth

    def exponents_for(self, size: int) -> dict[str, float]:
        """The exponent for a target size, by each calibration that has a positive contract to work from.

        Parameters
        ----------
        size
            The target size, in members.
        """
        phi = self.market.phi
        exponents = {}
        with suppress(ValueError):
            mean, sigma, rho = coalitions.moments(self.traces)
            exponents["Equation 14"] = coalitions.gaussian_exponent(size, mean, sigma, rho, phi)
        with suppress(ValueError):
            exponents["Measured slope"] = coalitions.calibrate_exponent(
                self.traces, size, phi, seed=self.seed
            )
        return exponents or {"The market's exponent": self.market.size_exponent}

    def _mean_contract_by_size(self, largest: int, samples: int) -> pd.Series:
        """The mean contract of random coalitions of each size up to ``largest``."""
        # Where output is steady, most of the sampling noise is in the members' means. Their average is known,
        # so they are taken out before sampling and put back afterwards.
        means = self.traces.mean()
        is_steady = self.traces.std().mean() < means.mean()
        taken_out = means * is_steady
        seed = self.seed + 1000  # fresh draws, so that the peak is not checked on the sample that placed it
        sampled = coalitions.by_size(
            self.traces - taken_out, self.market.phi, samples, seed, largest, volatility=False
        )
        return sampled["contract"] + sampled.index * taken_out.mean()

    def by_threshold(self, thresholds: Iterable[float]) -> pd.DataFrame:
        """How Algorithm 1 depends on its threshold: its :func:`centre`, beside that of the random baseline.

        Parameters
        ----------
        thresholds
            Values of ``epsilon``. The smallest that works is always tried, and any under it are passed over.
        """
        smallest = self.seeds.epsilon
        larger = [epsilon for epsilon in thresholds if epsilon > smallest]
        rows = {}
        for epsilon in bar([smallest, *larger], "Forming"):
            other = replace(self, epsilon=epsilon, samples=min(self.samples, 100))
            baseline = other.chance.mean().add_prefix("random ").to_dict()
            rows[epsilon] = {"members": other.members} | centre(other.greedy) | baseline
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("threshold")

    @property
    def levels(self) -> list[float]:
        """Figure 8's two smallest contracts in MW: the paper's, or the same shares of a random contract."""
        if self.published:
            return list(LEVELS)
        typical = self.chance["contract"].mean()
        scale = typical if typical > 0 else abs(max(self.greedy.contracts))
        return [level * scale / _PAPERS_RANDOM_CONTRACT for level in LEVELS]

    def resilience(self, structures: list[Structure], orders: int) -> list[pd.DataFrame]:
        """The mean curve of :func:`lib.coalitions.resilience` at each of the two :attr:`levels`.

        Parameters
        ----------
        structures
            Those to average over. They must have equally many members.
        orders
            How many orders of failure are drawn for each.
        """
        means = []
        for level in self.levels:
            curves = [coalitions.resilience(self.traces, one, level, self.seed, orders) for one in structures]
            means.append(pd.concat(curves).groupby("failed").mean())
        return means

    def failures(self, draws: dict[str, int], orders: int) -> dict[float, dict[str, pd.DataFrame]]:
        """Figure 8: the mean resilience curve, by level and then by kind of structure.

        Parameters
        ----------
        draws
            For each name of :meth:`structure`, how many structures of that kind are averaged.
        orders
            How many orders of failure are drawn for each structure.
        """
        by_level: dict[float, dict[str, pd.DataFrame]] = {level: {} for level in self.levels}
        for name, count in bar(draws.items(), "Failing members"):
            structures = [self.structure(name, draw) for draw in range(count)]
            for level, curve in zip(self.levels, self.resilience(structures, orders), strict=True):
                by_level[level][name] = curve
        return by_level


def centre(structure: Structure) -> dict[str, float]:
    """The mean size, contract and volatility of a structure's coalitions, and their total utility."""
    means = structure.table()[["size", "contract", "volatility"]].mean()
    return {**means, "utility": structure.utility}


def on_weeks(
    traces: pd.DataFrame,
    count: int = 6,
    phi: float = 0.1,
    p_min: float | None = None,
    epsilon: float | None = None,
    authors: bool = False,
    **options: Any,
) -> Setting:
    """The authors' setting: weekly means without the seasons, and the exponent of equation 14.

    Parameters
    ----------
    traces
        Net production, time by prosumer, in MW.
    count
        The number of coalitions.
    phi
        The largest share of weeks that may fall short.
    p_min
        The smallest contract, in MW. By default 80 in the paper's own case, and else scaled to the traces.
    epsilon
        Algorithm 1's threshold. By default 0.08 in the paper's own case, and else the smallest that works.
    authors
        Whether the traces are the authors', or the synthetic ones like them. With all 200, six coalitions
        and ``phi=0.1``, that is the paper's own case.
    **options
        Further fields of the :class:`Setting`.
    """
    weeks = coalitions.weekly(traces)
    count = whole_number("paper_coalitions", count)
    n = weeks.shape[1]
    if 3 * count > n:
        cure = f"Set paper_coalitions={n // 3} or fewer" if n >= 3 else "Give three traces or more"
        raise ValueError(f"{n} traces cannot start {count} coalitions with three each. {cure}.")
    try:
        alpha = coalitions.gaussian_exponent(n // count, *coalitions.moments(weeks), phi)
    except ValueError:
        alpha = _measured_exponent(weeks, n // count, phi, seed=0)

    published = authors and (n, count, phi) == (200, 6, 0.1)
    if p_min is None:
        p_min = LEVELS[1] if published else _scaled_p_min(weeks, count, phi)
    if epsilon is None and published:
        epsilon = EPSILON
    market = Market(phi, p_min, round(alpha, 6))
    return Setting(weeks, count, market, epsilon=epsilon, published=published, **options)


def on_weather(
    weather: Weather,
    n_prosumers: int = 200,
    count: int = 5,
    phi: float = 0.1,
    p_min: float = 2.0,
    seed: int = 0,
    **options: Any,
) -> Setting:
    """The setting of :func:`on_slots`, for a random population that is simulated on some weather.

    Parameters
    ----------
    weather
        Gives the stations and the period.
    n_prosumers
        The size of the population.
    seed
        Of the population, its traces and the experiments.
    count, phi, p_min, **options
        As for :func:`on_slots`.
    """
    population = prosumers.draw(weather.stations, n_prosumers, seed)
    traces = prosumers.simulate(population, weather, seed)
    return on_slots(traces, count, phi, p_min, seed, **options)


def on_slots(
    traces: pd.DataFrame, count: int = 5, phi: float = 0.1, p_min: float = 2.0, seed: int = 0, **options: Any
) -> Setting:
    """A setting on traces at their own resolution, with the size exponent measured on them.

    Parameters
    ----------
    traces
        Net production, time by prosumer, in MW.
    count
        The number of coalitions. The target size is an equal share of the prosumers.
    phi
        The largest share of slots that may fall short.
    p_min
        The smallest contract, in MW.
    seed
        Of the experiments.
    **options
        Further fields of the :class:`Setting`.
    """
    target_size = traces.shape[1] // whole_number("n_coalitions", count)
    alpha = _measured_exponent(traces, target_size, phi, seed)
    return Setting(traces, count, Market(phi, p_min, alpha), seed, **options)


def split(traces: pd.DataFrame, end: Moment) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Cut traces in two: a history to form coalitions on, and what follows, to settle them on.

    Parameters
    ----------
    traces
        Net production, time by prosumer.
    end
        The last year, month or day of the history. If that would leave either part empty, the last three
        months follow instead, and a printed line says so.
    """
    last_known = bound(end, last=True) or traces.index[-1]
    known = traces.index <= last_known
    if known.all() or not known.any():
        months = traces.index.tz_localize(None).to_period("M")
        if months.nunique() < 5:
            raise ValueError(
                "Too little weather to form on one part and settle another. Give five months or more."
            )
        last_month = months[-1] - 3
        known = months <= last_month
        print(f"end={end} does not split this weather, so the history runs to {last_month}.")
    return traces[known], traces[~known]


def _scaled_p_min(traces: pd.DataFrame, count: int, phi: float) -> float:
    """A smallest contract as demanding on these traces as the paper's 80 MW is on its own, to two digits."""
    typical = coalitions.random_structures(traces, count, Market(phi), samples=50)["contract"].mean()
    return max(float(f"{_P_MIN_SHARE * typical:.2g}"), 0)


def _measured_exponent(traces: pd.DataFrame, size: int, phi: float, seed: int) -> float:
    """The calibrated size exponent, or the market's default if coalitions have no positive contract."""
    try:
        return coalitions.calibrate_exponent(traces, size, phi, seed=seed)
    except ValueError:
        return Market().size_exponent
