"""Numbers with either decimal mark, thousands marks, and meters' error codes."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from grid_aggregation.readers.errors import InputError, Reading
from grid_aggregation.readers.table import MISSING, Table, plain

# Only a decimal mark can stand so: last of two kinds, or anywhere but between groups of three digits.
_DECIMAL = r"^[^\d]*(0|\d{{4,}})?{m}\d+$|{m}(\d\d?|\d{{4,}})$|"
_DECIMAL += r"\d[{o} '’\x{{a0}}\x{{202f}}]\d{{3}}{m}\d+$|\d{o}\d{{3}}{o}\d{{3}}$"
_PROOF = {".": _DECIMAL.format(m=r"\.", o=","), ",": _DECIMAL.format(m=",", o=r"\.")}
_GROUPED = r"^[-+]?\d{{1,3}}([{o} '’\x{{a0}}\x{{202f}}]\d{{3}})+({m}\d*)?$"
_VALID = r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$"
_ALL_ONES = [2**bits - less for bits in (31, 32, 63, 64) for less in (0, 1, 2)]
_CODES = [*(10**digits - 1 for digits in range(3, 13)), 2**15 - 1, 2**15, 2**16 - 1, 2**24 - 1, *_ALL_ONES]


def read_numbers(table: Table, column: int, reading: Reading) -> NDArray[np.float64]:
    """A column as floats, with NaN for what is missing."""
    cells = table.columns[column]
    if pa.types.is_string(cells.type):
        mark = _decimal_mark(table, column, reading)
        if reading.decimal and _holds(cells, mark):
            reading.overrule(table.file, "decimal", mark)
        try:
            if mark == "," and _holds(cells, "."):
                raise pa.ArrowInvalid
            cells = (pc.replace_substring(cells, ",", ".") if mark == "," else cells).cast(pa.float64())
        except pa.ArrowInvalid:
            cells = _cleaned(table, column, mark, reading)
    values = np.array(cells.cast(pa.float64(), safe=False).to_numpy())
    if (infinite := np.isinf(values)).any():
        reading.warn(f"{table.place(infinite.argmax())}: an infinite value is read as a gap.")
        values[infinite] = np.nan
    return values


def _holds(cells: pa.ChunkedArray, mark: str) -> bool:
    return bool(pc.any(pc.match_substring(cells, mark)).as_py())


def _proven(cells: pa.ChunkedArray) -> str | None:
    for sample in (cells.slice(0, 500), cells):
        trimmed = pc.utf8_trim(sample, " \t\"'")
        votes = {
            mark: pc.sum(pc.match_substring_regex(trimmed, proof)).as_py() or 0
            for mark, proof in _PROOF.items()
        }
        if any(votes.values()):
            return max(votes, key=votes.__getitem__)
    return None


def _decimal_mark(table: Table, column: int, reading: Reading) -> str:
    """From the column, else from the rest of the table, else from the argument."""
    cells = table.columns[column]
    if mark := _proven(cells.slice(0, 500)):
        return mark
    if not (_holds(cells, ",") or _holds(cells, ".")):
        return "."
    if mark := _proven(cells) or reading.decimal:
        return mark
    others = (
        k
        for k in range(len(table.columns))
        if pa.types.is_string(table.columns[k].type) and table.kind(k) == "number"
    )
    if mark := next(filter(None, (_proven(table.columns[k]) for k in others)), None):
        return mark
    doubtful = pc.match_substring_regex(cells, r"[.,]\d{3}\s*$" if table.separator in ";" else ",").to_numpy()
    if not doubtful.any():
        return "."
    row = int(doubtful.argmax())
    raise InputError(
        f"{table.place(row)}: in {cells[row].as_py()!r} the mark could be decimal or could group thousands. "
        "Name the decimal mark: decimal=',' or decimal='.'."
    )


def _cleaned(table: Table, column: int, mark: str, reading: Reading) -> pa.ChunkedArray:
    """The careful path, for columns with blanks, words or thousands marks."""
    cells = pc.utf8_trim(table.columns[column], " \t\"'=\xa0")
    for pattern, replacement in ((r"^[−–]\s?", "-"), (r"^\((\d.*)\)$", r"-\1"), (r"^(\d[\d.,]*)-$", r"-\1")):
        cells = pc.replace_substring_regex(cells, pattern, replacement)
    other = "," if mark == "." else r"\."
    grouped = pc.match_substring_regex(cells, _GROUPED.format(o=other, m=f"[{mark}]"))
    cells = pc.if_else(grouped, pc.replace_substring_regex(cells, rf"[^-+\d{mark}]", ""), cells)
    mixed = pc.match_substring_regex(cells, r"^[^eE]*\.[^eE]*$" if mark == "," else "^$").to_numpy()
    cells = pc.replace_substring(cells, ",", ".") if mark == "," else cells
    valid = pc.match_substring_regex(cells, _VALID).to_numpy() & ~mixed
    odd = table.columns[column].filter(~valid)
    for word in odd.unique().to_pylist():
        if plain(word) in MISSING:
            continue
        place = table.place(pc.index(table.columns[column], word).as_py())
        if plain(word)[0].isdigit():
            raise InputError(
                f"{place}: {word!r} is not a number like the others, with decimal {mark!r}. "
                "Correct or empty it."
            )
        reading.warn(f"{place}: {word!r} is no number, and is read as a gap.")
    return pc.if_else(valid, cells, None).cast(pa.float64())


def without_error_codes(values: NDArray, table: Table, reading: Reading) -> NDArray:
    """Turn a meter's error codes, such as 9999 or 2**32 - 1 in any decimal place, into gaps."""
    while not np.isnan(values).all():
        extremes = [
            value
            for value in (np.nanmax(values), np.nanmin(values))
            if abs(value) > 99 and _digits(value) in _CODES
        ]
        for value in extremes:
            rest = np.abs(values[(values != value) & (values != 0) & ~np.isnan(values)])
            if _digits(value) in _ALL_ONES or abs(value) > (
                20 * np.quantile(rest, 0.9) if len(rest) else 9000
            ):
                coded = values == value
                reading.warn(
                    f"{table.place(coded.argmax())}: "
                    f"{value:.15g} is a meter's error code, and is read as a gap ({coded.sum()} in all)."
                )
                values[coded] = np.nan
                break
        else:
            break
    return values


def _digits(value: float) -> int:
    return int(f"{abs(value):.4f}".rstrip("0").replace(".", ""))
