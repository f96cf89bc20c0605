"""A claim as plain data: its statement, its quantities, its rule and its settings. Nothing here computes.

Keys tie the parts together: a check names a quantity by its key, and a study's measurements are a dictionary
of such keys for each setting. All other text is only printed.
"""

from dataclasses import KW_ONLY, dataclass
from typing import Literal

HERE = "here"  # the setting of a claim that has only one


@dataclass(frozen=True)
class Quantity:
    """A number that is measured, and what the paper gives for it, if anything.

    With the unit "%" it is held as a share, and printed as a percentage.
    """

    key: str
    name: str
    unit: str = ""
    decimals: int = 2
    published: float | None = None


@dataclass(frozen=True)
class Check:
    """One part of a rule. The functions below make each kind."""

    kind: Literal["above", "below", "within", "near", "zero", "covers"]
    quantity: str
    low: float | None = None
    high: float | None = None
    atol: float = 0.0
    rtol: float = 0.0


def above(quantity: str, level: float = 0.0) -> Check:
    """The quantity's whole interval must lie above the level."""
    return Check("above", quantity, low=level)


def below(quantity: str, level: float = 0.0) -> Check:
    """Its whole interval must lie below the level."""
    return Check("below", quantity, high=level)


def within(quantity: str, low: float, high: float | None = None) -> Check:
    """Its whole interval must lie from ``low`` to ``high``. Without ``high`` there is no upper limit."""
    return Check("within", quantity, low, high)


def near(quantity: str, atol: float = 0.0, rtol: float = 0.0) -> Check:
    """Its mean must match its published value, within an absolute or a relative tolerance."""
    return Check("near", quantity, atol=atol, rtol=rtol)


def zero(quantity: str) -> Check:
    """It counts counterexamples, and there must be none."""
    return Check("zero", quantity)


def covers(quantity: str) -> Check:
    """Its range must include its published value."""
    return Check("covers", quantity)


@dataclass(frozen=True)
class Fit:
    """A setting of ours that was chosen because it matches the paper's own figure.

    A claim that is reproduced only with it is counted apart.

    Attributes
    ----------
    name, reason
        It completes "reproduced only with ...". The reason is given once, on the findings page.
    without
        The setting that does without the fit. With none, every claim that uses the fit is taken to need it.
    """

    name: str
    reason: str
    without: str | None = None


@dataclass(frozen=True)
class Choice:
    """Any other choice that we made after seeing the data. The findings page lists it once, with the fits."""

    name: str
    reason: str


TOLERANCES = Choice(
    "the tolerances",
    "A paper seldom says how close a reproduction must come. For these claims we set the tolerance after "
    "seeing our result. Each table shows both values, so that you can apply a tolerance of your own.",
)


@dataclass(frozen=True)
class Remark:
    """A conclusion in words. It is printed only if its check is met, by default in the first setting."""

    text: str
    when: Check
    setting: str | None = None


@dataclass(frozen=True)
class Statement:
    """A paper's claim; or, if it has no rule, a finding of ours.

    Attributes
    ----------
    notebook, figure
        The number of the notebook that explains it, and the name of the figure that shows it.
    rule
        The checks that must all be met.
    settings
        Where it is judged. Several are readings of what the paper leaves open, and must agree. For a finding
        of ours they are the columns of its table.
    elsewhere
        Settings other than the authors'. What is found there is shown, and is no verdict on the paper.
    fits, choices
        What it rests on that was settled after seeing the data.
    method, doubt
        How it is measured, and why the rule's outcome may be unfair to the paper. Both are printed whatever
        is measured, so neither states a result.
    is_arithmetic
        Whether it only puts numbers into a formula. It is then left out of the tally.
    is_by_construction
        Whether the paper's model leaves no other possibility. It then never counts as reproduced.
    """

    key: str
    text: str
    _: KW_ONLY
    notebook: int
    figure: str = ""
    quantities: tuple[Quantity, ...]
    rule: tuple[Check, ...] = ()
    settings: tuple[str, ...] = (HERE,)
    elsewhere: tuple[str, ...] = ()
    fits: tuple[Fit, ...] = ()
    method: str = ""
    doubt: str = ""
    remarks: tuple[Remark, ...] = ()
    is_arithmetic: bool = False
    is_by_construction: bool = False
    choices: tuple[Choice, ...] = ()
