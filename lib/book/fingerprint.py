"""A hash of the constants that results depend on, so that stale results show.

It covers every module of the package and every bundled data file, so there is no list to keep.
"""

import ast
import hashlib
import json
from functools import cache
from pathlib import Path

from lib import paths


@cache
def constants(source: str) -> list[float]:
    """Every number in a piece of code. Comments, names and layout do not count."""
    nodes = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Constant | ast.UnaryOp)]
    found = []
    for node in sorted(nodes, key=lambda node: (node.lineno, node.col_offset)):
        if isinstance(node, ast.Constant) and isinstance(node.value, int | float):
            found.append(float(node.value))
        elif isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
            found.append(-0.0)
    return found


def of_everything() -> str:
    """Over the numbers in the package's code, and its data."""
    total = hashlib.sha256()
    for file in sorted(paths.PACKAGE.rglob("*.py"), key=Path.as_posix):
        total.update("".join(f"{number} " for number in constants(file.read_text(encoding="utf-8"))).encode())
    for file in sorted(paths.DATA.glob("*.json")):
        total.update(file.read_text(encoding="utf-8").encode())
    return total.hexdigest()[:16]


def of(notebook: Path) -> str:
    """Over those, and the notebook's own numbers."""
    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    return hashlib.sha256(f"{constants(code)} {of_everything()}".encode()).hexdigest()[:16]
