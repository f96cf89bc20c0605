"""Météo-France SYNOP files, in the monthly and the yearly layout."""

import io

import numpy as np
import pandas as pd

from lib.readers import InputError

MAINLAND = "07"  # the WMO block of mainland France and Corsica
_CLOUD_PERCENT = (0, 10, 25, 40, 50, 60, 75, 90, 100)  # the codes for 0 to 8 oktas
_OBSCURED = 101
_USED = {"numer_sta", "date", "geo_id_wmo", "validity_time", "ff", "n", "t", "lat", "lon", "name"}


def is_station_list(data: bytes) -> bool:
    """Whether this is ``postesSynop.csv``."""
    return data[:40].lower().lstrip(b"\xef\xbb\xbf").startswith(b"id;nom;")


def station_list(data: bytes) -> pd.DataFrame:
    """Names and positions by station id."""
    table = pd.read_csv(io.BytesIO(data), sep=";", dtype={"ID": str})
    table = table.rename(columns={"Nom": "name", "Latitude": "latitude", "Longitude": "longitude"})
    return table.set_index(table["ID"].str.zfill(5).rename("station"))[["name", "latitude", "longitude"]]


def observations(data: bytes, name: str) -> pd.DataFrame:
    """One row an observation, in m/s, oktas and °C."""
    lines = data.rstrip().split(b"\n")
    if lines[-1].count(b";") < lines[0].count(b";") - 1:
        raise InputError(f"{name}, line {len(lines)}: the file is cut off mid-row. Download it again.")
    table = pd.read_csv(
        io.BytesIO(data), sep=";", usecols=lambda c: c in _USED, dtype=str, na_values="mq", index_col=False
    )
    yearly = "validity_time" in table
    station, time = ("geo_id_wmo", "validity_time") if yearly else ("numer_sta", "date")
    if missing := {station, time, "ff", "n", "t"} - set(table):
        raise InputError(f"{name}: no column {', '.join(sorted(missing))}. Give a SYNOP file as published.")
    cloud = pd.to_numeric(table["n"]).replace(_OBSCURED, 100)
    rows = pd.DataFrame(
        {
            "station": table[station].str.zfill(5),
            "time": pd.to_datetime(table[time], format="ISO8601" if yearly else "%Y%m%d%H%M%S", utc=True),
            "wind": pd.to_numeric(table["ff"]),
            "cloud": np.interp(cloud, _CLOUD_PERCENT, range(9), left=-1, right=99).round(),
            "temperature": (pd.to_numeric(table["t"]) - 273.15).round(2),
        }
    )
    if yearly:
        rows = rows.assign(
            name=table["name"], latitude=pd.to_numeric(table["lat"]), longitude=pd.to_numeric(table["lon"])
        )
    return rows
