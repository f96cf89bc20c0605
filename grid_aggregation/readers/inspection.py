"""Look at how a file would be read."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from grid_aggregation.readers import formats, vocabulary
from grid_aggregation.readers.options import Options
from grid_aggregation.readers.plan import Plan, plan_of
from grid_aggregation.readers.power import run_power
from grid_aggregation.readers.prices import run_price
from grid_aggregation.readers.stages import cells
from grid_aggregation.readers.stages.columns.stamps import time_columns
from grid_aggregation.readers.table import Table
from grid_aggregation.readers.units import find_unit, per_mwh
from lib.utils.checks import one_of

_SETTINGS: dict[str, dict[str, Any]] = {
    "power": {},
    "consumers": {"knows_uci": True},
    "profile": {"quantity": "profile", "default_unit": "kW"},
    "prices": {"quantity": "prices"},
}


def inspect(path: str | Path, *arguments: Any, kind: str = "power", **options: Any) -> Plan:
    """The plan that :func:`read_power` would follow with these arguments. Print it to see it.

    If the reader would ask a question, the plan holds it with all its choices. ``kind`` may instead be
    "consumers", "profile" or "prices", for the reader of that name.
    """
    one_of("kind", kind, _SETTINGS)
    run = run_price if kind == "prices" else run_power
    outcome = run(path, replace(Options(*arguments, **options), **_SETTINGS[kind]))
    return plan_of(outcome.value, outcome.notes)


def likely_kinds(path: str | Path, sheet: str | int | None = None) -> list[str]:
    """What a file may hold, the likeliest first: "meters", "profile", "prices" or "weather"."""
    sources, _ = cells.read(path, Options(sheet=sheet), formats.has_own_grammar)
    for source in sources:
        if named := formats.format_of(source):
            return ["meters" if named.QUANTITY == "power" else named.QUANTITY]
    table = max((source for source in sources if isinstance(source, Table)), key=len)
    has_power_unit = any(map(find_unit, table.names))
    if table.named(vocabulary.WEATHER["cloud"][0]) and not has_power_unit:
        return ["weather"] if table.named(vocabulary.WEATHER["wind"][0]) else ["weather", "meters"]
    is_named_as_prices = table.named(vocabulary.PRICE) and not table.named(vocabulary.VALUE)
    has_price_unit = any(map(per_mwh, table.names))
    titles = [cell for row in table.titles for cell in row]
    has_price_title = any(map(per_mwh, titles)) and not any(map(find_unit, titles))
    if not has_power_unit and (is_named_as_prices or has_price_unit or has_price_title):
        return ["prices"]
    return ["meters"] if time_columns(table).dates else ["meters", "profile"]
