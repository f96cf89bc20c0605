"""Adapt the pages and notebooks, which are written for GitHub and JupyterLab, to the site."""

import base64
import re
from pathlib import Path

import nbformat

# What a folded cell's bar says that it holds, by the cell's tag.
_FOLDED = {"parameters": "the parameters", "setup": "the imports and data", "solution": "the solution"}
# An image on a line of its own, and then a paragraph that starts in bold, which is its caption.
_CAPTIONED_IMAGE = re.compile(r"^!\[(?P<alt>.*)\]\((?P<file>\S+)\)\n\n(?P<caption>\*\*.+(?:\n.+)*)", re.M)


def figure(file: str, alt: str, caption: str = "") -> str:
    """A figure in MyST Markdown. Giving it a width makes it a link to its full size, which a phone needs."""
    return f":::{{figure}} {file}\n:alt: {' '.join(alt.split())}\n:width: 100%\n\n{caption}\n:::"


def with_figures(markdown: str) -> str:
    """Turn each image and its caption into a figure."""
    return _CAPTIONED_IMAGE.sub(lambda match: figure(**match.groupdict()), markdown)


def adapt_notebook(file: Path) -> None:
    """Rewrite a copy of a notebook, so that its folded cells are named and its pictures are figures."""
    notebook = nbformat.read(file, 4)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = with_figures(cell.source)
            continue
        tags = cell.metadata.get("tags", ())
        content = next((_FOLDED[tag] for tag in tags if tag in _FOLDED), "the code")
        prompts = {"code_prompt_show": f"Show {content}", "code_prompt_hide": f"Hide {content}"}
        cell.metadata["mystnb"] = prompts
        for number, output in enumerate(cell.outputs):
            if "image/png" in output.get("data", {}):
                picture = file.with_name(f"{file.stem}-{cell.id}-{number}.png")
                picture.write_bytes(base64.b64decode(output.data["image/png"]))
                output.data = {"text/markdown": figure(picture.name, alt=output.data["text/plain"])}
    nbformat.write(notebook, file)
