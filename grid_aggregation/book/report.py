"""A notebook's figures, tables, numbers and claims.

They are always shown, but written to disk only under the runner, which names a staging folder.
So exploring in JupyterLab, or checking with nbval, never touches the committed results.
"""

import base64
import contextlib
import html
import json
import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from grid_aggregation.book import ENTRY, FORMATS, STAGE, VERDICTS, WIDGET, findings, passages
from grid_aggregation.book.panels import Panel
from grid_aggregation.inputs import paths
from grid_aggregation.inputs.datasets import Source
from grid_aggregation.plots import style
from lib.utils.checks import one_of
from lib.utils.sweep import Interval


class Report:
    """Collects what one notebook finds. The inputs under ``also`` are credited only where named.

    With the ``notebook``'s number, its figures are numbered: Figure 5.2 is the second of notebook 5.
    """

    def __init__(self, *sources: Source, also: Sequence[Source] = (), notebook: int | None = None) -> None:
        self.sources, self.also, self.notebook = sources, also, notebook
        self.figures: dict[str, str] = {}
        self.captions: dict[str, str] = {}
        self.numbers: dict[str, Any] = {}
        self.claims: dict[str, dict[str, str]] = {}

    def _credit(self, sources: list[Source] | None) -> str:
        return ". ".join(source.label for source in (self.sources if sources is None else sources))

    def figure(
        self,
        figure: Figure | Panel,
        name: str,
        title: str,
        sources: list[Source] | None = None,
        caption: str = "",
    ) -> None:
        """Show a figure, stamped with its ``sources``: the report's by default, ``[]`` for pure theory.

        The ``title`` and the ``caption``, which says how to read the figure, stand under it as plain text.
        A panel is live in JupyterLab, and a still picture everywhere else.
        """
        panel = figure if isinstance(figure, Panel) else None
        figure = figure.figure() if isinstance(figure, Panel) else figure
        style.stamp(figure, self._credit(sources))
        picture = style.render(figure)
        self.figures[name] = title
        if stage := os.environ.get(STAGE):
            for kind in os.environ.get(FORMATS, "png").split():
                Path(stage, f"{name}.{kind}").write_bytes(
                    picture if kind == "png" else style.render(figure, kind)
                )
        bundle: dict[str, Any] = {"image/png": base64.b64encode(picture).decode(), "text/plain": title}
        if panel:
            draft = style.render(figure, "draft")
            bundle[WIDGET] = panel.widget(draft, self._credit(sources))._repr_mimebundle_()[WIDGET]
        display(bundle, raw=True, metadata={"image/png": {"alt": title}})
        if caption:
            self.captions[name] = caption
            self._show_caption(name, self._credit(sources))

    def _show_caption(self, name: str, credit: str) -> None:
        position = list(self.figures).index(name) + 1
        number = f"Figure {self.notebook}.{position}. " if self.notebook else ""
        heading = f"{number}{self.figures[name]}."
        words = f"{self.captions[name]} Data: {credit}." if credit else self.captions[name]
        page = f'<p class="figure-caption"><b>{html.escape(heading)}</b> {html.escape(words)}</p>'
        display({"text/html": page, "text/plain": f"{heading} {words}"}, raw=True)

    def table(
        self,
        table: pd.DataFrame | pd.Series,
        decimals: int | Mapping[Any, int] = 2,
        sources: list[Source] | None = None,
    ) -> None:
        """Show a table, rounded so that it reads the same on every CPU, with its sources under it.

        ``decimals`` is one number, or a number for each column; a column that it leaves out gets two.
        """
        cells = pd.DataFrame(table).astype(object)
        for position, column in enumerate(cells.columns):
            digits = decimals.get(column, 2) if isinstance(decimals, Mapping) else decimals
            cells.iloc[:, position] = [_text(value, digits) for value in cells.iloc[:, position]]
        credit = self._credit(sources)
        footer = f'<p class="table-credit"><small>Data: {html.escape(credit)}.</small></p>' if credit else ""
        with pd.option_context("display.max_colwidth", None):
            page = cells.to_html(border=0) + footer
            display({"text/html": page, "text/plain": f"{cells.to_string()}\n{credit}"}, raw=True)

    def text(self, *sentences: str) -> None:
        """Show sentences that hold computed numbers, as a paragraph of Markdown."""
        paragraph = " ".join(sentences)
        display({"text/markdown": paragraph, "text/plain": paragraph}, raw=True)

    def record(self, **numbers: float | Interval) -> None:
        """Keep headline numbers for ``results.json``, to four significant digits."""
        for name, value in numbers.items():
            if isinstance(value, Interval):  # as floats, also where an end was cut at a whole number
                self.numbers[name] = {part: _short(float(x)) for part, x in asdict(value).items()}
            else:
                self.numbers[name] = _short(value)

    def real_data(self) -> None:
        """Sum up the notebook's recorded results on real data in a few sentences, whatever this run's data.

        Those sentences are written for the committed results. If they have been judged anew, perhaps on other
        data, and the sentences may no longer hold, then the tables of the verdicts take their place.
        """
        if self.notebook is None:
            raise ValueError("This report does not know its notebook. Make it with Report(..., notebook=5).")
        if _verdicts_file() == paths.RESULTS:
            with contextlib.suppress(passages.Unsupported):
                return self.text(passages.on_real_data(self.notebook, _recorded_results()))
        return self.verdicts(self.notebook)

    def verdicts(self, notebook: int) -> None:
        """Show the tables recorded for a notebook's claims on real data, whatever this run's data."""
        lines = []
        for claim in findings.claims(_recorded_results()):
            if claim["notebook"] == notebook:
                lines += [f"**{claim['claim']}**", "", *findings.entry(claim, elsewhere=False), ""]
        self.text("\n".join(lines))

    def claim(
        self,
        claim: str,
        published: str,
        found: str,
        holds: bool = True,
        matches: bool = True,
        reason: str = "",
    ) -> None:
        """Judge a claim of yours: not reproduced unless it ``holds``, and differs unless it ``matches``."""
        verdict = "not reproduced" if not holds else "reproduced" if matches else "differs"
        why = "" if verdict == "reproduced" else reason
        self.claims[claim] = {"published": published, "found": found, "verdict": verdict, "reason": why}

    def close(self) -> None:
        """Show the paper's claims beside what was found, and hand everything to the runner."""
        if self.claims:
            parts = [
                f"<p><b>{c['verdict'].capitalize()}:</b> {html.escape(claim)}<br><i>Published:</i> "
                f"{html.escape(c['published'])}<br><i>Found:</i> {html.escape(c['found'])}"
                + (f"<br><i>Why:</i> {html.escape(c['reason'])}" if c["reason"] else "")
                + "</p>"
                for claim, c in self.claims.items()
            ]
            credit = self._credit(None)
            plain = "\n".join(f"{c['verdict']}: {claim} {c['found']}" for claim, c in self.claims.items())
            page = "".join(parts) + f"<p><small>{html.escape(credit)}</small></p>"
            display({"text/html": page, "text/plain": f"{plain}\n{credit}"}, raw=True)
        if stage := os.environ.get(STAGE):
            entry = {
                "inputs": [asdict(source) for source in (*self.sources, *self.also)],
                "figures": self.figures,
                "captions": self.captions,
                "numbers": self.numbers,
                "claims": self.claims,
            }
            Path(stage, ENTRY).write_text(json.dumps(entry, allow_nan=False), encoding="utf-8")


def _verdicts_file() -> Path:
    return Path(os.environ.get(VERDICTS, paths.RESULTS))


def _recorded_results() -> dict[str, Any]:
    return json.loads(_verdicts_file().read_text(encoding="utf-8"))


def figure_names(numbered: str) -> dict[str, dict[int, str]]:
    """The file names of the coalition paper's Figures 4 to 8, by setting. One setting gets the numbers."""
    subjects = ["clique-utility", "utility-by-size", "greedy-progress", "contract-volatility", "resilience"]
    one_of("numbered", numbered, ["weekly", "weather"])
    return {
        setting: {
            number: f"coalitions-{f'{number:02}' if setting == numbered else setting}-{subject}"
            for number, subject in enumerate(subjects, 4)
        }
        for setting in ("weekly", "weather")
    }


def _short(value: float) -> float | None:
    if isinstance(value, int):
        return value
    return float(f"{round(float(value), 10):.4g}") + 0.0 if math.isfinite(value) else None


def _text(value: Any, decimals: int) -> str:
    if isinstance(value, Interval):
        return f"{value:z,.{decimals}f}"
    if isinstance(value, float):
        # The first rounding keeps a value that lies on a tie from tipping with its last bits.
        return "–" if math.isnan(value) else f"{round(value, 9):z,.{decimals}f}"
    return str(value)
