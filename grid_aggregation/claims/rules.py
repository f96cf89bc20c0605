"""What a verdict is, and the few rules that give one. Every claim of every study goes through them."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lib.utils.sweep import Interval, interval

REPRODUCED, DIFFERS, NOT_REPRODUCED = "reproduced", "differs", "not reproduced"
INCONCLUSIVE, UNDECIDABLE, BY_CONSTRUCTION = "inconclusive", "not decidable", "true by construction"
NO_VERDICT, OURS = "no verdict", "our finding"
LEAST_REPEATS = 5

MEANINGS = {
    REPRODUCED: "Our result meets the rule, with its whole 95% interval unless the rule asks for a mean.",
    DIFFERS: "The result is of the paper's kind, but not of its size or exact form.",
    NOT_REPRODUCED: "Our result contradicts the claim, with its whole interval or by a counterexample.",
    INCONCLUSIVE: "Our interval is too wide to tell: a part of it meets the rule, and a part does not.",
    UNDECIDABLE: "The outcome depends on something that the paper leaves open.",
    BY_CONSTRUCTION: "The rule is met, but the paper's model leaves no other possibility.",
    NO_VERDICT: f"A measurement is missing, or fewer than {LEAST_REPEATS} of its repeats gave a number.",
}
_WORST_FIRST = (NOT_REPRODUCED, DIFFERS, NO_VERDICT, UNDECIDABLE, INCONCLUSIVE, REPRODUCED, BY_CONSTRUCTION)


@dataclass(frozen=True)
class Claim:
    """A paper's claim, or a finding of ours, and what became of it: one entry of ``results.json``.

    The fields up to ``proviso`` are words. The later ones are the data from which those were made; results
    that earlier releases saved do not have them.

    Attributes
    ----------
    notebook, figure
        The number of the notebook that explains it, and the name of the figure that shows it.
    found, verdict
        In the authors' own setting, as nearly as we can restore it.
    note
        The method, and any choice made after seeing the result. An untested reason is called a guess.
    elsewhere
        What was found in other settings, and the verdict that it would get there, by setting.
    proviso
        The fitted setting without which it is not reproduced. It stands beside the verdict everywhere.
    key, doubt, is_arithmetic, fits, choices
        As in its ``Statement``.
    remarks
        Those of the statement's remarks that the measurements bear out.
    quantities, rule
        The fields of each ``Quantity`` and of each ``Check``.
    settings
        For each setting: its ``name``, whether the claim ``is_judged`` there, the rule's ``outcome``, and the
        ``values`` of the quantities.
    """

    claim: str
    notebook: int
    figure: str
    published: str
    found: str
    verdict: str
    note: str = ""
    elsewhere: dict[str, tuple[str, str]] = field(default_factory=dict)
    proviso: str = ""
    key: str = ""
    doubt: str = ""
    is_arithmetic: bool = False
    fits: list[dict[str, Any]] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    quantities: list[dict[str, Any]] = field(default_factory=list)
    rule: list[dict[str, Any]] = field(default_factory=list)
    settings: list[dict[str, Any]] = field(default_factory=list)
    choices: list[dict[str, Any]] = field(default_factory=list)


def _estimate(values: ArrayLike | Interval) -> Interval | None:
    """The mean and its interval, over the repeats that gave a number. None if there are too few."""
    if isinstance(values, Interval):
        return None if np.isnan([values.low, values.high]).any() else values
    sample = np.asarray(values, float)
    sample = sample[np.isfinite(sample)]
    return interval(sample) if len(sample) >= LEAST_REPEATS else None


def above(values: ArrayLike | Interval, level: float = 0.0) -> str:
    """The claim is that the mean of independent repeats exceeds ``level``."""
    if (found := _estimate(values)) is None:
        return NO_VERDICT
    if found.low > level:
        return REPRODUCED
    return NOT_REPRODUCED if found.high <= level else INCONCLUSIVE


def below(values: ArrayLike | Interval, level: float = 0.0) -> str:
    """The claim is that the mean of independent repeats is less than ``level``."""
    if (found := _estimate(values)) is None:
        return NO_VERDICT
    return above(Interval(-found.mean, -found.high, -found.low), -level)


def within(values: ArrayLike | Interval, low: float, high: float) -> str:
    """The claim is that the mean of independent repeats lies from ``low`` to ``high``."""
    if (found := _estimate(values)) is None:
        return NO_VERDICT
    if low <= found.low and found.high <= high:
        return REPRODUCED
    return DIFFERS if found.high < low or found.low > high else INCONCLUSIVE


def close(ours: ArrayLike, published: ArrayLike, atol: float = 0.0, rtol: float = 0.0) -> str:
    """The claim is a set of numbers, and ours have no sampling error to speak of."""
    numbers = np.asarray(ours, float)
    if not numbers.size or np.isnan(numbers).any():
        return NO_VERDICT
    return REPRODUCED if np.allclose(numbers, published, rtol, atol) else DIFFERS


def always(cases: ArrayLike) -> str:
    """The claim is that something holds in every case. One counterexample refutes it. NaN is unknown."""
    held = np.asarray(cases, float)
    if (held == 0).any():
        return NOT_REPRODUCED
    return NO_VERDICT if not held.size or np.isnan(held).any() else REPRODUCED


def every(*verdicts: str) -> str:
    """A claim of several parts is as good as its worst part."""
    return min(verdicts, key=_WORST_FIRST.index, default=NO_VERDICT)


def agreed(*verdicts: str) -> str:
    """A claim that can be read in several ways is not decidable if it holds in some and not in others."""
    if REPRODUCED in verdicts and {NOT_REPRODUCED, DIFFERS} & set(verdicts):
        return UNDECIDABLE
    return max(set(verdicts) - {REPRODUCED}, key=_WORST_FIRST.index, default=REPRODUCED)
