"""Each aggregator rule passes on made-up measurements like the paper's, and fails when one is spoilt."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from grid_aggregation.claims import aggregator as study

INDEX = pd.MultiIndex.from_product([range(2), range(3), range(6)], names=["seed", "month", "consumer"])
SCORES = pd.DataFrame(study.TABLE, INDEX) * np.random.default_rng(0).uniform(0.99, 1.01, (36, 4))
SAYS = [True, False]
SMALL = pd.DataFrame(
    dict.fromkeys(["says 1", "core", "says 2", "mended 2", "shapley in core", "convex"], SAYS)
)
GAMES = pd.DataFrame({"beta": [0.3, 0.9, 0.9], "objective": ["printed", "printed", "net"]}).assign(
    noise=20,
    cap=80,
    equilibrium=True,
    net=5.0,
    least=1.0,
    **dict.fromkeys(["paper's core", "covers the cost", "no dearer"], 1.0),
)
GOOD = study.Measured(
    SMALL.assign(**{"adds up": True, "convex from two": SAYS}), SCORES, pd.DataFrame(), GAMES
)


def judged(part="small", changes=None):
    summary, claims = study.judge(replace(GOOD, **{part: getattr(GOOD, part).assign(**changes or {})}))
    return summary, {claim.key: claim.verdict for claim in claims}


SPOILT = [
    ("sufficient", "small", {"core": False}, "not reproduced"),
    ("sufficient", "small", {"says 1": False}, "no verdict"),
    ("necessary", "small", {"core": True}, "not reproduced"),
    ("formula", "small", {"adds up": SAYS}, "not reproduced"),
    ("proposition 2", "small", {"says 2": False}, "not reproduced"),
    ("not convex", "small", {"convex": True}, "not reproduced"),
    ("not convex", "small", {"convex from two": True}, "differs"),
    ("regret", "scores", {"regret": 0.11}, "not reproduced"),
    ("alike", "scores", {"svr": 0.2}, "differs"),
    ("combination", "scores", {"combined": 0.125}, "not reproduced"),
    ("gain", "scores", {"combined": 0.12}, "differs"),
    ("positive", "games", {"least": -1.0}, "not reproduced"),
    ("viable", "games", {"net": -1.0}, "not reproduced"),
    ("viable", "games", {"net": [-1.0, 1, 1]}, "not decidable"),
    ("viable", "games", {"equilibrium": False, "net low": [-1.0, 1, 1], "net high": 9.0}, "not decidable"),
]


@pytest.mark.parametrize(("key", "part", "changes", "verdict"), SPOILT)
def test_a_spoilt_measurement_changes_its_verdict(key, part, changes, verdict):
    unspoilt = "true by construction" if key == "positive" else "reproduced"
    assert (judged()[1][key], judged(part, changes)[1][key]) == (unspoilt, verdict)


def test_every_claim_is_shown_to_fail():
    against = {key for key, _, _, verdict in SPOILT if verdict in ("differs", "not reproduced")}
    assert against == {one.key for one in study.catalogue.STATEMENTS if one.rule}


def test_the_summary_names_only_the_formulas_that_failed():
    assert "counterexample" not in judged()[0]
    summary, _ = judged("small", {"says 2": False})
    assert "counterexamples to Proposition 2." in summary and "Proposition 1" not in summary


def test_errors_are_compared_within_a_period_and_without_the_largest_client():
    times, rng = pd.date_range("2014-11-01", "2014-12-31 23:00", freq="h"), np.random.default_rng(0)
    errors = pd.DataFrame(rng.normal(size=(len(times), 1)) * np.ones(5), times)
    errors[0] = 100 * rng.normal(size=len(times))  # one giant hides that the other four move as one
    table = study.together(errors)
    assert list(table.index) == ["November", "December", "December without its holidays"]
    assert np.allclose(table, [1, 2, 1], atol=0.02)
