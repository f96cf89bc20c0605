"""Build the static site from the committed notebooks, pages and figures."""

import shutil
import tempfile
from pathlib import Path

from grid_aggregation.book import findings, pages, passages, runner
from grid_aggregation.inputs import paths

# The gallery's headings, by the first word of a figure's name.
_GALLERY = {
    "coalitions": "Coalitions (Gensollen et al.)",
    "demand": "Demand (Methenitis et al.)",
    "aggregator": "Aggregator (Coló and Le Cadre)",
    "contracts": "Contracts that hold",
    "forecasts": "Offers from forecasts",
    "sharing": "Energy sharing",
    "weather": "Weather",
    "prosumers": "Prosumers",
    "own": "Your own data",
}
# The sidebar: each study under its first notebook's number, and then the other pages.
_STUDIES = {
    1: "Coalitions: who should sell together?",
    7: "Demand: how many must buy together?",
    9: "Aggregator: who pays what?",
    12: "Past the papers",
}
_PAGES = {
    "Results": ["docs/findings", "docs/gallery", "docs/errata", "docs/references", "docs/performance"],
    "Manual": [
        "Overview and set-up <README>",
        "docs/glossary",
        "docs/symbols",
        "docs/your-data",
        "docs/commands",
        "docs/market",
        "docs/coalitions",
        "docs/demand",
        "docs/aggregator",
        "docs/sharing",
        "docs/architecture",
        "CONTRIBUTING",
        "docs/api",
        "data/README",
    ],
}


def gallery(results: dict) -> str:
    """Every figure by paper and number, from the run on real data and from the default run."""
    figures = findings.described_figures(results, "")
    for figure in figures.values():
        real, synthetic = (paths.ROOT / folder / figure["file"] for folder in ("figures/observed", "figures"))
        figure["differs"] = real.read_bytes() != synthetic.read_bytes()
    groups = {
        heading: [figures[name] for name in sorted(figures) if name.startswith(f"{prefix}-")]
        for prefix, heading in _GALLERY.items()
    }
    return passages.TEMPLATES.get_template("gallery.md.jinja").render(groups=groups, show=pages.figure)


def _sidebar() -> str:
    trees: dict[str, list[str]] = {study: [] for study in _STUDIES.values()}
    for notebook in runner.notebooks():
        first = max(number for number in _STUDIES if number <= int(notebook.name[:2]))
        trees[_STUDIES[first]].append(f"notebooks/{notebook.stem}")
    return "".join(
        f'\n```{{toctree}}\n:hidden:\n:caption: "{caption}"\n\n' + "\n".join(entries) + "\n```\n"
        for caption, entries in (trees | _PAGES).items()
    )


def _gather(source: Path) -> None:
    """Lay out the site's sources in a folder, with the front page at its root."""
    skip = shutil.ignore_patterns(".*", "notebooks", "downloads", "*.json")
    for name in ("docs", "notebooks", "figures", "data"):
        shutil.copytree(paths.ROOT / name, source / name, ignore=skip)
    for name in ("README.md", "CONTRIBUTING.md"):
        shutil.copy(paths.ROOT / name, source)

    front = source / "docs" / "front.md"
    from_the_root = front.read_text(encoding="utf-8").replace("](", "](docs/").replace("docs/../", "")
    front.unlink()
    paths.write_whole(source / "index.md", from_the_root + _sidebar())
    paths.write_whole(source / "docs" / "gallery.md", gallery(runner.read_results(paths.ROOT / "figures")))
    for page in list(source.rglob("*.md")):
        paths.write_whole(page, pages.with_figures(page.read_text(encoding="utf-8")))
    for notebook in source.glob("notebooks/*.ipynb"):
        pages.adapt_notebook(notebook)


def build(out: Path) -> None:
    """Write the site to ``out``. A warning is an error, and leaves the earlier site in place."""
    if not paths.IN_CHECKOUT:
        raise ValueError("The site is built from a clone of the project. Run `make docs` there.")
    from sphinx.cmd.build import build_main

    with tempfile.TemporaryDirectory() as folder:
        source, site = Path(folder, "source"), Path(folder, "site")
        _gather(source)
        strictly = ["-W", "--keep-going", "-q"]
        folders = ["-d", f"{folder}/cache", "-c", str(source / "docs"), str(source), str(site)]
        if build_main([*strictly, *folders]):
            raise RuntimeError("The site has the warnings above. Mend them and build again.")
        shutil.copytree(site, out, dirs_exist_ok=True)
