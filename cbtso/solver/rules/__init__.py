"""Each rule, stated once for patterns and days alike."""

from cbtso.solver.model import TimetableModel
from cbtso.solver.rules import closures, fleet, platforms, service, track, transfers


def state_rules(
    model: TimetableModel, *, measure_waits: bool = False, periodic: bool = True
) -> None:
    """Add every rule between the model's trains."""
    service.frequency(model)
    service.pins(model)
    if model.period is None:
        service.window(model)
        if periodic:
            service.periodicity(model)
    model.excusing = True  # a cancelled trip counts for the rules above, and for no other
    track.following(model)
    if model.period is None and len(model.moving) == len(model.trains):
        track.throughput(model)
    track.crossing_and_expedition(model)
    if model.period is None:
        closures.closure(model)
        closures.slow_running(model)
    track.reception(model)
    track.junction(model)
    transfers.transfer(model, measure_waits=measure_waits)
    fleet.fleet(model)
    platforms.platform(model)  # after the fleet, which says where vehicles wait
