"""The `published` key: where the timetable that runs today is kept."""

from dataclasses import replace
from pathlib import Path

from cbtso.core.errors import InputError
from cbtso.core.network import Network
from cbtso.instance.files import Folder
from cbtso.instance.overrides import COMMAND_LINE
from cbtso.instance.yaml_path import YamlPath


def with_published(network: Network, link: YamlPath, folder: Folder) -> Network:
    """The network with the file that `link` names, or with a warning: no rule needs that file."""
    if not link:
        return network
    written_in = link.node.location.file
    if written_in not in (network.provenance.file, COMMAND_LINE.file):
        folder = folder.of(Path(written_in))  # an extended file
    try:
        return replace(network, published=folder.find(link).absolute())
    except InputError as error:
        problem = error.problems[0]
        warning = f"The published timetable is not used: {problem.cause}. {problem.fix}"
        return replace(network, warnings=(*network.warnings, warning))
