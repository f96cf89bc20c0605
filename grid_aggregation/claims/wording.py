"""Put recorded quantities and rules into words. Each is a dictionary, as ``results.json`` holds it."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import jinja2

from grid_aggregation.claims.rules import Claim

Record: TypeAlias = dict[str, Any]

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("grid_aggregation.claims"), undefined=jinja2.StrictUndefined
)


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


def summary(study: str, claims: Iterable[Claim], **constants: Any) -> str:
    """A study's headline, from its template. It can quote only what the findings page shows.

    The template gets ``claims`` by key, and four functions of a claim's key, a quantity's key and a setting
    (by default the claim's first). ``value`` gives the recorded numbers, ``mean`` the mean as text, ``span``
    the two ends as text, and ``is_below`` whether both are under a level. Each point is one line.
    """
    by_key = {claim.key: claim for claim in claims}

    def value(claim: str, key: str, setting: str | None = None) -> Record:
        settings = {one["name"]: one["values"] for one in by_key[claim].settings}
        values = settings[setting] if setting else by_key[claim].settings[0]["values"]
        return values.get(key, dict.fromkeys(["mean", "low", "high"]))

    def text(end: str, claim: str, key: str, setting: str | None, decimals: int | None) -> str:
        (quantity,) = (one for one in by_key[claim].quantities if one["key"] == key)
        shown = quantity if decimals is None else quantity | {"decimals": decimals}
        return number(value(claim, key, setting)[end], shown)

    def mean(claim: str, key: str, setting: str | None = None, decimals: int | None = None) -> str:
        return text("mean", claim, key, setting, decimals)

    def span(claim: str, key: str, setting: str | None = None, decimals: int | None = None) -> str:
        return " to ".join(text(end, claim, key, setting, decimals) for end in ("low", "high"))

    def is_below(claim: str, key: str, level: float, setting: str | None = None) -> bool:
        high = value(claim, key, setting)["high"]
        return high is not None and high < level

    template = _TEMPLATES.get_template(f"{study}.jinja")
    page = template.render(claims=by_key, value=value, mean=mean, span=span, is_below=is_below, **constants)
    paragraphs = [" ".join(paragraph.split()) for paragraph in page.split("<br>")]
    return "\n".join(filter(None, paragraphs))
