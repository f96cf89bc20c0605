"""Write ``docs/findings.md`` from the results on real data."""

from typing import Any

STUDIES = {
    "Coalitions (Gensollen et al.)": [*range(1, 7), 12],
    "Demand (Methenitis et al.)": [7, 8],
    "Aggregator (Coló and Le Cadre)": [9, 10, 11],
}
_HEAD = """\
# Findings

Each claim of the papers, judged on real data. `make observed` writes this page from
`figures/observed/results.json`; the method is in the notebook that each row names.

Ranges in brackets are 95% intervals. A comparison is **reproduced** if its whole interval lies on
the paper's side, and **not reproduced** otherwise. A result **differs** if it is of the paper's
kind but not of its size. Misprints are in the [errata](errata.md).
"""


def page(results: dict[str, Any]) -> str:
    """The text of the findings page."""
    lines = [_HEAD]
    for study, numbers in STUDIES.items():
        entries = {name: entry for name, entry in results["notebooks"].items() if int(name[:2]) in numbers}
        if not entries:
            continue
        inputs = {f"{s['label']} (`{s['sha256'][:12]}`)": 0 for e in entries.values() for s in e["inputs"]}
        lines += [f"## {study}\n", f"Inputs, with the start of their SHA-256: {'; '.join(inputs)}.\n"]
        lines += ["| Claim | Published | Found | Verdict |", "|---|---|---|---|"]
        for name, entry in entries.items():
            for claim, row in entry["claims"].items():
                link = f"[{name[:2]}](../notebooks/{name}.ipynb)"
                verdict = f"**{row['verdict']}**" + (f". {row['reason']}" if row["reason"] else "")
                lines.append(f"| {claim} ({link}) | {row['published']} | {row['found']} | {verdict} |")
        lines.append("")
    return "\n".join(lines)
