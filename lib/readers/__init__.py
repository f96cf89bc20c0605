"""Files as people save them, turned into tidy tables. Knows no model.

``files`` unpacks, ``layout`` and ``formats`` find the cells, ``numbers``, ``stamps`` and ``clock`` give
them meaning, and ``slots`` puts them on a grid. For meter downloads, ``columns``, ``units`` and ``meters``
read the names, and ``counters`` and ``netting`` leave one series a meter.
"""

from lib.readers.errors import InputError, InputWarning
from lib.readers.others import read_consumers, read_population, read_prices, read_profile
from lib.readers.power import read_power

__all__ = [
    "InputError",
    "InputWarning",
    "read_consumers",
    "read_population",
    "read_power",
    "read_prices",
    "read_profile",
]
