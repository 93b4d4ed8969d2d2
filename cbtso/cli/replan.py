from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cbtso import api
from cbtso.cli import options
from cbtso.cli.answers import Exit, answer, counted
from cbtso.cli.collector import collector_paused
from cbtso.cli.progress import supervised
from cbtso.cli.verbose import verbose_option
from cbtso.core.clock import clock, duration, hms

if TYPE_CHECKING:
    from cbtso.planning.replan.search import Replan

ACTIONS_SHOWN = 15


@click.command("replan")
@options.instance
@click.argument("timetable", type=options.FILE)
@click.option("--now", metavar="TIME", required=True, help="What came before this is fixed.")
@click.option(
    "--delay",
    "delays",
    metavar="TRIP@STATION=7min",
    multiple=True,
    required=True,
    help="The trip leaves the station at least this late. Repeatable.",
)
@options.out_folder("Where to write.  [default: output/NAME/replan-HHMM]")
@options.time_limit
@options.overrides
@verbose_option
@options.as_json
@collector_paused()
def command(
    instance: Path,
    timetable: Path,
    now: str,
    delays: tuple[str, ...],
    out: Path | None,
    time_limit: float,
    overrides: dict[str, str],
    as_json: bool,
) -> Exit:
    """Re-plan the rest of the day after a delay.

    Holds, reorders and turns trains for the least total delay, within every safety rule.
    """
    from cbtso.io.replan import check_folder, write_replan
    from cbtso.io.timetable.reading import read_timetable
    from cbtso.planning.replan.search import read_disruption, replan

    network = api.load(instance, overrides)
    planned = read_timetable(timetable, network)
    disruption = read_disruption(network, planned, now, delays)
    folder = out or Path(
        "output", instance.stem, f"replan-{clock(disruption.now).replace(':', '')}"
    )
    check_folder(folder, timetable)
    files: list[Path] = []
    with supervised(time_limit) as control:
        result = replan(network, disruption, planned, control)
        if result.timetable is not None:
            files = write_replan(network, result.timetable, result.actions, folder)
    data = result.to_json() | {"interrupted": control.interrupted, "files": list(map(str, files))}
    answer(as_json, data, _summary(result, files))
    if control.interrupted:
        return Exit.INTERRUPTED
    return Exit.OK if files else Exit.UNDECIDED


def _summary(result: "Replan", files: Sequence[Path]) -> Iterator[str]:
    yield f"Re-plan from {clock(result.now)}: {result.status}"
    yield from result.notes
    if result.timetable is None:
        return
    yield f"  Total delay    {duration(result.total_delay)}, summed over all arrivals"
    in_order = result.planned_order_delay
    yield f"  Planned order  {'none found safe' if in_order is None else duration(in_order)}"
    if result.status != "optimal":
        yield f"  Lower bound    {duration(result.lower_bound)}"
    if result.back_to_plan is not None:
        late = counted(result.late_trips, "late trip")
        yield f"  Back to plan   {hms(result.back_to_plan)}, after {late}"
    yield f"\nEvery safety rule holds. Service rules let go:{'' if result.let_go else ' none.'}"
    for rule, times in Counter(each.rule for each in result.let_go).items():
        first = next(each for each in result.let_go if each.rule == rule)
        yield f"  {rule}, {counted(times, 'time')}. {'First: ' if times > 1 else ''}{first.text}"
    yield f"\nActions:{'' if result.actions else ' none.'}"
    yield from (f"  {hms(each.time)}  {each.text}" for each in result.actions[:ACTIONS_SHOWN])
    if more := result.actions[ACTIONS_SHOWN:]:
        yield f"  ... and {len(more):,} more in {files[-1].name}"
    yield f"\nWrote {', '.join(file.name for file in files)} to {files[0].parent}"
