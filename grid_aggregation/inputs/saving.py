"""Keep populations and structures, and write tables that a spreadsheet will not run."""

import json
import re
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd

from grid_aggregation.inputs import paths
from grid_aggregation.readers import InputError
from lib.coalitions import Market, Structure

FORMAT_VERSION = 1


def save(what: pd.DataFrame | Structure, path: str | Path) -> None:
    """Write a population or a structure as JSON, replacing the file only once it is whole."""
    paths.write_whole(Path(path), as_json(what))


def as_json(what: pd.DataFrame | Structure) -> str:
    """The text that :func:`save` writes."""
    if isinstance(what, Structure):
        entry = {"kind": "structure", "content": asdict(what) | {"history": what.history.to_dict("tight")}}
    elif isinstance(what, pd.DataFrame) and "station" in what:
        entry = {"kind": "population", "content": what.to_dict("tight")}
    else:
        raise ValueError(f"A {type(what).__name__} cannot be saved. Give a population or a structure.")
    return json.dumps({"format_version": FORMAT_VERSION} | entry, default=_plain) + "\n"


def _plain(value: Any) -> Any:
    if not hasattr(value, "item"):
        raise ValueError(f"{value!r} cannot be saved. Use text or numbers for names and values.")
    return value.item()


def load(path: str | Path) -> pd.DataFrame | Structure:
    """Read what :func:`save` wrote."""
    try:
        entry = json.loads(Path(path).read_text(encoding="utf-8-sig"))
        version, content = entry["format_version"], entry["content"]
        if version == FORMAT_VERSION and entry["kind"] == "population":
            return pd.DataFrame.from_dict(content, "tight")
        if version == FORMAT_VERSION:
            members = [
                [tuple(m) if isinstance(m, list) else m for m in group] for group in content["members"]
            ]
            parts = {
                "market": Market(**content["market"]),
                "notes": tuple(content["notes"]),
                "members": members,
            }
            return Structure(
                **content | parts | {"history": pd.DataFrame.from_dict(content["history"], "tight")}
            )
    except (ValueError, KeyError, TypeError):
        raise InputError(
            f"{path}: this is not a whole file from saving.save(). "
            "For a population in a spreadsheet, use readers.read_population()."
        ) from None
    raise InputError(
        f"{path} is in format {version}, and this release reads {FORMAT_VERSION}. Upgrade grid-aggregation."
    )


def as_csv(table: pd.DataFrame) -> str:
    """A table with its index as CSV. Text that a spreadsheet would take for a formula gets an apostrophe."""

    def inert(cell: Any) -> Any:
        # Also after a semicolon or a line break, where a spreadsheet in another locale starts a cell.
        return re.sub(r"(^|[;\t\r\n])(?=\s*[=+\-@])", r"\1'", cell) if isinstance(cell, str) else cell

    return (
        table.reset_index()
        .map(inert)
        .rename(columns=inert)
        .to_csv(index=False, float_format="%.10g", lineterminator="\n")
    )
