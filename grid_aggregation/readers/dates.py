"""Cells as dates and times of day.

A cell is cut into its date and its time of day, and each distinct piece is parsed once. A year of
quarter-hours has 35,040 cells, but only 365 dates and 96 times.
"""

import re
from datetime import date
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from grid_aggregation.readers import vocabulary
from grid_aggregation.readers.errors import InputError
from grid_aggregation.readers.names import plain
from grid_aggregation.readers.notes import Notes, Remark, overruled
from grid_aggregation.readers.options import Options
from grid_aggregation.readers.records import DAY, HOUR, MINUTE, as_index
from grid_aggregation.readers.table import WEEKDAY, Table

NAN = float("nan")
_HOURS_AHEAD = {
    **{"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1},
    **{"cet": 1, "mez": 1, "cest": 2, "mesz": 2, "eet": 2, "eest": 3, "aest": 10, "aedt": 11},
    **{"est": -5, "edt": -4, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7},
}
_DATE = re.compile(
    rf"(?:{WEEKDAY})??(?P<first>\d{{1,4}}|[^\W\d]{{3,9}})(?P<mark>[-/. ]+)(?P<second>\d\d?|[^\W\d]{{3,9}})"
    r"[-/., ]+(?P<third>\d{1,4})(?:[t ,_]+(?P<rest>.*))?"
)
_COMPACT_DATE = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)[t ]?(\d\d)?(\d\d)?(\d\d)?(z|[-+].*)?")
_TIME = re.compile(
    r"""(?:
          (?P<hour>\d\d?)[ab]??                             # some markets write the repeated hour as 02a
          (?:[:h.](?P<minute>\d\d)(?:[:.](?P<second>\d\d(?:[.,]\d+)?))?)?
          \s*(?:(?P<half>[ap])\.?m\.?|uhr)?
        )?
        \s*\(?
        (?P<zone>[a-z]{1,4})?\s*
        (?:(?P<sign>[-+−])(?P<hours>\d\d?):?(?P<minutes>\d\d)?(?:\ [a-z]{3,4})?)?  # the offset from UTC
        \)?""",
    re.VERBOSE,
)
_UNTIL = r"\s*(?:->|→|=>)\s*|\s+(?:-|–|to|bis|à|au?|tot|til)\s+"
_SPAN_OF_DATES = rf"^(?P<start>.*?)(?:{_UNTIL}|/)(?P<end>(?:\d{{4}}-|\d\d?[-/.]\d\d?[-/.]\d\d|\d{{4}}/\d).*)$"
_SPAN_OF_TIMES = re.compile(rf"(.*?\d.*?)(?:{_UNTIL}|\s*[-–]\s*)(\d\d?(?:[ab]?[:h.]\d\d.*)?)")
_DATE_THEN_TIME = r"^(?P<date>[^:]*?[\d日])\.?(?:[t ,_]+| - | kl\.? ?| um | at | à )(?P<time>\d\d?:\d\d.*)$"
_BEFORE_TIME = re.compile(r"^(?:0 days |kl\.? ?|um |at |à )")
_LEAST_EXCHANGED = 8  # steps from date to date that show exchanged days and months
_EPOCH = date(1970, 1, 1).toordinal()


class Times(NamedTuple):
    """What a column's cells say, by row and in seconds. NaN stands for what a cell does not say.

    Attributes
    ----------
    days
        Midnight, since 1970.
    seconds
        Since midnight. Both this and ``days`` are NaN in a cell that cannot be read.
    offset
        How far the clock is ahead of UTC.
    spans
        To the second time, in a cell like "00:00 - 00:15". None if the cells are no spans.
    dayfirst
        Whether the day was read before the month, if that had to be settled.
    """

    days: NDArray[np.float64]
    seconds: NDArray[np.float64]
    offset: NDArray[np.float64]
    spans: NDArray[np.float64] | None = None
    dayfirst: bool | None = None

    @property
    def clock(self) -> NDArray[np.float64]:
        """Since 1970. A date alone stands for its midnight."""
        return self.days + np.nan_to_num(self.seconds)

    def take(self, rows: NDArray) -> "Times":
        """The rows at these positions, or where this mask is true."""
        spans = None if self.spans is None else self.spans[rows]
        return Times(self.days[rows], self.seconds[rows], self.offset[rows], spans, self.dayfirst)

    def until(self, end: "Times") -> NDArray[np.float64]:
        """The seconds from each of these dates and times to the other's."""
        return end.clock - self.clock - np.nan_to_num(end.offset - self.offset)


class _WrittenDate(NamedTuple):
    """A date's three parts in their written order, and what follows them. Months are numbers by now."""

    parts: tuple[int, int, int]
    order: str  # "ymd", "dmy", "mdy", or "" if that is open
    may_start_with_year: bool
    rest: str


def read_dates(table: Table, column: int, options: Options) -> tuple[Times, Notes]:
    """A column of dates, with or without a time of day."""
    if (plain_iso := _read_plain_iso(table.columns[column])) is not None:
        return plain_iso, []
    codes, cells = _distinct(table.columns[column])
    starts, ends = _cut(cells, _SPAN_OF_DATES) if _are_spans_of_dates(cells) else (cells, None)

    dates, times = _cut(starts if ends is None else pa.concat_arrays([starts, ends]), _DATE_THEN_TIME)
    date_codes, distinct_dates = _encoded(dates)
    written = [_parse_date(text) for text in distinct_dates.to_pylist()]
    dayfirst = _is_day_first(written, date_codes[codes], table, column, options)
    days = np.array([_midnight_of(one, dayfirst) for one in written])[date_codes]

    # A time that is written without a colon has stayed with its date.
    rests = pa.array([one.rest if one else "" for one in written], pa.string()).take(date_codes)
    times = pc.if_else(pc.equal(times, ""), rests, times)
    of_day = _read_times_of_day(times)
    is_broken = np.isnan(of_day.seconds) & np.isnan(of_day.offset) & pc.not_equal(times, "").to_numpy(False)
    found = of_day._replace(days=np.where(is_broken, NAN, days), dayfirst=dayfirst)
    if ends is not None:
        start, end = map(found.take, np.split(np.arange(2 * len(cells)), 2))
        found = start._replace(spans=start.until(end))

    notes: Notes = []
    if dayfirst is not None:
        notes += overruled(table.file, options, "dayfirst", dayfirst)
        notes.append(Remark(f"Dates are {'day' if dayfirst else 'month'} first."))
    return found.take(codes), notes


def read_clocks(table: Table, column: int) -> Times:
    """A column of times of day, of spans of them, or of offsets from UTC."""
    codes, cells = _distinct(table.columns[column])
    return _read_times_of_day(cells).take(codes)


def read_seconds_of_day(table: Table, column: int) -> NDArray[np.float64]:
    """A column in which every cell must be a time of day."""
    seconds = read_clocks(table, column).seconds
    refuse_cells(np.isnan(seconds), table, column, "is not a time of day. Write it like 14:30.")
    return seconds


def refuse_cells(is_bad: NDArray, table: Table, column: int, complaint: str) -> None:
    """Stop at the first bad cell of a column, if there is one."""
    if is_bad.any():
        row = int(is_bad.argmax())
        raise InputError(f"{table.place(row)}: {table.cell(row, column)!r} {complaint}")


def refuse_exchanged_dates(days: NDArray, table: Table, column: int) -> None:
    """Stop where a program has exchanged day and month wherever it could: up to the 12th of each month.

    Such rows step by a month, between runs from the 13th on that step by a day.
    """
    first_rows = np.flatnonzero(np.diff(days, prepend=NAN) != 0)
    dates = as_index(days[first_rows])
    exchanged = midnights(dates.year.to_numpy(), dates.day.to_numpy(), dates.month.to_numpy())
    mended = np.where(np.isnan(exchanged), days[first_rows], exchanged)
    follows, follows_if_mended = (np.abs(np.diff(own)) == DAY for own in (days[first_rows], mended))
    is_mended = follows_if_mended & ~follows
    if min(follows.sum(), is_mended.sum()) >= _LEAST_EXCHANGED and follows_if_mended.mean() > 0.9:
        row = int(first_rows[is_mended.argmax() + 1])
        raise InputError(
            f"{table.place(row)}: day and month look exchanged around {table.cell(row, column)!r}, "
            "and in the other dates up to the 12th. A spreadsheet can do that. "
            "Download the file again, or correct those dates."
        )


def midnights(year: NDArray, month: NDArray, day: NDArray) -> NDArray[np.float64]:
    """Seconds since 1970, or NaN for a date that does not exist."""
    months = np.nan_to_num(12 * (year - 1970) + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + np.nan_to_num(day - 1).astype("timedelta64[D]")
    is_in_range = (month >= 1) & (month <= 12) & (day >= 1) & (year >= 1)
    is_real = is_in_range & (days.astype("datetime64[M]") == months)
    return np.where(is_real, float(DAY) * days.astype(np.int64), NAN)


def parse_time(text: str) -> tuple[float, float]:
    """The seconds since midnight and the offset from UTC in a lower-case text, each NaN if it has none.

    Examples
    --------
    >>> parse_time("2:30 pm +01:00")
    (52200.0, 3600.0)
    """
    found = _TIME.fullmatch(text)
    if not found or (found["zone"] and found["zone"] not in _HOURS_AHEAD):
        return NAN, NAN
    hour, minute, second, hours, minutes = (
        float((found[part] or "0").replace(",", "."))
        for part in ("hour", "minute", "second", "hours", "minutes")
    )
    if hour > (12 if found["half"] else 25) or minute > 59 or second > 60 or hours > 14:
        return NAN, NAN
    if found["half"]:
        hour = hour % 12 + (12 if found["half"] == "p" else 0)
    seconds = HOUR * hour + MINUTE * minute + round(second) if found["hour"] else NAN
    if found["sign"]:
        return seconds, (1 if found["sign"] == "+" else -1) * (HOUR * hours + MINUTE * minutes)
    return seconds, HOUR * _HOURS_AHEAD.get(found["zone"], NAN)


def _read_plain_iso(cells: pa.ChunkedArray) -> Times | None:
    """The commonest case, at speed: None unless every cell is like 2024-05-13 14:30."""
    try:
        cells.slice(0, 1).cast(pa.timestamp("s"))  # Arrow is slow to fail on a whole column
        clock = cells.cast(pa.timestamp("s")).cast(pa.int64()).to_numpy().astype(float)
        has_time = pc.binary_length(cells).to_numpy() > len("2024-05-13")
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        return None
    seconds = clock % DAY
    return Times(clock - seconds, np.where(has_time, seconds, NAN), np.full(len(clock), NAN))


def _encoded(cells: pa.Array) -> tuple[NDArray, pa.Array]:
    encoded = cells.dictionary_encode()
    return encoded.indices.to_numpy(), encoded.dictionary


def _distinct(column: pa.ChunkedArray) -> tuple[NDArray, pa.Array]:
    """Each row's position among the distinct cells, and those cells trimmed and in lower case."""
    codes, cells = _encoded(column.cast(pa.large_string()).fill_null("").combine_chunks())
    return codes, pc.utf8_lower(pc.utf8_trim(cells.cast(pa.string()), " \t\"'=\xa0"))


def _are_spans_of_dates(cells: pa.Array) -> bool:
    """Whether the first cells hold two dates each."""
    pairs = filter(None, (re.match(_SPAN_OF_DATES, cell) for cell in cells.slice(0, 5).to_pylist()))
    return any(len(pair["start"]) >= len("1.5.24") for pair in pairs)


def _cut(cells: pa.Array, pattern: str) -> tuple[pa.Array, pa.Array]:
    """The two groups of a pattern in each cell. A cell that does not match is all first group."""
    groups = pc.extract_regex(cells, pattern)
    return pc.coalesce(pc.struct_field(groups, 0), cells), pc.struct_field(groups, 1).fill_null("")


def _read_times_of_day(cells: pa.Array) -> Times:
    codes, distinct = _encoded(cells)
    texts = [_BEFORE_TIME.sub("", text) for text in distinct.to_pylist()]
    pairs = [_SPAN_OF_TIMES.fullmatch(text) for text in texts]
    # After a bare dash there may be an offset from UTC, but a file has at most two of those.
    second_times = {pair[2] for pair in pairs if pair}
    says_until = any(re.search(_UNTIL, text) for text in texts[:3])
    if len(second_times) <= 2 and not says_until:
        seconds, offset = np.array([parse_time(text) for text in texts]).T
        return Times(np.zeros(len(codes)), seconds[codes], offset[codes])
    starts = [pair[1] if pair else text for pair, text in zip(pairs, texts, strict=True)]
    seconds, offset = np.array([parse_time(text) for text in starts]).T
    ends = np.array([parse_time(pair[2])[0] if pair else NAN for pair in pairs])
    return Times(np.zeros(len(codes)), seconds[codes], offset[codes], span_within_a_day(seconds, ends)[codes])


def span_within_a_day(starts: NDArray, ends: NDArray) -> NDArray[np.float64]:
    """From one time of day to another, across midnight if need be. Where clocks go back it is negative."""
    return (ends - starts + HOUR) % DAY - HOUR


def _parse_date(text: str) -> _WrittenDate | None:
    text = re.sub(r"年(\d+)月(\d+)日", r"-\1-\2 ", text).strip()
    if compact := _COMPACT_DATE.fullmatch(text):
        year, month, day, hour, minute, second, zone = compact.groups()
        time = f"{hour}:{minute or '00'}:{second or '00'}" if hour else ""
        return _WrittenDate((int(year), int(month), int(day)), "ymd", False, time + (zone or ""))
    found = _DATE.fullmatch(text)
    if not found:
        return None
    first, second, third = found["first"], found["second"], found["third"]
    if not first.isdigit():
        order = "mdy"
    elif len(first) == 4:
        order = "ymd"
    else:
        order = "" if second.isdigit() else "dmy"
    parts = (_number_or_month(first), _number_or_month(second), int(third))
    return _WrittenDate(parts, order, len(third) < 4 and found["mark"] == "-", found["rest"] or "")


def _number_or_month(word: str) -> int:
    """Zero for a word that is neither."""
    if word.isdecimal():
        return int(word)
    months = enumerate(vocabulary.MONTHS.split(), 1)
    return next((number for number, names in months if re.match(names, plain(word))), 0)


def _is_day_first(
    written: list[_WrittenDate | None], codes: NDArray, table: Table, column: int, options: Options
) -> bool | None:
    """The order in dates like 03/05/2024: as other dates show, else as the header or the argument says."""
    open_dates = {k: one for k, one in enumerate(written) if one and not one.order and all(one.parts[:2])}
    if not open_dates:
        return None
    firsts, seconds, _ = np.array([one.parts for one in open_dates.values()]).T
    for_day, for_month = int((firsts > 12).sum()), int((seconds > 12).sum())

    given = options.dayfirst
    if pattern := re.search(r"\b(dd mm|mm dd) yy", plain(table.names[column])):
        given = pattern[1] == "dd mm"
    is_ambiguous = not (for_day or for_month) and (firsts != seconds).any()
    if given is None and (is_ambiguous or any(one.may_start_with_year for one in open_dates.values())):
        row = int(np.isin(codes, list(open_dates)).argmax())
        raise InputError(
            f"{table.place(row)}: {table.cell(row, column)!r} does not show which part is the day.",
            [{"dayfirst": True}, {"dayfirst": False}],
        )
    if given is None or bool(for_day) != bool(for_month):
        return for_day >= for_month
    return given


def _midnight_of(written: _WrittenDate | None, dayfirst: bool | None) -> float:
    if written is None:
        return NAN
    order = written.order or ("dmy" if dayfirst else "mdy")
    year, month, day = (written.parts[order.index(part)] for part in "ymd")
    if order != "ymd" and year < 100:
        year += 2000 if year < 70 else 1900
    try:
        return float(DAY * (date(year, month, day).toordinal() - _EPOCH))
    except ValueError:
        return NAN
