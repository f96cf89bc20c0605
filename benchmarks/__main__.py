"""Run the benchmarks: ``python -m benchmarks [--data DIR] [NAME ...]``."""

import argparse
import importlib
from pathlib import Path

NAMES = ["coalitions", "offers", "scale", "demand", "aggregator", "bills", "allocate", "sharing", "readers"]

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(NAMES)}; all by default")
    parser.add_argument("--data", type=Path, help="a folder of real data; synthetic data by default")
    options = parser.parse_args()
    if unknown := set(options.names) - set(NAMES):
        parser.error(f"no benchmark {', '.join(unknown)}; choose from {', '.join(NAMES)}")
    for name in options.names or NAMES:
        print(f"\n### {name.capitalize()}\n\n| Measure | Found | Target | Detail |\n|---|---|---|---|")
        importlib.import_module(f"benchmarks.{name}").run(options.data)
