"""The inputs of a run: embedded synthetic data, or files. Each comes with its provenance."""

import hashlib
import json
import os
import re
import sys
import warnings
from collections.abc import Callable, Collection, Iterable
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import joblib
import numpy as np
import pandas as pd
import pooch

from grid_aggregation import readers
from grid_aggregation.inputs import downloads, meters, paths
from grid_aggregation.readers import InputError, InputWarning, files
from grid_aggregation.readers.market_prices import read_market
from grid_aggregation.readers.options import OF_POWER
from grid_aggregation.readers.weather.reading import CUT_WIND, station_lists
from lib import prosumers
from lib import weather as weather_models
from lib.demand import Spot
from lib.market.periods import Moment
from lib.market.slots import HOUR, slot_ends, slot_length
from lib.synthetic import consumers, profiles
from lib.synthetic import forecasts as synthetic_forecasts
from lib.synthetic import prices as synthetic_prices
from lib.synthetic import traces as trace_model
from lib.weather import Weather, fitting, generator
from lib.weather.summary import Summary

RECORD = paths.DATA / "weather-record.json"
METERED = paths.DATA / "metered-record.json"
CREDIT = "Statistics of Météo-France SYNOP observations, 2006-2012 (Licence Ouverte)"
AUTHORS = "N. Gensollen"
# Of the authors' 200 traces as whole kW, so that they are known in a file of any name and format.
_AUTHORS_SHA256 = "53f83f0d0b4560360a55bffca8847a6199a9776bff2905bb8cd5153cae1e8a89"

# Public data is credited on every figure. It is known by its makers' file names, or by its hash.
_MAKERS = {
    "Météo-France": r"synop(\.\d{6}|_\d{4})\.csv",
    "G. Methenitis": downloads.PROFILE_SHA256,
    "A. Trindade, UCI": r"LD2011_2014|electricityloaddiagrams|uci-\d+-clients",
    "UK Power Networks": r"london-2013\.parquet",
    "Drax Electric Insights": r"electric_insights_",
    "GEFCom2014": r"gefcom-10-wind-",
    "RTE éCO2mix": r"france-2012-2015\.csv",
    "CityLearn 2022": re.escape(downloads.COMMUNITY),
    "epftoolbox": "cd26886ed58b",
}

# For each notebook parameter: where its real data lies in a data folder, and how it is downloaded.
_OBSERVED: dict[str, tuple[list[str], Callable[[Path], Path] | None]] = {
    "weather_path": (["synop"], downloads.weather),
    "traces_path": (["authors/traces.parquet"], downloads.authors),
    "farms_path": ([f"production/{downloads.FARMS}"], downloads.farms),
    "forecasts_path": ([f"production/{downloads.FARM_FORECASTS}"], downloads.farm_forecasts),
    "production_path": (["production/france-*.csv"], None),
    "homes_path": (["homes/london-*.parquet"], downloads.homes),
    "spot_path": (["imbalance/electric_insights_*"], downloads.british_prices),
    "profile_path": (["profiles/household-day.csv"], downloads.profile),
    "consumers_path": (
        ["consumers/uci-327*", "consumers/electricityload*", "consumers/LD2011*"],
        downloads.uci,
    ),
    "history_path": (
        ["consumers/uci-10-*", "consumers/electricityload*", "consumers/LD2011*"],
        downloads.uci,
    ),
    "prices_path": (["prices/*.csv"], None),
    "community_path": ([f"homes/{downloads.COMMUNITY}"], downloads.community),
}
_OPTIONAL = ("production_path", "forecasts_path", "prices_path", "community_path")  # in a data folder
# What a run uses where the input behind the committed results is not at hand.
_INSTEAD = {
    "production_path": "France's metered output: the findings that need it are left out",
    "forecasts_path": "the farms' wind forecasts: the finding that needs them is left out",
    "community_path": "the Californian homes: the findings on energy sharing are left out",
    "prices_path": "French day-ahead prices: a constant price stands in",
    "consumers_path": "the extract of 327 clients: the full UCI set stands in, and gives other numbers",
    "history_path": "the extract of 10 clients: the full UCI set stands in, and gives other numbers",
}


@dataclass(frozen=True)
class Source:
    """Where an input came from: a caption, whether it is synthetic, and the hash of its content."""

    label: str
    stand_in: bool
    sha256: str


@dataclass(frozen=True, eq=False)
class Record:
    """Statistics of the real French record, embedded as a check on the synthetic weather."""

    summary: Summary
    coverage: pd.DataFrame
    fill_check: pd.DataFrame
    fleet_quantiles: list[float]
    source: Source


def digest(sources: Iterable[Path]) -> str:
    """SHA-256 of the files' bytes, one after another."""
    total = hashlib.sha256()
    for source in sources:
        with source.open("rb") as stream:
            hashlib.file_digest(stream, lambda: total)
    return total.hexdigest()


def source_of(path: str | Path, what: str) -> Source:
    """The provenance of a user's file or folder, by name only, so that no path enters a result."""
    found = files.find(path)
    sha256 = digest(found)
    marks = [sha256, *(file.name for file in found)]
    credit = "".join(f" ({who})" for who, mark in _MAKERS.items() if any(map(re.compile(mark).match, marks)))
    return Source(f"{what}: {Path(path).name}{credit}", False, sha256)


def cached(key: str, read: Callable[[], Any]) -> Any:
    """Keep a slow read on disk, under its ``key`` and the code that reads."""
    packages = [Path(readers.__file__).parent, paths.PACKAGE / "weather"]
    code = digest(sorted(file for package in packages for file in package.rglob("*.py")))
    folder = os.environ.get("GRID_AGGREGATION_CACHE") or pooch.os_cache("grid-aggregation")
    try:
        memory = joblib.Memory(folder, verbose=0)
    except OSError:
        return read()
    return memory.cache(_call, ignore=["read"])(key + code + pd.__version__, read)


def _of(reading: dict[str, Any], *own: str) -> dict[str, Any]:
    """Of the reader arguments of a whole run, those that one reader takes."""
    if unknown := reading.keys() - {
        "tz",
        "dayfirst",
        "decimal",
        "unit",
        "stamp",
        "cumulative",
        "units",
        "columns",
        "sheet",
        "across",
        "positive",
    }:
        raise InputError(f"No reader takes {', '.join(unknown)}. See the arguments of readers.read_power.")
    return {
        name: value
        for name, value in reading.items()
        if name in ("tz", "dayfirst", "decimal", "columns", "sheet", *own)
    }


def hourly(power: pd.DataFrame) -> pd.DataFrame:
    """Hourly means. A longer slot's mean fills each of its hours."""
    if slot_length(power.index) <= HOUR:
        return power.resample(HOUR).mean()
    hours = pd.date_range(power.index[0], slot_ends(power.index)[-1], freq=HOUR, inclusive="left")
    return power.reindex(hours, method="ffill")


def _interpreted(
    read: pd.DataFrame | pd.Series, path: str | Path, reading: dict[str, Any], assumed: str
) -> meters.Meters:
    """What a reader returned, with its sign and zone settled. The reader has given its own warnings."""
    found = meters.interpret(read, Path(path).name, reading.get("tz"), reading.get("positive"), assumed)
    for text in found.warnings:
        if text not in read.attrs["warnings"]:
            warnings.warn(text, InputWarning, stacklevel=3)
    return found


def _on_its_clock(power: pd.DataFrame, found: meters.Meters) -> pd.DataFrame:
    power.attrs = {"zone": found.zone}
    return power


def zone_of(power: pd.DataFrame) -> str | None:
    """The clock of the gate for a table of :func:`homes`, :func:`farms` or :func:`community`. None is UTC."""
    return power.attrs.get("zone")


def _call(key: str, read: Callable[[], Any]) -> Any:
    return read()


def weather(
    path: str | Path | None = None, start: Moment = None, end: Moment = None, **reading: Any
) -> tuple[Weather, Source]:
    """The weather at ``path``, or synthetic weather."""
    if path is None:
        source = Source(
            "Synthetic weather, fitted to Météo-France stations", True, digest([generator.PARAMETERS])
        )
        return weather_models.synthetic(0, start, end), source
    source = source_of(path, "Observed weather")
    key = f"{source.sha256} {Path(path).name} {digest(station_lists(path))} {start} {end} {reading}"
    w = cached(key, lambda: readers.read_weather(path, start, end, **_of(reading, "units")))
    if "Météo-France" in source.label:
        # The download has no station list. So leave it out of the hash, and place stations as the embedded
        # one does.
        observations = [file for file in files.find(path) if file.name != "postesSynop.csv"]
        cut = CUT_WIND in w.quality.counts
        source = Source(
            source.label + ", wind in whole m/s with its mean restored" * cut, False, digest(observations)
        )
        w = replace(w, stations=w.stations.round(2))
    return w, source


def farms(path: str | Path | None = None, **reading: Any) -> tuple[pd.DataFrame, Source]:
    """The kW of a few wind farms where all report: those at ``path``, or ten on synthetic weather."""
    if path is not None:
        power = readers.read_power(path, **_of(reading, *OF_POWER))
        found = _interpreted(power, path, reading, assumed="production")
        return _on_its_clock(found.power("production").dropna(), found), source_of(path, "Wind farms")
    w, source = weather(None, 2012, 2013)
    sites = prosumers.draw(w.stations, 10).assign(turbines=1, solar_mw=0, load_mw=0, heating_mw_per_k=0)
    power = prosumers.simulate(sites, w, turbine=prosumers.Turbine(rated_power=1))
    return 1000 * power, replace(source, label="Ten synthetic wind farms, on synthetic weather")


def farm_forecasts(
    path: str | Path | None, farms: pd.DataFrame, seed: int = 0, **reading: Any
) -> tuple[pd.DataFrame, Source]:
    """The wind forecasts at ``path``, or synthetic ones made from the output of those ``farms``."""
    if path is not None:
        return meters.read_forecast_for(path, reading), source_of(path, "Forecasts")
    forecast, source = _synthetic(synthetic_forecasts.wind(farms, seed))
    return forecast, replace(source, label="Synthetic forecasts")


def production(path: str | Path) -> tuple[pd.DataFrame, Source]:
    """A country's metered "wind" and "solar" output, in MW."""
    power = readers.read_power(path) / 1000
    if not {"wind", "solar"} <= set(power):
        raise InputError(f"{path}: it needs the columns 'wind (MW)' and 'solar (MW)'. Rename them so.")
    return power[["wind", "solar"]], source_of(path, "Metered output")


def metered_cycles() -> tuple[dict[str, pd.DataFrame], Source]:
    """The embedded statistics of France's metered output, as ``prosumers.cycles`` gives them."""
    tables = json.loads(METERED.read_text(encoding="utf-8"))["cycles"]
    source = Source("Statistics of France's output, 2012-2015 (RTE éCO2mix)", False, digest([METERED]))
    return {name: pd.DataFrame.from_dict(table, "tight") for name, table in tables.items()}, source


def traces(path: str | Path | None = None, **reading: Any) -> tuple[pd.DataFrame, Source]:
    """Net production in MW, time by prosumer: the table at ``path``, or synthetic traces like the authors'.

    A file's positive values are production, unless its registers are named import and export. Slots in
    which a trace has a gap are left out, and so are constant traces; the source's label says so.
    """
    if path is None:
        label = f"Synthetic traces, fitted to those of {AUTHORS}"
        return trace_model.synthetic(), Source(label, True, digest([trace_model.PARAMETERS]))
    source = source_of(path, "Traces")
    options = _of(reading, *OF_POWER)
    power = cached(f"traces {source} {reading}", lambda: readers.read_power(path, **options))
    power = _interpreted(power, path, reading, assumed="production").power("production")
    kept = power.loc[:, power.max() > power.min()].dropna()
    if kept.empty:
        raise InputError(f"{path}: in no slot do all traces have a value. Leave out those with long gaps.")
    label = source.label
    if hashlib.sha256(kept.round().to_numpy("<i8").tobytes()).hexdigest() == _AUTHORS_SHA256:
        label = f"The authors' own simulated traces ({AUTHORS})"
    if kept.shape != power.shape:
        slots, constant = np.subtract(power.shape, kept.shape)
        label += f", less {slots:,} slots with gaps and {constant} constant traces"
    return kept / 1000, Source(label, False, source.sha256)


def is_authors(source: Source) -> bool:
    """Whether traces are the coalition authors' or fitted to theirs, so that the paper's points apply."""
    return source.stand_in or source.label.endswith(f"({AUTHORS})")


def published(study: str) -> dict[str, Any]:
    """The numbers that a paper prints or plots."""
    return json.loads((paths.DATA / "published.json").read_text(encoding="utf-8"))[study]


def published_plane() -> dict[str, pd.DataFrame]:
    """The points of the coalition paper's Figure 7: "by size", "greedy", "correlated" and "chance"."""
    paper = published("coalitions")
    points = paper["figure 7 points"]
    columns = points.pop("columns")
    tables = {name: pd.DataFrame(rows, columns=columns) for name, rows in points.items()}
    return tables | {"chance": pd.DataFrame([paper["figure 7"]])}


def published_resilience() -> dict[float, pd.DataFrame]:
    """The points of its Figure 8: for each smallest contract in MW, failed share by method."""
    points = published("coalitions")["figure 8 points"]
    return {float(level): pd.DataFrame(table).set_index("failed") for level, table in points.items()}


def published_prices() -> pd.Series:
    """The demand paper's plotted prices in EUR/kWh, by mechanism, flexibility and size."""
    paper = published("demand")
    prices = {
        (mechanism, float(level), int(n)): value
        for mechanism, rows in paper["prices"].items()
        for n, row in rows.items()
        for level, value in zip(paper["flexibility"], row, strict=True)
    }
    return pd.Series(prices).rename_axis(["mechanism", "flexibility", "processes"]).sort_index()


def profile(path: str | Path | None = None, kind: str = "h0", **reading: Any) -> tuple[pd.Series, Source]:
    """The mean day of the load profile at ``path``, or of a BDEW profile."""
    if path is not None:
        load = readers.read_profile(path, **_of(reading, *OF_POWER))
        found = _interpreted(load, path, reading, assumed="consumption")
        day = profiles.mean_day(found.load().iloc[:, 0].rename(load.name), found.zone)
        return day, source_of(path, "Load profile")
    day = profiles.average_day(kind)
    content = hashlib.sha256(day.round(6).to_csv().encode()).hexdigest()
    return day, Source(f"Standard load profile {kind.upper()} (BDEW)", True, content)


def _hourly(path: str | Path, reading: dict[str, Any]) -> tuple[pd.DataFrame, Source]:
    """Whole days of hourly load."""
    source = source_of(path, "Consumers")
    load = cached(
        f"load {source} {reading}",
        lambda: hourly(readers.read_consumers(path, **_of(reading, *OF_POWER))),
    )
    load = _interpreted(load, path, reading, assumed="consumption").power("consumption")
    return load[load.index[0].ceil("D") : (load.index[-1] + HOUR).floor("D") - HOUR], source


def _synthetic(load: pd.DataFrame) -> tuple[pd.DataFrame, Source]:
    content = hashlib.sha256(load.to_numpy().tobytes()).hexdigest()
    return load, Source(f"{load.shape[1]} synthetic consumers", True, content)


def many_consumers(path: str | Path | None = None, **reading: Any) -> tuple[pd.DataFrame, Source]:
    """Hourly kW of all the consumers at ``path`` in their last 92 days, or of 370 synthetic ones."""
    if path is None:
        return _synthetic(consumers.synthetic(370))
    load, source = _hourly(path, reading)
    return load.iloc[-92 * 24 :], source


def long_history(path: str | Path | None = None, n: int = 10, **reading: Any) -> tuple[pd.DataFrame, Source]:
    """Hourly kW over the last three years of the ``n`` consumers most often active, or of synthetic ones."""
    if path is None:
        return _synthetic(consumers.synthetic(n, "2012-01-01", "2014-12-31"))
    load, source = _hourly(path, reading)
    load = load.loc[str(load.index[-1].year - 2) :]
    return load.loc[:, (load > 0).mean().rank(ascending=False, method="first") <= n], source


def day_ahead(
    path: str | Path | None, tz: str | None, constant: float, columns: Any = None
) -> tuple[pd.Series | float, Source]:
    """Day-ahead prices in EUR/MWh from ``path``, or a constant."""
    if path is not None:
        return readers.read_prices(path, tz=tz, columns=columns), source_of(path, "Prices")
    content = hashlib.sha256(str(float(constant)).encode()).hexdigest()
    return constant, Source(f"Day-ahead price assumed constant at {constant:g} EUR/MWh", True, content)


def homes(path: str | Path | None = None, **reading: Any) -> tuple[pd.DataFrame, Source]:
    """The kW of many homes: those at ``path`` with exports as no load, or 400 synthetic ones."""
    if path is None:
        load, source = _synthetic(consumers.homes())
        return load, replace(source, label=f"{load.shape[1]} synthetic homes")
    load = readers.read_consumers(path, **_of(reading, *OF_POWER))
    found = _interpreted(load, path, reading, assumed="consumption")
    return _on_its_clock(found.load(), found), source_of(path, "Homes")


def community(path: str | Path | None = None, **reading: Any) -> tuple[pd.DataFrame, Source]:
    """The consumption less production of some neighbours in kW: those at ``path``, or 14 synthetic ones."""
    if path is None:
        w, _ = weather(None, 2012, 2012)
        net, source = _synthetic(prosumers.neighbourhood(w))
        return net, replace(source, label=f"{net.shape[1]} synthetic homes, on synthetic weather")
    power = readers.read_consumers(path, **_of(reading, *OF_POWER))
    sign = "production" if Path(path).name == downloads.COMMUNITY else "consumption"
    found = _interpreted(power, path, reading, assumed=sign)
    return _on_its_clock(found.net_to_share(), found), source_of(path, "Neighbours")


def spot(path: str | Path | None, times: pd.DatetimeIndex, **reading: Any) -> tuple[Spot, str, Source]:
    """The day-ahead and imbalance prices at ``path``, or made-up ones for those times; and their currency.

    Of the run's reader arguments, the prices take the zone, the order of dates and the decimal mark.
    """
    if path is None:
        table, source = _synthetic(synthetic_prices.market(times))
        return Spot(table["day-ahead"], table["imbalance"]), "EUR", replace(source, label="Synthetic prices")
    source = source_of(path, "Prices")
    options = {name: value for name, value in _of(reading).items() if name not in ("columns", "sheet")}
    found = read_market(path, unit="GBP/MWh" if "Drax" in source.label else None, **options)
    if found.short is None:
        raise InputError(f"{path}: no column holds imbalance prices. Name one 'imbalance (EUR/MWh)'.")
    return Spot(found.day_ahead, found.short, found.long, found.currency), found.currency, source


def record() -> Record:
    """The embedded statistics of the real record."""
    entries = json.loads(RECORD.read_text(encoding="utf-8"))

    def table(entry: dict) -> pd.DataFrame:
        return pd.DataFrame.from_dict(entry, orient="tight").astype(float)

    summary = {v: {name: table(t) for name, t in tables.items()} for v, tables in entries["summary"].items()}
    return Record(
        summary,
        table(entries["coverage"]),
        table(entries["fill_check"]),
        entries["fleet_quantiles"],
        Source("Statistics of the Météo-France record, 2006-2012", False, digest([RECORD])),
    )


def refit(synop: Path) -> list[Path]:
    """Fit the generator to 2006-2012 again, and rewrite its parameters and the record's statistics."""
    real, _ = weather(synop, 2006, 2012)

    def entry(table: pd.DataFrame) -> dict:
        return (table.round(3) + 0.0).astype(object).where(table.notna(), None).to_dict("tight")

    summary = weather_models.summarise(real)
    entries = {
        "format_version": 1,
        "credit": CREDIT,
        "summary": {v: {name: entry(t) for name, t in tables.items()} for v, tables in summary.items()},
        "coverage": entry(real.quality.coverage),
        "fill_check": entry(real.quality.fill_check),
        "fleet_quantiles": [round(prosumers.fleet_quantile(real, seed=seed), 2) for seed in range(5)],
    }
    parameters = fitting.fit(real).to_json(CREDIT)
    paths.write_whole(RECORD, json.dumps(entries, separators=(",", ":")) + "\n")
    paths.write_whole(generator.PARAMETERS, parameters)
    return [generator.PARAMETERS, RECORD]


def refit_shear(synop: str | Path, path: str | Path) -> Path:
    """Rewrite the statistics of the metered output, and the shear that fits them best."""
    metered, source = production(path)
    w, _ = weather(synop, metered.index[0].year, metered.index[-1].year)
    entries = {
        "format_version": 1,
        "credit": f"Statistics of: {source.label}",
        "stability": asdict(prosumers.fit_stability(w, metered["wind"])),
        "cycles": {
            name: (t.round(3) + 0.0).to_dict("tight") for name, t in prosumers.cycles(metered).items()
        },
    }
    paths.write_whole(METERED, json.dumps(entries, separators=(",", ":")) + "\n")
    return METERED


def refit_traces(path: str | Path) -> Path:
    """Fit the factor model to the authors' traces again, and rewrite its parameters."""
    real, source = traces(path)
    paths.write_whole(trace_model.PARAMETERS, trace_model.fit(real).to_json(f"Fitted to: {source.label}"))
    return trace_model.PARAMETERS


def observed(folder: Path | None, wanted: Collection[str]) -> dict[str, str]:
    """The ``wanted`` notebook parameters that name real data: in ``folder``, or else downloaded."""
    store = paths.DATA if paths.IN_CHECKOUT else pooch.os_cache("grid-aggregation")
    found = {}
    for name, (patterns, download) in _OBSERVED.items():
        if name not in wanted:
            continue
        matches = [
            path for pattern in patterns for path in sorted((folder or store / "downloads").glob(pattern))
        ]
        if download and folder is None:
            found[name] = download(store / "downloads")
        elif matches:
            found[name] = matches[0]
        elif name not in _OPTIONAL:
            raise InputError(f"{folder} holds no {patterns[0]}. Lay it out as data/README.md says.")
        if name in _INSTEAD and (name not in found or re.match("electricityload|LD2011", found[name].name)):
            print(f"Not at hand: {_INSTEAD[name]}.", file=sys.stderr)
    return {name: str(path.resolve()) for name, path in found.items()}
