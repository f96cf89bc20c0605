"""The three statements of what to install agree, and imports flow one way."""

import ast
import re
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from lib import paths

PROJECT = tomllib.loads((paths.ROOT / "pyproject.toml").read_text())["project"]
WANTED = [
    Requirement(line)
    for lines in [PROJECT["dependencies"], *PROJECT["optional-dependencies"].values()]
    for line in lines
]


def test_the_lock_satisfies_the_project():
    lines = (paths.ROOT / "requirements.lock").read_text().splitlines()
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+", line) for line in lines)
    locked = {canonicalize_name(name): version for name, version in (line.split("==") for line in lines)}
    assert [str(r) for r in WANTED if locked.get(canonicalize_name(r.name), "0") not in r.specifier] == []


def test_the_conda_environment_installs_the_lock():
    environment = yaml.safe_load((paths.ROOT / "environment.yml").read_text())
    assert environment["name"] == PROJECT["name"]
    assert f"python{PROJECT['requires-python']}" in environment["dependencies"]
    assert environment["dependencies"][-1] == {"pip": ["--requirement requirements.lock", "--editable ."]}


SHARED = {"checks", "jit", "paths", "periods"}
MODELS = ("coalitions", "demand", "aggregator")
ALLOWED = {
    "readers": SHARED,
    "weather": SHARED | {"readers"},
    "prosumers": SHARED | {"weather"},
    **dict.fromkeys(MODELS, SHARED - {"paths"}),
    "plots": {"weather", *MODELS},
}


@pytest.mark.parametrize("package", ALLOWED)
def test_imports_flow_one_way(package):
    names = set()
    for file in (paths.PACKAGE / package).glob("*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert not getattr(node, "level", 0), f"{file.name} has a relative import"
                names |= {f"{getattr(node, 'module', '')}.{alias.name}".lstrip(".") for alias in node.names}
    own = {name.split(".")[1] for name in names if name.startswith("lib.")}
    assert package in own and own - {package} <= ALLOWED[package]
    barred = {"matplotlib", "seaborn"} | ({"pathlib", "os", "io"} if package in MODELS else set())
    assert package == "plots" or not barred & {name.split(".")[0] for name in names}
