"""The arguments of one read. Every stage sees them, and none can change them."""

from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, Literal
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from grid_aggregation.readers.errors import InputError
from grid_aggregation.readers.names import lookup_key
from lib.utils.messages import argument

EVERY = "*"  # in ``columns``: every member, or every series
PLUS = " + "  # in a name in ``columns``: the sum of the series on either side

OF_POWER = ("unit", "stamp", "cumulative", "across")  # the arguments that weather does not take
_EITHER_OR = {
    "stamp": ("start", "end"),
    "decimal": (".", ","),
    "dayfirst": (True, False),
    "across": ("slots", "meters"),
}


@dataclass(frozen=True)
class Options:
    """The user's arguments, which ``read_power`` describes, and then what the reader itself asks for.

    Attributes
    ----------
    quantity
        What is read. A "profile" is power that needs neither dates nor a unit.
    default_unit
        The unit if neither the file nor the user gives one. With none, the reader asks.
    knows_uci
        Whether clients named like ``MT_001`` are taken for those of the UCI set.
    is_uci
        Whether they have been found.
    """

    unit: str | None = None
    tz: str | None = None
    stamp: str | None = None
    dayfirst: bool | None = None
    decimal: str | None = None
    cumulative: bool | None = None
    columns: Any = None
    sheet: str | int | None = None
    across: str | None = None
    _: KW_ONLY
    quantity: Literal["power", "profile", "prices", "weather", "forecast"] = "power"
    default_unit: str | None = None
    knows_uci: bool = False
    is_uci: bool = False

    def __post_init__(self) -> None:
        for name, values in _EITHER_OR.items():
            given = getattr(self, name)
            if given is not None and given not in values:
                raise InputError(f"{name} is {given!r}.", [{name: value} for value in values])
        if self.tz:
            zone_named(self.tz)

    @property
    def every_day_may_have_24_hours(self) -> bool:
        """Whether a row in the hour that the clock skips is mere filling, as in many files of prices."""
        return self.quantity == "prices" or self.is_uci

    @cached_property
    def wanted(self) -> set[str]:
        """The :func:`lookup_key` of every name in ``columns``, and of the terms of any sum."""
        names = list(names_in(self.columns))
        terms = [term for name in names for term in name.split(PLUS)]
        return {lookup_key(name) for name in [*names, *terms]}

    def check_quantities(self, *quantities: str) -> None:
        """Refuse ``columns`` for a quantity that this reader does not read."""
        unknown = self.columns.keys() - set(quantities) if isinstance(self.columns, Mapping) else set()
        if unknown:
            known = " or ".join(map(repr, quantities))
            raise InputError(f"{argument('columns')} has {min(unknown)!r}. Give a column for {known}.")


def names_in(columns: Any) -> Iterator[str]:
    """The names of series in ``columns``, however they are nested."""
    if isinstance(columns, str | int):
        yield str(columns)
    elif columns is not None:
        for item in columns.values() if isinstance(columns, Mapping) else columns:
            yield from names_in(item)


def zone_named(name: str, file: str = "") -> ZoneInfo:
    """The time zone of that name, which the user or the ``file`` gave."""
    try:
        return ZoneInfo(str(name))
    except (ZoneInfoNotFoundError, ValueError, OSError):
        subject = f"{file}: there" if file else "There"
        raise InputError(f"{subject} is no time zone {name!r}. {ask_for_zone()}") from None


def ask_for_zone() -> str:
    """The remedy wherever a zone is needed and nothing suggests one."""
    return (
        f"Name the time zone, for example {argument('tz', 'Europe/Paris')}, or {argument('tz', 'UTC')} if "
        "the clock never changes."
    )
