"""Load profiles."""

from pathlib import Path

import pandas as pd

from lib.readers import files
from lib.readers.errors import InputError


def read_profile(path: str | Path) -> pd.Series:
    """A load profile saved as one value a line."""
    file = files.find(path)[0]
    try:
        return pd.Series([float(word) for word in files.content(file).split()])
    except ValueError as error:
        raise InputError(f"{file.name}: {error}. Give one number a line.") from None
