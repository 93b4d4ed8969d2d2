"""Write a re-plan's files, and refuse to write them over a planned timetable."""

import csv
import io
import os
from collections.abc import Iterable
from dataclasses import astuple, fields
from pathlib import Path

from cbtso.core import measures
from cbtso.core.clock import hms
from cbtso.core.errors import InputError, Problem
from cbtso.core.network import Network
from cbtso.core.results import Result
from cbtso.core.timetable import Timetable
from cbtso.io.atomic import check_writable, write_files
from cbtso.io.outputs import CSV, JSON, existing_outputs
from cbtso.io.replan_report import render
from cbtso.io.selection import ExportSelection
from cbtso.io.timetable.plain import to_csv, to_json
from cbtso.planning.replan.actions import Action
from cbtso.planning.replan.decisions import Decision
from cbtso.planning.replan.search import Replan
from cbtso.tables import guarded

ACTIONS, DECISIONS, REPORT = "actions.csv", "decisions.csv", "replan.html"


def check_folder(folder: Path, planned: Path | None) -> None:
    """Refuse a folder that holds the planned timetable, or any timetable but a re-plan."""
    targets = [folder / name for name in (CSV, JSON, ACTIONS, DECISIONS, REPORT)]
    check_writable(targets)
    existing = existing_outputs(folder)
    is_replan = os.path.isfile(folder / ACTIONS)  # noqa: PTH113
    at_risk = [*existing, folder / ACTIONS] if is_replan else existing
    holds_plan = planned and planned.exists() and any(planned.samefile(file) for file in at_risk)
    if (existing and not is_replan) or holds_plan:
        cause = f"{folder} holds a planned timetable, which a re-plan never overwrites"
        raise InputError(Problem(cause, "Give --out another folder.", path="--out"))


def write_replan(
    network: Network, planned: Timetable, timetable: Timetable, replan: Replan, folder: Path
) -> list[Path]:
    result = Result(
        "feasible",  # this file's status speaks of travel time
        timetable,
        notes=("A re-plan: it keeps the safety rules, and may break service rules.",),
    )
    contents = {
        folder / CSV: to_csv(timetable.trips, network.format),
        folder / JSON: to_json(ExportSelection(network, measures.with_totals(network, result))),
        folder / ACTIONS: _rows(Action, replan.actions),
        folder / DECISIONS: _rows(Decision, replan.decisions),
        folder / REPORT: render(network, planned, timetable, replan),
    }
    write_files(contents)
    return list(contents)


def _rows(kind: type[Action | Decision], rows: Iterable[Action | Decision]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(field.name for field in fields(kind))
    for time, *rest in map(astuple, rows):
        cells = (", ".join(x) if isinstance(x, tuple) else x for x in rest)
        writer.writerow((hms(time), *(guarded(x) if isinstance(x, str) else x for x in cells)))
    return text.getvalue().encode()
