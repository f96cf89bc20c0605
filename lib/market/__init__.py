"""The market's rules, which every study and command shares. Each is written once, here.

- **Time.** :func:`slot_hours` gives the hours that each slot lasts.
- **The gate.** The day-ahead auction closes at noon of the day before. :func:`first_day_of_use` says from
  which day a reading may inform a decision, and :func:`reporting` says which meters can then be counted on.
- **Prices.** :class:`Prices` holds the day-ahead, short and long price, and :func:`prices_at` puts a price on
  the slots of a series of power.
- **Settlement.** :func:`settle` turns a position and what really happened into money.
"""

from lib.market.alignment import PriceWarning, prices_at
from lib.market.gate import day_of, first_day_of_use, known_at_gate, reporting
from lib.market.prices import Prices
from lib.market.settlement import Settlement, settle
from lib.market.slots import slot_hours, slot_length

__all__ = [
    "PriceWarning",
    "Prices",
    "Settlement",
    "day_of",
    "first_day_of_use",
    "known_at_gate",
    "prices_at",
    "reporting",
    "settle",
    "slot_hours",
    "slot_length",
]
