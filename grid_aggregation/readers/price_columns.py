"""What the name of a price says: its role in a market, and its unit."""

import re
from collections.abc import Sequence

from grid_aggregation.readers import vocabulary
from grid_aggregation.readers.names import has_word, lookup_key
from grid_aggregation.readers.options import Options
from grid_aggregation.readers.table import Table
from grid_aggregation.readers.units import PriceUnit, currency, per_mwh, price_unit, shortened

# The sign is that of the party's imbalance, so "+" is the price for one that is long.
_SIGNED_IMBALANCE = re.compile(r"(?:^|/ )([-+]) ?imbalance|imbalance(?: price)? ?\(([-+])\)", re.IGNORECASE)


def role_of(name: str) -> str | None:
    """The role that a price's name gives it beyond doubt, or None.

    Examples
    --------
    >>> role_of("Spot price"), role_of("+ Imbalance Price"), role_of("Difference to the spot price")
    ('day_ahead', 'long', None)
    """
    if has_word(name, vocabulary.NOT_THE_PRICE):
        return None
    roles = {role for role, words in vocabulary.PRICE_ROLES.items() if has_word(name, words)}
    if signed := _SIGNED_IMBALANCE.search(name):
        roles.add("long" if "+" in signed.groups() else "short")
    if roles & {"short", "long"}:
        roles.discard("imbalance")
    return roles.pop() if len(roles) == 1 else None


def asked_for(table: Table, options: Options) -> list[int]:
    """The columns of numbers that the user names, with or without what they have in brackets."""
    spellings = {k: set(map(lookup_key, shortened(table.names[k]))) for k in table.of_kind("number")}
    return [k for k, own in spellings.items() if options.wanted & own]


def unit_texts(table: Table) -> list[str]:
    """Where else than in its header a price's unit may stand: in a column of one text, or in a title."""
    constant = [k for k in table.of_kind("text") if table.cell(0, k) == table.cell(len(table) - 1, k)]
    cells = [table.cell(0, k) for k in constant]
    of_units = [cell for cell in cells if per_mwh(cell) or (len(cell) <= 3 and currency(cell))]
    return of_units + [cell for row in table.titles for cell in row if per_mwh(cell)]


def find_unit(texts: Sequence[str], options: Options) -> PriceUnit | None:
    """The first unit among a header and other texts of the file, and else the user's.

    Either may lack the currency.
    """
    given = options.unit or ""
    expected = currency(given)
    header, *others = texts
    candidates = [*texts, *(f"{header} {text}" for text in others), given]
    unit = next(filter(None, (price_unit(text, expected) for text in candidates)), None)
    if unit is None:
        return None
    currencies = [
        currency(header, expected),
        unit.currency,
        *(currency(text, expected) for text in others),
        expected,
    ]
    return unit._replace(currency=next(filter(None, currencies), None))
