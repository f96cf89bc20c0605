"""The ``grid-aggregation`` command. The Makefile only calls it."""

import argparse
import ast
import hashlib
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from lib import paths

FIGURES = paths.ROOT / "figures"
JUDGED = {"populations": 10}  # the papers are judged on real data, so that run takes more care


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. A mistake prints one message and returns 1."""
    options = _parser().parse_args(arguments)
    try:
        options.run(options)
    except (ValueError, OSError, RuntimeError) as error:
        print(f"grid-aggregation: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("grid-aggregation: interrupted; earlier results are whole.", file=sys.stderr)
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="grid-aggregation",
        description="What small producers and consumers of electricity gain by pooling.",
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: Any, purpose: str, example: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(
            name,
            help=purpose,
            description=purpose,
            epilog=f"example:\n  grid-aggregation {name} {example}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        sub.set_defaults(run=run)
        return sub

    figures = command(
        "figures", _figures, "run the notebooks and draw every figure", "--out run --set phi=0.05"
    )
    observed = command("observed", _observed, "the same on real data", "--data my-data")
    refit = command("refit", _refit, "fit the weather generator to the real stations", "--data my-data")
    for sub in (figures, observed):
        sub.add_argument("--out", type=Path, metavar="DIR", help="where figures and executed notebooks go")
        sub.add_argument("--only", nargs="+", default=[], metavar="NN", help="run only these notebooks")
        sub.add_argument(
            "--set", action="append", default=[], metavar="NAME=VALUE", help="a notebook parameter"
        )
        sub.add_argument("--pdf", action="store_true", help="write each figure as PDF too")
    for sub in (observed, refit):
        sub.add_argument("--data", type=Path, metavar="DIR", help="the real data; downloaded if not given")
    return parser


def _parameters(options: argparse.Namespace) -> dict[str, Any]:
    parameters = {}
    for setting in options.set:
        name, equals, text = setting.partition("=")
        if not equals:
            raise ValueError(f"--set {setting} has no value. Write it as --set {setting}=VALUE.")
        try:
            parameters[name] = text if name.endswith("_path") else ast.literal_eval(text)
        except (ValueError, SyntaxError):
            parameters[name] = text
    return parameters


def _folder(options: argparse.Namespace, parameters: dict[str, Any], committed: Path) -> Path:
    """Only the standard run may write where the committed results are."""
    if options.out is None:
        if parameters or not paths.IN_CHECKOUT:
            return Path("runs", hashlib.sha256(f"{committed.name} {parameters}".encode()).hexdigest()[:8])
        return committed
    out = options.out.resolve()
    if out in (FIGURES, FIGURES / "observed", paths.ROOT) and (parameters or out != committed):
        raise ValueError(f"{options.out} holds the committed results. Give this run its own --out folder.")
    return out


def _run(options: argparse.Namespace, out: Path, parameters: dict[str, Any]) -> None:
    from lib.book import runner  # imported late, so that --help answers at once

    executed = paths.NOTEBOOKS if out == FIGURES else out / "notebooks"
    runner.run(runner.notebooks(options.only), out, executed, parameters, ["png", "pdf"][: 1 + options.pdf])
    print(f"Figures and results.json are in {out}")


def _figures(options: argparse.Namespace) -> None:
    parameters = _parameters(options)
    _run(options, _folder(options, parameters, FIGURES), parameters)


def _observed(options: argparse.Namespace) -> None:
    from lib import datasets
    from lib.book import findings, runner

    parameters = _parameters(options)
    out = _folder(options, parameters, FIGURES / "observed")
    wanted = {name for notebook in runner.notebooks(options.only) for name in runner.declared(notebook)}
    inputs = datasets.observed(options.data, wanted - parameters.keys())
    _run(options, out, inputs | {name: JUDGED[name] for name in JUDGED if name in wanted} | parameters)
    page = paths.ROOT / "docs" / "findings.md" if out == FIGURES / "observed" else out / "findings.md"
    paths.write_whole(page, findings.page(runner.read_results(out)))


def _refit(options: argparse.Namespace) -> None:
    from lib import datasets

    for file in datasets.refit(Path(datasets.observed(options.data, {"weather_path"})["weather_path"])):
        print(f"Wrote {file}")
