// Where stations lie on the map: by their coordinates, or else in a schematic.
const isGeographic = served.every(({ lat, lon }) => lat !== null && lon !== null) &&
  served.some(({ lat, lon }) => lat !== served[0].lat || lon !== served[0].lon);

function placeStations() {
  if (!isGeographic) return placeSchematically();
  const { lat, lon } = served[0], narrowing = Math.cos((lat * Math.PI) / 180);
  for (const station of served) station.at = [(((station.lon - lon + 540) % 360) - 180) * narrowing, -station.lat];
}

function placeSchematically() {
  const neighbours = new Map(served.map((station) => [station, []]));
  for (const [a, b] of [...lineTrack, ...otherTrack]) (neighbours.get(b).push(a), neighbours.get(a).push(b));
  const parts = [];
  for (const station of served) if (!station.at) parts.push(arrange([...hopsFrom(station, neighbours).keys()], neighbours));
  // Networks that do not touch share a grid.
  const size = (axis) => most(parts.flat().map(({ at }) => at[axis])) + 2, width = size(0), height = size(1);
  const columns = Math.max(1, Math.round(Math.sqrt((2 * parts.length * height) / width)));
  parts.forEach((part, n) => part.forEach(({ at }) => {
    at[0] += (n % columns) * width;
    at[1] += Math.floor(n / columns) * height;
  }));
}

function hopsFrom(start, neighbours) {
  const hops = new Map([[start, 0]]);
  for (const [station, count] of hops) for (const next of neighbours.get(station)) if (!hops.has(next)) hops.set(next, count + 1);
  return hops;
}

/** Stress majorization: stations end up as far apart as the number of sections between them. */
function arrange(part, neighbours) {
  const hops = part.map((station) => hopsFrom(station, neighbours)).map((from) => part.map((other) => from.get(other)));
  const farthest = (distances) => distances.indexOf(most(distances));
  const west = farthest(hops[0]), east = farthest(hops[west]);
  if (hops[west][east] === part.length - 1) return part.map((station, n) => Object.assign(station, { at: [hops[east][n], 0] }));
  const aside = farthest(part.map((_, n) => Math.min(hops[west][n], hops[east][n]) + 2 * (hops[west][n] + hops[east][n])));
  const at = part.map((_, n) => [(hops[west][n] - hops[east][n]) / 2, hops[aside][n] / 2 + Math.sin(n) / 10]);
  for (let round = clamp(1e7 / part.length ** 2, 10, 300); round > 0; round--) {
    at.forEach(([x, y], n) => {
      let sumX = 0, sumY = 0, total = 0;
      hops[n].forEach((apart, m) => {
        if (!apart) return;
        const dx = x - at[m][0], dy = y - at[m][1], pull = apart / (Math.sqrt(dx * dx + dy * dy) || 1), weight = 1 / (apart * apart);
        sumX += weight * (at[m][0] + dx * pull);
        sumY += weight * (at[m][1] + dy * pull);
        total += weight;
      });
      at[n] = [sumX / total, sumY / total];
    });
  }
  const turn = Math.atan2(at[west][1] - at[east][1], at[west][0] - at[east][0]), cos = Math.cos(turn), sin = Math.sin(turn);
  const level = at.map(([x, y]) => [x * cos + y * sin, y * cos - x * sin]);
  const extent = (axis) => most(level.map((point) => point[axis])) - least(level.map((point) => point[axis]));
  if (extent(1) > extent(0)) for (const point of level) point.reverse();
  const corner = [0, 1].map((axis) => least(level.map((point) => point[axis])));
  part.forEach((station, n) => (station.at = level[n].map((value, axis) => value - corner[axis])));
  return part;
}
