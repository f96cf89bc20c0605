"""Find the first row of data, and the rows above it that name the columns."""

import re
from collections import Counter
from dataclasses import dataclass

from grid_aggregation.readers import vocabulary
from grid_aggregation.readers.errors import InputError
from grid_aggregation.readers.names import has_word, is_register
from grid_aggregation.readers.notes import Doubt, Notes, Remark
from grid_aggregation.readers.table import Kind, Rows, is_zero, kind_of
from grid_aggregation.readers.units import find_unit

ROWS_JUDGED = 400  # the header is looked for in at most so many
_MOST_HEADER_ROWS = 20
_UNIT_CELL = re.compile(
    r"[\[(].*[\])]|[kmg]?wh?|m/s|km/h|kts?|knots|°\s?[cf]|k|%|oktas|(eur|€|ct)/[km]wh|utc|", re.IGNORECASE
)


@dataclass(frozen=True)
class Header:
    """The columns' names, the index of the first row of data, and the rows above it as ``Table`` has them."""

    names: list[str]
    first_row: int
    top: Rows
    titles: Rows

    @property
    def width(self) -> int:
        """The number of columns."""
        return len(self.names)


@dataclass(frozen=True)
class _Body:
    """What the later rows are like: their width, and which columns hold times, numbers, or anything."""

    width: int
    times: list[int]
    numbers: list[int]
    filled: list[int]

    def fits(self, kinds: list[Kind]) -> bool:
        """Whether a row of these kinds is like the later ones."""
        if self.times:
            n_times = sum(kinds[column] == "time" for column in self.times)
            return kinds[self.times[0]] == "time" and n_times >= min(len(self.times), 2)
        n_numbers = sum(kinds[column] == "number" for column in self.numbers)
        return n_numbers > 0 and 2 * n_numbers > len(self.numbers)

    def can_be_named_by(self, row: list[str]) -> bool:
        """Whether a row has names for most columns. The first, often the time's, may lack one."""
        is_named = [bool(_cell(row, column).strip("-= ")) for column in self.filled]
        if len(is_named) < 2:
            return any(is_named)
        return sum(is_named[1:]) >= max(0.6 * len(is_named[1:]), 1)

    def over_numbers(self, row: list[str]) -> list[str]:
        """A row's cells in the columns of numbers."""
        return [_cell(row, column) for column in self.numbers]


def find_header(file: str, rows: Rows) -> tuple[Header, Notes]:
    """Learn what the columns hold from the later rows, and look above the first row that is like them."""
    body, first_row = _find_body(file, rows)
    above = [number for number in range(first_row) if any(rows[number])]
    notes: Notes = []
    while len(above) > 1 and _is_stray(rows[above[-1]], body) and body.can_be_named_by(rows[above[-2]]):
        number = above.pop()
        kind = Remark if has_word(rows[number][0], vocabulary.SUMMARY) else Doubt
        notes.append(kind(f"{file}, line {number + 1}: this row of numbers has no time, and is skipped."))
    names, titles = _find_names([rows[number] for number in above], body)
    return Header(names, first_row, rows[:first_row], titles), notes


def _cell(row: list[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def _find_body(file: str, rows: Rows) -> tuple[_Body, int]:
    kinds = [[kind_of(cell) for cell in row] for row in rows]
    with_data = [number for number, row in enumerate(kinds) if {"time", "number"} & set(row)]
    if not with_data:
        raise InputError(f"{file}: there is no row of data. Give a table with a header and numbers under it.")
    later = with_data[len(with_data) // 2 :]
    ((width, _),) = Counter(len(rows[number]) for number in later).most_common(1)
    for row in kinds:
        row += ["empty"] * (width - len(row))
    counts = list(enumerate(Counter(kinds[number][column] for number in later) for column in range(width)))
    times = [column for column, n in counts if 2 * n["time"] > len(later)]
    numbers = [column for column, n in counts if n["number"] > n["text"] + n["time"]]
    filled = [column for column, n in counts if 2 * n["empty"] < len(later)]
    body = _Body(width, times, numbers, filled)

    with_values = (n for n in with_data if any(kinds[n][column] == "number" for column in body.numbers))
    first_row = next((number for number in with_values if body.fits(kinds[number])), later[0])
    for number in reversed(range(first_row)):  # take in the rows whose values are all missing
        if body.fits(kinds[number]):
            first_row = number
        elif any(rows[number]):
            break
    return body, first_row


def _is_stray(row: list[str], body: _Body) -> bool:
    """Whether a row between the header and the data holds zeros or totals, and not meters' numbers."""
    values = [cell for cell in body.over_numbers(row) if cell]
    if not body.times or not values or any(kind_of(cell) != "number" for cell in values):
        return False
    has_decimals = any(re.search(r"\d[.,]\d*[1-9]", cell) for cell in values)
    return all(map(is_zero, values)) or has_decimals or has_word(row[0], vocabulary.SUMMARY)


def _find_names(above: Rows, body: _Body) -> tuple[list[str], Rows]:
    """The columns' names, and the rows that are left as titles."""
    titles, units = list(above), []
    if len(titles) > 1 and _is_row_of_units(titles[-1], body) and body.can_be_named_by(titles[-2]):
        units = titles.pop()
    while len(titles) > 1 and _is_decoration(titles[-1]) and not body.can_be_named_by(titles[-1]):
        titles.pop()
    if not titles or not body.can_be_named_by(titles[-1]):
        return [""] * body.width, titles
    lowest = titles.pop()
    if not units and titles and _is_row_of_units(titles[-1], body) and all(body.over_numbers(titles[-1])):
        written_above = titles.pop()
        units = [cell if column in body.numbers else "" for column, cell in enumerate(written_above)]

    upper = _upper_header_rows(titles, lowest, body)
    titles = [row for number, row in enumerate(titles) if number not in upper]
    tiers = list(upper.values())
    lowest_names = set(body.over_numbers(lowest))
    is_row_of_types = bool(tiers) and len(lowest_names) == 1 and not find_unit(min(lowest_names))

    def name_of(column: int) -> str:
        over = [_cell(row, column) for row in tiers]
        if column in body.numbers:
            parts = over if is_row_of_types else [*over, _cell(lowest, column)]
        else:
            parts = [next(filter(None, [_cell(lowest, column), *reversed(over)]), "")]
        return " ".join(filter(None, [*parts, _cell(units, column)])).strip("# ")

    return [name_of(column) for column in range(max(body.width, len(lowest), len(units)))], titles


def _is_row_of_units(row: list[str], body: _Body) -> bool:
    others = [cell for column, cell in enumerate(row) if column not in body.numbers]
    says_so = any(has_word(cell, f"^(?:{vocabulary.UNIT})$") for cell in others[:2])
    has_a_unit = any(_UNIT_CELL.fullmatch(cell) for cell in body.over_numbers(row) if cell)
    return (says_so and has_a_unit) or all(_UNIT_CELL.fullmatch(cell) for cell in row[1:])


def _is_decoration(row: list[str]) -> bool:
    return bool(re.fullmatch(r"#.*|[-=|+: ]*", "".join(row)))


def _upper_header_rows(titles: Rows, lowest: list[str], body: _Body) -> dict[int, list[str]]:
    """The rows over the lowest one that name the columns too, by their position and top down.

    They are taken until no two columns of numbers share a name. A row of directions is always taken.
    """
    taken: dict[int, list[str]] = {}
    names = [(cell,) for cell in body.over_numbers(lowest)]
    for number in reversed(range(len(titles))[-_MOST_HEADER_ROWS:]):
        row = _with_merged_cells_filled(titles[number], body)
        cells = body.over_numbers(row)
        if len(titles[number]) < body.width - 1 or not all(cells) or len(set(cells)) < 2:
            continue
        if any(kind_of(cell) == "time" for cell in cells) or _is_stray(row, body):
            continue
        if len(set(names)) < len(names) or all(map(is_register, cells)):
            taken = {number: row} | taken
            names = [(cell, *name) for cell, name in zip(cells, names, strict=True)]  # type: ignore[misc]
    return taken


def _with_merged_cells_filled(row: list[str], body: _Body) -> list[str]:
    """A merged cell leaves its name over only the first of its columns."""
    filled = [_cell(row, column) for column in range(body.width)]
    for column in range(min(body.numbers, default=body.width) + 1, body.width):
        filled[column] = filled[column] or filled[column - 1]
    return filled
