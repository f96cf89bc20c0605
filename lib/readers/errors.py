"""What a reader raises, warns of and reports, and the sizes that it refuses."""

import warnings
from dataclasses import dataclass, field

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
    whole_days: bool = False  # every day has 24 hours on the clock, so the lost hour's rows mean nothing
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        for name, choices in (
            ("stamp", ("start", "end")),
            ("decimal", (".", ",")),
            ("dayfirst", (True, False)),
        ):
            if getattr(self, name) not in (None, *choices):
                raise InputError(f"{name} is {getattr(self, name)!r}. Give {choices[0]!r} or {choices[1]!r}.")

    def note(self, text: str) -> None:
        """Add to the report, once."""
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: str) -> None:
        """Add to the report, and warn."""
        if text not in self.notes:
            warnings.warn(text, InputWarning, stacklevel=2)
        self.note(text)


def within(name: str, size: int, limit: int, what: str) -> None:
    """Refuse a size past its limit."""
    if size > limit:
        raise InputError(f"{name}: {size:,} {what} is past the limit of {limit:,}. Read it in smaller parts.")
