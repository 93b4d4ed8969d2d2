"""Finding transfers that tie lines together in a loop."""

from collections.abc import Sequence

from cbtso.core.network import Transfer


def loop_among(transfers: Sequence[Transfer]) -> list[Transfer]:
    """Two or more of the transfers that lead from a line back to it, in order, or else none."""
    left = [each for each in transfers if each.feeder.line != each.onward.line]
    while True:
        ends = [line for each in left for line in _lines(each)]
        kept = [each for each in left if all(ends.count(line) > 1 for line in _lines(each))]
        if len(kept) == len(left):
            break
        left = kept
    if not left:
        return []
    # Each line that is left has two transfers or more, so a walk must come back on itself.
    walk, visited = [left[0]], [left[0].feeder.line]
    line = left[0].onward.line
    while line not in visited:
        visited.append(line)
        walk.append(next(x for x in left if x is not walk[-1] and line in _lines(x)))
        line = next(other for other in _lines(walk[-1]) if other != line)
    return walk[visited.index(line) :]


def _lines(transfer: Transfer) -> tuple[str, str]:
    return transfer.feeder.line, transfer.onward.line
