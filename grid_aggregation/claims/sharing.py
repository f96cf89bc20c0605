"""The measurements behind our findings on energy sharing."""

import pandas as pd

from grid_aggregation.claims import quoting
from grid_aggregation.claims.catalogue import sharing as catalogue
from grid_aggregation.claims.catalogue.sharing import FEED_IN, RETAIL
from grid_aggregation.claims.rules import Claim
from grid_aggregation.claims.verdicts import Values, judge_all
from grid_aggregation.inputs import datasets
from lib import sharing

_FIXED_PRICES = {str(price): price for price in catalogue.FIXED_PRICES}  # by their names in a comparison


def measure(
    community_path: str | None = None, reading: dict | None = None
) -> tuple[list[datasets.Source], dict[str, pd.DataFrame]]:
    """Compare the rules on real neighbours, and again without their doubtful meters."""
    if community_path is None:
        return [], {}  # the homes are optional in a folder of real data
    net, source = datasets.community(community_path, **reading or {})
    is_sound = (net == 0).mean() <= catalogue.MOST_IDLE
    prices = {rule: rule for rule in sharing.PRICE_RULES} | _FIXED_PRICES
    compared = sharing.compare(net, RETAIL, FEED_IN, prices=prices).table
    savings = {catalogue.ALL_HOMES: _saving(net, compared)}
    if is_sound.sum() > 1:
        sound = net.loc[:, is_sound]
        savings[catalogue.SOUND_HOMES] = _saving(sound, sharing.compare(sound, RETAIL, FEED_IN).table)
    return [source], {"rules": _rules(compared), "saving": pd.DataFrame(savings)}


def _rules(compared: pd.DataFrame) -> pd.DataFrame:
    """The quantities for the catalogue's four rules, and for the fixed price that the fewest would leave."""
    table = compared.loc[list(catalogue.RULES)].set_axis(list(catalogue.RULES.values()))
    fixed = compared.loc["dynamic"].loc[list(_FIXED_PRICES)]
    best = fixed["leaving"].idxmin()
    table.loc[catalogue.BEST_FIXED] = fixed.loc[best]
    table["excess"] = table["excess"].clip(lower=0)
    table["price"] = pd.Series({catalogue.BEST_FIXED: _FIXED_PRICES[best]})
    return table[["gain", "leaving", "excess", "least gain", "price"]].T


def _saving(net: pd.DataFrame, compared: pd.DataFrame) -> dict[str, float]:
    flows = sharing.allocate(net)
    total = sharing.statements(flows, RETAIL, FEED_IN).sum()
    leaving = compared.loc["dynamic", "leaving"]
    return {
        "homes": net.shape[1],
        "shared": flows.energy["shared"],
        "saving": total["gain"] / total["retailer"],
        "self-sufficiency": flows.self_sufficiency,
        "self-consumption": flows.self_consumption,
        "midpoint leaving": leaving["midpoint"],
        "Shapley leaving": leaving["Shapley value"],
    }


def judge(measured: dict[str, pd.DataFrame]) -> tuple[str, list[Claim]]:
    """A summary, and every finding."""
    claims = judge_all(catalogue.STATEMENTS, values_of(measured))
    return quoting.summary("sharing", claims, settings=catalogue), claims


def values_of(measured: dict[str, pd.DataFrame]) -> Values:
    """Every quantity of the catalogue, by setting."""
    return {
        setting: found.dropna().to_dict() for table in measured.values() for setting, found in table.items()
    }
