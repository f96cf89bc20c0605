"""The three studies on a user's own file: read it, call the models, and gather tables and figures."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from lib import aggregator, coalitions, datasets, demand, paths, plots, profiles, readers, saving
from lib.checks import listed, one_of
from lib.coalitions.backtests import PENALTY, PRICE
from lib.plots import style

_TABLES = ("coalitions", "members", "offers", "backtest", "viable-size", "prices", "shares", "stability")
OUTPUTS = ("report.txt", "structure.json", *(f"{name}.csv" for name in _TABLES))
_LEAST_COVERAGE = 0.5


@dataclass(repr=False)
class Result:
    """What a job found. The first table is its headline."""

    source: str
    notes: list[str]
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    figures: dict[str, Figure] = field(default_factory=dict)
    structure: coalitions.Structure | None = None

    def __repr__(self) -> str:
        return "\n".join([*self.notes, "", next(iter(self.tables.values())).round(2).to_string(max_rows=30)])

    def write(self, out: str | Path) -> None:
        """Write everything to a folder. Nothing there is touched until all of it has been drawn."""
        files: dict[str, bytes | str] = {
            f"{name}.csv": saving.as_csv(table) for name, table in self.tables.items()
        }
        for name, figure in self.figures.items():
            style.stamp(figure, self.source)
            files[f"{name}.png"] = style.render(figure)
        for name, content in (files | {"report.txt": f"{self}\n"}).items():
            paths.write_whole(Path(out, name), content)
        if self.structure:
            saving.save(self.structure, Path(out, "structure.json"))


def _production(
    path: str | Path, reading: dict[str, Any], positive: str | None, otherwise: str | None
) -> tuple[pd.DataFrame, Result]:
    """A file's power, production-positive, and a result that says how it was read."""
    power = readers.read_consumers(path, **reading)
    result, stated = Result(Path(path).name, [power.attrs["report"]]), power.attrs["positive"]
    if not (sign := stated or positive or otherwise):
        raise readers.InputError(
            f"{result.source}: nothing says what a positive value is. Say positive='production' or "
            "positive='consumption'."
        )
    one_of("positive", sign, ["production", "consumption"])
    result.notes.append(f"A positive value is {sign}{', as the file says' if stated else ''}.")
    return power if sign == "production" else -power, result


def pool(
    path: str | Path,
    reading: dict[str, Any] | None = None,
    positive: str | None = None,
    n_coalitions: int | None = None,
    method: str = "search",
    phi: float = 0.1,
    p_min: float = 0.0,
    size_exponent: float = 0.1,
    confidence: float = 0.9,
    seed: int = 0,
) -> Result:
    """Who groups with whom, their offers, and the backtest, in kW. ``reading`` goes to the reader."""
    market = coalitions.Market(phi, p_min, size_exponent)
    power, result = _production(path, reading or {}, positive, None)
    traces = chosen_on = _complete(power, result.notes)
    count = max(1, traces.shape[1] // 8) if n_coalitions is None else n_coalitions
    try:
        structure = coalitions.form(traces, count, market, method, seed)
    except coalitions.NoValidCoalition as error:
        if not error.hours or error.p_min > 0:
            raise
        chosen_on = traces[coalitions.offer(traces.sum(axis=1), phi, None, shaped=True).at(traces.index) > 0]
        structure = coalitions.form(chosen_on, count, market, method, seed)
        result.notes += [
            str(error),
            f"So coalitions are formed and backtested on the {len(chosen_on) / len(traces):.0%} of slots "
            "whose season and hour have a surplus.",
        ]

    offers = {k: coalitions.offers(output, phi, confidence) for k, output in structure.output(traces).items()}
    if "flat" not in offers[1]:
        result.notes.append(
            "Too little history to calibrate offers, which takes three years: expect them to be missed more "
            "often."
        )
    owner = {member: k for k, group in enumerate(structure.members, 1) for member in group}
    levels = {(k, kind): one.table.stack() for k, own in offers.items() for kind, one in own.items()}
    result.structure = structure
    result.tables = {
        "coalitions": structure.table().rename(
            columns={name: f"{name} (kW)" for name in ("mean", "volatility", "contract", "utility")}
        ),
        "members": pd.DataFrame(
            {"coalition": pd.Series(owner, dtype="Int64").reindex(power.columns), "mean (kW)": power.mean()}
        ).rename_axis("meter"),
        "offers": pd.concat(levels, names=["coalition", "offer", "season", "hour (UTC)"]).to_frame(
            "power (kW)"
        ),
    }
    result.figures["members"] = plots.coalitions.members(structure, chosen_on.mean(), "kW")
    for k, own in list(offers.items())[:12]:
        *_, flat, shaped = own.values()
        result.figures[f"offer-{k}"] = plots.contracts.shaped_offer(
            shaped.table, max(flat.table.iloc[0, 0], 0), "kW"
        )
    _backtest(chosen_on, structure, confidence, seed, result)
    return result


def _complete(power: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """The meters that vary and mostly report, in the slots where all of them do."""
    usable = (power.notna().mean() >= _LEAST_COVERAGE) & (power.max() > power.min())
    traces = power.loc[:, usable].dropna()
    if not usable.any() or len(traces) < 24:
        raise ValueError(
            "Under 24 slots have a reading from every meter that varies. Give a longer common period."
        )
    if not usable.all():
        notes.append(f"Left out, as constant or mostly missing: {listed(power.columns[~usable])}.")
    if len(traces) < len(power):
        notes.append(f"Left out {len(power) - len(traces):,} slots in which some meter has a gap.")
    return traces


def _backtest(
    traces: pd.DataFrame, structure: coalitions.Structure, confidence: float, seed: int, result: Result
) -> None:
    every = "year" if traces.index[-1] - traces.index[0] > pd.Timedelta(days=3.9 * 365) else "month"
    prices: dict[str, Any] = {"price": PRICE / 1000, "penalty": PENALTY / 1000}
    try:
        rows = coalitions.backtest(
            traces,
            len(structure.members),
            structure.market,
            [structure.method],
            confidence,
            every,
            seed=seed,
            **prices,
        )
    except coalitions.TooLittleHistory:
        rows = pd.DataFrame()
    if rows.empty or rows["shortfall rate"].isna().all():
        result.notes.append(
            "No backtest: it takes over three months, and a coalition with something to offer in them."
        )
        result.tables["backtest"] = pd.DataFrame(index=pd.Index([], name="period"))
        return
    units = {
        "sold": "sold (kWh)",
        "short": "short (kWh)",
        "spilled": "spilled (kWh)",
        "revenue": "revenue (EUR)",
    }
    result.tables["backtest"] = rows.set_index("period").rename(columns=units)
    result.figures["backtest"] = plots.contracts.backtest(rows, structure.market.phi)
    missed = ", ".join(
        f"{kind} {rate:.1%}" for kind, rate in rows.groupby("offer")["shortfall rate"].mean().dropna().items()
    )
    result.notes.append(f"Slots missed in the backtest, {every} by {every}: {missed}.")


def size(
    path: str | Path,
    reading: dict[str, Any] | None = None,
    household_kwh: float = demand.viability.HOUSEHOLD_KWH,
    seed: int = 0,
    **prices: float,
) -> Result:
    """The viable size for a file's mean day, with virtual storage. ``prices`` go to ``demand.Tariff``."""
    tariff, load = demand.Tariff(**prices), readers.read_profile(path, **(reading or {}))
    result = Result(Path(path).name, [load.attrs["report"]])
    if isinstance(load.index, pd.DatetimeIndex) and 0 < (load < 0).mean() < 0.5:
        result.notes.append(f"Exports, in {(load < 0).mean():.0%} of slots, count as no load.")
        load = load.clip(lower=0)
    profile = profiles.mean_day(load, (reading or {}).get("tz"))
    model, levels = demand.decompose(profile), (0, 0.1, 0.25, 1)
    result.notes += [f"{model}.", f"Sizes have 95% intervals; a household uses {household_kwh:g} kWh a day."]
    sizes = demand.viable_sizes(
        model, levels, None, ["mean", "quantile"], "storage", 1000, seed, tariff, household_kwh
    )
    table = demand.price_table(
        model, [100, 316, 1000, 3162, 10_000, 31_623], levels, seed=seed, tariff=tariff
    )
    result.tables = {
        "viable-size": sizes.droplevel("balancing").round(),
        "prices": table.add_suffix(" (EUR/kWh)"),
    }
    result.figures = {f"price-{name}": plots.demand.prices(table, name, tariff) for name in demand.MECHANISMS}
    shape, fitted = profile.to_numpy() / profile.mean(), model.expected() / model.expected().mean()
    result.figures["profile"] = plots.demand.profile(shape, fitted, model.step)
    return result


def allocate(
    path: str | Path,
    reading: dict[str, Any] | None = None,
    positive: str | None = None,
    seed: int = 0,
    **prices: float,
) -> Result:
    """Each consumer's share of an average hour's cost. ``prices`` go to ``aggregator.Prices``."""
    tariff = aggregator.Prices(**prices)
    production, result = _production(path, reading or {}, positive, "consumption")
    load = datasets.hourly(-production).iloc[-366 * 24 :]
    if len(load) < 21 * 24 + 24:
        raise ValueError(
            f"{result.source}: {len(load) // 24} days are too short a history to measure forecast errors. "
            "Give at least 22."
        )
    if (load < 0).any(axis=None):
        result.notes.append(f"Exports, in {(load < 0).mean(axis=None):.0%} of hours, count as no load.")
        load = load.clip(lower=0)
    forecast = aggregator.forecast(load, load.index[2 * len(load) // 3], seed)
    actual = load.loc[forecast.index]
    errors, mean = aggregator.estimate_errors((forecast - actual) / 1000), actual.mean().fillna(0) / 1000
    game = aggregator.Game(mean, errors.sigma, tariff, errors.correlation)
    fair, stable = game.shapley(seed=seed), game.stable()
    splits = pd.DataFrame({"Shapley": fair, "stable": stable.allocation}, load.columns)
    shares = {
        "load (kW)": 1000 * mean,
        "error (kW)": 1000 * errors.sigma,
        "retail (EUR/h)": game.retail_bills(),
    }
    shares |= {f"{name} (EUR/h)": splits[name] for name in splits} | {"Shapley standard error": fair.error}
    result.tables = {
        "shares": pd.DataFrame(shares).rename_axis("consumer"),
        "stability": game.table(dict(splits)).rename_axis("split"),
    }
    result.figures["shares"] = plots.aggregator.unit_prices(mean, splits, tariff.retail, tariff.forward)
    result.notes += [
        f"Errors are those of day-ahead forecasts for the last {len(actual) // 24} days; pooled, they are "
        f"{errors.inflation:.1f} times what independence predicts.",
        f"An average hour costs {game.cost():,.2f} EUR pooled and {game.retail_bills().sum():,.2f} at the "
        "retailer.",
        f"The Shapley value is {'exact' if fair.exact else 'sampled'}. The stable split: {stable.verdict}.",
    ]
    return result


JOBS: dict[str, Any] = {"coalitions": pool, "demand": size, "allocate": allocate}
