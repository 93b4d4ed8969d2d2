// Where trips and violations lie on a line's distance axis.

/** Runs of [call, position on the route]: the stretches of a trip that use the line's track. */
function stretchesOn(line, trip) {
  const last = line.route.length - 1, own = (call) => (trip.back ? last - call : call);
  // A ring or a reversing line meets a station twice, so its own trips go by position.
  if (trip.line === line && trip.route.every((station, call) => station === line.route[own(call)])) {
    return [trip.route.map((_, call) => [call, own(call)])];
  }
  const stretches = [];
  trip.route.slice(1).forEach((reached, call) => {
    line.route.forEach((station, from) => {
      if (station !== trip.route[call]) return;
      for (const to of [from + 1, from - 1].filter((position) => line.route[position] === reached)) {
        const open = stretches.find((each) => each.at(-1)[0] === call && each.at(-1)[1] === from);
        if (open) open.push([call + 1, to]);
        else stretches.push([[call, from], [call + 1, to]]);
      }
    });
  });
  return stretches;
}

/** Each stretch of each trip that a line's graph shows, the other lines' first. */
function strokesOn(line) {
  const known = new Map();
  const strokes = trips.flatMap((trip) => {
    const own = trip.line === line, name = `${day.routes.indexOf(trip.route)} ${own} ${trip.back}`;
    if (!known.has(name)) known.set(name, stretchesOn(line, trip));
    return known.get(name).map((calls) => ({ trip, own, calls }));
  });
  return strokes.sort((a, b) => a.own - b.own);
}

/** A mark for each trip of each violation; one that has no place on the route lies on the top edge. */
function marksOn(line, strokes) {
  const byTrip = grouped(strokes, (each) => each.trip);
  return violations.flatMap((violation) => {
    const placed = violation.marks.flatMap(({ trip, call, time }) => {
      const drawn = (byTrip.get(trip) ?? []).flatMap((each) => each.calls).find(([n]) => n === call);
      if (drawn) return { violation, time, position: drawn[1] };
      return trip.line === line ? { violation, time, position: Math.max(0, line.route.indexOf(trip.route[call])) } : [];
    });
    if (violation.marks.length || lineOf(violation) !== line) return placed;
    const position = Math.max(0, line.route.findIndex((station) => station.id === violation.where));
    return { violation, time: violation.time ?? dayStart, position };
  });
}

const lineOf = ({ marks, where }) =>
  marks[0]?.trip.line ?? lines.find((line) => line.id === where) ??
  lines.find((line) => line.route.some((station) => station.id === where)) ?? lines[0];

function distanceToPath(x, y, path) {
  let best = Infinity;
  for (let n = 1; n < path.length; n++) {
    const [ax, ay] = path[n - 1], dx = path[n][0] - ax, dy = path[n][1] - ay;
    const along = clamp(((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy || 1), 0, 1);
    best = Math.min(best, Math.hypot(ax + along * dx - x, ay + along * dy - y));
  }
  return best;
}
