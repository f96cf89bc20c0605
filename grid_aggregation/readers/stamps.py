"""Find a table's time columns, and read what they say."""

import re
from dataclasses import dataclass, replace
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from grid_aggregation.readers import layout, words
from grid_aggregation.readers.errors import InputError, Reading
from grid_aggregation.readers.numbers import read_numbers
from grid_aggregation.readers.table import Table, plain, trimmed

NAME_THE_ZONE = 'Name the time zone, for example tz="Europe/Paris", or tz="UTC" if the clock never changes'
# From the highest number of a slot, which the autumn's long day raises, to the slots of a usual day.
PERIODS = {usual + extra: usual for usual in (24, 48, 96) for extra in (0, usual // 24)}
_ZONES = {
    "z": 0,
    "utc": 0,
    "gmt": 0,
    "wet": 0,
    "west": 1,
    "bst": 1,
    "cet": 1,
    "mez": 1,
    "cest": 2,
    "mesz": 2,
    "eet": 2,
    "eest": 3,
}
_ZONES |= {"est": -5, "edt": -4, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
_DAY = (
    r"(?:[^\W\d]{2,15}(?:-feira)?[.,]*\s+)??(?P<a>\d{1,4}|[^\W\d]{3,9})(?P<mark>[-/. ]+)"
    r"(?P<b>\d\d?|[^\W\d]{3,9})[-/., ]+(?P<c>\d{1,4})"
)
_HOUR = (
    r"(?:(?P<hour>\d\d?)(?:[:h.](?P<minute>\d\d)(?:[:.](?P<second>\d\d(?:[.,]\d+)?))?)?"
    r"\s*(?:(?P<half>[ap])\.?m\.?)?)?"
    r"\s*\(?(?P<zone>[a-z]{1,4})?\s*(?:(?P<sign>[-+−])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?\)?"
)
_COMPACT = r"^((?:19|20)\d\d)(\d\d)(\d\d)[t ]?(\d\d)?:?(\d\d)?:?(\d\d)?(?=z?$|[-+])"
_RANGE = r"\s+(?:[-–]|to)\s+\d.*$|/\d{4}-.*$"


@dataclass(frozen=True, eq=False)
class Stamps:
    """A table's dated rows and their times.

    Attributes
    ----------
    clock, offset
        Seconds since 1970 as written, and the seconds by which that is ahead of UTC (NaN if not said).
    columns, used
        Those that hold times, and those that were read.
    side, zone
        "start" or "end", and a time zone's name, where the file says.
    """

    table: Table
    clock: NDArray[np.int64]
    offset: NDArray[np.float64]
    columns: list[int]
    side: str | None
    zone: str | None
    used: list[int]


def time_columns(table: Table) -> tuple[list[int], list[int]]:
    """The columns of dates, with or without a time, and those of times of day."""
    dates: list[int] = []
    clocks: list[int] = []
    for column in range(len(table.names)):
        if table.kind(column) == "time":
            sample = [
                trimmed(str(cell)).strip(" \"'=") for cell in table.columns[column].slice(0, 60).to_pylist()
            ]
            is_clock = sum(bool(layout.CLOCK.match(c)) for c in sample) > sum(
                bool(layout.DATE.match(c)) for c in sample
            )
            (clocks if is_clock else dates).append(column)
    return dates, clocks


def read_stamps(table: Table, reading: Reading, prefer: str = words.START) -> Stamps | None:
    """The time of each row, without title and total rows. None if the table has no dates."""
    if stamps := _stamps(table, reading, prefer):
        reading.times[" and ".join(repr(table.names[k]) for k in stamps.used)] = None
        reading.left_out |= {table.names[k]: "another time" for k in stamps.columns if k not in stamps.used}
    return stamps


def _stamps(table: Table, reading: Reading, prefer: str) -> Stamps | None:
    dates, clocks = time_columns(table)
    if not dates:
        return _from_numbers(table, clocks, reading)
    liked, ends = table.named(prefer), table.named(words.END, unless=rf"\b({words.START})\b")
    utc = table.named("utc|gmt")
    fixed = _the_downloads_own(table, dates)
    dates.sort(key=lambda k: (k in fixed, k not in liked, k in ends, k not in utc))
    clocks.sort(key=lambda k: (k not in liked, k in ends))
    table = _without_daily_totals(
        table, dates[0], [k for k in ends if k in dates[1:] and k not in fixed], reading
    )
    if (iso := _plain_iso(table.columns[dates[0]])) is not None:
        days, seconds, offset, ranged = iso - iso % 86400, iso % 86400, np.full(len(iso), np.nan), False
    else:
        table = _dated_rows(table, dates[0], reading)
        days, seconds, offset, ranged = _any_dates(table, dates[0], reading)
    used = [dates[0]]
    hours = [k for k in table.named(words.DATE_PARTS[3], unless=r"wh?\b") if table.kind(k) == "number"]
    if not seconds.any() and not clocks:
        periods = [k for k in table.named(words.PERIOD) if table.kind(k) == "number"]
        hours = hours if hours or periods else _counting_slots(table, days, reading)
        if counted := _counted(table, days, periods, hours, dates, reading):
            return counted
    if not seconds.any() and (clocks or hours):
        used.append((clocks or hours)[0])
        seconds, offset, ranged = _any_clocks(table, used[1])
    side = "start" if ranged or set(used) & set(table.named(words.START)) else None
    side = side or ("end" if set(used) & set(ends) or ((seconds == 86400).any() and seconds.all()) else None)
    return _with_zone(table, days + seconds, offset, used, [*dates, *clocks, *used], side)


def _without_daily_totals(table: Table, start: int, ends: list[int], reading: Reading) -> Table:
    """Drop the rows that span a day or more, where they stand between finer ones."""
    if not ends or not all(layout.DATE.match(cell) for k in (start, ends[0]) for cell in table.text(k)[1]):
        return table
    (first, since, *_), (last, until, *_) = (_any_dates(table, k, reading) for k in (start, ends[0]))
    long = last + until - first - since >= 23 * 3600
    if not (since.any() and 0 < long.mean() < 0.2 and np.isin(first[long], first[~long]).any()):
        return table
    reading.note(
        f"{table.place(int(long.argmax()))}: a total over finer rows is dropped ({long.sum()} in all)."
    )
    return table.take(~long)


def _the_downloads_own(table: Table, dates: list[int]) -> list[int]:
    """The columns that repeat one date, such as the download's first day, where another runs."""
    rows = np.linspace(0, len(table) - 1, 5).astype(int)
    distinct = {k: len(table.columns[k].take(rows).unique()) for k in dates}
    return [k for k in dates if distinct[k] == 1 and max(distinct.values()) > 2]


def _counting_slots(table: Table, days: NDArray, reading: Reading) -> list[int]:
    """The column, under no known name, that numbers each date's rows as a day's slots are numbered."""
    if 12 * len(np.unique(days)) > len(days):
        return []
    named = table.named(f"{words.IDENTIFIER}|{words.WHO}")
    for k in (k for k in range(len(table.names)) if k not in named and table.kind(k) == "number"):
        numbers = sorted(int(cell) if cell.isdecimal() else -1 for cell in table.text(k)[1])
        if len(numbers) in PERIODS and numbers in ([*range(1, len(numbers) + 1)], [*range(24)]):
            reading.warn(
                f"{table.file}: {table.names[k]!r} is taken to number each day's slots. "
                "If it numbers meters, name it 'meter'."
            )
            return [k]
    return []


def _counted(
    table: Table, days: NDArray, periods: list[int], hours: list[int], dates: list[int], reading: Reading
) -> Stamps | None:
    """Slots numbered from 1 each day. They count on through a clock change, so midnight's offset holds."""
    column = next(iter(periods or hours), None)
    if column is None or not all(cell.isdigit() for cell in table.text(column)[1]):
        return None
    numbers = read_numbers(table, column, reading).astype(np.int64)
    if numbers.min() != 1 or numbers.max() not in PERIODS:
        return None
    usual, last = PERIODS[numbers.max()], pd.Series(numbers).groupby(days).transform("max").to_numpy()
    midnights = pd.DatetimeIndex(days.astype("datetime64[s]"))
    short = (last == usual * 23 // 24) & (midnights.day_of_week == 6) & midnights.month.isin([3, 10])
    changes = (last > usual) | (short & (days < days.max()))
    if not periods and usual == 24 and not changes.any():  # hours of the clock
        return None
    clock, unknown = days + (numbers - 1) * (86400 // usual), np.full(len(days), np.nan)
    stamps = _with_zone(table, clock, unknown, [dates[0], column], [*dates, column], "start")
    if not (name := stamps.zone or reading.tz):
        _refuse(changes, table, dates[0], f"has the slots of a day on which clocks change. {NAME_THE_ZONE}")
        return stamps
    local = midnights.tz_localize(zone_named(name, table), np.ones(len(days), bool), "shift_forward")
    reading.note(f"Slots are counted from midnight in {name}.")
    return replace(stamps, offset=(days - local.asi8).astype(float))


def zone_named(name: str, table: Table) -> ZoneInfo:
    """The time zone of that name."""
    try:
        return ZoneInfo(str(name))
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(f"{table.file}: there is no time zone {name!r}. {NAME_THE_ZONE}.") from None


def _plain_iso(cells: pa.ChunkedArray) -> NDArray | None:
    """The commonest case, at speed: every cell is like 2024-05-13 14:30."""
    try:
        return cells.cast(pa.timestamp("s")).cast(pa.int64()).to_numpy()
    except pa.ArrowInvalid:
        return None


def _any_dates(table: Table, column: int, reading: Reading) -> tuple[NDArray, NDArray, NDArray, bool]:
    """Each row's midnight, seconds after it, and offset; and whether the cells are spans."""
    codes, cells = table.text(column)
    text = pd.Series(cells, dtype=object).str.lower()
    text = text.str.replace(r"年(\d+)月(\d+)日", r"-\1-\2 ", regex=True)
    ranged = text.str.contains(_RANGE).any()
    text = text.str.replace(_RANGE, "", regex=True).str.replace(_COMPACT, _spelt_out, regex=True)
    text = text.str.replace(r"(?<=[-+]\d{4}) [a-z]{3,4}$", "", regex=True)  # the zone's name after its offset
    parts = text.str.extract(rf"^{_DAY}(?:[t ,_]+|$){_HOUR}$")
    _refuse(
        parts["a"].isna().to_numpy()[codes],
        table,
        column,
        "is not a time that can be read. Write it like 2024-05-13 14:30",
    )
    days = _days(parts, codes, table, column, reading)
    seconds, offset = (values[codes] for values in _time_of_day(parts, codes, table, column))
    return days, seconds, offset, ranged


def _any_clocks(table: Table, column: int) -> tuple[NDArray, NDArray, bool]:
    """Each row's seconds after midnight and offset; and whether the cells are spans."""
    codes, cells = table.text(column)
    text = pd.Series(cells, dtype=object).str.lower().str.replace(r"\s*uhr", "", regex=True)
    text = text.str.replace(r"^(\d\d)\s?[-–]\s?(\d\d)$", r"\1:00 - \2:00", regex=True)
    # Some markets write the repeated hour as 02a, and start its first slot at the 03:00 that is turned
    # back.
    text = text.str.replace(r"^03(?=:00\s*[-–]\s*02a)", "02", regex=True)
    text = text.str.replace(r"(?<=\d)[ab](?=:)", "", regex=True)
    after = text.str.extract(r"\s*[-–]\s*(\d\d?[:h]\d\d.*)$")[0]
    if ranged := after.nunique() > 2:  # not an offset from UTC, but the end of a span
        text = text.str.replace(r"\s*[-–].*$", "", regex=True)
    parts = text.str.extract(f"^{_HOUR}$")
    _refuse(
        parts["hour"].isna().to_numpy()[codes], table, column, "is not a time of day. Write it like 14:30"
    )
    seconds, offset = (values[codes] for values in _time_of_day(parts, codes, table, column))
    return seconds, offset, ranged


def _spelt_out(match: re.Match) -> str:
    return "{}-{}-{} {}:{}:{}".format(*(part or "00" for part in match.groups()))


def _refuse(bad: NDArray, table: Table, column: int, complaint: str) -> None:
    if bad.any():
        row = int(bad.argmax())
        raise InputError(f"{table.place(row)}: {table.columns[column][row].as_py()!r} {complaint}.")


def _dated_rows(table: Table, column: int, reading: Reading) -> Table:
    """Drop totals, comments and repeated titles; refuse a reading whose time is missing or broken."""
    codes, cells = table.text(column)
    undated = np.array([not layout.DATE.match(cell) for cell in cells])[codes]
    if not undated.any():
        return table
    titles = {cell for row in table.preamble for cell in row if cell}
    for row in np.flatnonzero(undated).tolist():
        own, others = cells[codes[row]], [str(c[row].as_py() or "").strip() for c in table.columns]
        reads = "number" in map(layout.kind, others) and not titles & set(others)
        if reads and (own[:1].isdigit() or (not own and row < len(table) - 1)):
            raise InputError(f"{table.place(row)}: {own!r} is not a time. Correct it, or delete the row.")
        if reads and not re.search(r"total|sum|gesamt|mean|average", plain(" ".join(others))):
            reading.warn(f"{table.place(row)}: {own!r} is not a time, so the row is dropped.")
    reading.note(
        f"{table.place(int(undated.argmax()))}: dropped for having no date ({undated.sum()} in all)."
    )
    return table.take(~undated)


def _month(word: str) -> float:
    return next(
        (k + 1 for k, names in enumerate(words.MONTHS.split()) if re.match(names, plain(word))), np.nan
    )


def _days(parts: pd.DataFrame, codes: NDArray, table: Table, column: int, reading: Reading) -> NDArray:
    """Each row's midnight, in seconds since 1970."""
    named = {key: ~parts[key].str.isdigit().to_numpy(bool) for key in "ab"}
    a, b, c = (
        parts[key]
        .map({w: float(w) if w.isdigit() else _month(w) for w in parts[key].unique()})
        .to_numpy(float)
        for key in "abc"
    )
    year_first = (parts["a"].str.len() == 4).to_numpy() & ~named["a"]
    numeric = ~year_first & ~named["a"] & ~named["b"]
    dayfirst = reading.dayfirst
    if numeric.any():
        day_first, month_first = (a[numeric] > 12).any(), (b[numeric] > 12).any()
        doubtful = not day_first and not month_first and (a != b)[numeric].any()
        short = ((parts["c"].str.len() < 4) & (parts["mark"] == "-")).to_numpy()[numeric].any()
        if dayfirst is None and (doubtful or short):
            _refuse(
                numeric[codes],
                table,
                column,
                "does not show which part is the day. Say dayfirst=True or dayfirst=False",
            )
        if day_first != month_first:
            dayfirst = bool(day_first)
        elif dayfirst is None:
            dayfirst = (a[numeric] > 12).sum() >= (b[numeric] > 12).sum()
        reading.overrule(table.file, "dayfirst", dayfirst)
        reading.note(f"Dates are {'day' if dayfirst else 'month'} first.")
    swapped = named["a"] | (numeric & (not dayfirst))
    year = np.where(year_first, a, np.where(c < 100, c + np.where(c < 70, 2000, 1900), c))
    month, day = np.where(swapped, a, b), np.where(year_first, c, np.where(swapped, b, a))
    midnight = _midnight(year, month, day)[codes]
    _refuse(np.isnan(midnight), table, column, "is no date in the order of the other rows. Correct it")
    return midnight.astype(np.int64)


def _midnight(year: NDArray, month: NDArray, day: NDArray) -> NDArray:
    """Seconds since 1970, or NaN for a date that does not exist."""
    months = np.nan_to_num(12 * (year - 1970) + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + np.nan_to_num(day - 1).astype("timedelta64[D]")
    real = (month >= 1) & (month <= 12) & (day >= 1) & (year >= 1) & (days.astype("datetime64[M]") == months)
    return np.where(real, 86400.0 * days.astype(np.int64), np.nan)


def _time_of_day(parts: pd.DataFrame, codes: NDArray, table: Table, column: int) -> tuple[NDArray, NDArray]:
    """Seconds since midnight, and offset from UTC, of each distinct cell."""
    hour, minute, second, hours, minutes = (
        parts[key].fillna("0").astype(object).str.replace(",", ".").to_numpy(float)
        for key in ("hour", "minute", "second", "hours", "minutes")
    )
    twelve = parts["half"].notna().to_numpy()
    seconds = (
        3600 * np.where(twelve, hour % 12 + 12 * (parts["half"] == "p"), hour) + 60 * minute + np.rint(second)
    )
    wrong = (seconds > 86400) | (minute > 59) | (second > 60) | (twelve & (hour > 12)) | (hours > 14)
    _refuse(wrong[codes], table, column, "is not a time of day. Correct it")
    zone = parts["zone"].map(_ZONES).to_numpy(float)
    _refuse(
        (parts["zone"].notna().to_numpy() & np.isnan(zone))[codes],
        table,
        column,
        "has an unknown zone. Write an offset such as +01:00",
    )
    shift = np.where(parts["sign"] == "+", 1, -1) * (3600 * hours + 60 * minutes)
    return seconds.astype(np.int64), np.where(parts["sign"].notna(), shift, 3600 * zone)


def _from_numbers(table: Table, clocks: list[int], reading: Reading) -> Stamps | None:
    """Times as year, month, day and hour columns, as Unix time, or as a spreadsheet's day count."""
    parts = [next(iter(table.named(f"^(?:{part})$")), None) for part in words.DATE_PARTS]
    used, unknown = [k for k in parts if k is not None], np.full(len(table), np.nan)
    if None not in parts[:3] and (clocks or parts[3] is not None):
        used = [*used[:3], clocks[0]] if clocks else used
        year, month, day, hour, *minute = (
            _any_clocks(table, k)[0] / 3600 if k in clocks else read_numbers(table, k, reading) for k in used
        )
        clock = _midnight(year, month, day) + 3600 * np.where(hour <= 24, hour, np.nan) + 60 * sum(minute)
        _refuse(np.isnan(clock), table, used[2], "is not part of a real date and hour. Correct the row")
        return _with_zone(
            table, np.rint(clock).astype(np.int64), unknown, used, used, "end" if (hour == 24).any() else None
        )
    for column in [k for k in table.named(words.TIME, unless=r"wh?\b") if table.kind(k) == "number"]:
        values = read_numbers(table, column, reading)
        middle = np.nanmedian(values)
        _refuse(
            ~(np.abs(values) < 100 * abs(middle)) & (middle > 2e4), table, column, "is not a time. Correct it"
        )
        if 2e4 < middle < 8e4:
            reading.note("Times are a spreadsheet's day counts.")
            return _with_zone(
                table,
                60 * np.rint((values - 25569) * 1440).astype(np.int64),
                unknown,
                [column],
                [column],
                None,
            )
        if 1e7 < middle < 3e8 or 1e11 < middle < 3e11 or 1e13 < middle < 3e13:
            _refuse(values > 0, table, column, "is a date stored as a number. Save it like 2024-05-13 14:30")
        if middle > 3e8:
            reading.note("Times are Unix times.")
            seconds = np.rint(values / 1000 ** round(np.log10(middle / 1e9) / 3)).astype(np.int64)
            return Stamps(table, seconds, np.zeros(len(table)), [column], None, None, [column])
    return None


def _with_zone(
    table: Table, clock: NDArray, offset: NDArray, used: list[int], columns: list[int], side: str | None
) -> Stamps:
    """Add what a column of its own, the header, or the lines above it say of the time zone."""
    for column in table.named("^(?:(?:utc|gmt|tz) )?offset$|^(?:time ?zone|tz)$")[:1]:
        codes, cells = table.text(column)
        columns = [*columns, column]
        if not np.isnan(offset).any():
            break
        if len(cells) == 1 and "/" in cells[0]:
            return Stamps(table, clock, offset, columns, side, cells[0], used)
        text = pd.Series(cells, dtype=object).str.lower().str.replace(r"^(?=\d)", "+", regex=True)
        parts = text.str.extract(f"^{_HOUR}$")
        stated = _time_of_day(parts, codes, table, column)[1][codes]
        _refuse(np.isnan(stated), table, column, "is not an offset from UTC. Write it like +01:00")
        offset = np.where(np.isnan(offset), stated, offset)
    header = re.sub("(?<=[a-z])(?=UTC|Utc|GMT)", " ", " ".join(table.names[k] for k in used))
    above = " ; ".join(" ".join(row) for row in table.preamble)
    said = re.search(r"(?:time ?zone|times?(?:tamps?)?(?: are)? in)\W+([^;]*)", above, re.IGNORECASE)
    for text in (header, said[1] if said else ""):
        if zone := re.search(
            r"\b(?:Africa|America|Asia|Atlantic|Australia|Europe|Pacific)/[\w/-]+", text, re.IGNORECASE
        ):
            return Stamps(table, clock, offset, columns, side, zone[0].title(), used)
        if re.search(r"CET\W+CEST", text, re.IGNORECASE):
            return Stamps(table, clock, offset, columns, side, "Europe/Brussels", used)
        if fixed := re.search(
            r"(?<![a-z])(?:utc|gmt)\s?(?:([-+])(\d\d?):?(\d\d)?)?(?![a-z])", text, re.IGNORECASE
        ):
            stated = (-1 if fixed[1] == "-" else 1) * (3600 * int(fixed[2] or 0) + 60 * int(fixed[3] or 0))
            return Stamps(table, clock, np.where(np.isnan(offset), stated, offset), columns, side, None, used)
    return Stamps(table, clock, offset, columns, side, None, used)
