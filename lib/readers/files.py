"""From a path to the bytes of each data file under it."""

import gzip
import zlib
from pathlib import Path

from lib.readers.errors import InputError


def find(path: str | Path) -> list[Path]:
    """The file itself, or the data files of a folder in name order."""
    path = Path(path).expanduser()
    if not path.exists():
        raise InputError(f"{path}: no such file or folder. Check the spelling and the working folder.")
    files = sorted([*path.glob("*.csv"), *path.glob("*.gz")]) if path.is_dir() else [path]
    if not files:
        raise InputError(f"{path}: the folder holds no data file. Name the folder that holds them.")
    return files


def content(path: Path) -> bytes:
    """The unpacked bytes of a file, refusing web pages and cut-off archives."""
    data = path.read_bytes()
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.decompress(data)
        except (EOFError, OSError, zlib.error):
            raise InputError(f"{path.name}: the file is cut off or damaged. Download it again.") from None
    if data[:200].lstrip().lower().startswith((b"<!doctype", b"<html", b"<?xml")):
        raise InputError(
            f"{path.name}: this is a web page, not weather or meter data. "
            "Open the address in a browser and save the data file itself."
        )
    if not data.strip():
        raise InputError(f"{path.name}: the file is empty. Download it again.")
    return data
