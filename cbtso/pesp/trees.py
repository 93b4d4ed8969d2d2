"""The compiled move: re-time a tree of events exactly, with all others fixed.

Cost vectors have one entry for each time of the period, and every loop over one is written so
that the compiler turns it into vector instructions. That is why indices are unsigned there.
"""

import numpy as np
from numba import njit
from numba import uint64 as index
from numpy.typing import NDArray

from cbtso.pesp.graph import Arcs, Integers

Costs = NDArray[np.float32]
Random = NDArray[np.uint64]

LANES = 16  # vectors are padded to a multiple of this


def _can_cache() -> bool:
    """Whether numba finds a folder to keep compiled code in. A read-only install may have none."""
    try:
        njit(cache=True)(_can_cache)
    except RuntimeError:
        return False
    return True


_CACHE = _can_cache()
compiled = njit(cache=_CACHE, nogil=True, fastmath=True, error_model="numpy")
inlined = njit(cache=_CACHE, nogil=True, fastmath=True, error_model="numpy", inline="always")


@inlined
def uniform(random: Random) -> float:
    """Return a uniform random number by xorshift, so each thread has a repeatable stream."""
    state = random[0]
    state ^= state << np.uint64(13)
    state ^= state >> np.uint64(7)
    state ^= state << np.uint64(17)
    random[0] = state
    return float(state >> np.uint64(11)) / 2.0**53


@inlined
def wrapped(time: int, period: int) -> int:
    """The remainder of a time from -period up to 2 * period, without a division."""
    return time + period if time < 0 else time - period if time >= period else time


@compiled
def slack_table(period: int) -> Costs:
    """Return a lookup table in which any arc's slacks over the period are one slice.

    It counts up twice round the period, and then down.
    """
    rising = np.arange(2 * period + LANES + 1) % period
    return np.concatenate((rising, (period - rising) % period)).astype(np.float32)


@compiled
def _grow(
    arcs: Arcs,
    root: int,
    most: int,
    bridges: float,
    random: Random,
    place: Integers,
    tree: Integers,
) -> int:
    """Fill `tree` with (node, parent's place, arc to the parent) rows, and return its size.

    A node joins only if one arc alone ties it to the tree, which keeps the tree's solution exact.
    """
    first, loose, other = arcs.first, arcs.loose, arcs.other
    tree[0, 0], place[root], size, head = root, 0, 1, 0
    while head < size:
        here = tree[head, 0]
        last = first[here + 1] if bridges and uniform(random) < bridges else loose[here]
        for arc in range(first[here], last):
            there = other[arc]
            if place[there] >= 0 or size == most:
                continue
            ties, tie = 0, 0
            for back in range(first[there], first[there + 1]):
                if place[other[back]] >= 0:
                    ties, tie = ties + 1, back
            if ties == 1:
                tree[size, 0], tree[size, 1], tree[size, 2], place[there] = there, head, tie, size
                size += 1
        head += 1
    return size


@compiled
def _pass_up(
    arcs: Arcs,
    period: int,
    times: Integers,
    penalty: float,
    place: Integers,
    tree: Integers,
    size: int,
    costs: Costs,
    slacks: Costs,
    scratch: Costs,
) -> None:
    """Leave in each node's row of `costs` the least cost of its subtree at each of its times."""
    first, other, offset, sign = arcs.first, arcs.other, arcs.offset, arcs.sign
    width = index(-(-period // LANES) * LANES)
    fine, zero = np.float32(penalty), np.float32(0)
    for cell in range(index(size) * width):
        costs[cell] = 0
    for row in range(size - 1, -1, -1):
        node, own = tree[row, 0], index(row) * width
        for arc in range(first[node], first[node + 1]):
            if place[other[arc]] >= 0:
                continue
            start = period - wrapped(times[other[arc]] + offset[arc], period)
            base = index(start if sign[arc] > 0 else start + len(slacks) // 2)
            weight, span = arcs.weight[arc], np.float32(arcs.span[arc])
            for t in range(width):
                slack = slacks[base + t]
                costs[own + t] += weight * slack + (fine if slack > span else zero)
        if row == 0:
            break
        # The parent at u leaves this node the times u + offset + sign * slack. Lay those out in
        # a row, and take the minimum over a window that doubles in each pass.
        arc = tree[row, 2]
        count, weight = arcs.span[arc] + 1, arcs.weight[arc]
        start = offset[arc] if sign[arc] > 0 else wrapped(offset[arc] - count + 1, period)
        for t in range(width):
            scratch[t] = costs[own + t]
        for t in range(width):
            scratch[index(period) + t] = costs[own + t]
        for t in range(width):
            scratch[index(2 * period) + t] = costs[own + t]
        read, write, covered = index(start), index(4) * width, 1
        while covered < count:
            step = min(covered, count - covered)
            covered += step
            dearer = np.float32(step) * weight
            near, far = (zero, dearer) if sign[arc] > 0 else (dearer, zero)
            for t in range(width + index(-(-(count - covered) // LANES) * LANES)):
                scratch[write + t] = min(
                    scratch[read + t] + near, scratch[read + index(step) + t] + far
                )
            read, write = write, index(11) * width - write
        parent = index(tree[row, 1]) * width
        for t in range(width):
            costs[parent + t] += scratch[read + t]


@compiled
def draw(costs: Costs, period: int, temperature: float, random: Random, odds: Costs) -> int:
    """Draw the root's time at random, with Boltzmann weights that favour the cheaper times."""
    best = 0
    for t in range(period):
        if costs[t] < costs[best]:
            best = t
    if temperature <= 0:
        return best
    total = 0.0
    for t in range(period):
        dearer = (costs[t] - costs[best]) / temperature
        total += np.exp(-dearer) if dearer < 12 else 0.0
        odds[t] = total
    target = uniform(random) * total
    for t in range(period):
        if odds[t] > target:
            return t
    return best


@compiled
def _pass_down(
    arcs: Arcs, period: int, times: Integers, tree: Integers, size: int, costs: Costs, drawn: int
) -> None:
    """Give each node its best time after its parent's; `times` changes only at the end."""
    width = -(-period // LANES) * LANES
    tree[0, 3] = drawn
    for row in range(1, size):
        arc = tree[row, 2]
        sign, weight = arcs.sign[arc], arcs.weight[arc]
        time = wrapped(tree[tree[row, 1], 3] + arcs.offset[arc], period)
        best, least = time, costs[row * width + time]
        for slack in range(1, arcs.span[arc] + 1):
            time = wrapped(time + sign, period)
            cost = costs[index(row * width + time)] + weight * np.float32(slack)
            if cost < least:
                best, least = time, cost
        tree[row, 3] = best
    for row in range(size):
        times[tree[row, 0]] = tree[row, 3]


@compiled
def sweep(
    arcs: Arcs,
    period: int,
    times: Integers,
    visits: int,
    temperature: float,
    penalty: float,
    most: int,
    bridges: float,
    random: Random,
) -> float:
    """Re-time random trees until `visits` nodes have had a turn.

    With no penalty, returns the mean spread of the roots' costs over time: the problem's scale.
    """
    nodes, width = len(times), -(-period // LANES) * LANES
    place, tree = np.full(nodes, -1, np.int32), np.zeros((most, 4), np.int32)
    costs, scratch = np.zeros(most * width, np.float32), np.zeros(11 * width, np.float32)
    slacks = slack_table(period)
    spread, trees = 0.0, 0
    while visits > 0:
        size = _grow(arcs, int(uniform(random) * nodes), most, bridges, random, place, tree)
        _pass_up(arcs, period, times, penalty, place, tree, size, costs, slacks, scratch)
        if penalty == 0:
            spread, trees = spread + costs[:period].std(), trees + 1
        drawn = draw(costs, period, temperature, random, scratch)
        _pass_down(arcs, period, times, tree, size, costs, drawn)
        for row in range(size):
            place[tree[row, 0]] = -1
        visits -= size
    return spread / max(trees, 1)
