"""Each demand rule passes on made-up measurements like the paper's, and fails when one is spoilt."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from grid_aggregation.claims import demand as study
from grid_aggregation.claims.catalogue import demand as catalogue
from lib.utils.sweep import Interval

DAYS = np.random.default_rng(0).normal(0, 0.05, 400)
VIABLE, DEAR = 0.21 + DAYS, 0.24 + DAYS  # against the retail price of 0.22
SIZES = {
    name: Interval(n, 0.9 * n, 1.1 * n)
    for name, n in zip(study.CASES, (4000, 900, 850, 1100, 1700, 1000), strict=True)
}
AT_1000 = dict.fromkeys(study.CASES, VIABLE) | {"rigid": DEAR, "little shifted": DEAR}
GOOD = study.Measured(
    [0.4, 0.21],
    dict.fromkeys(catalogue.BINS, 0.23),
    {"paper": 0, "BDEW H0": 5},
    [7, 17],
    pd.Series({100: 0.01, 1000: 0.01}),
    SIZES,
    AT_1000,
    VIABLE,
    at_100=dict.fromkeys(study.CASES, DEAR),
    at_10000={"rigid": VIABLE},
    day_gaps={100_000: 0.01 + DAYS / 100},
)


def claim(key, **changes):
    return {one.key: one for one in study.judge(replace(GOOD, **changes))[1]}[key]


SPOILT = [
    ("peaks", {"peaks": [0.3, 0.21]}, "differs"),
    ("energy", {"energies": dict.fromkeys(catalogue.BINS, 0.34)}, "differs"),
    ("energy", {"energies": GOOD.energies | {"midpoints": 0.34}}, "not decidable"),
    ("linear system", {"negative": {"paper": 1}}, "not reproduced"),
    ("starts", {"starts": [9, 17]}, "differs"),
    ("smoothing", {"day_gaps": {100_000: 0.2 + DAYS}}, "not reproduced"),
    ("prices", {"gaps": pd.Series({100: 0.01, 1000: 0.03})}, "differs"),
    ("rigid", {"at_10000": {"rigid": DEAR}}, "not reproduced"),
    ("rigid", {"at_1000": AT_1000 | {"rigid": VIABLE}}, "not reproduced"),
    ("stored", {"at_1000": AT_1000 | {"stored": DEAR}}, "not reproduced"),
    ("shifted", {"at_1000": AT_1000 | {"shifted": DEAR}}, "not reproduced"),
    ("little shifted", {"at_1000": AT_1000 | {"little shifted": VIABLE}}, "not reproduced"),
    ("ample", {"at_100": {"ample": VIABLE}}, "not reproduced"),
    ("between days", {"lent": DEAR}, "not reproduced"),
    ("between days", {"lent": 0.219 + DAYS}, "inconclusive"),  # only its lower end is viable
]


@pytest.mark.parametrize(("key", "changes", "verdict"), SPOILT)
def test_a_spoilt_measurement_changes_its_verdict(key, changes, verdict):
    unspoilt = "true by construction" if key == "smoothing" else "reproduced"
    assert (claim(key).verdict, claim(key, **changes).verdict) == (unspoilt, verdict)


def test_every_claim_is_shown_to_fail():
    against = {key for key, _, verdict in SPOILT if verdict in ("differs", "not reproduced")}
    assert against == {one.key for one in catalogue.STATEMENTS if one.rule}


@pytest.mark.parametrize("prices", [VIABLE, DEAR])
def test_equal_prices_cannot_be_both_enough_and_not_enough(prices):
    alike = AT_1000 | {"shifted": prices, "little shifted": prices}
    verdicts = {claim(key, at_1000=alike).verdict for key in ("shifted", "little shifted")}
    assert verdicts == {"reproduced", "not reproduced"}


def test_pairing_sees_a_saving_far_smaller_than_the_days_differ():
    assert claim("ample").remarks == []
    assert claim("ample", at_1000=AT_1000 | {"ample": VIABLE - 0.002}).remarks


def test_the_break_even_size_of_homes_comes_with_its_interval_and_its_penalty():
    # The lower end of the price meets 0.22 at 10 homes, the price at 100, and the upper end never.
    table = pd.DataFrame(
        {"price": [0.4, 0.3, 0.22], "low": [0.3, 0.22, 0.2], "high": [0.5, 0.4, 0.3], "imbalance": 0.001},
        [1, 10, 100],
    )
    summary, _ = study.judge(replace(GOOD, real=dict.fromkeys(catalogue.BIDS | catalogue.PRICING, table)))
    assert "about 100 homes (95% interval: 10 to beyond the largest group)" in summary
    assert "penalty of 1.50 EUR/kWh" in summary


def test_a_process_uses_more_than_0_23_kwh_however_the_laws_are_binned():
    energies = study.energies()
    assert (energies["right edges"], energies["integrated"]) == pytest.approx((0.406, 0.339), abs=1e-3)
    assert min(energies.values()) > 0.3
