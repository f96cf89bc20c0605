"""The UCI set ElectricityLoadDiagrams20112014, and extracts of it."""

from pathlib import Path

import pandas as pd

ZONE = "Europe/Lisbon"


def read_uci(path: str | Path) -> pd.DataFrame:
    """Mean kW, time by client, from the original download or a Parquet extract.

    Every day has 24 hours on the clock. The hour lost in March is dropped, and the hour repeated
    in October, which holds both, is halved between them.
    """
    if Path(path).suffix == ".parquet":
        table = pd.read_parquet(path)
        table = (
            table.pivot(index="datetime", columns="customer_id", values="usage")
            if "usage" in table
            else table.set_index("timestamp")
        )
    else:
        table = pd.read_csv(path, sep=";", decimal=",", index_col=0, parse_dates=True)
        table.index -= table.index[1] - table.index[0]
    both = [
        table.tz_localize(ZONE, ambiguous=[summer] * len(table), nonexistent="NaT")
        for summer in (True, False)
    ]
    twice = (both[0].index != both[1].index) & both[0].index.notna()
    load = pd.concat([both[0][~twice], both[0][twice] / 2, both[1][twice] / 2])
    return load[load.index.notna()].tz_convert("UTC").sort_index().rename_axis(index="time", columns=None)
