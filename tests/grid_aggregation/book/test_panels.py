import pandas as pd
import pytest

from grid_aggregation.book import panels
from grid_aggregation.plots import style
from lib import demand, weather
from lib.synthetic import profiles

pytestmark = pytest.mark.slow

PANELS = {
    "phi": lambda: panels.coalition_panel(weather.synthetic(0, "2010-01", "2010-03")),
    "balancing": lambda: panels.demand_panel(demand.decompose(profiles.average_day("h0"))),
    "correlation": lambda: panels.aggregator_panel(
        pd.Series([1, 2.0]), pd.Series([0.5, 0.2]), pd.DataFrame({"demand": [1.0]})
    ),
}


@pytest.mark.parametrize("control", PANELS)
def test_moving_a_control_redraws(control):
    panel, pictures = PANELS[control](), []
    image = panel.widget(b"", "").children[-1]
    for value in (0.3, 0.4):
        panel.controls[control].value = value
        pictures.append(bytes(image.value))
    assert pictures[0].startswith(b"\x89PNG") and pictures[0] != pictures[1]


def test_an_impossible_setting_shows_its_message():
    panel = PANELS["phi"]()
    _, message, image = panel.widget(b"", "").children
    panel.controls["p_min"].max = 500
    panel.controls["p_min"].value = 500
    assert "No coalition can enter" in message.value and image.layout.display == "none"
    assert "lower the minimum contract" in message.value and "p_min" not in message.value


@pytest.mark.parametrize("study", PANELS)
def test_every_control_changes_the_picture_or_says_why_not(study):
    panel = PANELS[study]()
    _, message, image = panel.widget(style.render(panel.figure(), "draft"), "").children
    for name, control in panel.controls.items():
        before = bytes(image.value)
        if hasattr(control, "options"):
            control.index += 1
        else:
            control.value += control.step
        assert (bytes(image.value) != before) != bool(message.value), name


def test_a_mechanism_without_flexibility_says_why_nothing_moves():
    panel = PANELS["balancing"]()
    _, message, _ = panel.widget(b"", "").children
    panel.controls["flexibility"].value = 0
    panel.controls["mechanism"].value = "shifting"
    assert message.value.startswith("No change: with no flexibility")
