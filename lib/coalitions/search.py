"""Local search: simulated annealing over moves and swaps, on the empirical contract."""

import numpy as np
from tqdm import tqdm

from lib.coalitions import annealing, kernels
from lib.coalitions.annealing import Problem, State
from lib.coalitions.contracts import Market
from lib.coalitions.fleet import Fleet, Groups, groups_of

STEPS_PER_PROSUMER = 700
_LEAST_STEPS = 16_000  # a small population spends what it has over on fresh starts
_STAGES = 40
_HOT, _COLD = 0.02, 0.002  # temperatures, in the utility of an average prosumer's output
_SMALL = 30  # prosumers; up to this, moves are coarse, so the walk starts hotter and skips the screening


def search(
    fleet: Fleet, count: int, market: Market, sizes: tuple[int, int], effort: float, seed: int, progress: bool
) -> Groups:
    """The best structure found, of coalitions with ``sizes[0]`` to ``sizes[1]`` members.

    It first tries to make every coalition valid. If that fails, it bisects on how many to try for.
    """
    problem, rng = _problem(fleet, count, market, sizes), np.random.default_rng(seed)
    steps = effort * max(STEPS_PER_PROSUMER * len(fleet), _LEAST_STEPS)
    starts = max(1, round(effort * _LEAST_STEPS / (200 * len(fleet)))) if len(fleet) <= _SMALL else 1
    runs: list[State] = []
    reached, failed, active = 0, count + 1, count
    while active > reached:
        tries = [
            _anneal(problem._replace(active=active), count, rng, steps / starts, fleet.bulk.max(), progress)
            for _ in range(starts)
        ]
        runs += tries
        valid = max(int(state.record[0]) for state in tries)
        reached, failed = (active, failed) if valid == active else (reached, active)
        active = max((reached + failed) // 2, min(valid, failed - 1))
    return groups_of(max(runs, key=lambda state: tuple(state.record[:2].round())).best, count)


def _problem(fleet: Fleet, count: int, market: Market, sizes: tuple[int, int]) -> Problem:
    total = sum(trace // bulk for trace, bulk in zip(fleet.power, fleet.bulk, strict=True))
    order, rank = np.argsort(total, kind="stable"), fleet.rank(market.phi)
    power = np.zeros((len(fleet) + 1, len(order)), np.int32)
    for row, trace in enumerate(fleet.power):
        power[row] = trace[order]
    near = power[:, rank // 2 : rank + rank // 2 + 1]
    return Problem(
        power=power,
        head=0 if len(fleet) <= _SMALL else min(len(order), max(4 * rank, 2000)),
        typical=near.sum(axis=1) // near.shape[1],
        discount=np.array([0.0] + [size**-market.size_exponent for size in range(1, len(fleet) + 1)]),
        rank=rank,
        p_min=fleet.level(market.p_min),
        width=fleet.width,
        fewest=sizes[0],
        most=sizes[1],
        active=count,
    )


def _anneal(
    problem: Problem, count: int, rng: np.random.Generator, steps: float, bulk: int, progress: bool
) -> State:
    """One cooling, from a random balanced structure. It starts hot enough to move the bulkiest prosumer."""
    n = len(problem.power) - 1
    placed = np.arange(n) < count * problem.most
    owner = rng.permutation(np.where(placed, np.arange(n) % count, -1))
    sums, zeros = kernels.totals(problem.power, owner, count), np.zeros(count, np.int64)
    state = State(owner, zeros.copy(), sums, zeros.copy(), np.zeros(count), zeros, owner.copy(), np.zeros(4))
    for number, total in enumerate(sums):
        contract = kernels.select(total, problem.rank, 0, problem.width)
        annealing.adopt(problem, state, number, contract, int((owner == number).sum()))
    state.record[:2] = state.record[2:]
    unit = 16 * problem.width * problem.discount[min(n // count, problem.most)]
    hot = _HOT * (8 if n <= _SMALL else 1)
    warm_up = [(unit * hot * 2**doubling, 0.5) for doubling in range(int(bulk).bit_length() - 1, 0, -1)]
    done = np.arange(_STAGES) / (_STAGES - 1)
    cooling = [(unit * hot * (_COLD / hot) ** part, 0.5 * 20**part) for part in done.tolist()]
    for temperature, strictness in tqdm(warm_up + cooling, "Searching", disable=not progress, unit="stage"):
        annealing.walk(problem, state, rng, int(steps / _STAGES) + 1, temperature, strictness)
    return state
