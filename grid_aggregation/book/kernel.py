"""Execute one notebook. This imports no model, so that a process that does it starts at once."""

import os
import time
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import nbformat
import papermill
from nbformat import NotebookNode

from grid_aggregation.book import ENTRY, FORMATS, STAGE, VERDICTS, WIDGET

_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


class NotebookError(RuntimeError):
    """A cell failed. The message names the notebook, the cell and the cause."""


def execute(
    source: Path, stage: Path, parameters: dict[str, Any], formats: Sequence[str], verdicts: Path
) -> tuple[float, str]:
    """Leave the notebook, its figures and its entry in ``stage``. Gives the seconds and warnings."""
    stage.mkdir()
    settings = {STAGE: str(stage), FORMATS: " ".join(formats), "JUPYTER_PREFER_ENV_PATH": "1"}
    settings[VERDICTS] = str(verdicts)
    before, started = os.environ.copy(), time.monotonic()
    os.environ.update(settings)
    try:
        notebook = _in_a_new_kernel(source, parameters)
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
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    warned = "".join(output.text for output in outputs if output.get("name") == "stderr")
    (stage / source.name).write_text(nbformat.writes(_stable(notebook)) + "\n", encoding="utf-8")
    return time.monotonic() - started, warned


def _in_a_new_kernel(source: Path, parameters: dict[str, Any]) -> NotebookNode:
    """Run a notebook, and once more if its kernel did not start.

    A kernel's ports are chosen a moment before it opens them, so another process may take one first.
    """
    run = partial(
        papermill.execute_notebook,
        str(source),
        None,
        parameters,
        kernel_name="python3",
        progress_bar=False,
        extra_arguments=["--log-level=CRITICAL"],
    )
    try:
        return run()
    except RuntimeError as error:
        if type(error) is not RuntimeError:  # A kernel that dies within a cell raises a subclass.
            raise
    return run()


def _folded(tags: Sequence[str]) -> dict[str, bool]:
    """What JupyterLab must fold of a cell, to show it as the site does."""
    if "hide-cell" in tags:
        return {"source_hidden": True, "outputs_hidden": True}
    return {"source_hidden": True} if "hide-input" in tags else {}


def _stable(notebook: NotebookNode) -> NotebookNode:
    """Without timings, versions, warnings or the accidents of buffering."""
    notebook.metadata = nbformat.from_dict(_METADATA)
    for cell in notebook.cells:
        cell.metadata = {"tags": cell.metadata["tags"]} if cell.metadata.get("tags") else {}
        if folded := _folded(cell.metadata.get("tags", ())):
            cell.metadata["jupyter"] = folded
        if cell.cell_type != "code":
            continue
        outputs: list[NotebookNode] = []
        for output in cell.outputs:
            output.get("data", {}).pop(WIDGET, None)  # a panel needs its kernel; its still picture stays
            if output.get("name") == "stderr":
                continue
            if outputs and output.get("name") == outputs[-1].get("name") == "stdout":
                outputs[-1].text += output.text
            else:
                outputs.append(output)
        cell.outputs = outputs
    return notebook
