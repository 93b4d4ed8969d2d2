"""A re-plan's page: its figures, the decisions, and the plan and the re-plan on one graph."""

from collections.abc import Iterator
from html import escape

from cbtso.core.clock import clock, duration, hms
from cbtso.core.network import Line, Network
from cbtso.core.timetable import Timetable
from cbtso.io.charts.strokes import strokes_along
from cbtso.io.routes import axis_of
from cbtso.planning.replan.search import Replan

_STEP = 600  # seconds between the rules of the graph
_PIXELS_A_SECOND, _LEAST_WIDTH, _NAMES, _MARGIN, _ROW = 0.15, 900, 170, 70, 24
_STYLE = """
body{font:15px/1.45 system-ui,sans-serif;color:#1B2733;margin:2em}
th,td{text-align:left;padding:.15em 1.5em .15em 0;vertical-align:top}
.graph{display:flex}.graph>svg{flex:none}.graph div{overflow-x:auto}
text{font-size:11px;fill:#1B2733}line{stroke:#E4E9EE}
polyline{fill:none}polyline:hover{stroke-width:4}
.same{stroke:#9DB4C8}.plan{stroke:#5B6773;stroke-dasharray:4 3}
.new{stroke:#C2410C;stroke-width:1.7}text.id{fill:#C2410C;font-size:9px}
"""
_KEY = {"plan": "Plan of a changed trip", "new": "Re-plan", "same": "Runs as planned"}


def figures(result: Replan) -> Iterator[tuple[str, str]]:
    """The re-plan's main figures, each with its label."""
    yield "Total delay", f"{duration(result.total_delay)}, summed over all arrivals"
    in_order = result.planned_order_delay
    yield "Planned order", "none found safe" if in_order is None else duration(in_order)
    if result.missed_arrivals:
        missed = f"{result.missed_arrivals:,} arrivals that are not made"
        yield "Cost", f"{duration(result.cost)}, with {missed}"
        if result.uncut_delay is not None:
            yield "Every trip run", duration(result.uncut_delay)
    if result.status != "optimal":
        yield "Lower bound", duration(result.lower_bound)
    if result.back_to_plan is not None:
        late = f"{result.late_trips:,} late trip{'s' * (result.late_trips != 1)}"
        yield "Back to plan", f"{hms(result.back_to_plan)}, after {late}"


def render(network: Network, planned: Timetable, retimed: Timetable, result: Replan) -> bytes:
    title = escape(f"{network.name}: re-plan from {clock(result.now)}")
    decided = [(hms(each.time), each.text) for each in result.decisions]
    parts = [
        '<!doctype html><html lang="en"><meta charset="utf-8">',
        f"<title>{title}</title><style>{_STYLE}</style><h1>{title}</h1>",
        _table(list(figures(result))),
        *(f"<p>{escape(note)}</p>" for note in result.notes),
        *(_graph(network, line, planned, retimed, result.now) for line in network.lines.values()),
        "<h2>Decisions</h2><p>Apart from these, trains keep their planned order and tracks, ",
        "and go as soon as they can, but never early.</p>",
        _table(decided) if decided else "<p>None is needed.</p>",
    ]
    return "\n".join(parts).encode(errors="replace")


def _table(rows: list[tuple[str, str]]) -> str:
    cells = (f"<tr><th>{escape(head)}</th><td>{escape(text)}</td></tr>" for head, text in rows)
    return f"<table>{''.join(cells)}</table>"


def _graph(network: Network, line: Line, planned: Timetable, retimed: Timetable, now: int) -> str:
    """A line's graph for as long as it differs from the plan. Nothing if it never does."""
    old, new = (strokes_along(network, line, day) for day in (planned, retimed))
    before, after = ({(s.trip.id, s.points) for s in strokes} for strokes in (old, new))
    same = before & after
    own = {stroke.trip.id for stroke in new if stroke.trip.line == line.id}
    if before == after:
        return ""
    start = now - now % _STEP - _STEP
    end = max(points[-1].time for _, points in before ^ after) // _STEP * _STEP + _STEP
    axis = axis_of(network, line)
    width = round(max(_LEAST_WIDTH, (end - start) * _PIXELS_A_SECOND))
    depth = max(200, _ROW * len(axis.stations))
    ys = [round(_MARGIN + depth * place / axis.places[-1]) for place in axis.places]
    height = depth + 2 * _MARGIN

    def x(time: int) -> float:
        return round((time - start) * width / (end - start), 1)

    drawn = [f'<line x2="{width}" y1="{y}" y2="{y}"/>' for y in ys]
    for time in range(start, end, _STEP):
        drawn.append(f'<line x1="{x(time)}" x2="{x(time)}" y2="{height}"/>')
        drawn.append(f'<text x="{x(time) + 3}" y="12">{clock(time)}</text>')
    for look, strokes in (("same", same), ("plan", before - same), ("new", after - same)):
        for id, points in sorted(strokes):
            if points[0].time < end and points[-1].time > start:
                path = " ".join(f"{x(time)},{ys[at]}" for time, at in points)
                name = escape(id)
                tip = f"<title>{name}: {_KEY[look].lower()}</title>"
                drawn.append(f'<polyline class="{look}" points="{path}">{tip}</polyline>')
                if look == "new" and id in own:
                    down = points[0].position < points[-1].position
                    y = ys[points[0].position] + (-4 if down else 4)
                    drawn.append(
                        f'<text class="id" text-anchor="{"start" if down else "end"}" '
                        f'transform="translate({x(points[0].time) + 3},{y}) rotate(-90)">'
                        f"{name}</text>"
                    )
    names = "".join(
        f'<text x="{_NAMES - 6}" y="{y + 4}" text-anchor="end">'
        f"{escape(network.stations[id].name[:26])}</text>"
        for id, y in zip(axis.stations, ys, strict=True)
    )
    key = " ".join(
        f'<svg width="44" height="10"><polyline class="{look}" points="10,5 40,5"/></svg>{words}'
        for look, words in _KEY.items()
    )
    return (
        f'<h2>{escape(line.name)}</h2><p>{key}</p><div class="graph">'
        f'<svg width="{_NAMES}" height="{height}">{names}</svg>'
        f'<div><svg width="{width}" height="{height}">{"".join(drawn)}</svg></div></div>'
    )
