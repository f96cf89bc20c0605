"""Apply a statement's rule to a study's measurements."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from grid_aggregation.claims import rules, wording
from grid_aggregation.claims.rules import Claim
from grid_aggregation.claims.statements import Check, Fit, Quantity, Statement
from lib.utils.sweep import Interval, interval


@dataclass(frozen=True)
class Range(Interval):
    """The lowest and the highest of some cases, and their mean. It is no confidence interval."""

    @classmethod
    def of(cls, cases: ArrayLike) -> Self:
        """The range of the cases. It is NaN if there are none, or if one is."""
        numbers = np.asarray(cases, float) if np.size(cases) else np.array([np.nan])
        return cls(numbers.mean(), numbers.min(), numbers.max())


# One exact number, an estimate with its interval, a Range, or an array of independent repeats.
Value: TypeAlias = float | Interval | NDArray
Values: TypeAlias = Mapping[str, Mapping[str, Value]]  # by setting, and then by the quantity's key


def judge_all(statements: Iterable[Statement], values: Values) -> list[Claim]:
    """Every claim of a paper, and those findings of ours whose inputs were at hand."""

    def is_measured(statement: Statement) -> bool:
        own = values.get(statement.settings[0], {})
        return any(quantity.key in own for quantity in statement.quantities)

    return [judge(statement, values) for statement in statements if statement.rule or is_measured(statement)]


def judge(statement: Statement, values: Values) -> Claim:
    """What became of one statement."""
    without_fits = [fit.without for fit in statement.fits if fit.without]
    names = [*statement.settings, *without_fits, *statement.elsewhere]
    outcomes = {name: _outcome_in(statement, values.get(name, {})) for name in names}
    settings = [
        {
            "name": name,
            "is_judged": name in statement.settings,
            "outcome": outcomes[name],
            "values": _recorded(statement.quantities, values.get(name, {})),
        }
        for name in names
    ]
    verdict = _verdict(statement, outcomes)
    needed = [fit.name for fit in statement.fits if verdict == rules.REPRODUCED and _is_needed(fit, outcomes)]
    quantities = [asdict(quantity) for quantity in statement.quantities]
    judged_in = [setting for setting in settings if setting["is_judged"]]
    return Claim(
        statement.text,
        statement.notebook,
        statement.figure,
        published=wording.published(quantities),
        found=wording.found(quantities, judged_in),
        verdict=verdict,
        note=statement.method,
        elsewhere=wording.elsewhere(quantities, settings),
        proviso=f"only with {' and '.join(needed)}" if needed else "",
        key=statement.key,
        doubt=statement.doubt,
        is_arithmetic=statement.is_arithmetic,
        fits=[asdict(fit) for fit in statement.fits],
        remarks=_remarks(statement, values),
        quantities=quantities,
        rule=[asdict(check) for check in statement.rule],
        settings=settings,
        choices=[asdict(choice) for choice in statement.choices],
    )


def _verdict(statement: Statement, outcomes: dict[str, str]) -> str:
    if not statement.rule:
        return rules.OURS
    verdict = rules.agreed(*(outcomes[name] for name in statement.settings))
    return rules.BY_CONSTRUCTION if verdict == rules.REPRODUCED and statement.is_by_construction else verdict


def _is_needed(fit: Fit, outcomes: dict[str, str]) -> bool:
    return fit.without is None or outcomes[fit.without] != rules.REPRODUCED


def _outcome_in(statement: Statement, values: Mapping[str, Value]) -> str:
    """The outcome of the whole rule in one setting. It is empty for a finding of ours."""
    if not statement.rule:
        return ""
    return rules.every(*(_outcome(check, statement, values) for check in statement.rule))


def _remarks(statement: Statement, values: Values) -> list[str]:
    borne_out = []
    for remark in statement.remarks:
        own = values.get(remark.setting or statement.settings[0], {})
        if _outcome(remark.when, statement, own) == rules.REPRODUCED:
            borne_out.append(remark.text)
    return borne_out


def _outcome(check: Check, statement: Statement, values: Mapping[str, Value]) -> str:
    """The outcome of one check. It may only name a quantity that the statement shows."""
    published = {quantity.key: quantity.published for quantity in statement.quantities}[check.quantity]
    value = values.get(check.quantity, math.nan)
    estimate = estimate_of(value)
    if math.isnan(estimate.mean):
        return rules.NO_VERDICT
    sample = value if isinstance(value, np.ndarray) else estimate
    low = -math.inf if check.low is None else check.low
    high = math.inf if check.high is None else check.high

    match check.kind:
        case "above":
            outcome = rules.above(sample, low)
        case "below":
            outcome = rules.below(sample, high)
        case "within":
            outcome = rules.within(sample, low, high)
        case "zero":
            outcome = rules.always(estimate.mean == 0)
        case "near":
            assert published is not None
            outcome = rules.close(estimate.mean, published, check.atol, check.rtol)
        case "covers":
            assert published is not None
            outcome = rules.REPRODUCED if published in estimate else rules.DIFFERS
    # A range is over choices that the paper leaves open, so more repeats would not narrow it.
    return rules.UNDECIDABLE if outcome == rules.INCONCLUSIVE and isinstance(value, Range) else outcome


def estimate_of(value: Value) -> Interval:
    """Any value as a mean with its two ends. Repeats that gave no number are left out."""
    if isinstance(value, Interval):
        return value
    if isinstance(value, np.ndarray):
        return interval(value[np.isfinite(value)])
    return Interval(value, value, value)


def _recorded(quantities: Iterable[Quantity], values: Mapping[str, Value]) -> dict[str, dict[str, Any]]:
    """The quantities that were measured, by key. They are rounded as printed, to be alike on every CPU."""
    recorded = {}
    for quantity in quantities:
        if quantity.key not in values:
            continue
        value = values[quantity.key]
        decimals = quantity.decimals + (2 if quantity.unit == "%" else 0)
        ends = {name: _rounded(end, decimals) for name, end in asdict(estimate_of(value)).items()}
        entry: dict[str, Any] = ends | {"is_range": isinstance(value, Range)}
        if isinstance(value, np.ndarray):
            entry |= {"repeats": len(value), "missing": int((~np.isfinite(value)).sum())}
        recorded[quantity.key] = entry
    return recorded


def _rounded(number: float, decimals: int) -> float | None:
    # The first rounding keeps a value that lies on a tie from tipping with its last bits.
    return round(round(float(number), 9), decimals) + 0.0 if math.isfinite(number) else None
