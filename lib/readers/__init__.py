"""Files as people save them, turned into tidy tables. Knows no model."""

from lib.readers.errors import InputError

__all__ = ["InputError"]
