"""Observations and station positions from any table: SYNOP, Open-Meteo, ISD-Lite or a plain one."""

import re
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lib.readers import clock
from lib.readers.errors import InputError, Reading
from lib.readers.numbers import read_numbers
from lib.readers.stamps import read_stamps, time_columns
from lib.readers.table import Table, plain
from lib.weather import synop

POSITION = ["name", "latitude", "longitude"]
_ISD_LITE = [
    "year",
    "month",
    "day",
    "hour",
    "temperature",
    "dew",
    "pressure",
    "direction",
    "wind",
    "cloud",
    "",
    "",
]
# ISD-Lite's codes from 9 up: obscured, partly obscured, then three each of scattered, broken and overcast.
_ISD_SKY = np.array([*range(9), 8, np.nan, 4, 4, 4, 7, 7, 7, 8, 8, 8])
_NAMES = {
    "wind": (
        "wind|windspeed|wspd|ff|vent|windgeschwindigkeit",
        r"dir|gust|max|chill|rafale|hpa|\b(80|100|120|180) ?m\b",
    ),
    "cloud": (
        "cloud|clouds|cloudcover|cloudiness|nebulosity|nebulosite|sky|bewolkung|bedeckung|bedeckungsgrad|oktas",
        "low|mid|high|base|height|type|hpa",
    ),
    "temperature": (
        "temperature|temp|(?:luft)?temperatur|t2m|tair",
        "dew|apparent|soil|min|max|feels|wet|sea|hpa|road|ground|grass|water|indoor|inside|module|panel",
    ),
}
# For each unit: how it is written, then the factor and the offset to m/s, oktas and °C.
_UNITS: dict[str, dict[str, tuple[str, float, float]]] = {
    "wind": {
        "km/h": (r"km ?/? ?hr?|kph", 1 / 3.6, 0),
        "mph": (r"mp ?h|mi h", 0.44704, 0),
        "knots": (r"kts?|kn|knots?", 1852 / 3600, 0),
        "m/s": (r"m s|ms|mps|m s 1", 1, 0),
    },
    "cloud": {
        "%": (r"percent|pct", 0.08, 0),
        "tenths": (r"tenths?", 0.8, 0),
        "fraction": (r"fraction|0 1", 8, 0),
        "oktas": (r"o[kc]tas?|eighths|achtel", 1, 0),
    },
    "temperature": {
        "K": (r"k|kelvin", 1, -273.15),
        "F": (r"f|deg ?f|of|fahrenheit", 5 / 9, -160 / 9),
        "C": (r"c|deg ?c|oc|celsius", 1, 0),
    },
}


def observations(
    table: Table, reading: Reading, units: dict[str, str]
) -> tuple[pd.DataFrame | None, pd.DataFrame]:
    """A row for each observation in m/s, oktas and °C, or None if it has none; and the positions given."""
    isd = not any(table.names) and len(table.names) == len(_ISD_LITE)
    table = replace(table, names=_ISD_LITE) if isd else table
    is_synop = bool(table.named(synop.STATION))
    if not is_synop and _is_daily(table):
        reading.note(f"{table.place(0)}: daily values start here, and are left out.")
        return None, pd.DataFrame(columns=POSITION, dtype=float)
    if not (is_synop or table.named(_NAMES["wind"][0])):
        if table.named("lat|latitude") and table.named("lon|lng|longitude"):
            return None, _positions(table, _stations(table), reading)
        raise InputError(f"{table.file}: no column holds the wind. Name one like 'wind speed (m/s)'.")
    stamps = read_stamps(table, reading, prefer="validity")
    if stamps is None:
        raise InputError(f"{table.file}: no column holds dates. Add one, written like 2024-05-13 15:00.")
    table, above = stamps.table, _open_meteo_sites(stamps.table)
    if is_synop or isd:
        stamps = replace(stamps, offset=np.nan_to_num(stamps.offset))
    ids = _stations(table)
    if above is not None:
        site = above.reindex(ids if table.named("location id") else np.zeros(len(table), int).astype(str))
        ids = (site["latitude"].map("{:g}".format) + "," + site["longitude"].map("{:g}".format)).reset_index(
            drop=True
        )
        stamps = replace(
            stamps, offset=np.where(np.isnan(stamps.offset), site["utc offset seconds"], stamps.offset)
        )
    found = (
        synop.variables(table, reading)
        if is_synop
        else _isd(table, reading)
        if isd
        else _plain(table, reading, units)
    )
    times = clock.to_utc(stamps, pd.factorize(ids)[0], found["wind"], reading)
    rows = pd.DataFrame(
        {
            "station": ids,
            "time": clock.times(times).tz_localize("UTC").as_unit("us"),
            **found,
            "synop": is_synop,
        }
    )
    places = (
        _positions(table, ids, reading)
        if above is None
        else site.set_axis(ids).reindex(columns=POSITION).groupby(level=0).last()
    )
    return rows[times != clock.LOST], places


def _is_daily(table: Table) -> bool:
    """Whether its times are dates alone. A station list has dates too, but no weather."""
    dates, clocks = time_columns(table)
    weather = table.named("|".join(words for words, _ in _NAMES.values()) + "|^time$")
    if not dates or clocks or not weather or table.named("hour|hr|heure|hora|stunde"):
        return False
    return all(re.fullmatch(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}", cell) for cell in table.text(dates[0])[1])


def _stations(table: Table) -> pd.Series:
    """Each row's station: from a column, else from the file's name."""
    if columns := table.named(synop.STATION) or (table.named("^id$") if table.named("^nom$") else []):
        return pd.Series(table.labels(columns[0]), dtype=str).str.zfill(5)  # spreadsheets drop the zero
    if table.named("usaf") and table.named("wban"):
        usaf, wban = (pd.Series(table.labels(table.named(name)[0]), dtype=str) for name in ("usaf", "wban"))
        return usaf.str.zfill(6) + "-" + wban.str.zfill(5)
    if columns := table.named("station|site|location|id", unless="name|pressure|elev") or table.named("name"):
        return pd.Series(table.labels(columns[0], fold=True), dtype=str).replace("", "unnamed")
    stem = PurePosixPath(table.file).name.split(".")[0]
    return pd.Series([re.sub(r"[-_ ](19|20)\d\d$", "", stem)] * len(table), dtype=str)


def _positions(table: Table, ids: pd.Series, reading: Reading) -> pd.DataFrame:
    latitude, longitude, name = (
        table.named("lat|latitude"),
        table.named("lon|lng|longitude"),
        table.named("name|nom"),
    )
    places = pd.DataFrame(index=pd.Index(ids), columns=POSITION, dtype=float)
    if latitude and longitude:
        places["latitude"], places["longitude"] = (
            read_numbers(table, k[0], reading) for k in (latitude, longitude)
        )
        if (wrong := ((places["latitude"].abs() > 90) | (places["longitude"].abs() > 360)).to_numpy()).any():
            raise InputError(
                f"{table.place(int(wrong.argmax()))}: this position is not on Earth. Give decimal degrees."
            )
    return places.assign(name=table.labels(name[0]) if name else None).groupby(level=0).last()


def _open_meteo_sites(table: Table) -> pd.DataFrame | None:
    """The small table of positions and offsets that Open-Meteo puts above the header, by location id."""
    heads = [k for k, row in enumerate(table.preamble) if {"latitude", "longitude"} <= set(map(plain, row))]
    if not heads:
        return None
    head, *rows = table.preamble[heads[0] :]
    sites = pd.DataFrame([dict(zip(map(plain, head), row, strict=False)) for row in rows])
    sites = sites.reindex(columns=["location id", "latitude", "longitude", "utc offset seconds"]).astype(
        object
    )
    numbers = sites.map(lambda cell: str(cell).replace(",", ".")).apply(pd.to_numeric, errors="coerce")
    return numbers.dropna(subset="latitude").set_axis(
        sites["location id"].fillna("0")[numbers["latitude"].notna()]
    )


def _isd(table: Table, reading: Reading) -> dict[str, NDArray]:
    wind, sky, temperature = (read_numbers(table, _ISD_LITE.index(name), reading) for name in _NAMES)
    known = (sky >= 0) & (sky < len(_ISD_SKY))
    tenths = {
        name: np.where(v == -9999, np.nan, v / 10)
        for name, v in (("wind", wind), ("temperature", temperature))
    }
    return tenths | {"cloud": np.where(known, _ISD_SKY[np.where(known, sky, 0).astype(int)], np.nan)}


def _plain(table: Table, reading: Reading, units: dict[str, str]) -> dict[str, NDArray]:
    found = {}
    for variable, (words, unless) in _NAMES.items():
        # Of several, the one with the fewest words: "Temperature" before "Temperature of the cabinet".
        columns = sorted(
            table.named(words, unless), key=lambda k: len(plain(table.names[k].split("(")[0]).split())
        )
        if not columns:
            raise InputError(
                f"{table.file}: no column holds the {variable}. Add one, with its unit in its name."
            )
        name, choices = table.names[columns[0]], _UNITS[variable]
        stated = (plain(text.replace("%", " percent ")) for text in (name, units.get(variable, "")))
        unit = next(
            (
                u
                for text in stated
                for u, (written, *_) in choices.items()
                if re.search(rf"\b(?:{written})\b", text)
            ),
            None,
        )
        if unit is None:
            raise InputError(
                f"{table.file}: nothing gives the unit of {name!r}. Name it, as in units={{{variable!r}: "
                f"{list(choices)[-1]!r}}}; the choices are {', '.join(choices)}."
            )
        values = read_numbers(table, columns[0], reading)
        if variable != "cloud" and re.search(r"(?:[\[(]|\bin )(?:0[.,]1\b|1/10|tenths)", name):
            values /= 10
        values[(values == 9) & (unit == "oktas")] = 8  # an obscured sky counts as overcast
        found[variable] = (choices[unit][1] * values + choices[unit][2]).round(9)
        reading.note(f"{variable.capitalize()} is {name!r}, in {unit}.")
    return found
