"""`pyproject.toml` declares exactly what is imported."""

import ast
import re
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
GROUPS = {"core": PROJECT["dependencies"], **PROJECT["optional-dependencies"]}
PACKAGE_OF = {"yaml": "pyyaml", "pydantic_core": "pydantic-core"}


def declared(*groups):
    return {re.match(r"[\w.-]+", each)[0].lower() for group in groups for each in GROUPS[group]}


def imported(folder):
    """Anywhere in a file, as heavy libraries are imported inside functions."""
    modules = set()
    for file in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                modules |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                modules.add(node.module.partition(".")[0])
    others = modules - sys.stdlib_module_names - {"recovery_cli", "benchmark", "tests"}
    return {PACKAGE_OF.get(module, module) for module in others}


def test_the_program_declares_what_it_imports_and_no_more():
    loaded_by_zoneinfo = {"tzdata"}

    assert imported("recovery_cli") | loaded_by_zoneinfo == declared("core", "cluster")


def test_so_do_the_tests():
    plugins = {"pytest-timeout", "pytest-xdist"}

    assert imported("tests") - declared("core", "cluster") | plugins == declared("test")


def test_so_does_the_benchmark():
    assert imported("benchmark") - declared("core") == declared("benchmark", "peers")


def test_the_libraries_that_the_design_rests_on_are_always_installed():
    assert {"typer", "numpy", "scipy", "pyyaml", "rich", "deap"} <= declared("core")


def test_every_requirement_has_a_floor_that_ci_can_pin():
    form = re.compile(r"[\w.-]+>=[\d.]+(,<[\d.]+)?")

    assert [each for group in GROUPS.values() for each in group if not form.fullmatch(each)] == []
