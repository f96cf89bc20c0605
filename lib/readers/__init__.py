"""Files as people save them, turned into tidy tables. Knows no model.

A read goes from bytes to cells, to a plan, to series. :func:`inspect` shows the plan, and ``columns=``
corrects it.
"""

from lib.readers.errors import InputError, InputWarning
from lib.readers.others import inspect, read_consumers, read_population, read_prices, read_profile
from lib.readers.plan import Plan
from lib.readers.power import read_power

__all__ = [
    "InputError",
    "InputWarning",
    "Plan",
    "inspect",
    "read_consumers",
    "read_population",
    "read_power",
    "read_prices",
    "read_profile",
]
