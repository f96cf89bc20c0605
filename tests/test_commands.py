import csv
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from lib import cli, coalitions, consumers, prosumers, saving, weather
from lib.readers import InputError
from tests.coalitions import slow

NAMES = ["=1+1", "$\\bad{$", "<b>x</b>", "plain"]
SAVED = Path(__file__).parent / "saved"


@pytest.fixture
def meters(tmp_path):
    load = consumers.synthetic(4, "2014-08-25", "2014-11-30").set_axis(NAMES, axis=1)
    load.add_suffix(" (kW)").to_csv(tmp_path / "meters.csv")
    return tmp_path / "meters.csv", load


def run(command, file, *options):
    return cli.main([command, str(file), "--out", str(file.parent / "out"), *options])


def test_coalitions_in_kw_with_names_kept_as_text(meters):
    file, load = meters
    assert run("coalitions", file, "--positive", "production", "--size-exponent", "0") == 0
    out = file.parent / "out"
    assert saving.load(out / "structure.json").members == [NAMES]
    assert pd.read_csv(out / "coalitions.csv")["contract (kW)"].item() == pytest.approx(
        coalitions.contract(load.sum(axis=1))
    )
    assert [row[0] for row in csv.reader((out / "members.csv").read_text().splitlines())][1:3] == [
        "'=1+1",
        NAMES[1],
    ]
    assert {"members.png", "offer-1.png", "backtest.png"} <= {path.name for path in out.iterdir()}


def test_allocate_covers_the_cost_and_beats_the_retailer(meters):
    assert run("allocate", meters[0]) == 0
    shares = pd.read_csv(meters[0].parent / "out" / "shares.csv")
    assert shares["stable (EUR/h)"].sum() == pytest.approx(shares["Shapley (EUR/h)"].sum(), rel=1e-5)
    assert (shares["stable (EUR/h)"] / shares["load (kW)"]).between(0.039, 0.055).all()


def test_demand(meters):
    assert run("demand", meters[0]) == 0
    sizes = pd.read_csv(meters[0].parent / "out" / "viable-size.csv", index_col=[0, 1])["processes"]
    assert 10_000 > sizes["mean", 0] > sizes["quantile", 0] > sizes["quantile", 1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["coalitions"], "--positive production or --positive consumption"),
        (["coalitions", "--positive", "consumption"], "no surplus"),
        (["coalitions", "--positive", "production", "--phi", "10"], "write 0.1"),
        (["allocate", "--short", "10"], "long <= forward <= short"),
        (["demand", "--unit", "amps"], "Choose from W"),
    ],
)
def test_a_mistake_prints_one_message_and_writes_nothing(meters, capsys, arguments, message):
    assert run(arguments[0], meters[0], *arguments[1:]) == 1
    printed = capsys.readouterr()
    assert message in printed.err and printed.err.count("\n") == 1 and not printed.out
    assert not (meters[0].parent / "out").exists()


def test_saved_things_come_back_whole(tmp_path):
    population = prosumers.draw(weather.generator.stations(), 5)
    structure = coalitions.form(slow.traces(9), 2, coalitions.Market(p_min=-np.inf), "greedy")
    for thing in (population, structure):
        saving.save(thing, tmp_path / "thing.json")
        back = saving.load(tmp_path / "thing.json")
        assert (
            back.equals(population)
            if thing is population
            else back == structure and back.history.equals(structure.history)
        )


def test_format_1_still_opens_and_a_later_one_is_refused(tmp_path):
    assert saving.load(SAVED / "structure-1.json").utility == 3
    assert saving.load(SAVED / "population-1.json").loc["farm", "station"] == "07149"
    (tmp_path / "new.json").write_text(json.dumps({"format_version": 2, "content": {}}))
    with pytest.raises(InputError, match="format 2.*Upgrade"):
        saving.load(tmp_path / "new.json")
