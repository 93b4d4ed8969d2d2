"""Each rule, stated once for patterns and days alike."""

from cbtso.solver.model import Scene
from cbtso.solver.rules import closures, fleet, platforms, service, track, transfers


def state_rules(scene: Scene, *, measure_waits: bool = False, periodic: bool = True) -> None:
    """Add every rule between the scene's trains."""
    service.frequency(scene)
    service.pins(scene)
    if scene.period is None:
        service.window(scene)
        if periodic:
            service.periodicity(scene)
    scene.excusing = True  # a cancelled trip counts for the rules above, and for no other
    track.following(scene)
    if scene.period is None and len(scene.moving) == len(scene.trains):
        track.throughput(scene)
    track.crossing_and_expedition(scene)
    if scene.period is None:
        closures.closure(scene)
        closures.slow_running(scene)
    track.reception(scene)
    track.junction(scene)
    transfers.transfer(scene, measure_waits=measure_waits)
    fleet.fleet(scene)
    platforms.platform(scene)  # after the fleet, which says where vehicles wait
