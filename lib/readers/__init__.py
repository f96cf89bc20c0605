"""Files as people save them, turned into tidy tables. Knows no model."""

from lib.readers.errors import InputError
from lib.readers.prices import read_prices
from lib.readers.profiles import read_profile
from lib.readers.uci import read_uci

__all__ = ["InputError", "read_prices", "read_profile", "read_uci"]
