"""What the values say, whatever the names: which series repeat others, and which are no power at all."""

from collections.abc import Collection, Iterator
from itertools import combinations, product
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

FEW = 9  # series, up to which every subset is tried
LEAST_ROWS, _SAMPLE_ROWS, _MOST_SUSPECTS = 12, 1500, 400
_MOST_FOR_RUNS = 100  # series, up to which every run of neighbours is tried as a sum

_Values: TypeAlias = dict[str, NDArray]


class Clue(NamedTuple):
    """What is odd about the first of some series, in relation to the others."""

    kind: Literal["same", "ratio", "sum", "rival", "part", "twin", "odd"]
    names: tuple[str, ...]
    finding: str
    ratio: float = 1.0
    n_on_one_side: int = 1  # of rivals: how many of the names add up to the same as the rest

    def __str__(self) -> str:
        return f"{self.names[0]!r} {self.finding}"

    @property
    def is_weak(self) -> bool:
        """Whether the clue is no reason to leave a series out: meters give it too, or it names no culprit."""
        return self.kind in ("rival", "part", "twin")

    def about(self, name: str) -> str:
        """In words, where that series has just been named."""
        return f"it {self.finding}" if name == self.names[0] else str(self)


def sample(table: pd.DataFrame) -> pd.DataFrame:
    """Evenly spread rows, with gaps as zero. The step is odd, so that it meets every time of day."""
    return table.iloc[:: len(table) // _SAMPLE_ROWS | 1].fillna(0)


def find_clues(table: pd.DataFrame, suspects: Collection[str], energies: Collection[str]) -> Iterator[Clue]:
    """The clues that involve a suspect, strongest first. All series are in kW, also the ``energies``."""
    rows = sample(table)
    active = {name: rows[name].to_numpy() for name in rows if rows[name].any()}
    if len(rows) < LEAST_ROWS or len(active) < 2:
        return
    varying = {name: values for name, values in active.items() if len(np.unique(values)) > 3}
    suspects = [name for name in active if name in suspects][:_MOST_SUSPECTS]

    multiples = list(_multiples(varying, suspects))
    yield from (clue for clue in multiples if clue.kind == "same")
    if len(active) <= FEW:
        for one, other in combinations(varying, 2):
            if (one in energies) != (other in energies) and is_same_energy(table[one], table[other]):
                yield Clue("same", (one, other), f"is the same energy as {other!r}")
    yield from (clue for clue in multiples if clue.kind == "ratio")
    yield from _sums(varying, suspects)
    yield from _oddities(table, active, suspects, others_vary=bool(varying))
    if len(suspects) <= FEW:
        yield from _parts(varying, suspects)
        yield from _twins(varying, suspects)


def _parts(varying: _Values, suspects: list[str]) -> Iterator[Clue]:
    for one, other in product((name for name in suspects if name in varying), varying):
        part, whole = varying[one], varying[other]
        if one != other and is_within(part, whole) and np.corrcoef(part, whole)[0, 1] > 0.3:
            yield Clue("part", (one, other), f"may be a part of {other!r}, which it never exceeds")


def _twins(varying: _Values, suspects: list[str]) -> Iterator[Clue]:
    """Pairs of one shape and about one size, as a plant's expected and metered output are."""
    for one, other in combinations((name for name in suspects if name in varying), 2):
        sizes = np.abs([varying[one], varying[other]]).sum(axis=1)
        if sizes.max() < 1.5 * sizes.min() and np.corrcoef(varying[one], varying[other])[0, 1] > 0.95:
            yield Clue("twin", (one, other), f"follows {other!r} so closely that it may be a version of it")


def is_within(part: NDArray, whole: NDArray) -> bool:
    """Whether one series always lies between zero and another."""
    return bool(((part >= 0) & (part <= whole)).all())


def is_same_energy(one: pd.Series, other: pd.Series) -> bool:
    """Whether two series agree in total and move together, if perhaps a slot apart."""
    if not np.isclose(one.mean(), other.mean(), rtol=0.05):
        return False
    with np.errstate(invalid="ignore", divide="ignore"):
        return any(one.corr(other.shift(lag)) > 0.9 for lag in (-1, 0, 1))


def find_copies(table: pd.DataFrame) -> dict[str, str]:
    """Of a few series, each that repeats an earlier one, if perhaps a slot apart; with that earlier one.

    A slot's energy and the differences of its counter are such a pair.
    """

    def repeats(one: pd.Series, other: pd.Series) -> bool:
        is_compared = one.notna() & other.notna() & ((one != 0) | (other != 0))
        is_equal = np.isclose(one[is_compared], other[is_compared])
        return one[is_compared].nunique() > 3 and len(is_equal) >= LEAST_ROWS and is_equal.mean() > 0.9

    pairs = combinations(table.columns, 2) if len(table.columns) <= FEW else ()
    return {
        later: earlier
        for earlier, later in pairs
        if any(repeats(table[earlier], table[later].shift(lag)) for lag in (0, -1, 1))
    }


def _multiples(varying: _Values, suspects: list[str]) -> Iterator[Clue]:
    """The pairs of which one is a multiple of the other, each once."""
    names, own = list(varying), [name for name in suspects if name in varying]
    if not own:
        return
    values = np.array(list(varying.values()))
    squares = (values**2).sum(axis=1)
    for position, one in enumerate(own):
        products = values @ varying[one]
        ratios = products / squares  # by least squares
        misfits = varying[one] @ varying[one] - ratios * products
        for k in np.flatnonzero(misfits < 0.04**2 * varying[one].var() * values.shape[1]):
            if names[k] in own[position:]:
                continue
            if abs(abs(ratios[k]) - 1) < 0.01:
                yield Clue("same", (one, names[k]), f"has the same values as {names[k]!r}")
            else:
                yield Clue(
                    "ratio", (one, names[k]), f"is always {ratios[k]:.3g} times {names[k]!r}", ratios[k]
                )


def _sums(varying: _Values, suspects: list[str]) -> Iterator[Clue]:
    """Series that are the sum of others. A difference is the same thing, seen from another of them."""
    of_all = sum(varying.values())
    trusted = tuple(name for name in varying if name not in suspects)
    of_trusted = sum(varying[name] for name in trusted)

    def candidates(name: str) -> Iterator[tuple[tuple[str, ...], NDArray]]:
        """Terms and their sum. Of many series, these are all the others, all the trusted, or neighbours."""
        if len(varying) > FEW:
            yield (), of_all - varying[name]
            if name in suspects and len(trusted) > 1:
                yield trusted, np.asarray(of_trusted)
            if name in suspects and len(varying) <= _MOST_FOR_RUNS:
                yield from _runs_as_large(name, varying)
            return
        others = [other for other in varying if other != name]
        for size in range(2, len(others) + 1):
            for terms in combinations(others, size):
                yield terms, np.sum([varying[term] for term in terms], axis=0)

    def terms_that_fit(name: str) -> Iterator[tuple[str, ...]]:
        total = varying[name]
        tolerance = 0.02 * total.std()
        for terms, added in candidates(name):
            misfit = np.sqrt(np.mean((total - added) ** 2))
            if misfit < tolerance:
                yield terms or tuple(other for other in varying if other != name)

    for name in varying:
        fitting = terms_that_fit(name)
        if terms := next(fitting, None):
            yield Clue("sum", (name, *terms), f"is the sum of {_in_words(terms)}")
            if rivals := next((others for others in fitting if set(others).isdisjoint(terms)), None):
                finding = f"and {_in_words(terms[1:])} add up to the same as {_in_words(rivals)}"
                yield Clue("rival", (*terms, *rivals), finding, n_on_one_side=len(terms))


def _runs_as_large(name: str, varying: _Values) -> Iterator[tuple[tuple[str, ...], NDArray]]:
    """The runs of neighbouring series that add up to about one series' mean, with their sums."""
    names, total = list(varying), varying[name]
    means_before = np.cumsum([0, *(values.mean() for values in varying.values())])
    # By a run's first series, and by the one after its last.
    means_of_runs = means_before - means_before[:, np.newaxis]
    is_close = np.abs(means_of_runs - total.mean()) < 0.02 * total.std()
    for first, after in np.argwhere(np.triu(is_close, 2)):
        if name not in (terms := tuple(names[first:after])):
            yield terms, np.sum([varying[term] for term in terms], axis=0)


def _in_words(terms: tuple[str, ...]) -> str:
    if len(terms) < 5:
        return " and ".join(map(repr, terms))
    return f"{len(terms)} columns from {terms[0]!r} to {terms[-1]!r}"


def _oddities(table: pd.DataFrame, active: _Values, suspects: list[str], others_vary: bool) -> Iterator[Clue]:
    levels = pd.Series({name: np.abs(values[values != 0]).mean() for name, values in active.items()})
    for name in suspects:
        steps = np.diff(table[name].dropna().to_numpy())
        if not steps.any() and others_vary:
            yield Clue("odd", (name,), "never changes")
        elif (steps >= 0).all() and (steps > 0).sum() >= LEAST_ROWS - 1:
            yield Clue("odd", (name,), "only ever rises, like a counter")
        elif levels[name] > 1000 * levels.drop(name).max():
            yield Clue("odd", (name,), "is thousands of times the other columns")


def find_codes(table: pd.DataFrame) -> list[str]:
    """The series that hold only a few small whole numbers, as flags do, beside one that varies freely."""
    distinct = {name: values.dropna().unique() for name, values in table.items()}
    if max(map(len, distinct.values())) < 2 * LEAST_ROWS:
        return []
    return [
        str(name)
        for name, values in distinct.items()
        if len(values) <= 6 and np.isin(values.round(9), range(10)).all()
    ]


def find_outliers(table: pd.DataFrame) -> list[str]:
    """Of many series, those whose level or roughness is far from all the others'."""
    every = len(table) // _SAMPLE_ROWS | 1
    rows, next_rows = table.iloc[:-1:every], table.iloc[1::every]
    level = rows.abs().mean()
    traits = pd.DataFrame({"level": level, "roughness": (rows - next_rows.to_numpy()).abs().mean() / level})
    log_traits = np.log(traits[(traits > 0).all(axis=1)])
    distances = (log_traits - log_traits.median()).abs()
    is_far = distances > 6 * distances.median() + 0.5
    return list(log_traits.index[is_far.any(axis=1)])
