"""A claim is plain data, and its words decide nothing."""

import json
from dataclasses import asdict, replace

import numpy as np
import pytest

from grid_aggregation.book import findings
from grid_aggregation.claims.catalogue import aggregator, coalitions, demand, offers
from grid_aggregation.claims.statements import Fit, Quantity, Remark, Statement, above, below
from grid_aggregation.claims.verdicts import Range, judge

WOBBLE = np.array([-0.1, 0.1, 0, 0.05, -0.05])
LEADS = Statement(
    "lead",
    "It leads",
    notebook=5,
    quantities=(Quantity("lead", "Its lead", "MW", 1, published=2),),
    rule=(above("lead"),),
    settings=("tuned",),
    fits=(Fit("our tuning", "It matches.", without="untuned"),),
    remarks=(Remark("It trails.", below("lead")),),
)


def judged(tuned, untuned=1.0, statement=LEADS):
    return judge(statement, {"tuned": {"lead": tuned}, "untuned": {"lead": untuned}})


@pytest.mark.parametrize("catalogue", [coalitions, offers, demand, aggregator])
def test_a_catalogue_is_plain_data_whose_checks_name_its_own_quantities(catalogue):
    assert len({statement.key for statement in catalogue.STATEMENTS}) == len(catalogue.STATEMENTS)
    for statement in catalogue.STATEMENTS:
        json.dumps(asdict(statement), allow_nan=False)  # a function would raise
        checks = [*statement.rule, *(remark.when for remark in statement.remarks)]
        assert {check.quantity for check in checks} <= {quantity.key for quantity in statement.quantities}


def test_other_words_give_the_same_verdict():
    reworded = replace(LEADS, text="It trails", quantities=(Quantity("lead", "Its deficit"),), doubt="Much.")
    assert judged(1 + WOBBLE, statement=reworded).verdict == judged(1 + WOBBLE).verdict == "reproduced"


def test_a_remark_is_made_only_if_the_measurement_bears_it_out():
    assert [judged(lead + WOBBLE).remarks for lead in (-1, 0, 1)] == [["It trails."], [], []]


def test_a_repeat_without_a_number_is_left_out_and_counted():
    claim = judged(np.array([*(1 + WOBBLE), *(1 + WOBBLE[1:]), np.nan]))
    assert claim.verdict == "reproduced" and "in 9 of 10 repeats" in claim.found


def test_a_missing_measurement_gives_no_verdict():
    assert judge(LEADS, {}).verdict == judged(np.nan).verdict == "no verdict"


def test_a_range_over_open_choices_is_not_decidable_where_an_interval_is_inconclusive():
    assert (judged(Range.of([-1, 3])).verdict, judged(WOBBLE).verdict) == ("not decidable", "inconclusive")


def test_the_tally_counts_fitted_claims_apart_and_leaves_arithmetic_out():
    claims = [
        judged(1.0),
        judged(1.0, untuned=-1.0),
        judged(1.0, untuned=WOBBLE),
        judged(-1.0, untuned=-1.0),
        judged(1.0, statement=replace(LEADS, is_arithmetic=True)),
        judged(1.0, statement=replace(LEADS, rule=())),
    ]
    assert findings.tally(map(asdict, claims)) == (
        "Verdicts: 1 reproduced, 2 reproduced only with our tuning, 1 not reproduced. "
        "Not counted are checks of mere arithmetic: 1 reproduced."
    )


def test_the_page_shows_the_rules_outcome_beside_our_doubt():
    lines = findings.entry(asdict(judged(-1 + WOBBLE, statement=replace(LEADS, doubt="It is narrow."))))
    assert "**Verdict: not reproduced.**" in lines and "**Why we doubt this test.** It is narrow." in lines
    assert "| Its lead (MW) | 2 | -1.0 (-1.1 to -0.9) | above 0 |" in lines


def test_results_of_an_earlier_release_still_give_their_page_and_headline():
    claim = {"claim": "It leads", "notebook": 5, "figure": "", "published": "2 MW", "found": "1 MW"}
    claim |= {"verdict": "reproduced", "note": "A note.", "elsewhere": {"ours": ["0 MW", "differs"]}}
    study = {
        "inputs": [],
        "summary": "A summary.",
        "claims": [claim | {"proviso": "at our threshold"}, claim],
    }
    results = {"format_version": 1, "notebooks": {}, "studies": {"coalitions": study}}
    page = findings.page(results)
    for words in (
        "reproduced, at our threshold",
        "Published: 2 MW",
        "Found: 1 MW",
        "(differs): 0 MW",
        "A note.",
    ):
        assert words in page
    readme = findings.headlines("<!-- findings -->\n<!-- /findings -->", results)
    assert "- A summary.\n- Verdicts: 1 reproduced, 1 reproduced at our threshold." in readme
