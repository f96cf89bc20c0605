"""Run the notebooks in order. Results are staged, and replace the earlier ones only when all have run."""

import difflib
import json
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import nbformat
import papermill
from nbformat import NotebookNode

from lib import judging, paths
from lib.book import ENTRY, FORMATS, STAGE, VERDICTS, WIDGET, fingerprint
from lib.checks import listed

FORMAT_VERSION = 1
_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}
_ABANDONED = 24 * 3600  # seconds after which a staging folder can only be that of a killed run


class NotebookError(RuntimeError):
    """A cell failed. The message names the notebook, the cell and the cause."""


def notebooks(only: Sequence[str] = (), folder: Path = paths.NOTEBOOKS) -> list[Path]:
    """The numbered notebooks in order, or those whose names start as in ``only``."""
    found = sorted(folder.glob("[0-9][0-9]_*.ipynb"))
    starts = tuple(start.zfill(2) for start in only)
    if unknown := [start for start in starts if not any(path.name.startswith(start) for path in found)]:
        raise ValueError(
            f"No notebook starts with {listed(unknown)}. Choose from {listed((p.stem for p in found), 20)}."
        )
    return [path for path in found if not starts or path.name.startswith(starts)]


def declared(notebook: Path) -> list[str]:
    """The names in a notebook's parameters cell."""
    return list(papermill.inspect_notebook(str(notebook)))


def run(
    sources: Sequence[Path],
    out: Path,
    executed: Path,
    parameters: dict[str, Any] | None = None,
    formats: Sequence[str] = ("png",),
    studies: Sequence[str] = (),
) -> None:
    """Execute ``sources``; put figures and ``results.json`` in ``out``, and the notebooks in ``executed``.

    The ``studies`` are judged first, so that the notebooks show those verdicts. Each study and notebook
    gets the ``parameters`` that it declares. One that none declares is an error.
    """
    parameters, names = parameters or {}, {source: declared(source) for source in sources}
    takers = [*names.values(), *map(judging.parameters, studies), judging.SETTINGS]
    known = sorted({name for own in takers for name in own})
    for name in parameters.keys() - set(known):
        close = difflib.get_close_matches(name, known, 1)
        cure = f"Did you mean {close[0]}?" if close else f"Choose from {', '.join(known)}."
        raise ValueError(f"No notebook of this run has a parameter {name}. {cure}")
    results = read_results(out)
    with _staging(out) as stage:
        for study in studies:
            print(f"Judging: {study}", flush=True)
            judged = results.get("studies", {}) | {study: judging.run(study, parameters)}
            results["studies"] = {name: judged[name] for name in judging.STUDIES if name in judged}
        verdicts = stage / "verdicts.json" if studies else paths.RESULTS
        if studies:
            verdicts.write_text(json.dumps(results | {"notebooks": {}}), encoding="utf-8")
        for number, source in enumerate(sources, 1):
            print(f"[{number}/{len(sources)}] {source.stem}", flush=True)
            own = {name: value for name, value in parameters.items() if name in names[source]}
            _execute(source, stage / source.stem, own, formats, verdicts)
            entry = json.loads((stage / source.stem / ENTRY).read_text(encoding="utf-8"))
            entry["models"] = fingerprint.of(source)
            entry["parameters"] = {name: value for name, value in own.items() if not name.endswith("_path")}
            (stage / source.stem / ENTRY).write_text(json.dumps(entry), encoding="utf-8")
        for source in sources:
            _publish(stage / source.stem, out, executed, results["notebooks"])
        results["notebooks"] = dict(sorted(results["notebooks"].items()))
        paths.write_whole(out / "results.json", json.dumps(results, indent=1, ensure_ascii=False) + "\n")


def read_results(folder: Path) -> dict[str, Any]:
    """The ``results.json`` of a folder, or empty results."""
    file = folder / "results.json"
    if not file.exists():
        return {"format_version": FORMAT_VERSION, "notebooks": {}}
    try:
        results = json.loads(file.read_text(encoding="utf-8"))
        if results["format_version"] == FORMAT_VERSION and isinstance(results["notebooks"], dict):
            return results
    except (ValueError, KeyError, TypeError):
        pass
    raise ValueError(
        f"{file} is not a results file of format {FORMAT_VERSION}. Move it, or choose another folder."
    )


@contextmanager
def _staging(out: Path) -> Iterator[Path]:
    out.mkdir(parents=True, exist_ok=True)
    for old in out.glob(".staging-*"):
        if time.time() - old.stat().st_mtime > _ABANDONED:
            shutil.rmtree(old, ignore_errors=True)
    with tempfile.TemporaryDirectory(prefix=".staging-", dir=out) as folder:
        yield Path(folder).resolve()


def _execute(
    source: Path, stage: Path, parameters: dict[str, Any], formats: Sequence[str], verdicts: Path
) -> None:
    stage.mkdir()
    settings = {STAGE: str(stage), FORMATS: " ".join(formats), "JUPYTER_PREFER_ENV_PATH": "1"}
    settings[VERDICTS] = str(verdicts)
    before, started = os.environ.copy(), time.monotonic()
    os.environ.update(settings)
    try:
        notebook = papermill.execute_notebook(
            str(source),
            None,
            parameters,
            kernel_name="python3",
            progress_bar=sys.stderr.isatty() and {"leave": False},
            extra_arguments=["--log-level=CRITICAL"],
        )
    except papermill.PapermillExecutionError as error:
        first_line = error.source.strip().splitlines()[0]
        raise NotebookError(
            f"{source.name} failed in cell [{error.exec_count}], which starts `{first_line}`:\n"
            f"{error.ename}: {error.evalue}\nEarlier results are unchanged."
        ) from None
    finally:
        os.environ.clear()
        os.environ.update(before)
    if not (stage / ENTRY).exists():
        raise NotebookError(f"{source.name} reported nothing. End it with report.close().")
    (stage / source.name).write_text(nbformat.writes(_stable(notebook)) + "\n", encoding="utf-8")
    print(f"      {time.monotonic() - started:.0f} s", flush=True)


def _stable(notebook: NotebookNode) -> NotebookNode:
    """Without timings, versions or the accidents of buffering. Warnings go to the terminal instead."""
    notebook.metadata = nbformat.from_dict(_METADATA)
    for cell in notebook.cells:
        cell.metadata = {"tags": cell.metadata["tags"]} if cell.metadata.get("tags") else {}
        if {"hide-input", "hide-cell"} & set(cell.metadata.get("tags", ())):
            cell.metadata["jupyter"] = {"source_hidden": True}  # folded in JupyterLab as on the site
        if cell.cell_type != "code":
            continue
        outputs: list[NotebookNode] = []
        for output in cell.outputs:
            output.get("data", {}).pop(
                WIDGET, None
            )  # a panel is dead without its kernel; its still picture stays
            if output.get("name") == "stderr":
                print(output.text, end="", file=sys.stderr)
            elif outputs and output.get("name") == outputs[-1].get("name") == "stdout":
                outputs[-1].text += output.text
            else:
                outputs.append(output)
        cell.outputs = outputs
    return notebook


def _publish(stage: Path, out: Path, executed: Path, entries: dict[str, Any]) -> None:
    """Move one notebook's files into place, and remove the figures that it no longer draws."""
    entry = json.loads((stage / ENTRY).read_text(encoding="utf-8"))
    for file in stage.iterdir():
        if file.name != ENTRY:
            paths.write_whole((executed if file.suffix == ".ipynb" else out) / file.name, file.read_bytes())
    for name in entries.get(stage.name, {}).get("figures", {}).keys() - entry["figures"].keys():
        (out / f"{Path(name).name}.png").unlink(missing_ok=True)
    entries[stage.name] = entry
