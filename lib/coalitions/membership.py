"""Choose the members of coalitions from what was known at the gate, among meters that come and go."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from lib.coalitions.contracts import Market, contract
from lib.coalitions.formation import form
from lib.coalitions.offering import Offer, TooLittleHistory, offer
from lib.coalitions.rolling import WARM_UP
from lib.coalitions.structure import Structure, evaluate
from lib.market import day_of, known_at_gate, reporting, slot_length
from lib.market.slots import DAY
from lib.utils.checks import listed, whole_number

LEAST_SLOTS = 24
METERS_A_COALITION = 8  # by default
MONTHLY_YEARS = 3  # calendar years in which members are chosen every month; after them, every January
_CLIQUE_SIZE = 3  # with which Algorithm 1 starts each coalition


@dataclass(frozen=True)
class Rules:
    """How members are chosen.

    Attributes
    ----------
    market, method, seed
        As for :func:`form`.
    n_coalitions
        The number of coalitions. By default there is one for every 8 candidates.
    """

    market: Market
    n_coalitions: int | None = None
    method: str = "search"
    seed: int = 0

    def count(self, n_candidates: int, strict: bool) -> int:
        """How many coalitions to form. Unless ``strict``, no more than so many candidates can fill."""
        wanted = max(1, n_candidates // METERS_A_COALITION)
        if self.n_coalitions is not None:
            wanted = whole_number("n_coalitions", self.n_coalitions)
        fewest_members = _CLIQUE_SIZE if self.method == "greedy" else 1
        return wanted if strict else min(wanted, n_candidates // fewest_members)


@dataclass(frozen=True, eq=False)
class Choice:
    """Coalitions, and the history on which they were chosen.

    Attributes
    ----------
    structure
        The coalitions.
    history
        Their output in the slots on which they were chosen, time by coalition.
    contracts_alone
        Each candidate's own contract in those slots.
    surplus
        If no coalition had a contract above zero in all slots, as with solar panels, the candidates' shaped
        offer. They were then chosen on the slots in which that is positive. Otherwise None.
    """

    structure: Structure
    history: pd.DataFrame
    contracts_alone: pd.Series
    surplus: Offer | None

    def holds_at(self, times: pd.DatetimeIndex) -> NDArray[np.bool_]:
        """For which of these slots the contracts are meant."""
        if self.surplus is None:
            return np.ones(len(times), bool)
        return self.surplus.at(times).to_numpy() > 0

    def numbered_like(self, earlier: "Choice") -> "Choice":
        """The same coalitions, in the order in which most members keep the number they had earlier."""
        structure = self.structure
        count = len(structure.members)
        members_kept = np.zeros((count, count))  # earlier number by coalition
        for number, group in enumerate(earlier.structure.members[:count]):
            members_kept[number] = [len(set(group) & set(members)) for members in structure.members]
        _, order = linear_sum_assignment(members_kept, maximize=True)
        lists = ("members", "contracts", "means", "volatilities")
        reordered: dict[str, Any] = {name: [getattr(structure, name)[k] for k in order] for name in lists}
        history = self.history.iloc[:, order].set_axis(self.history.columns, axis=1)
        return replace(self, structure=replace(structure, **reordered), history=history)

    def scored_on(self, power: pd.DataFrame) -> Structure:
        """The same coalitions, each scored on all slots of a table in which its own members have readings."""
        power = power[self.holds_at(power.index)]
        market = self.structure.market
        scores = [evaluate(power[group].dropna(), [group], market) for group in self.structure.members]
        contracts = [score.contracts[0] for score in scores]
        means = [score.means[0] for score in scores]
        volatilities = [score.volatilities[0] for score in scores]
        return replace(self.structure, contracts=contracts, means=means, volatilities=volatilities)


def choose(past: pd.DataFrame, rules: Rules, strict: bool = True) -> Choice:
    """Form coalitions on a history with gaps.

    A meter is a candidate if it varies, and has four weeks of readings or half of all that there could be.
    The candidates are compared on the slots in which all of them have a reading.

    Parameters
    ----------
    past
        Net production, time by meter, with NaN in the gaps.
    rules
        How to choose.
    strict
        If False, coalitions that cannot enter the market are returned without complaint.

    Raises
    ------
    TooLittleHistory
        If there are too few candidates, or too few such slots.
    NoValidCoalition
        As for :func:`form`.
    """
    traces = _common_slots(past)
    count = rules.count(traces.shape[1], strict)
    if not count:
        raise TooLittleHistory(f"{traces.shape[1]} meters are too few for the {rules.method!r} method.")

    def form_on(table: pd.DataFrame, strict: bool = False) -> Structure:
        return form(table, count, rules.market, rules.method, rules.seed, strict=strict)

    structure, surplus = form_on(traces), None
    if max(structure.contracts) <= 0 and rules.market.p_min <= 0:
        shaped = offer(traces.sum(axis=1), rules.market.phi, confidence=None, shaped=True)
        with_surplus = traces[shaped.at(traces.index) > 0]
        if len(with_surplus) >= LEAST_SLOTS and _varies(with_surplus).all():
            traces, surplus = with_surplus, shaped
            structure = form_on(traces)
    if strict and not structure.n_valid:
        form_on(traces, strict=True)  # raises or warns, with the settings that would work
    contracts_alone = traces.apply(contract, phi=rules.market.phi)
    return Choice(structure, structure.output(traces), contracts_alone, surplus)


def choose_at_gate(
    power: pd.DataFrame,
    day: np.datetime64,
    rules: Rules,
    tz: str | None = None,
    strict: bool = True,
) -> Choice:
    """:func:`choose` among the meters that are reporting at the gate for a day, on what is known by then.

    Parameters
    ----------
    power
        Net production, time by meter, with NaN in the gaps. It must have slots on that day, if only empty.
    day
        The first day for which the members are chosen.
    tz
        The time zone of the days and of noon. UTC by default.
    rules, strict
        As for :func:`choose`.
    """
    first_slot = np.searchsorted(day_of(power.index, tz), day)
    is_reporting = reporting(power, tz).iloc[first_slot]
    return choose(power.loc[known_at_gate(power.index, day, tz), is_reporting], rules, strict)


def choose_through(power: pd.DataFrame, rules: Rules, tz: str | None = None) -> dict[np.datetime64, Choice]:
    """Walk through a record, and choose the members again and again with :func:`choose_at_gate`.

    The first choice is made after four weeks. Then there is one at the start of every month, and from the
    fourth calendar year on at the start of every year. Where none can be made, the one before stays.

    Parameters
    ----------
    power, rules, tz
        As for :func:`choose_at_gate`.

    Returns
    -------
    dict
        Each choice, by the first day for which it holds.
    """
    days = pd.DatetimeIndex(np.unique(day_of(power.index, tz)))
    is_early = days.year < days.year[0] + MONTHLY_YEARS
    is_due = days.is_month_start & (is_early | days.is_year_start)
    is_due[:WARM_UP] = False
    is_due[WARM_UP : WARM_UP + 1] = True

    choices: dict[np.datetime64, Choice] = {}
    for day in days[is_due].to_numpy("datetime64[D]"):
        try:
            choice = choose_at_gate(power, day, rules, tz, strict=False)
        except TooLittleHistory:
            continue
        choices[day] = choice.numbered_like(choices[max(choices)]) if choices else choice
    return choices


def _varies(power: pd.DataFrame) -> pd.Series:
    return power.max() > power.min()


def _common_slots(past: pd.DataFrame) -> pd.DataFrame:
    """The candidates' traces, in the slots in which all of them have a reading."""
    too_little = TooLittleHistory(
        f"It takes {LEAST_SLOTS} slots, and a meter that varies and is still reporting. Give a longer period."
    )
    if len(past) < LEAST_SLOTS or past.empty:
        raise too_little
    four_weeks = WARM_UP * DAY / slot_length(past.index)
    has_history = past.count() >= min(four_weeks, len(past) / 2)
    candidates = past.loc[:, has_history & _varies(past)]
    if candidates.empty:
        raise too_little

    latest_to_join = candidates.notna().to_numpy().argmax(axis=0).max()
    candidates = candidates.iloc[latest_to_join:]
    traces = candidates.dropna()
    if len(traces) < max(LEAST_SLOTS, min(len(candidates) / 4, four_weeks)):
        worst = candidates.isna().sum().nlargest(3).index
        raise TooLittleHistory(
            f"Only {len(traces):,} of {len(candidates):,} slots have a reading from every meter. "
            f"Fill the gaps, or leave out the meters with the most: {listed(worst)}."
        )
    if not _varies(traces).any():
        raise too_little
    return traces.loc[:, _varies(traces)]
