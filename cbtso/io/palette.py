"""How each line is drawn, alike in every chart and page."""

from typing import NamedTuple

from cbtso.core.network import Network

# Okabe and Ito's colours for colour-blind readers, without the yellow, which fades on white.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")

# Lengths of ink and gap, in line widths. None is dotted: dots mark an empty run.
DASHES = ((), (7, 2), (9, 2, 2, 2), (4, 2), (14, 3), (9, 2, 2, 2, 2, 2))


class Pen(NamedTuple):
    colour: str
    dash: tuple[int, ...]  # empty for a solid stroke


def pens(network: Network) -> dict[str, Pen]:
    """Return each line's colour and dashes by line id. A pair repeats only after 42 lines."""
    return {
        line: Pen(COLOURS[index % len(COLOURS)], DASHES[index % len(DASHES)])
        for index, line in enumerate(network.lines)
    }
