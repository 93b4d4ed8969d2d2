"""Data flows one way, and heavy libraries load only when they are needed."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

from cbtso.cli import COMMANDS, main

ROOT = Path(__file__).parents[1]
CORE = {
    "disturbances",
    "clock",
    "control",
    "delays",
    "equipment",
    "errors",
    "network",
    "results",
    "timetable",
}
FRONT_ENDS = {"api", "cli", "web"}

# What each part of the package may not import, even inside a function.
FORBIDDEN = {
    "instance": {"model", "pesp", "audit", "formats"} | FRONT_ENDS,
    "model": {"audit", "formats"} | FRONT_ENDS,
    "audit": {"model", "pesp", "formats"} | FRONT_ENDS,
    "formats": {"model", "pesp"} | FRONT_ENDS,
    "gtfs": {"model", "pesp"} | FRONT_ENDS,
    "charts": {"model", "pesp"} | FRONT_ENDS,
    "report": {"model", "pesp"} | FRONT_ENDS,
    "measures": {"model", "pesp", "formats"} | FRONT_ENDS,
    "operations": {"pesp", "cli", "web"},
    "capacity": {"pesp"} | FRONT_ENDS,
    "compare": {"model", "pesp", "cli", "web"},
    "cli": {"model"},  # results come through the API, which audits them
    "web": {"model", "pesp"},
}


def imported_names(file):
    package = file.relative_to(ROOT).parts[:-1]
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if node.level else ()
            module = [*base, *filter(None, [node.module])]
            yield from (".".join([*module, alias.name]) for alias in node.names)


@pytest.fixture(scope="module")
def imports():
    """The names that each part (a subpackage or a top-level module) imports."""
    found = {}
    for file in (ROOT / "cbtso").rglob("*.py"):
        part = file.relative_to(ROOT).parts[1].removesuffix(".py")
        found.setdefault(part, set()).update(imported_names(file))
    return found


def parts(names):
    return {name.split(".")[1] for name in names if name.startswith("cbtso.")}


def libraries_loaded_by(code):
    script = f"import sys\ntry:\n    {code}\nfinally:\n    print(*sys.modules, file=sys.stderr)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT)
    assert done.returncode == 0, done.stderr
    return {name.split(".")[0] for name in done.stderr.split()}


@pytest.mark.parametrize("part", FORBIDDEN)
def test_data_flows_one_way(imports, part):
    assert not parts(imports[part]) & FORBIDDEN[part]


@pytest.mark.parametrize("module", sorted(CORE))
def test_plain_data_imports_only_plain_data(imports, module):
    assert parts(imports[module]) <= CORE


def test_only_the_solvers_import_ortools(imports):
    users = {part for part, names in imports.items() if any("ortools" in name for name in names)}
    assert users - {"pesp"} == {"model"}


def test_help_loads_no_heavy_library():
    loaded = libraries_loaded_by("from cbtso.cli import main; main(['--help'])")
    assert "click" in loaded
    assert not loaded & {"numpy", "openpyxl", "ortools", "pandas", "pydantic", "rich", "yaml"}


def test_an_audit_loads_no_solver():
    loaded = libraries_loaded_by("import cbtso.audit, cbtso.io.timetable.reading, cbtso.instance")
    assert not loaded & {"ortools", "pandas"}


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_is_documented(command):
    assert f"## cbtso {command}\n" in (ROOT / "docs" / "commands.md").read_text("utf-8")


@pytest.mark.parametrize(("name", "summary"), COMMANDS.items())
def test_the_listed_summary_is_the_commands_own(name, summary):
    assert main.get_command(None, name).get_short_help_str(100) == summary
