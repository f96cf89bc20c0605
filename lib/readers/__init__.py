"""Files as people save them, turned into tidy tables. Knows no model."""

from lib.readers.errors import InputError
from lib.readers.profiles import read_profile

__all__ = ["InputError", "read_profile"]
