"""Timing, peak memory and the printed rows."""

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any


def seconds(function: Callable[[], Any], repeats: int = 3) -> float:
    """The best of a few runs, so that compiling and warming up do not count."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        function()
        times.append(time.perf_counter() - started)
    return min(times)


def _measured(function: Callable[..., Any], *arguments: Any) -> tuple[float, float]:
    elapsed = seconds(lambda: function(*arguments), 1)
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, ru_maxrss would include the parent's peak
        return elapsed, int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e9
    return elapsed, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    ) / 1e9


def alone(function: Callable[..., Any], *arguments: Any) -> tuple[float, float]:
    """Seconds and peak GB of one call in a fresh process, the interpreter included."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measured, function, *arguments).result()


def row(
    what: str, value: float, at_least: float | None = None, at_most: float | None = None, detail: str = ""
) -> None:
    """Print a row of a Markdown table, flagging a missed target."""
    target = f"≥ {at_least:g}" if at_least is not None else f"≤ {at_most:g}" if at_most is not None else ""
    missed = (at_least is not None and value < at_least) or (at_most is not None and value > at_most)
    print(f"| {what} | {value:,.4g} | {target}{' MISSED' if missed else ''} | {detail} |", flush=True)


def ratio(
    what: str, top: float, bottom: float, at_least: float | None = None, at_most: float | None = None
) -> None:
    """Print the ratio of two times."""
    row(what, top / bottom, at_least, at_most, f"{top:.3g} s / {bottom:.3g} s")
