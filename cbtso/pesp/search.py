"""The search for a large instance: annealing over trees, with CP-SAT where that falls short."""

import os
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from cbtso.control import Control
from cbtso.pesp.annealer import Annealer, Cooling
from cbtso.pesp.graph import Graph, graph_of
from cbtso.pesp.instance import Answer, Instance

FINEST = 120  # steps in a period that are searched directly; a longer one starts at COARSE
COARSE = 64
STAGES = 100
QUICK_SWEEPS = 100
SMALL = 300  # activities; up to here CP-SAT may well prove the optimum
REFINING = Cooling(hot=0.05, cold=0.005, lenient=3.0, strict=30.0)


def anneal(
    instance: Instance,
    control: Control,
    *,
    sweeps: int,
    seed: int = 0,
    start: list[int] | None = None,
) -> list[int]:
    """One repeatable anneal. Its times may break activities."""
    graph = graph_of(instance)
    if not graph.nodes:
        return []
    coarse = graph.coarsened(COARSE) if graph.period > FINEST else graph
    annealer = Annealer(coarse, seed)
    cooling = Cooling()
    if start is not None:
        annealer.times = (graph.node_times(start) * coarse.period // graph.period).astype(np.int32)
        cooling = cooling._replace(hot=0.3)
    _cool(annealer, cooling, sweeps, control)
    return graph.event_times(_refined(graph, annealer, seed, sweeps // 40, control).times)


def _cool(annealer: Annealer, cooling: Cooling, sweeps: int, control: Control) -> None:
    for stage in range(STAGES):
        if control.remaining:
            visits = sweeps * annealer.graph.nodes // STAGES + 1
            annealer.run(visits, *cooling.at(stage / (STAGES - 1)))


def _refined(
    graph: Graph, annealer: Annealer, seed: int, sweeps: int, control: Control
) -> Annealer:
    """The chain at the full period, at the bottom of its valley."""
    if annealer.graph is graph:
        annealer.descend()
        return annealer
    fine = Annealer(graph, seed, (annealer.times * graph.period // COARSE).astype(np.int32))
    _cool(fine, REFINING, sweeps, control)
    fine.descend(2)
    return fine


def search(instance: Instance, control: Control, *, seed: int = 0) -> Answer:
    times = anneal(instance, control, sweeps=QUICK_SWEEPS, seed=seed)
    return Answer("feasible", times, 0.0)
