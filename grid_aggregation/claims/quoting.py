"""Quote recorded claims in sentences, so that prose can give only numbers that the findings page shows."""

from collections.abc import Callable, Iterable
from dataclasses import asdict
from typing import Any

import jinja2

from grid_aggregation.claims import wording
from grid_aggregation.claims.rules import Claim
from grid_aggregation.claims.wording import Record

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("grid_aggregation.claims"), undefined=jinja2.StrictUndefined
)


def two_digits(number: float) -> float:
    """The number, rounded to two significant digits."""
    return float(f"{number:.2g}")


class Quotes:
    """The numbers of some claims, as ``results.json`` holds them.

    A number is named by a claim's key, a quantity's key and a setting, which is the claim's first by default.
    Text has the quantity's own decimals unless others are asked for, and no unit.
    """

    def __init__(self, claims: Iterable[Record]) -> None:
        self.claims = {claim["key"]: claim for claim in claims}

    def for_template(self) -> dict[str, Any]:
        """The names that a template may use: ``claims`` by key, ``two_digits``, and the methods below."""
        methods: list[Callable] = [self.value, self.mean, self.about, self.span, self.paper]
        methods += [self.is_above, self.is_below, two_digits]
        return {"claims": self.claims} | {method.__name__: method for method in methods}

    def value(self, claim: str, key: str, setting: str | None = None) -> Record:
        """The numbers ``mean``, ``low`` and ``high``. Each is None if the quantity was not measured."""
        settings = {one["name"]: one["values"] for one in self.claims[claim]["settings"]}
        values = settings[setting] if setting else next(iter(settings.values()))
        return values.get(key, dict.fromkeys(["mean", "low", "high"]))

    def mean(self, claim: str, key: str, setting: str | None = None, decimals: int | None = None) -> str:
        """The mean, as text."""
        return wording.number(self.value(claim, key, setting)["mean"], self._quantity(claim, key, decimals))

    def about(self, claim: str, key: str, setting: str | None = None) -> str:
        """The mean to two significant digits, as text: 3,932 is about 3,900."""
        mean = self.value(claim, key, setting)["mean"]
        rounded = None if mean is None else two_digits(mean)
        return wording.stated(rounded, self._quantity(claim, key))

    def span(self, claim: str, key: str, setting: str | None = None, decimals: int | None = None) -> str:
        """The two ends of the interval or range, as text: "7 to 12"."""
        value, quantity = self.value(claim, key, setting), self._quantity(claim, key, decimals)
        return " to ".join(wording.number(value[end], quantity) for end in ("low", "high"))

    def paper(self, claim: str, key: str) -> str:
        """The published value, as text."""
        quantity = self._quantity(claim, key)
        return wording.stated(quantity["published"], quantity)

    def is_above(self, claim: str, key: str, level: float, setting: str | None = None) -> bool:
        """Whether the whole interval lies above the level."""
        low = self.value(claim, key, setting)["low"]
        return low is not None and low > level

    def is_below(self, claim: str, key: str, level: float, setting: str | None = None) -> bool:
        """Whether the whole interval lies below the level."""
        high = self.value(claim, key, setting)["high"]
        return high is not None and high < level

    def _quantity(self, claim: str, key: str, decimals: int | None = None) -> Record:
        (quantity,) = (one for one in self.claims[claim]["quantities"] if one["key"] == key)
        return quantity if decimals is None else quantity | {"decimals": decimals}


def summary(study: str, claims: Iterable[Claim], **constants: Any) -> str:
    """A study's summary, from its template. Each point ends in ``<br>`` there, and comes out as one line."""
    quotes = Quotes(asdict(claim) for claim in claims)
    page = _TEMPLATES.get_template(f"{study}.jinja").render(**quotes.for_template(), **constants)
    points = [" ".join(point.split()) for point in page.split("<br>")]
    return "\n".join(filter(None, points))
