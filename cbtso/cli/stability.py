from collections.abc import Iterable, Iterator
from pathlib import Path
from textwrap import wrap
from typing import TYPE_CHECKING

import click

from cbtso import api
from cbtso.cli import options
from cbtso.cli.answers import Exit, answer
from cbtso.cli.collector import collector_paused
from cbtso.cli.columns import aligned
from cbtso.cli.summary import audit_summary

if TYPE_CHECKING:
    from cbtso.io.report import ReportSection

_WIDTH = 100


@click.command("stability")
@options.instance
@click.argument("timetable", type=options.FILE)
@click.option(
    "--days",
    metavar="N",
    type=click.IntRange(1, 1_000_000),
    default=1000,
    show_default=True,
    help="How many days to simulate.",
)
@click.option(
    "--seed",
    metavar="N",
    type=click.IntRange(0),
    default=0,
    show_default=True,
    help="The same seed gives the same days.",
)
@click.option(
    "--delay",
    "delays",
    metavar="[TRIP@STATION=]TIME",
    multiple=True,
    default=["5min"],
    help="A delay to time the recovery from. Repeatable.  [default: 5min, all over the day]",
)
@options.out_folder("Also write stability.html there, with charts.")
@options.overrides
@options.as_json
@collector_paused()
def command(
    instance: Path,
    timetable: Path,
    days: int,
    seed: int,
    delays: tuple[str, ...],
    out: Path | None,
    overrides: dict[str, str],
    as_json: bool,
) -> Exit:
    """Show how delays spread through a timetable.

    The TIMETABLE (.csv, .xlsx or .json) must keep the safety rules. The instance's `stability`
    block sets the random delays, as in --set stability.dwell.mean=40s.
    """
    from cbtso.analysis.stability.study import analyse
    from cbtso.io.atomic import check_writable, write_files
    from cbtso.io.report import render
    from cbtso.io.report.stability import findings
    from cbtso.io.timetable.reading import read_timetable

    files = [out / "stability.html"] if out else []
    check_writable(files)
    network = api.load(instance, overrides)
    day = read_timetable(timetable, network)
    audit = api.check(network, day, safety_only=True)
    if audit.violations:
        text = audit_summary(timetable, audit, safety_only=True)
        answer(as_json, audit.to_json(), [*text, "Only a safe timetable can be simulated."])
        return Exit.RULES_BROKEN
    stability = analyse(network, day, days=days, seed=seed, delays=delays)
    sections = list(findings(network, stability))
    for file in files:
        page = render(network, day, audit=api.check(network, day), sections=sections)
        write_files({file: page.encode()})
    data = stability.to_json() | {"files": list(map(str, files))}
    answer(as_json, data, [network.name, *_text(sections), *(f"\nWrote {file}" for file in files)])
    return Exit.OK


def _text(sections: Iterable["ReportSection"]) -> Iterator[str]:
    for section in sections:
        yield from ("", *wrap(f"{section.title}. {section.text}", _WIDTH))
        if table := section.table:
            yield from (f"  {line}" for line in aligned([table.titles, *table.rows]))
