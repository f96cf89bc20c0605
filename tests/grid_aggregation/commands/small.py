"""Meters and prices so plain that every result can be worked by hand."""

import numpy as np
import pandas as pd

from grid_aggregation.commands import cli


def hours(days, start="2023-01-02", tz="UTC"):
    """From a Monday."""
    return pd.date_range(start, periods=24 * days, freq="h", tz=tz, name="time")


def steady(times, **levels):
    return pd.DataFrame({name: float(level) for name, level in levels.items()}, times)


def plants(times, **levels):
    """Each gives its level in even hours and a tenth more in odd ones, so it can promise just that."""
    return steady(times, **levels).mul(np.where(times.hour % 2, 1.1, 1), axis=0)


class Folder:
    """A place to save files, run a command on them, and read what it wrote."""

    def __init__(self, path, capsys):
        self.path, self.out, self._capsys = path, path / "out", capsys

    def save(self, table, name="meters.csv", unit="kW"):
        table.add_suffix(f" ({unit})").to_csv(self.path / name)
        return str(self.path / name)

    def prices(self, table, name="market.csv", unit="EUR/MWh"):
        return ["--prices", self.save(table, name, unit)]

    def _main(self, command, table, flags):
        code = cli.main([command, self.save(table), "--out", str(self.out), *flags])
        return code, self._capsys.readouterr()

    def run(self, command, table, *flags):
        """What it printed."""
        code, printed = self._main(command, table, flags)
        assert code == 0, printed.err
        return printed.out

    def refusal(self, command, table, *flags):
        code, printed = self._main(command, table, flags)
        assert code == 1 and not printed.out
        return printed.err

    def pool(self, table, *flags):
        return self.run("coalitions", table, "--positive", "production", "--size-exponent", "0", *flags)

    def table(self, name):
        return pd.read_csv(self.out / f"{name}.csv", index_col=0)

    def total(self, name, column):
        return self.table(name)[column].sum()


def warnings_in(printed):
    return "\n".join(line for line in printed.splitlines() if line.startswith("Warning: "))
