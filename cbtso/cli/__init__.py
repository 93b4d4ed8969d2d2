"""The `cbtso` command.

To add a command, name it in COMMANDS and write a module of that name (`_` for `-`) that defines
`command`. Keep heavy imports inside its function: `--help` loads every command's module.
"""

import click

from cbtso.cli.program import Program

COMMANDS = (
    "init",
    "solve",
    "check",
    "plot",
    "diff",
    "sweep",
    "capacity",
    "stability",
    "replan",
    "import-gtfs",
    "serve",
    "export-gtfs",
    "pesp",
)


@click.group(
    cls=Program,
    names=COMMANDS,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="To begin: cbtso init, then cbtso solve starter.yaml",
)
@click.version_option(package_name="cbtso", message="cbtso %(version)s")
def main() -> None:
    """Turn a railway network in YAML into an optimised, audited daily timetable."""
