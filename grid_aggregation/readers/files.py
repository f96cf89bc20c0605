"""From a path to the bytes of each data file under it."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Collection, Iterator
from pathlib import Path, PurePosixPath

from grid_aggregation.readers import errors
from grid_aggregation.readers.errors import InputError, check_size

_NOT_DATA = {".md", ".pdf", ".png", ".jpg", ".jpeg", ".json", ".py", ".ipynb", ".docx", ".ini", ".db", ".log"}
_CHUNK = 1 << 24


def _is_data(name: str) -> bool:
    path = PurePosixPath(name)
    hidden = any(part.startswith((".", "~$", "__MACOSX")) for part in path.parts)
    return not (
        hidden or path.suffix.lower() in _NOT_DATA or path.stem.lower() in ("readme", "license", "licence")
    )


def find(path: str | Path) -> list[Path]:
    """The file itself, or the data files in a folder and its subfolders, in name order."""
    path = Path(path).expanduser()
    if path.is_file():
        return [path]
    if not path.is_dir():
        raise InputError(f"{path}: no such file or folder. Check the spelling and the working folder.")
    found = sorted(p for p in path.rglob("*") if p.is_file() and _is_data(p.relative_to(path).as_posix()))
    if not found:
        raise InputError(f"{path}: the folder holds no data file. Name the folder that holds them.")
    return found


def contents(path: str | Path, skip: Collection[Path] = ()) -> Iterator[tuple[str, bytes]]:
    """The name and unpacked bytes of each data file, refusing web pages and cut-off archives."""
    found, unpacked = find(path), 0
    wanted = [file for file in found if file not in skip]
    check_size(str(path), sum(file.stat().st_size for file in wanted), errors.MOST_BYTES, "bytes")
    for file in wanted:
        name = file.relative_to(Path(path).expanduser()).as_posix() if len(found) > 1 else file.name
        try:
            for member, data in _unpacked(name, file.read_bytes(), depth=0):
                unpacked += len(data)
                check_size(str(path), unpacked, errors.MOST_BYTES, "unpacked bytes")
                yield member, data
        except (EOFError, zlib.error, zipfile.BadZipFile, gzip.BadGzipFile):
            raise InputError(f"{name}: the file is cut off or damaged. Download it again.") from None
        except (OSError, RuntimeError) as error:  # no permission, a password, or an exotic compression
            raise InputError(f"{name}: cannot be opened ({error}). Save a plain, readable copy.") from None


def _unpacked(name: str, data: bytes, depth: int) -> Iterator[tuple[str, bytes]]:
    if depth > 3:
        raise InputError(f"{name}: archives are nested too deeply. Unpack them first.")
    if data.startswith(b"\x1f\x8b"):
        chunks, stream = io.BytesIO(), gzip.GzipFile(fileobj=io.BytesIO(data))
        while chunk := stream.read(_CHUNK):
            chunks.write(chunk)
            check_size(name, chunks.tell(), errors.MOST_BYTES, "unpacked bytes")
        yield from _unpacked(name, chunks.getvalue(), depth + 1)
    elif data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        archive = zipfile.ZipFile(io.BytesIO(data))
        check_size(
            name, sum(member.file_size for member in archive.infolist()), errors.MOST_BYTES, "unpacked bytes"
        )
        if "xl/workbook.xml" in archive.namelist():
            yield name, data
            return
        members = sorted(m for m in archive.namelist() if not m.endswith("/") and _is_data(m))
        if not members or "mimetype" in members:
            raise InputError(f"{name}: holds no table that can be read. Save it as CSV, .xlsx or Parquet.")
        for member in members:
            yield from _unpacked(f"{name}/{member}", archive.read(member), depth + 1)
    else:
        _refuse_other_kinds(name, data[:20_000].lstrip(b"\xef\xbb\xbf \t\r\n").lower())
        yield name, data


def _refuse_other_kinds(name: str, start: bytes) -> None:
    if not start:
        raise InputError(f"{name}: the file is empty. Download it again.")
    if start.startswith(b"<") and b"<table" in start and name.lower().endswith(".xls"):
        raise InputError(
            f"{name}: this is a web page under a workbook's name. If it shows your data, open it in a "
            "spreadsheet program and save it as .xlsx or CSV."
        )
    if (
        start.startswith((b"<!doctype", b"<html", b"<?xml", b"<head", b"<body", b"<!--"))
        and b"naesb.org/espi" not in start
    ):
        raise InputError(
            f"{name}: this is a web page, not weather data or any other table. "
            "Open the address in a browser and save the data file itself."
        )
    for mark, kind in ((b"%pdf", "a PDF"), (b"{", "JSON")):
        if start.startswith(mark):
            raise InputError(f"{name}: this is {kind}. Save or download it as CSV, .xlsx or Parquet.")
