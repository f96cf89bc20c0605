"""Write ``docs/findings.md``, and the README's answers, from the results on real data."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import asdict
from itertools import chain
from typing import Any

from grid_aggregation.book import passages
from grid_aggregation.claims import rules, wording
from grid_aggregation.claims.wording import Record

STUDIES = {
    "Coalitions (Gensollen et al.)": [*range(1, 7), 12],
    "Demand (Methenitis et al.)": [7, 8],
    "Aggregator (Coló and Le Cadre)": [9, 10, 11],
}
_OWN = "Our own findings"
# By section: the letter that numbers its claims, and the template that defines its terms.
_LETTERS = dict(zip([*STUDIES, _OWN], "CDAF", strict=True))
_TERMS = dict(zip([*STUDIES, _OWN], ["coalitions", "demand", "aggregator", "own"], strict=True))
# By study, in the order in which they are told.
_QUESTIONS = {
    "coalitions": "Who should sell together?",
    "demand": "How many must buy together?",
    "aggregator": "Who pays what, and what does the aggregator earn?",
    "offers": "Past the papers: promises that hold",
    "sharing": "Past the papers: sharing between neighbours",
}
_BLOCK = re.compile(r"(?<=<!-- findings -->\n).*?(?=<!-- /findings -->)", re.DOTALL)


def claims(results: dict[str, Any]) -> list[Record]:
    """Every claim of a run: those of the judging, and any that a notebook judged with ``Report.claim``."""
    found = [claim for study in results.get("studies", {}).values() for claim in study["claims"]]
    for name, notebook in results["notebooks"].items():
        for text, row in notebook["claims"].items():
            found.append(
                row | {"claim": text, "notebook": int(name[:2]), "figure": "", "note": row["reason"]}
            )
    return [_with_every_field(claim) for claim in found]


def _with_every_field(claim: Record) -> Record:
    """Earlier releases saved a claim only in words. Its other fields are then empty."""
    return asdict(rules.Claim("", 0, "", "", "", "")) | claim


def page(
    results: dict[str, Any], figures: str = "../figures/observed/", notebooks: str = "../notebooks/"
) -> str:
    """The text of the findings page, which links to figures and notebooks in those folders."""
    sections = _numbered_sections(claims(results))
    studies = results.get("studies", {})
    runs = [*results["notebooks"].values(), *studies.values()]
    sources = [source for run in runs for source in run["inputs"] if not source["stand_in"]]
    summaries = {
        question: studies[study]["summary"].splitlines()
        for study, question in _QUESTIONS.items()
        if study in studies and studies[study]["summary"]
    }
    text = passages.TEMPLATES.get_template("findings.md.jinja").render(
        summaries=summaries,
        sections=sections,
        papers=[title for title in STUDIES if title in sections],
        coalitions=next(iter(STUDIES)),
        terms=_TERMS,
        choices=_choices(sections),
        meanings=rules.MEANINGS,
        notebook_files={int(name[:2]): f"{notebooks}{name}.ipynb" for name in results["notebooks"]},
        figures=described_figures(results, figures),
        inputs=dict.fromkeys((source["label"], source["sha256"][:12]) for source in sources),
        anchor=_anchor,
        entry=entry,
        tally=tally,
        verdict_of=verdict_of,
    )
    return re.sub(r"\n{3,}", "\n\n", text)


def described_figures(results: dict[str, Any], folder: str) -> dict[str, Record]:
    """By name, each figure's ``file`` in that folder, its ``title``, its ``caption`` and its ``notebook``."""
    described = {}
    for notebook, run in results["notebooks"].items():
        for name, title in run["figures"].items():
            caption = run.get("captions", {}).get(name, "")  # earlier releases saved none
            file = f"{folder}{name}.png"
            described[name] = {"file": file, "title": title, "caption": caption, "notebook": notebook}
    return described


def _numbered_sections(every_claim: list[Record]) -> dict[str, list[Record]]:
    """The claims by section, each with a ``number`` such as C7, and a ``heading`` that starts with it."""
    sections: dict[str, list[Record]] = {title: [] for title in _LETTERS}
    for claim in every_claim:
        title = _section_of(claim)
        number = f"{_LETTERS[title]}{len(sections[title]) + 1}"
        sections[title].append(claim | {"number": number, "heading": f"{number}. {claim['claim']}"})
    return {title: own for title, own in sections.items() if own}


def _choices(sections: dict[str, list[Record]]) -> dict[tuple[str, str], list[Record]]:
    """By the name and the reason of each choice made after seeing the data, the claims that rest on it."""
    resting = defaultdict(list)
    for claim in chain.from_iterable(sections.values()):
        for choice in [*claim["fits"], *claim["choices"]]:
            resting[choice["name"], choice["reason"]].append(claim)
    return resting


def _section_of(claim: Record) -> str:
    titles = [title for title, notebooks in STUDIES.items() if claim["notebook"] in notebooks]
    return titles[0] if titles and claim["verdict"] != rules.OURS else _OWN


def verdict_of(claim: Record) -> str:
    """With its proviso, if it has one."""
    return ", ".join(filter(None, [claim["verdict"], claim.get("proviso")]))


def tally(judged: Iterable[Record]) -> str:
    """How many claims of a paper got each verdict.

    Those that need a fitted setting are counted apart, and checks of arithmetic are left out.
    """
    of_paper = [_with_every_field(claim) for claim in judged if claim["verdict"] != rules.OURS]
    arithmetic = [claim for claim in of_paper if claim["is_arithmetic"]]
    counted = [claim for claim in of_paper if not claim["is_arithmetic"]]
    if not counted:
        return ""
    text = f"Verdicts: {_counts(counted)}."
    if arithmetic:
        text += f" Not counted are checks of mere arithmetic: {_counts(arithmetic)}."
    return text


def _counts(judged: list[Record]) -> str:
    """In the order of the table of meanings, with a plain verdict before those that have a proviso."""
    by_verdict = sorted(
        judged, key=lambda claim: (list(rules.MEANINGS).index(claim["verdict"]), claim["proviso"])
    )
    counts = Counter(f"{claim['verdict']} {claim['proviso']}".strip() for claim in by_verdict)
    return ", ".join(f"{count} {verdict}" for verdict, count in counts.items())


def entry(claim: Record, elsewhere: bool = True) -> list[str]:
    """A claim's verdict and numbers as lines of Markdown; with ``elsewhere``, those of other settings too."""
    claim = _with_every_field(claim)
    if not claim["quantities"]:
        return _entry_in_words(claim, elsewhere)
    lines = [] if claim["verdict"] == rules.OURS else [f"**Verdict: {verdict_of(claim)}.**", ""]
    lines += _table(claim, [setting for setting in claim["settings"] if setting["is_judged"]], is_main=True)
    if claim["remarks"]:
        lines += ["", " ".join(claim["remarks"])]
    if claim["doubt"]:
        lines += ["", f"**Why we doubt this test.** {claim['doubt']}"]
    others = [setting for setting in claim["settings"] if setting["values"] and not setting["is_judged"]]
    if elsewhere and others:
        lines += ["", *_table(claim, others, is_main=False)]
    return lines


def _table(claim: Record, settings: list[Record], is_main: bool) -> list[str]:
    """A row for each quantity, and a column for each setting. The main table adds the paper and the rule."""
    checks = {check["quantity"]: check for check in claim["rule"]}
    is_only_setting = is_main and len(settings) == 1
    title = "Quantity" if is_main else "In other settings"
    rows = []
    for quantity in claim["quantities"]:
        key = quantity["key"]
        if not any(key in setting["values"] for setting in settings):
            continue
        row = {title: wording.label(quantity)}
        if is_main and quantity["published"] is not None:
            row["paper"] = wording.stated(quantity["published"], quantity)
        for setting in settings:
            row["here" if is_only_setting else setting["name"]] = wording.measured(
                setting["values"].get(key), quantity
            )
        if is_main and key in checks:
            row["must be"] = wording.requirement(checks[key], quantity)
        rows.append(row)
    if checks and not is_only_setting:
        rows.append({title: "**The rule's outcome**"} | {one["name"]: one["outcome"] for one in settings})

    order = [title, "paper", "here", *(setting["name"] for setting in settings), "must be"]
    header = [name for name in dict.fromkeys(order) if any(name in row for row in rows)]
    cells = [header, ["---"] * len(header), *([row.get(name, "") for name in header] for row in rows)]
    return [f"| {' | '.join(line)} |" for line in cells] if rows else []


def _entry_in_words(claim: Record, elsewhere: bool) -> list[str]:
    if claim["verdict"] == rules.OURS:
        lines = [f"- **Found:** {claim['found']}."]
    else:
        lines = [f"- **Verdict: {verdict_of(claim)}.**"]
        lines += [f"- Published: {claim['published']}.", f"- Found: {claim['found']}."]
    for where, (found, verdict) in claim["elsewhere"].items() if elsewhere else ():
        outcome = f" ({verdict})" if verdict else ""
        lines.append(f"- *On {where}*{outcome}: {found}.")
    return lines


def headlines(readme: str, results: dict[str, Any]) -> str:
    """The README with each study's answer between its two ``findings`` comments.

    Results that do not bear out the written answer, or lack its numbers, give their summary and tally.
    """
    studies, blocks = results.get("studies", {}), []
    for study in _QUESTIONS:
        if study not in studies:
            continue
        try:
            blocks.append(passages.answer(study, results) + "\n")
        except passages.Unsupported:
            points = [*studies[study]["summary"].splitlines(), tally(studies[study]["claims"])]
            if listed := "".join(f"- {point}\n" for point in points if point):
                blocks.append(f"**{_QUESTIONS[study]}**\n\n{listed}")
    return _BLOCK.sub(lambda _: "\n".join(blocks), readme)


def _anchor(heading: str) -> str:
    """As GitHub and MyST name a heading."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
