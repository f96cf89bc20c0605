"""The ``allocate`` command on 2,000 meters, beside an earlier release from this clone's history."""

import contextlib
import importlib
import io
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.measure import alone, ratio, row

RELEASE = "9aa12c4"
ROOT = Path(__file__).resolve().parents[1]


def write_meters(file: Path) -> None:
    """A year of half-hours for 2,000 synthetic homes."""
    from lib.synthetic import consumers  # not at the top, since `allocate` chooses which lib to import

    homes = consumers.homes(2000).add_suffix(" (kW)")
    if file.suffix == ".csv":
        homes.to_csv(file)
    else:
        homes.to_parquet(file)


def allocate(root: Path, file: Path, out: Path) -> None:
    """The whole command, from the imports to the report, with the code in ``root``."""
    sys.path.insert(0, str(root))
    cli = importlib.import_module("lib.cli")  # the one path that both releases have
    if not Path(str(cli.__file__)).is_relative_to(root):
        raise AssertionError(f"The code was not taken from {root}.")
    with contextlib.redirect_stdout(io.StringIO()):
        if cli.main(["allocate", str(file), "--out", str(out)]):
            raise AssertionError("The command failed.")


def run(data: Path | None) -> None:
    """Print the rows."""
    archive = subprocess.run(
        ["git", "archive", RELEASE, "lib", "data", "pyproject.toml"], cwd=ROOT, capture_output=True
    )
    if archive.returncode:
        print(f"| Not measured: this is no clone that has commit {RELEASE} | | | |")
        return
    with tempfile.TemporaryDirectory() as name, tarfile.open(fileobj=io.BytesIO(archive.stdout)) as tar:
        folder = Path(name)
        tar.extractall(folder / "release", filter="data")
        for kind, file in {"Parquet": folder / "meters.parquet", "CSV": folder / "meters.csv"}.items():
            alone(write_meters, file)
            old_seconds, old_peak = alone(allocate, folder / "release", file, folder / "old")
            seconds, peak = alone(allocate, ROOT, file, folder / "new")
            pd.testing.assert_frame_equal(
                *(pd.read_csv(folder / run / "bills.csv") for run in ("old", "new"))
            )
            ratio(f"Time / that of {RELEASE}, from {kind}", seconds, old_seconds, at_most=0.5)
            detail = f"{peak:.2f} GB / {old_peak:.2f} GB"
            row(f"Peak memory / that of {RELEASE}, from {kind}", peak / old_peak, at_most=0.5, detail=detail)
