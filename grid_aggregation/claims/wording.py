"""Put recorded quantities and rules into words. Each is a dictionary, as ``results.json`` holds it."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

Record: TypeAlias = dict[str, Any]


def number(value: float | None, quantity: Record) -> str:
    """A number in the quantity's unit and with its decimals, or a dash."""
    if value is None:
        return "–"
    return f"{_in_unit(value, quantity):z,.{quantity['decimals']}f}"


def stated(value: float | None, quantity: Record) -> str:
    """A published value or a limit, with no more digits than it has."""
    return "–" if value is None else f"{_in_unit(value, quantity):z,.6g}"


def _in_unit(value: float, quantity: Record) -> float:
    return 100 * value if quantity["unit"] == "%" else value


def measured(value: Record | None, quantity: Record) -> str:
    """A measured value: one number, a mean with its interval in brackets, or a range.

    Examples
    --------
    >>> share = {"unit": "%", "decimals": 1}
    >>> measured({"mean": 0.12, "low": 0.119, "high": 0.122, "is_range": False}, share)
    '12.0 (11.9 to 12.2)'
    """
    if value is None:
        return "–"
    mean, low, high = (number(value[end], quantity) for end in ("mean", "low", "high"))
    text = mean
    if low != high:
        text = f"{low} to {high}" if value["is_range"] else f"{mean} ({low} to {high})"
    if value.get("missing"):
        text += f", in {value['repeats'] - value['missing']} of {value['repeats']} repeats"
    return text


def label(quantity: Record) -> str:
    """A quantity's name with its unit."""
    return f"{quantity['name']} ({quantity['unit']})" if quantity["unit"] else quantity["name"]


def requirement(check: Record, quantity: Record) -> str:
    """What a check asks of its quantity. It completes "must be"."""
    low, high = stated(check["low"], quantity), stated(check["high"], quantity)
    tolerance = f"{check['rtol']:.0%}" if check["rtol"] else stated(check["atol"], quantity)
    return {
        "above": f"above {low}",
        "below": f"below {high}",
        "within": f"at least {low}" if check["high"] is None else f"from {low} to {high}",
        "near": "the paper's" if tolerance == "0" else f"a mean within {tolerance} of the paper's",
        "zero": "0",
        "covers": "a range that includes the paper's",
    }[check["kind"]]


def published(quantities: Iterable[Record]) -> str:
    """The published values, in one line."""
    given = [quantity for quantity in quantities if quantity["published"] is not None]
    return "; ".join(f"{label(quantity)}: {stated(quantity['published'], quantity)}" for quantity in given)


def found(quantities: Iterable[Record], settings: Sequence[Record]) -> str:
    """The measured values, in one line. Those of several settings follow each other, named."""
    parts = []
    for quantity in quantities:
        texts = {
            setting["name"]: measured(setting["values"][quantity["key"]], quantity)
            for setting in settings
            if quantity["key"] in setting["values"]
        }
        listed = (
            texts.values() if len(settings) == 1 else [f"{text} [{name}]" for name, text in texts.items()]
        )
        parts += [f"{label(quantity)}: {', '.join(listed)}"] if texts else []
    return "; ".join(parts)


def elsewhere(quantities: Sequence[Record], settings: Iterable[Record]) -> dict[str, tuple[str, str]]:
    """For each setting in which a claim is not judged, the measured values and the rule's outcome."""
    others = [setting for setting in settings if not setting["is_judged"]]
    return {setting["name"]: (found(quantities, [setting]), setting["outcome"]) for setting in others}
