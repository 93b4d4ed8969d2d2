// Where trips and violations lie on a line's distance axis.

/** Runs of [call, position on the route]: the stretches of a trip that use the line's track. */
function stretchesOn(line, trip) {
  // A ring or a reversing line meets a station twice, so its own trips go by position.
  const way = trip.line === line ? line.ways[+trip.back] : [];
  const first = way.findIndex((_, n) => trip.route.every((station, call) => station === line.route[way[n + call]]));
  if (first >= 0) return [trip.route.map((_, call) => [call, way[first + call]])];
  const stretches = [], steps = line.legs.flatMap(([a, b]) => [[a, b], [b, a]]);
  neighbouring(trip.route).forEach(([left, reached], call) => {
    for (const [from, to] of steps.filter(([a, b]) => line.route[a] === left && line.route[b] === reached)) {
      const open = stretches.find((each) => each.at(-1)[0] === call && each.at(-1)[1] === from);
      if (open) open.push([call + 1, to]);
      else stretches.push([[call, from], [call + 1, to]]);
    }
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
