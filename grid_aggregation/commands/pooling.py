"""The ``coalitions`` command: who groups with whom, what they promise, and what that is worth."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from grid_aggregation import plots
from grid_aggregation.commands import terms, wording
from grid_aggregation.commands.answers.coalitions import Pooling, answer
from grid_aggregation.commands.inputs import PriceFile
from grid_aggregation.commands.outputs import MOST_OFFER_FIGURES
from grid_aggregation.commands.result import Result
from grid_aggregation.inputs import quotes
from grid_aggregation.inputs.meters import read_forecast_for, read_meters
from lib import coalitions
from lib.coalitions.backtests import firm_prices
from lib.coalitions.offering import SEASONS
from lib.market.slots import HOUR
from lib.utils.checks import share, whole_number

CONFIDENCE = 0.9
_VALUE_COLUMNS = {
    "promises": "for the promises",
    "shortfalls": "for shortfalls",
    "surplus": "for the rest",
    "pooled": "net",
    "imports": "imports within shortfalls",
    "fees": "fees within net",
    "alone": "each alone",
    "no promise": "no promise",
    "over alone": "gain over alone",
    "over no promise": "gain over no promise",
}


def pool(
    path: str | Path,
    reading: dict[str, Any] | None = None,
    positive: str | None = None,
    n_coalitions: int | None = None,
    method: str = "search",
    phi: float = 0.1,
    p_min: float = 0.0,
    size_exponent: float = 0.1,
    confidence: float | None = None,
    seed: int = 0,
    spot: PriceFile | None = None,
    fees: float | str | None = None,
    forecast: str | Path | None = None,
) -> Result:
    """Who groups with whom, what they promise, and what that gains over trading alone or not promising.

    Parameters
    ----------
    path, reading
        The file of meters, and arguments for ``readers.read_power``.
    positive
        "production" or "consumption", where the file does not say what a positive value is.
    n_coalitions, method, seed
        As for ``coalitions.form``. By default there is one coalition for every 8 meters.
    phi, p_min, size_exponent
        As for ``coalitions.Market``, with ``p_min`` in kW.
    confidence
        That a yearly offer holds in a new year; 0.9 by default.
    spot
        The market's prices. By default they are assumed.
    fees
        Network fees and taxes on imports: per MWh, or with a unit such as "8ct/kWh".
    forecast
        A file for ``readers.read_forecast``: the weather forecasts that were known at noon of the day before
        each slot, for the meters' period and the day after it. Its zone, dates and decimals default to the
        meters'. By default the promises rest on past output alone.
    """
    rules = coalitions.Rules(coalitions.Market(phi, p_min, size_exponent), n_coalitions, method, seed)
    level = share("confidence", CONFIDENCE if confidence is None else confidence, zero=False, one=False)
    whole_number("seed", seed, 0)
    given = quotes.parse_all("MWh", fees=fees)
    meters = read_meters(path, reading or {}, positive)
    power = meters.power("production")
    weather = None if forecast is None else read_forecast_for(forecast, reading or {})
    if spot:
        market = spot.terms(power.index, reading or {}, given)
    else:
        market = terms.from_numbers(firm_prices(), power.index, given)

    fee = terms.value_of(given, "fees")
    found = answer(power, rules, level, market.prices, fee, meters.zone, weather)
    asked: dict[str, Any] = {
        "fees": fee,
        "n_coalitions": n_coalitions,
        "gave_confidence": confidence is not None,
    }
    asked["forecast"] = None if forecast is None else Path(forecast).name
    result = wording.describe("coalitions", meters, market, given, found=found, **asked)
    if weather is not None:
        result.warnings += weather.attrs["warnings"]
        result.notes.append(" ".join([f"{asked['forecast']}:", *weather.attrs["report"].splitlines()]))
    result.structure = found.structure
    _add_trading(result, found)
    _add_coalitions(result, found, power)
    _add_backtest(result, found)
    return result


def _empty(index: str) -> pd.DataFrame:
    return pd.DataFrame(index=pd.Index([], name=index))


def _by_time(promises: pd.DataFrame, tz: str | None) -> pd.DataFrame:
    named = promises.rename(columns="coalition {} (kW)".format).rename_axis(index="time", columns=None)
    return named.tz_convert(tz or "UTC")


def _add_trading(result: Result, found: Pooling) -> None:
    tables = result.tables
    tables |= {"value": _empty("coalition"), "rolling": _empty("coalition"), "promises": _empty("time")}
    tables |= {"memberships": _empty("first day"), "next-day": _empty("time")}
    if trading := found.trading:
        money = f" ({result.currency})"
        by_coalition = found.value.groupby("coalition").sum()
        tables["value"] = by_coalition[list(_VALUE_COLUMNS)].rename(columns=_VALUE_COLUMNS).add_suffix(money)
        n_promised = trading.promised.sum()
        missed = 100 * trading.missed.sum() / n_promised.where(n_promised > 0)
        rolling = {"slots promised": n_promised, "missed (%)": missed, "sold (kWh)": trading.sold}
        tables["rolling"] = pd.DataFrame(rolling).rename_axis("coalition")
        tables["promises"] = _by_time(trading.promises, result.tz)
        tables["memberships"] = _memberships(found)

        result.figures["gains"] = plots.contracts.gains(
            found.value.groupby("first day").sum(), result.currency
        )
        result.captions["gains"] = (
            "What the pool gained or lost in each period (the first includes all days before it)"
        )
        result.shown["The whole result, three ways"] = _three_ways(found, money)
        if n_promised.any():
            k = n_promised.idxmax()
            output, promises = (
                t[k].tz_convert(result.tz or "UTC") for t in (trading.output, trading.promises)
            )
            result.figures["rolling"] = plots.contracts.rolling(
                output, promises, found.structure.market.phi, "kW"
            )
            result.captions["rolling"] = f"Coalition {k}: its last three weeks, and how often it missed"
        parts = ["promises", "shortfalls", "surplus", "fees", "pooled"]
        names = ["promises, at day-ahead", "shortfalls and imports", "surplus", "fees", "result"]
        result.shown["Where the pool's result comes from"] = (
            by_coalition[parts].set_axis(names, axis=1).add_suffix(money)
        )
        result.shown["How the promises were kept"] = tables["rolling"]
    if found.next_promises is not None:
        tables["next-day"] = _by_time(found.next_promises, result.tz)
        result.shown[f"Promises for {found.next_day}"] = tables["next-day"]


def _three_ways(found: Pooling, money: str) -> pd.DataFrame:
    assert found.trading is not None
    total = found.value.sum()
    rows = {
        "pooled, promising together": [found.trading.sold.sum(), total["pooled"], np.nan],
        "each member promising alone": [found.trading.sold_alone, total["alone"], total["over alone"]],
        "pooled, promising nothing": [0.0, total["no promise"], total["over no promise"]],
    }
    columns = ["promised (kWh)", f"earned{money}", f"the pool's gain over this{money}"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("way of trading")


def _memberships(found: Pooling) -> pd.DataFrame:
    rows = [
        (str(day), number, meter)
        for day, choice in found.choices.items()
        for number, members in enumerate(choice.structure.members, 1)
        for meter in members
    ]
    return pd.DataFrame(rows, columns=["first day", "coalition", "meter"]).set_index("first day")


def _add_coalitions(result: Result, found: Pooling, power: pd.DataFrame) -> None:
    structure, surplus_only = found.structure, found.choice.surplus is not None
    in_kw = {name: f"{name} (kW)" for name in ("mean", "volatility", "contract", "utility")}
    table = structure.table().rename(columns=in_kw).assign(slots="with a surplus" if surplus_only else "all")
    owner = {member: k for k, group in enumerate(structure.members, 1) for member in group}
    members = {"coalition": pd.Series(owner, dtype="Int64").reindex(power.columns), "mean (kW)": power.mean()}
    levels = {(k, kind): own.stack() for k, offers in found.offers.items() for kind, own in offers.items()}
    result.tables |= {
        "coalitions": table,
        "members": pd.DataFrame(members).rename_axis("meter"),
        "offers": pd.concat(levels, names=["coalition", "offer", "season", "hour (UTC)"]).to_frame(
            "power (kW)"
        ),
    }
    caption = "The latest coalitions" + (", in the slots with a surplus only" if surplus_only else "")
    result.shown[caption] = table.drop(columns=["utility (kW)", "valid"])
    result.shown["Their members"] = result.tables["members"]

    means = power[found.choice.holds_at(power.index)].mean()
    unit = "kW, in the slots with a surplus" if surplus_only else "kW"
    result.figures["members"] = plots.coalitions.members(structure, means, unit)
    for k, offers in list(found.offers.items())[:MOST_OFFER_FIGURES]:
        *_, flat, shaped = offers.values()
        result.figures[f"offer-{k}"] = plots.contracts.shaped_offer(
            _on_clock(shaped, result.tz), flat.iloc[0, 0], "kW", result.tz or "UTC"
        )
    result.captions["members"] = "Who groups with whom, in the latest choice"
    result.captions["offer-1"] = "A fixed offer that coalition 1 could make instead, by season and hour"


def _on_clock(table: pd.DataFrame, tz: str | None) -> pd.DataFrame:
    """Season by hour of UTC, as season by hour of the zone's clock in the middle of that season."""
    middles = pd.date_range("2024-01-15", periods=4, freq="91D", tz=tz or "UTC")
    hours_ahead = {
        season: middle.utcoffset() // HOUR for season, middle in zip(SEASONS, middles, strict=True)
    }
    rows = [np.roll(row, hours_ahead[season]) for season, row in table.iterrows()]
    return pd.DataFrame(rows, table.index, table.columns)


def _add_backtest(result: Result, found: Pooling) -> None:
    result.tables["backtest"] = _empty("period")
    if found.miss_rates.empty:
        return
    units = {name: f"{name} (kWh)" for name in ("sold", "short", "spilled")}
    units["revenue"] = f"revenue ({result.currency})"
    result.tables["backtest"] = found.backtest.set_index("period").rename(columns=units)
    result.figures["backtest"] = plots.contracts.backtest(
        found.backtest, found.structure.market.phi, result.currency
    )
