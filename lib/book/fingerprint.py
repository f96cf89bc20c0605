"""A hash of the model constants that a notebook depends on, so that stale results show."""

import ast
import hashlib
import json
import re
from pathlib import Path

from lib import paths

_MODELS = {
    "prosumers": ["lib/weather", "lib/prosumers", "data/weather-generator.json"],
    "coalitions": ["lib/coalitions", "lib/periods.py"],
    "demand": ["lib/demand", "lib/profiles.py"],
    "aggregator": ["lib/aggregator", "lib/consumers.py", "lib/profiles.py", "lib/periods.py"],
}
_MODELS["jobs"] = ["lib/jobs", *_MODELS["coalitions"], *_MODELS["demand"], *_MODELS["aggregator"]]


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


def of(notebook: Path) -> str:
    """Over the notebook's own numbers, and those of the models that it imports from ``lib``."""
    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    imported = re.findall(r"\w+", " ".join(re.findall(r"^from lib import .*", code, re.MULTILINE)))
    total = hashlib.sha256(repr(constants(code)).encode())
    for name in sorted({name for model in imported for name in _MODELS.get(model, [])}):
        top, rest = name.split("/")
        path = (paths.PACKAGE if top == "lib" else paths.DATA) / rest
        for file in sorted(path.glob("*.py")) or [path]:
            text = file.read_text(encoding="utf-8")
            total.update(repr(constants(text) if file.suffix == ".py" else text).encode())
    return total.hexdigest()[:16]
