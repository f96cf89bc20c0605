"""What a reader raises, warns of and reports, and the sizes that it refuses."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

MOST_BYTES = 1_500_000_000  # on disk, and again unpacked
MOST_COLUMNS = 12_000
MOST_VALUES = 250_000_000  # in a file, and in the result with its gaps
MOST_YEARS = 60


class InputError(ValueError):
    """A file cannot be read as it stands. The message names file, place, cause and cure."""


class InputWarning(UserWarning):
    """Something in a file was dropped, or may be wrong."""


@dataclass
class Reading:
    """The user's arguments to one read, and the report of what was read, assumed and dropped."""

    unit: str | None = None
    tz: str | None = None
    stamp: str | None = None
    dayfirst: bool | None = None
    decimal: str | None = None
    cumulative: bool | None = None
    columns: Any = None
    whole_days: bool = False  # every day has 24 hours on the clock, so the lost hour's rows mean nothing
    new_clock: bool = False  # a slot that ends as the clocks change is known to be stamped by the new one
    notes: list[str] = field(default_factory=list)
    # The plan, as it is made.
    warnings: list[str] = field(default_factory=list)
    times: dict[str, None] = field(default_factory=dict)
    reads: list[Any] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    left_out: dict[str, str] = field(default_factory=dict)
    overruled: list[str] = field(default_factory=list)
    # The file's own clock: a zone that it names, and each table's offsets from UTC.
    zone: str | None = None
    offsets: list[Any] = field(default_factory=list)

    def __post_init__(self) -> None:
        for name, choices in (
            ("stamp", ("start", "end")),
            ("decimal", (".", ",")),
            ("dayfirst", (True, False)),
        ):
            if getattr(self, name) not in (None, *choices):
                raise InputError(f"{name} is {getattr(self, name)!r}. Give {choices[0]!r} or {choices[1]!r}.")

    def wanted(self) -> list[str]:
        """Every column that ``columns`` names."""

        def flat(item: Any) -> list[str]:
            if isinstance(item, str | int | None):
                return [] if item is None else [str(item)]
            return [
                name for one in (item.values() if isinstance(item, Mapping) else item) for name in flat(one)
            ]

        return flat(self.columns)

    def only(self, *quantities: str) -> None:
        """Refuse ``columns`` for a quantity that this reader does not read."""
        if isinstance(self.columns, Mapping) and (unknown := self.columns.keys() - set(quantities)):
            raise InputError(
                f"columns= has {min(unknown)!r}. Give a column for {' or '.join(map(repr, quantities))}."
            )

    def note(self, text: str) -> None:
        """Add to the report, once."""
        if text not in self.notes:
            self.notes.append(text)

    def overrule(self, file: str, argument: str, stated: Any) -> None:
        """Report an argument that is not used because the file states another value."""
        given = getattr(self, argument)
        if given is not None and given != stated:
            text = f"{file} settles this itself, so {argument}={given!r} is not used."
            if text not in self.overruled:
                self.overruled.append(text)
            self.note(text)

    def warn(self, text: str) -> None:
        """Add to the report, and warn."""
        if text not in self.notes:
            self.warnings.append(text)
            warnings.warn(text, InputWarning, stacklevel=2)
        self.note(text)


def within(name: str, size: int, limit: int, what: str) -> None:
    """Refuse a size past its limit."""
    if size > limit:
        raise InputError(f"{name}: {size:,} {what} is past the limit of {limit:,}. Read it in smaller parts.")
