"""One chain of simulated annealing.

Temperatures and penalties are multiples of a measured scale.
"""

from typing import NamedTuple

import numpy as np

from cbtso.pesp.clusters import blocks_of, shift_clusters
from cbtso.pesp.graph import ContractedGraph, Integers
from cbtso.pesp.trees import sweep

LARGEST_TREE = 400
LARGEST_CLUSTER = 6
CLUSTERS_A_BLOCK = 0.2  # in each sweep
SWEEPS_A_STEP = 4
DESCENT_SWEEPS = 10
UNBREAKABLE = 200.0  # a penalty that no gain in slack outweighs


class Cooling(NamedTuple):
    """Temperature and penalty at the start and the end, between which they move geometrically."""

    hot: float = 1.2
    cold: float = 0.035
    lenient: float = 1.0
    strict: float = 5.0

    def at(self, progress: float) -> tuple[float, float]:
        temperature = self.hot * (self.cold / self.hot) ** progress
        return temperature, self.lenient * (self.strict / self.lenient) ** progress


class Annealer:
    def __init__(self, graph: ContractedGraph, seed: int, times: Integers | None = None) -> None:
        self.graph, self.arcs = graph, graph.arcs()
        self.blocks = blocks_of(self.arcs)
        chance = np.random.default_rng(seed)
        self.random = chance.integers(1, 2**63, 1, np.uint64)
        self.times = chance.integers(0, graph.period, graph.nodes, np.int32)
        # The scale is how much a tree's cost varies with its time, among randomly placed others.
        self.scale = 1.0
        for _ in range(2):
            spread = self._trees(2 * graph.nodes, temperature=1e15, penalty=0.0)
        self.scale = max(spread, 1.0)
        if times is not None:
            self.times = times.copy()

    @property
    def score(self) -> tuple[int, int]:
        return self.graph.score(self.times)

    def step(self, temperature: float, penalty: float) -> None:
        """Run a few sweeps of both moves: re-timing trees and shifting clusters."""
        self._trees(SWEEPS_A_STEP * self.graph.nodes, temperature, penalty)
        shift_clusters(
            self.arcs,
            self.blocks,
            self.graph.period,
            self.times,
            int(SWEEPS_A_STEP * CLUSTERS_A_BLOCK * len(self.blocks.first_node)),
            self.scale * temperature,
            self.scale * penalty,
            LARGEST_CLUSTER,
            self.random,
        )

    def _trees(
        self, visits: int, temperature: float, penalty: float, bridges: float = 0.0
    ) -> float:
        """Re-time random trees.

        `bridges` is the share of nodes that also extend a tree over loose activities.
        """
        return sweep(
            self.arcs,
            self.graph.period,
            self.times,
            visits,
            self.scale * temperature,
            self.scale * penalty,
            LARGEST_TREE,
            bridges,
            self.random,
        )

    def descend(self, sweeps: int = DESCENT_SWEEPS) -> None:
        for bridges in (0.0, 0.1, 0.5):
            self._trees(sweeps * self.graph.nodes, 0.0, UNBREAKABLE, bridges)
