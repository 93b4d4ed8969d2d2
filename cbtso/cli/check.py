from pathlib import Path

import click

from cbtso import api
from cbtso.cli import options
from cbtso.cli.answers import Exit, answer, exit_code
from cbtso.cli.progress import supervised
from cbtso.cli.summary import audit_summary, feasibility_summary


@click.command("check")
@options.instance
@click.argument("timetable", type=options.FILE, required=False)
@click.option("--safety-only", is_flag=True, help="Audit the safety rules alone.")
@options.time_limit
@options.overrides
@options.as_json
def command(
    instance: Path,
    timetable: Path | None,
    safety_only: bool,
    time_limit: float,
    overrides: dict[str, str],
    as_json: bool,
) -> Exit:
    """Ask whether the rules can be met, or audit a timetable.

    With INSTANCE alone, searches for any timetable that meets its rules. With a TIMETABLE (.csv,
    .xlsx or .json), lists the rules that it breaks. Writes nothing.
    """
    if safety_only and timetable is None:
        raise click.UsageError("--safety-only needs a TIMETABLE to audit.")
    network = api.load(instance, overrides)
    if timetable is not None:
        audit = api.check(network, timetable, safety_only=safety_only)
        answer(as_json, audit.to_json(), audit_summary(timetable, audit, safety_only=safety_only))
        return exit_code(audit)
    with supervised(time_limit) as control:
        result = api.search(network, control, first_found=True)
    answer(as_json, result.to_json(), feasibility_summary(network, result))
    return exit_code(result)
