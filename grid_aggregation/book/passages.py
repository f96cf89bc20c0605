"""Passages whose words are ours and whose numbers come from the recorded results on real data.

Each is a template. It quotes claims through ``claims.quoting.Quotes``, and names their settings through the
modules of the catalogue. A sentence that draws a conclusion is guarded by ``expect(condition)``, so that it
cannot outlive the result on which it rests.
"""

import re
from typing import Any

import jinja2

from grid_aggregation import claims
from grid_aggregation.claims.catalogue import aggregator, coalitions, demand, offers, sharing
from grid_aggregation.claims.quoting import Quotes

TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("grid_aggregation.book"),
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_CATALOGUE = {
    "coalitions": coalitions,
    "offers": offers,
    "demand": demand,
    "aggregator": aggregator,
    "sharing": sharing,
}


class Unsupported(ValueError):
    """The results lack a number that a passage quotes, or do not bear out one of its sentences."""


def answer(study: str, results: dict[str, Any]) -> str:
    """A study's question and its short answer, for the README."""
    return _render(f"answers/{study}.md.jinja", [study], results)


def on_real_data(notebook: int, results: dict[str, Any]) -> str:
    """The sentences of a notebook's section "On the real data", as Markdown.

    Its template may quote the claims of the studies that the notebook teaches, and the ``numbers`` that the
    notebook itself recorded in the run on real data.
    """
    studies = [study for study, notebooks in claims.STUDIES.items() if notebook in notebooks]
    (entry,) = (entry for name, entry in results["notebooks"].items() if int(name[:2]) == notebook)
    return _render(f"real_data/{notebook:02}.md.jinja", studies, results, numbers=entry["numbers"])


def _render(template: str, studies: list[str], results: dict[str, Any], **names: Any) -> str:
    """Fill a template. Its paragraphs may be wrapped anywhere, and come out as one line each."""

    def expect(condition: bool) -> str:
        if not condition:
            raise Unsupported(f"The results do not bear out a sentence of {template}. Rewrite that sentence.")
        return ""

    try:
        recorded = [claim for study in studies for claim in results["studies"][study]["claims"]]
        names |= Quotes(recorded).for_template() | _CATALOGUE
        text = TEMPLATES.get_template(template).render(**names, expect=expect)
    except (KeyError, jinja2.UndefinedError) as error:
        raise Unsupported(f"The results lack something that {template} quotes: {error}.") from error
    return _unwrapped(text)


def _unwrapped(text: str) -> str:
    """Join the lines of each paragraph. An item of a list and a row of a table keep a line of their own."""
    paragraphs = []
    for paragraph in re.split(r"\n\s*\n", text.strip()):
        lines = re.split(r"\n\s*(?=- |\|)", paragraph)
        paragraphs.append("\n".join(" ".join(line.split()) for line in lines))
    return "\n\n".join(paragraphs)
