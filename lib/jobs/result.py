"""What a job found, and how it is written to a folder."""

import re
import warnings
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from lib import coalitions, paths, saving
from lib.plots import style

_TABLES = (
    "coalitions",
    "members",
    "offers",
    "backtest",
    "rolling",
    "next-day",
    "viable-size",
    "prices",
    "shares",
    "stability",
)
OUTPUTS = ("report.txt", "structure.json", *(f"{name}.csv" for name in _TABLES))


@dataclass(repr=False)
class Result:
    """What a job found. The first table is its headline."""

    source: str
    notes: list[str]
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    figures: dict[str, Figure] = field(default_factory=dict)
    structure: coalitions.Structure | None = None
    warnings: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        headline = next(iter(self.tables.values())).to_string(max_rows=30, float_format=_four_digits)
        notes = [line for note in self.notes for line in note.splitlines() if line not in self.warnings]
        return "\n".join([*(f"Warning: {text}" for text in self.warnings), *notes, "", headline])

    def write(self, out: str | Path) -> None:
        """Write everything to a folder. Nothing there is touched until all of it has been drawn."""
        files: dict[str, bytes | str] = {
            f"{name}.csv": saving.as_csv(table) for name, table in self.tables.items()
        }
        for name, figure in self.figures.items():
            style.stamp(figure, self.source)
            with warnings.catch_warnings():  # the tables hold the names that the font lacks letters for
                warnings.filterwarnings("ignore", "Glyph .* missing from font")
                files[f"{name}.png"] = style.render(figure)
        for name, content in (files | {"report.txt": f"{self}\n"}).items():
            paths.write_whole(Path(out, name), content)
        if self.structure:
            earlier = Path(out).glob("*.png") if Path(out, "structure.json").exists() else ()
            saving.save(self.structure, Path(out, "structure.json"))
            for file in earlier:  # figures of the structure that was just replaced
                if file.name not in files and re.fullmatch(r"backtest|rolling|offer-\d+", file.stem):
                    file.unlink()


def _four_digits(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
