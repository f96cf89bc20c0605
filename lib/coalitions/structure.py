"""A set of disjoint coalitions, and what each is worth."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from lib.coalitions.contracts import Market, contract
from lib.coalitions.fleet import positions, table_of


@dataclass(frozen=True, repr=False)
class Structure:
    """Disjoint coalitions on one market.

    Attributes
    ----------
    members
        The column labels of each coalition.
    contracts, means, volatilities
        Each coalition's contract, and the mean and standard deviation of its output.
    method, notes
        How it was formed, and anything the method has to report.
    history
        For Algorithm 1, the utility and the number of members after each round.
    """

    members: list[list[Hashable]]
    market: Market
    contracts: list[float]
    means: list[float]
    volatilities: list[float]
    method: str = "given"
    notes: tuple[str, ...] = ()
    history: pd.DataFrame = field(default_factory=pd.DataFrame, compare=False)

    @property
    def utility(self) -> float:
        """The sum of the coalitions' utilities."""
        return sum(map(self.market.utility, self.contracts, map(len, self.members)))

    @property
    def n_valid(self) -> int:
        """How many coalitions may enter the market."""
        return sum(map(self.market.is_valid, self.contracts))

    @property
    def merit(self) -> tuple[int, float]:
        """Structures rank by how many of their coalitions are valid, then by utility."""
        return self.n_valid, self.utility

    def table(self) -> pd.DataFrame:
        """A row for each coalition, in the unit of the traces."""
        sizes = [len(group) for group in self.members]
        columns = {
            "size": sizes,
            "mean": self.means,
            "volatility": self.volatilities,
            "contract": self.contracts,
            "valid": list(map(self.market.is_valid, self.contracts)),
            "utility": list(map(self.market.utility, self.contracts, sizes)),
        }
        return pd.DataFrame(columns, pd.RangeIndex(1, len(sizes) + 1, name="coalition"))

    def output(self, traces: pd.DataFrame) -> pd.DataFrame:
        """Each coalition's net production on these traces, which may cover another period."""
        return _sums(table_of(traces), self.members)

    def __repr__(self) -> str:
        head = f"{self.method}: {self.n_valid} of {len(self.members)} valid, utility {self.utility:.4g}"
        return "\n".join([head, self.table().round(2).to_string(), *self.notes])


def evaluate(traces: pd.DataFrame, members: Iterable[Iterable[Hashable]], market: Market) -> Structure:
    """Score coalitions of your own choosing, given as lists of column labels."""
    return scored(table_of(traces), [list(group) for group in members], market)


def scored(table: pd.DataFrame, members: list[list[Hashable]], market: Market) -> Structure:
    """As :func:`evaluate`, on a table already checked."""
    output = _sums(table, members).to_numpy().T
    contracts = [contract(total, market.phi) for total in output]
    return Structure(members, market, contracts, output.mean(axis=1).tolist(), output.std(axis=1).tolist())


def _sums(table: pd.DataFrame, members: list[list[Hashable]]) -> pd.DataFrame:
    values = table.to_numpy().T
    sums = np.array([values[group].sum(axis=0) for group in positions(table, members)])
    return pd.DataFrame(sums.T, table.index, pd.RangeIndex(1, len(sums) + 1, name="coalition"))
