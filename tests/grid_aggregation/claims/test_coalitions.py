"""Each coalition rule passes on made-up measurements like the paper's, and fails when one is spoilt."""

import numpy as np
import pandas as pd
import pytest

from grid_aggregation.claims import coalitions as study
from grid_aggregation.claims import trials
from grid_aggregation.claims.catalogue import coalitions as catalogue
from grid_aggregation.inputs import datasets
from lib import coalitions
from lib.coalitions.experiments import Setting

LIKE_THE_PAPER = {
    "mean": 3.9, "sigma": 1.9, "rho": 0.69, "cliques": 2.5, "others": 2.1, "peak": 40, "smallest": 0.8,
    "largest": 1.2, "alike": 0.8, "apart": 0.1, "small seeds": 0.5, "large seeds": 0.3,
    "larger result": 0.9, "members": 170,
    "first valid": 12, "loss": 0.001, "threshold": 0.08,
}  # fmt: skip
for name, values in {
    "greedy": (124, 16.5, 700, 0.81, 0.24),
    "chance": (114, 21.3, 600, 0, 0),
    "all": (133, 25, 720, 0, 0),
    "random": (115, 21, 640, 0.80, 0.16),
    "everyone": (135, 25, 750, 0.84, 0.3),
    "correlated": (77, 49, 200, 0.69, 0),
    "communities": (77, 49, 300, 0.69, 0),
}.items():
    parts = ("contract", "volatility", "utility", "low", "high", "fewest", "most")
    LIKE_THE_PAPER |= {f"{name} {part}": value for part, value in zip(parts, (*values, 22, 34), strict=True)}


SETTINGS = [
    study.PUBLISHED,
    study.SMALLEST,
    study.WEEKS,
    study.SLOTS,
    catalogue.ALL_TRACES,
    catalogue.LOW_MINIMUM,
]


def judged(changes=None, repeats=6, only_in=None):
    def runs(setting):
        own = changes if changes and only_in in (None, setting) else {}
        table = pd.DataFrame([LIKE_THE_PAPER | own] * repeats)
        return table * (1 + 1e-4 * np.random.default_rng(0).normal(size=table.shape))

    measured = study.Measured(
        {setting: runs(setting) for setting in SETTINGS},
        datasets.published_plane()["by size"].set_index("size") * (changes or {}).get("curve", 1),
        pd.DataFrame({"contract": 124, "volatility": 16.5, "random contract": 114}, [0.05, 0.08]),
        pd.DataFrame({"promised": 124, "missed": 0.3, "holds": 60}, ["week", "day", "hour"]),
        -0.5,
    )
    summary, claims = study.judge(measured)
    return summary, {claim.key: claim for claim in claims}


def claim(key, *arguments, **options):
    return judged(*arguments, **options)[1][key]


SPOILT = [
    ("peak", {"peak": 15}, "differs"),
    ("cliques", {"cliques": 2}, "not reproduced"),
    ("clustering", {"apart": 0.9}, "not reproduced"),
    ("larger cliques", {"large seeds": 0.9}, "not decidable"),
    ("larger cliques", {"larger result": 1.1}, "not decidable"),
    ("larger cliques", {"large seeds": 0.9, "larger result": 1.1}, "not reproduced"),
    ("first valid", {"first valid": 2}, "differs"),
    ("first valid", {"first valid": np.nan}, "not reproduced"),
    ("sizes", {"smallest": 0.3}, "differs"),
    ("sizes", {"largest": 0.8}, "differs"),
    ("figure 7", {"curve": 1.04}, "differs"),
    ("figure 7", {"chance volatility": 23}, "differs"),
    ("algorithm 3", {"communities most": 63}, "not decidable"),
    ("algorithm 3", {"communities most": 63, "correlated contract": 90}, "differs"),
    ("against correlated", {"communities contract": 130}, "not reproduced"),
    ("against correlated", {"correlated volatility": 10}, "not reproduced"),
    ("more than random", {"greedy contract": 110}, "not reproduced"),
    ("less volatile", {"greedy volatility": 22}, "not reproduced"),
    ("figure 8", {"random high": 0.23}, "differs"),
    ("figure 8 correlated", {"correlated low": 0.78}, "not decidable"),
    ("figure 8 correlated", {"correlated low": 0.78, "communities low": 0.57}, "differs"),
    ("survival low", {"random low": 0.83}, "not reproduced"),
    ("survival high", {"random high": 0.3}, "not reproduced"),
    ("lead grows", {"greedy high": 0.16}, "not reproduced"),
]
# Each formula, and the function that is made to give twice its value.
WRONG_FORMULAS = {
    "gaussian contracts": "gaussian_contract",
    "exponents": "gaussian_exponent",
    "gaussian peaks": "gaussian_exponent",
}


@pytest.mark.parametrize(("key", "changes", "verdict"), SPOILT)
def test_a_spoilt_measurement_changes_its_verdict(key, changes, verdict):
    assert (claim(key).verdict, claim(key, changes).verdict) == ("reproduced", verdict)


@pytest.mark.parametrize(("key", "function"), WRONG_FORMULAS.items())
def test_a_wrong_formula_differs_from_the_published_numbers(key, function, monkeypatch):
    assert claim(key).verdict == "reproduced"
    true = getattr(coalitions, function)
    monkeypatch.setattr(coalitions, function, lambda *a, **k: 2 * true(*a, **k))
    assert claim(key).verdict == "differs"


def test_every_claim_is_shown_to_fail():
    against = {key for key, _, verdict in SPOILT if verdict in ("differs", "not reproduced")}
    assert against | set(WRONG_FORMULAS) == {one.key for one in catalogue.STATEMENTS if one.rule}


@pytest.mark.parametrize(
    ("key", "changes"), [("figure 7", {"greedy contract": 99}), ("figure 8", {"greedy high": 0.14})]
)
def test_a_match_that_needs_the_fitted_threshold_says_so(key, changes):
    assert claim(key).proviso == ""
    needing = claim(key, changes, only_in=study.SMALLEST)
    assert (needing.verdict, needing.proviso) == ("reproduced", "only with the fitted threshold")


@pytest.mark.parametrize(("contract", "wins"), [(133, True), (120, False)])
def test_a_random_split_of_all_is_said_to_win_only_where_it_does(contract, wins):
    summary, claims = judged({"all contract": contract})
    assert ("beat it" in summary) == bool(claims["more than random"].remarks) == wins
    assert f"{contract} MW against its 124" in summary


def test_too_few_populations_give_no_verdict():
    assert claim("more than random", repeats=3).verdict == "no verdict"


def test_the_trials_keep_the_low_and_the_high_minimum_apart():
    # Each of 20 prosumers gives 5 to 5.1 MW. Their one coalition keeps 10 MW until 19 have failed, and 80 MW
    # until 5 have.
    weeks = pd.date_range("2006", periods=200, freq="7D", tz="UTC")
    traces = pd.DataFrame(np.random.default_rng(0).uniform(5, 5.1, (200, 20)), weeks)
    setting = Setting(traces, 1, coalitions.Market(0.1, 10, 0), epsilon=1.0, samples=5, published=True)
    row = trials.main_trial(setting, orders=2)
    for kind in ("greedy", "random", "everyone"):
        assert (row[f"{kind} low"], row[f"{kind} high"]) == pytest.approx((19 / 20, 5 / 20))
