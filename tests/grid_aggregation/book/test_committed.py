"""The committed notebooks, figures and pages agree with each other."""

import re

import nbformat
import pytest

from grid_aggregation import claims
from grid_aggregation.book import findings, runner, site
from grid_aggregation.inputs import paths

FOLDERS = [paths.ROOT / "figures", paths.ROOT / "figures" / "observed"]


@pytest.mark.parametrize("path", runner.notebooks(), ids=lambda path: path.stem)
def test_every_cell_has_run_cleanly(path):
    cells = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    assert cells[0].metadata["tags"] == ["parameters", "hide-input"]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    text = "".join(o.get("text") or o["data"]["text/plain"] for cell in cells for o in cell.outputs)
    assert not re.search(r"0x[0-9a-f]{6}|/tmp/|site-packages", text) and str(paths.ROOT) not in text


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_the_figures_are_those_that_the_notebooks_write(folder):
    entries = runner.read_results(folder)["notebooks"]
    assert list(entries) == [path.stem for path in runner.notebooks()]
    assert {path.stem for path in folder.glob("*.png")} == {
        name for e in entries.values() for name in e["figures"]
    }
    assert max(path.stat().st_size for path in folder.glob("*.png")) < 160_000


def test_findings_are_written_from_the_results():
    page = (paths.ROOT / "docs" / "findings.md").read_text(encoding="utf-8")
    assert page == findings.page(runner.read_results(FOLDERS[1])), "Run `make observed`."
    readme = (paths.ROOT / "README.md").read_text(encoding="utf-8")
    assert "<!-- findings -->" in readme and readme == findings.headlines(
        readme, runner.read_results(FOLDERS[1])
    )


def test_verdicts_rest_on_real_data_alone():
    studies = runner.read_results(FOLDERS[1])["studies"]
    assert list(studies) == list(claims.STUDIES) and "studies" not in runner.read_results(FOLDERS[0])
    assert not any(source["stand_in"] for study in studies.values() for source in study["inputs"])
    assert studies["coalitions"]["inputs"][0]["label"].endswith("(N. Gensollen)")


def test_every_erratum_names_a_test_that_exists():
    errata = re.split(r"^\*\*", (paths.ROOT / "docs" / "errata.md").read_text(encoding="utf-8"), flags=re.M)[
        1:
    ]
    source = "".join(path.read_text(encoding="utf-8") for path in (paths.ROOT / "tests").rglob("*.py"))
    assert errata
    for erratum in errata:
        assert f"def {re.search(r'`(test_[a-z0-9_]+)`', erratum)[1]}(" in source


def test_the_gallery_has_every_figure_of_every_paper():
    page = site.gallery(runner.read_results(FOLDERS[0]))
    wanted = [f"{study}-{number:02}-" for study in ("coalitions", "demand") for number in range(1, 9)]
    wanted += ["demand-price-storage", "demand-price-shifting", "aggregator-01-"]
    wanted += [path.name for path in FOLDERS[0].glob("*.png")]
    assert [name for name in wanted if f"../figures/observed/{name}" not in page] == []


def test_every_quantity_of_every_claim_was_measured():
    for claim in findings.claims(runner.read_results(FOLDERS[1])):
        measured = {key for setting in claim["settings"] for key in setting["values"]}
        assert measured == {quantity["key"] for quantity in claim["quantities"]}, claim["claim"]
        assert all(setting["values"] for setting in claim["settings"] if setting["is_judged"]), claim["claim"]
        assert claim["verdict"] != "no verdict"
