"""Punctuality against travel time in Addis Ababa, on delays that no placement has seen.

python -m benchmarks.robustness [--day] [--chart docs/images/robustness.svg]
"""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import click
import numpy as np
from numpy.typing import NDArray

import cbtso
from benchmarks.harness import ROOT, machine, print_table
from cbtso.analysis.event_graph import event_graph
from cbtso.analysis.stability.simulation import Simulator, primary_delays
from cbtso.core.control import DEFAULT_TIME_LIMIT, Control
from cbtso.core.measures import minimum_travel_time
from cbtso.core.network import Network
from cbtso.core.results import Result
from cbtso.io.palette import COLOURS
from cbtso.planning.robustness.search import candidates

DESIGN = ROOT / "instances" / "addis_ababa_round_trips.yaml"
STEADY = {f"lines.{id}.service": "[{start: 07:00, end: 11:00, per_hour: 8}]" for id in ("EW", "NS")}
STEADY_BUDGETS, DAY_BUDGETS = ("1%", "2%", "3%", "5%"), ("1.5%", "3%")
DAYS, SEED = 1000, 2024
DEADLINE = 300

COLUMNS = (
    "budget",
    "placement",
    "over minimum",
    "vehicles",
    "punctual (%)",
    "gain on even (points)",
    "punctual at all stations (%)",
    "time (s)",
)


@dataclass(frozen=True)
class Point:
    budget: str
    placement: str
    extra: float  # percent over the minimum travel time
    vehicles: int
    punctual: NDArray[np.float64]  # percent of trips, on each day
    everywhere: float  # percent of all arrivals
    seconds: float


def solves(day: bool) -> Iterator[tuple[str, str, Network, Result]]:
    """Both of `solve`'s candidates for each budget, so that a placement that loses shows too."""
    service = {} if day else STEADY
    network = cbtso.load(DESIGN, service)
    plain = cbtso.solve(network)
    assert plain.timetable
    yield "0%", "even", network, plain
    for budget in DAY_BUDGETS if day else STEADY_BUDGETS:
        network = cbtso.load(DESIGN, {**service, "robustness.budget": budget})
        assert network.robustness
        control = Control(DEADLINE)
        control.time_limit = DEFAULT_TIME_LIMIT  # the usual effort, however busy the machine is
        for plan in candidates(network, network.robustness.budget, plain.timetable, control, None):
            yield budget, plan.placement, network, plan.result


def measure(budget: str, placement: str, network: Network, result: Result, seconds: float) -> Point:
    assert result.timetable and result.travel_time
    graph = event_graph(network, result.timetable)
    simulator = Simulator(graph)
    batches = primary_delays(graph, network.delay_model, DAYS, SEED)
    on_time = np.hstack([simulator.delays(b) <= network.delay_model.punctual for b in batches])
    ends = [graph.end(trip) for trip in range(len(graph.trips))]
    return Point(
        budget,
        placement,
        100 * (result.travel_time / minimum_travel_time(network) - 1),
        sum(result.vehicles.values()),
        100 * on_time[ends].mean(axis=0),
        100 * on_time[[not event.departs for event in graph.events]].mean(),
        seconds,
    )


def margin(days: NDArray[np.float64]) -> float:
    """Half of the mean's 95% confidence interval."""
    return float(1.96 * days.std(ddof=1) / np.sqrt(len(days)))


def rows(points: list[Point], day: bool) -> Iterator[list[object]]:
    """Measure into `points`. Both placements meet the same days, so their difference is paired."""
    start = time.perf_counter()
    for budget, placement, network, result in solves(day):
        point = measure(budget, placement, network, result, time.perf_counter() - start)
        start = time.perf_counter()
        gain = point.punctual - points[-1].punctual if placement == "best" else None
        points.append(point)
        yield [
            budget,
            "–" if budget == "0%" else placement,
            f"{point.extra:.2f}%",
            point.vehicles,
            f"{point.punctual.mean():.1f} ± {margin(point.punctual):.1f}",
            "" if gain is None else f"{gain.mean():+.1f} ± {margin(gain):.1f}",
            f"{point.everywhere:.1f}",
            f"{point.seconds:.0f}",
        ]


def draw(points: list[Point], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    styles = (("best", "Placed", COLOURS[0], "o-"), ("even", "Spread evenly", COLOURS[1], "s--"))
    for placement, label, colour, style in styles:
        own = [points[0], *(point for point in points[1:] if point.placement == placement)]
        axes.errorbar(
            [point.extra for point in own],
            [point.punctual.mean() for point in own],
            [margin(point.punctual) for point in own],
            fmt=style,
            color=colour,
            label=label,
            markersize=4,
            capsize=4,
        )
    axes.set_title(f"Addis Ababa on {DAYS:,} unseen days of delays, with 95% intervals")
    axes.set(xlabel="Travel time over the minimum (%)", ylabel="Trips at most 3 min late (%)")
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    figure.savefig(path)


@click.command(help=__doc__)
@click.option("--chart", type=click.Path(path_type=Path), help="Draw the result here.")
@click.option("--day", is_flag=True, help="The whole design day, not four steady hours.")
def main(chart: Path | None, day: bool) -> None:
    print(machine())
    points: list[Point] = []
    print_table("Buying robustness", COLUMNS, rows(points, day))
    if chart:
        draw(points, chart)


if __name__ == "__main__":
    main()
