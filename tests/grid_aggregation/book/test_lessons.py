"""Each notebook has the shape of a lesson, and its words agree with its figures and the recorded results."""

import copy
import re

import nbformat
import pytest

from grid_aggregation.book import findings, pages, passages, report, runner
from grid_aggregation.inputs import paths

RESULTS = runner.read_results(paths.RESULTS.parent)
each_notebook = pytest.mark.parametrize("path", runner.notebooks(), ids=lambda path: path.stem)


def cells_of(path):
    return nbformat.read(path, 4).cells


def shown_by(cell, kind):
    return [output["data"][kind] for output in cell.get("outputs", ()) if kind in output.get("data", {})]


def prose_of(path):
    cells = cells_of(path)
    written = [cell.source for cell in cells if cell.cell_type == "markdown"]
    return "\n".join(written + [text for cell in cells for text in shown_by(cell, "text/markdown")])


@each_notebook
def test_the_opening_question_is_answered(path):
    question = " ".join(re.search(r"\*\*([^*]+\?)\*\*", cells_of(path)[0].source)[1].split())
    assert question in " ".join(prose_of(path).split("## The answer")[1].split())


@each_notebook
def test_both_exercises_have_a_folded_solution_that_has_run(path):
    solutions = [cell for cell in cells_of(path) if "solution" in cell.metadata.get("tags", ())]
    assert len(solutions) == 2
    for cell in solutions:
        assert "hide-cell" in cell.metadata["tags"] and shown_by(cell, "text/markdown")


@each_notebook
def test_every_figure_has_a_caption_and_the_text_names_only_those(path):
    cells, number = cells_of(path), int(path.name[:2])
    n_figures = sum(len(shown_by(cell, "image/png")) for cell in cells)
    captions = "".join(page for cell in cells for page in shown_by(cell, "text/html"))
    numbers = [f"{number}.{position + 1}" for position in range(n_figures)]
    assert re.findall(r"<b>Figure (\d+\.\d+)\. ", captions) == numbers
    assert set(re.findall(rf"Figure\s({number}\.\d+)", prose_of(path))) <= set(numbers)


@each_notebook
def test_the_passage_on_real_data_is_that_of_the_recorded_results(path):
    shown = [shown_by(cell, "text/markdown") for cell in cells_of(path) if "real_data()" in cell.source]
    assert bool(shown) == ("## On the real data" in prose_of(path))
    if shown:
        assert shown == [[passages.on_real_data(int(path.name[:2]), RESULTS)]], "Run `make figures`."


def test_the_results_bear_out_every_answer_in_the_readme():
    readme = (paths.ROOT / "README.md").read_text(encoding="utf-8")
    for study in RESULTS["studies"]:
        assert passages.answer(study, RESULTS) in readme


@pytest.fixture
def overturned():
    """The results, but with the aggregator paper's formula found right."""
    results = copy.deepcopy(RESULTS)
    (claim,) = (claim for claim in results["studies"]["aggregator"]["claims"] if claim["key"] == "formula")
    claim["verdict"] = "reproduced"
    return results


def test_an_answer_that_the_results_overturn_gives_way_to_their_summary(overturned):
    with pytest.raises(passages.Unsupported, match="answers/aggregator"):
        passages.answer("aggregator", overturned)
    readme = findings.headlines("<!-- findings -->\n<!-- /findings -->", overturned)
    assert passages.answer("aggregator", RESULTS) not in readme and "Verdicts: 5 reproduced" in readme
    assert passages.answer("demand", RESULTS) in readme


def test_a_passage_that_the_results_overturn_gives_way_to_their_tables(overturned, monkeypatch):
    shown = []
    monkeypatch.setattr(report, "_recorded_results", lambda: overturned)
    monkeypatch.setattr(report, "display", lambda bundle, raw: shown.append(bundle["text/markdown"]))
    report.Report(notebook=9).real_data()
    assert "| Quantity |" in shown[0]


def test_each_choice_made_after_seeing_the_data_is_explained_once():
    page = findings.page(RESULTS)
    choices = [one for claim in findings.claims(RESULTS) for one in [*claim["fits"], *claim["choices"]]]
    assert {page.count(choice["reason"]) for choice in choices} == {1}


def test_only_an_image_with_a_bold_paragraph_under_it_becomes_a_figure():
    plain = "![Bare](a.png)\n\nText.\n\n"
    converted = pages.with_figures(f"{plain}![Rises](b.png)\n\n**Title.** It\nrises.\n\nMore.")
    figure = ":::{figure} b.png\n:alt: Rises\n:width: 100%\n\n**Title.** It\nrises.\n:::"
    assert converted == f"{plain}{figure}\n\nMore."
