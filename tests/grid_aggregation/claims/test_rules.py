import numpy as np
import pytest

from grid_aggregation.claims import rules
from lib.utils.sweep import Interval

WOBBLE = np.array([-0.1, 0.1, 0, 0.05, -0.05])


@pytest.mark.parametrize(
    ("verdict", "expected"),
    [
        (rules.above(1 + WOBBLE), "reproduced"),
        (rules.above(-1 + WOBBLE), "not reproduced"),
        (rules.above(0 * WOBBLE), "not reproduced"),
        (rules.above(0.01 + WOBBLE), "inconclusive"),
        (rules.above([5, 5, 5]), "no verdict"),
        (rules.within(1 + WOBBLE, 0.8, 1.2), "reproduced"),
        (rules.within(2 + WOBBLE, 0.8, 1.2), "differs"),
        (rules.within(1 + 100 * WOBBLE, 0.8, 1.2), "inconclusive"),
        (rules.close([1, 2], [1, 2.2], atol=0.1), "differs"),
        (rules.always([True, False]), "not reproduced"),
        (rules.always([]), "no verdict"),
        (rules.every("reproduced", "inconclusive", "not reproduced"), "not reproduced"),
        (rules.below(-1 + WOBBLE), "reproduced"),
        (rules.below(2 + WOBBLE, 1), "not reproduced"),
        (rules.below(1.01 + WOBBLE, 1), "inconclusive"),
        (rules.always([np.nan]), "no verdict"),
        (rules.always([True, np.nan]), "no verdict"),
        (rules.always([False, np.nan]), "not reproduced"),
        (rules.above([*(1 + WOBBLE), *(1 + WOBBLE[1:]), np.nan]), "reproduced"),
        (rules.above([*(1 + WOBBLE[1:]), np.nan]), "no verdict"),
        (rules.above(Interval(1, np.nan, np.nan)), "no verdict"),
        (rules.close([1, np.nan], [1, 2]), "no verdict"),
        (rules.close([], []), "no verdict"),
        (rules.every("reproduced", "not decidable"), "not decidable"),
        (rules.every("no verdict", "not reproduced"), "not reproduced"),
        (rules.every(), "no verdict"),
        (rules.agreed("reproduced", "differs"), "not decidable"),
        (rules.agreed("not reproduced", "differs"), "differs"),
        (rules.agreed("reproduced", "inconclusive"), "inconclusive"),
    ],
)
def test_each_rule_can_pass_and_fail(verdict, expected):
    assert verdict == expected


@pytest.mark.parametrize("verdict", rules.MEANINGS)
def test_no_part_makes_a_refuted_claim_better(verdict):
    assert rules.every(verdict) == rules.agreed(verdict) == verdict
    assert rules.every(verdict, "not reproduced") == "not reproduced"
