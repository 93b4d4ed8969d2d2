"""Observes the public surface, the same way for recording a release and for testing against it."""

import csv
import inspect
import json
import time
from pathlib import Path

import click
from click.testing import CliRunner

import cbtso
import cbtso.instance
from cbtso.cli import main

RELEASES = sorted(file.parent for file in Path(__file__).parent.glob("*/surface.json"))
FORMS = ("csv", "json", "xlsx")

# Objects whose keys are data that may change: the examples' names and the paths a repair sets.
_OPEN = ("examples", "repairs[].set")


def stored(release, name="surface.json"):
    return json.loads((release / name).read_text("utf-8"))


def keys(value, path=""):
    """The path of every key in a JSON value, such as `trips[].calls[].station`."""
    found = set()
    if isinstance(value, dict) and path not in _OPEN:
        for key, item in value.items():
            inner = f"{path}.{key}" if path else key
            found |= {inner, *keys(item, inner)}
    elif isinstance(value, list):
        for item in value:
            found.update(keys(item, f"{path}[]"))
    return sorted(found)


def run(line, *paths):
    """Runs a command line with `--json` in the current folder. Returns the exit code and answer."""
    words = [*line.split(), *paths, "--json"]
    result = CliRunner().invoke(main, words, catch_exceptions=False)
    return result.exit_code, json.loads(result.stdout)


def outcome(line):
    """What a script can rely on after a command line."""
    code, answer = run(line)
    files = [Path(file) for file in answer.get("files", [])]
    return {
        "exit": code,
        # A better search may prove more, and a slower machine less.
        "status": "solved" if answer["status"] in ("optimal", "feasible") else answer["status"],
        "keys": keys(answer),
        "files": {file.name: _fields(file) for file in files},
    }


def _fields(file):
    """The columns of a CSV file or the keys of a JSON file. Any other must only be there."""
    content = file.read_bytes()
    if file.suffix == ".csv":
        return next(csv.reader(content.decode("utf-8-sig").splitlines()))
    return keys(json.loads(content)) if file.suffix == ".json" else []


def commands():
    """What each command accepts, and the options and arguments that it cannot do without."""
    context = click.Context(main, **main.context_settings)
    named = {
        f"cbtso {name}": main.get_command(context, name) for name in main.list_commands(context)
    }
    return {name: _usage(command, context) for name, command in {"cbtso": main, **named}.items()}


def _usage(command, parent):
    accepts, requires, position = [], [], 0
    for parameter in command.get_params(click.Context(command, parent)):
        if isinstance(parameter, click.Argument):
            position += 1
            names = [f"argument {position}"]
        else:
            value = "" if parameter.is_flag else " VALUE"
            names = [name + value for name in (*parameter.opts, *parameter.secondary_opts)]
        accepts += names
        if parameter.multiple or parameter.nargs == -1:
            accepts += [f"{name} repeats" for name in names]
        if parameter.envvar:
            accepts.append(f"${parameter.envvar}")
        accepts += [f"{names[0]} = {choice}" for choice in getattr(parameter.type, "choices", ())]
        if parameter.required:
            requires.append(names[0])
    return {"accepts": sorted(accepts), "requires": sorted(requires)}


def public(name):
    """The object that a dotted name such as `cbtso.instance.load` stands for."""
    found = cbtso
    for part in name.split(".")[1:]:
        found = getattr(found, part)
    return found


def parameters(name):
    """A function's parameters: those it takes by position, those by name, and those it needs."""
    every = inspect.signature(public(name)).parameters.values()
    named = [each for each in every if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)]
    return {
        "positional": [each.name for each in named if each.kind is each.POSITIONAL_OR_KEYWORD],
        "named": [each.name for each in named],
        "required": [each.name for each in named if each.default is each.empty],
    }


def routes(folder):
    """Calls every route in process. Returns each one's HTTP status and JSON keys."""
    from fastapi.testclient import TestClient

    from cbtso.web.app import create_app

    seen = {}
    with TestClient(create_app(folder), base_url="http://localhost") as client:

        def call(route, body=None, solve=""):
            method, path = route.split()
            response = client.request(method, path.replace("ID", solve), json=body)
            is_json = response.headers["content-type"] == "application/json"
            answer = response.json() if is_json else {}
            seen[route] = {"status": response.status_code, "keys": keys(answer)}
            return answer

        call("GET /")
        examples = call("GET /api/instances")["examples"]
        call("POST /api/instances", {"example": next(iter(examples))})
        call("GET /api/instance?name=missing.yaml")
        opened = call("GET /api/instance?name=shuttle.yaml")
        draft = {"name": opened["name"], "text": opened["text"]}
        call("PUT /api/instance", {**draft, "version": opened["version"]})
        call("POST /api/validate", draft)
        call("POST /api/edit", {**draft, "set": {"defaults.speed": "50 km/h"}})
        solve = call("POST /api/solves", {**draft, "time_limit": 60})["id"]
        deadline = time.monotonic() + 120
        while call("GET /api/solves/ID", solve=solve)["state"] == "running":
            assert time.monotonic() < deadline, "the solve did not end"
            time.sleep(0.05)
        call("POST /api/solves/ID/cancel", {}, solve)
        for file in ("report.html", *(f"timetable.{form}" for form in FORMS)):
            call(f"GET /api/solves/ID/files/{file}", solve=solve)
    return seen
