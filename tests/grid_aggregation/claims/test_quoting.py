from dataclasses import asdict

from grid_aggregation.claims.quoting import Quotes
from grid_aggregation.claims.statements import Quantity, Statement
from grid_aggregation.claims.verdicts import Range, judge

STATEMENT = Statement(
    "claim",
    "A claim",
    notebook=1,
    quantities=(Quantity("size", "Size", "homes", 0), Quantity("share", "Share", "%", 1, published=0.25)),
    settings=("first", "second"),
)
VALUES = {"first": {"size": 3932.0, "share": Range.of([0.1, 0.146])}, "second": {"size": 7.0}}
QUOTES = Quotes([asdict(judge(STATEMENT, VALUES))])


def test_a_number_is_quoted_in_its_unit_and_from_the_first_setting_by_default():
    assert (QUOTES.mean("claim", "size"), QUOTES.mean("claim", "size", "second")) == ("3,932", "7")
    assert (QUOTES.mean("claim", "share"), QUOTES.mean("claim", "share", decimals=0)) == ("12.3", "12")
    assert (QUOTES.span("claim", "share"), QUOTES.paper("claim", "share")) == ("10.0 to 14.6", "25")
    assert QUOTES.about("claim", "size") == "3,900"


def test_a_comparison_needs_the_whole_range_and_a_measurement():
    assert [QUOTES.is_above("claim", "share", level) for level in (0.05, 0.11)] == [True, False]
    assert [QUOTES.is_below("claim", "share", level) for level in (0.14, 0.15)] == [False, True]
    assert not QUOTES.is_above("claim", "share", 0, "second")
