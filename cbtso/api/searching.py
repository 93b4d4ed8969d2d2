"""The search as every front end runs it: from the published timetable, and compared with it."""

from dataclasses import replace

from cbtso.core.control import Control
from cbtso.core.network import Network
from cbtso.core.results import Result
from cbtso.core.timetable import Timetable
from cbtso.planning import search as audited


def search(
    network: Network, control: Control, *, first_found: bool = False, keep: Timetable | None = None
) -> Result:
    """The result holds a timetable only if the audit passed it."""
    if network.published is None:
        return audited.search(network, control, first_found=first_found, keep=keep)
    from cbtso.analysis.comparison import compare
    from cbtso.io.timetable.published import read_published

    whole, fitting, warnings = read_published(network)
    result = audited.search(network, control, first_found=first_found, keep=keep, start=fitting)
    if whole and result.timetable and not first_found:
        result = replace(result, published=compare(whole, result.timetable, network))
    return replace(result, warnings=(*warnings, *result.warnings))
