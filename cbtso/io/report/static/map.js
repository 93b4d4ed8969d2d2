// The network, with each train where it is at the slider's time.
const PLAY_SPEED = 120;

/** Scale the stations, those of the chosen line if there is one, to the page. Returns its height. */
function fitMap() {
  const fitted = state.line?.route ?? served, margin = Math.min(110, pageWidth() / 8);
  const low = [0, 1].map((axis) => least(fitted.map(({ at }) => at[axis])));
  const size = [0, 1].map((axis) => most(fitted.map(({ at }) => at[axis])) - low[axis] || 1e-9);
  const scale = Math.min((pageWidth() - 2 * margin) / size[0], 470 / size[1]), height = Math.max(160, size[1] * scale + 80);
  const offset = [(pageWidth() - size[0] * scale) / 2, (height - size[1] * scale) / 2];
  for (const station of served) station.point = station.at.map((value, axis) => offset[axis] + (value - low[axis]) * scale);
  return height;
}

function drawTrack(ink) {
  stroke(ink, otherTrack.map((ends) => ends.map(({ point }) => point)), SOFT, 1.5, DOTTED);
  const legs = lines.flatMap((line) => line.track.map((ends) => ({ line, ends: [...ends].sort((p, q) => (p.id < q.id ? -1 : 1)) })));
  for (const shared of grouped(legs, ({ ends }) => JSON.stringify(ends.map(({ id }) => id))).values()) {
    const { ends } = shared[0], [[ax, ay], [bx, by]] = ends.map(({ point }) => point), length = Math.hypot(bx - ax, by - ay) || 1;
    const users = [...new Set(shared.map(({ line }) => line))];
    if (isSingle(...ends)) stroke(ink, [[[ax, ay], [bx, by]]], SINGLE_TRACK, 12 + 4 * users.length);
    users.forEach((line, n) => {
      const shift = ((n - (users.length - 1) / 2) * 4) / length, dx = (ay - by) * shift, dy = (bx - ax) * shift;
      ink.globalAlpha = !state.line || line === state.line ? 1 : 0.25;
      stroke(ink, [[[ax + dx, ay + dy], [bx + dx, by + dy]]], line.pen[0], 2.5, line.pen[1]);
    });
    ink.globalAlpha = 1;
  }
}

/** Name each station on the first side that is free; ends of lines choose first. */
function drawStations(ink) {
  const taken = served.map(({ point: [x, y] }) => [x - 7, y - 7, 14, 14]);
  for (const [{ point: [px, py] }, { point: [x, y] }] of [...lineTrack, ...otherTrack]) {
    const step = Math.max(0.05, 10 / Math.hypot(px - x, py - y));
    for (let share = step; share < 1; share += step) taken.push([x + (px - x) * share - 4, y + (py - y) * share - 4, 8, 8]);
  }
  const isFree = ([x, y, w, d]) => taken.every(([tx, ty, tw, td]) => x >= tx + tw || tx >= x + w || y >= ty + td || ty >= y + d);
  const termini = lines.flatMap(({ route }) => [route[0], route.at(-1)]);
  for (const station of new Set([state.station ?? [], termini, served].flat())) {
    const [x, y] = station.point, name = shortened(station.name, 24), width = ink.measureText(name).width + 4;
    ink.beginPath();
    ink.arc(x, y, station === state.station ? 7 : 3.5, 0, 7);
    Object.assign(ink, { fillStyle: station === state.station ? GLOW : "#fff", strokeStyle: INK, lineWidth: 1.3 }).fill();
    ink.stroke();
    const sides = [[-width / 2, -28], [-width / 2, 15], [16, -6], [-width - 16, -6], [8, -24], [-width - 8, 11]];
    const box = sides.map(([dx, dy]) => [x + dx, y + dy, width, 13]).find(isFree);
    if (!box) continue;
    taken.push(box);
    write(ink, name, box[0] + 2, box[1] + 7, "left", termini.includes(station) ? INK : SOFT);
  }
}

/** A train's point, beside the track so that the two directions pass, and its heading. */
function locate(trip, time) {
  const event = Math.max(0, trip.times.findLastIndex((each) => each <= time));
  const leg = Math.min(event >> 1, trip.route.length - 2), [left, reached] = trip.times.slice(2 * leg + 1, 2 * leg + 3);
  const [[ax, ay], [bx, by]] = trip.route.slice(leg, leg + 2).map(({ point }) => point);
  const share = clamp((time - left) / (reached - left || 1), 0, 1), heading = Math.atan2(by - ay, bx - ax);
  return { trip, heading, point: [ax + (bx - ax) * share - 8 * Math.sin(heading), ay + (by - ay) * share + 8 * Math.cos(heading)] };
}

function drawTrain(ink, { trip, heading, point }) {
  ink.save();
  ink.translate(...point);
  ink.rotate(heading);
  const followed = isFollowed(trip);
  stroke(ink, [[[8, 0], [-6, 5], [-6, -5], [8, 0]]], followed ? GLOW : INK, followed ? 10 : 1.6);
  Object.assign(ink, { fillStyle: trip.kind === "empty" ? "#fff" : trip.line.pen[0] }).fill();
  ink.restore();
}

function playButton() {
  let last = null;
  const stop = () => ([last, play.textContent] = [null, "Play"]);
  const step = (now) => {
    if (last === null) return;
    update({ moment: Math.min(dayEnd, state.moment + (Math.max(0, now - last) / 1000) * PLAY_SPEED) });
    last = now;
    state.moment < dayEnd ? requestAnimationFrame(step) : stop();
  };
  const play = button("Play", () => {
    if (last !== null) return stop();
    [last, play.textContent] = [performance.now(), "Pause"];
    if (state.moment >= dayEnd) update({ moment: dayStart });
    requestAnimationFrame(step);
  }, { class: "controls" });
  return play;
}

views.push(() => {
  const canvas = h("canvas", { role: "img", "aria-label": "Network map" }), track = h("canvas"), clock = h("output");
  const oninput = () => update({ moment: slider.valueAsNumber });
  const slider = h("input", { id: "moment", class: "controls", type: "range", min: dayStart, max: dayEnd, step: 10, "aria-label": "Time", oninput });
  addSection("map", "Map", [playButton(), slider, clock], canvas, legend(
    lines.map((line) => key(sample(line.pen, 2.5), line.label)),
    otherTrack.length > 0 && key(sample([SOFT, DOTTED]), "on no line shown"),
    singleTrack.length > 0 && key(sample([SINGLE_TRACK, []], 12), "single track"),
    !isGeographic && h("span", {}, "Schematic: not to scale.")));
  placeStations();
  let height = 0, trains = [];
  watch(["line", "station", "printing", "width"], () => {
    const ink = blank(track, (height = fitMap()));
    drawTrack(ink);
    drawStations(ink);
  });
  watch([...FILTERS, "moment", "printing", "width"], () => {
    const ink = blank(canvas, height), time = (slider.value = state.moment);
    ink.drawImage(track, 0, 0, pageWidth(), height);
    trains = running.filter((trip) => trip.start <= time && time <= trip.end && trip.route.length > 1 && passes(trip)).map((trip) => locate(trip, time));
    for (const train of trains) drawTrain(ink, train);
    clock.value = `${hms(time)} · ${counted(trains.length, "train")}`;
  });
  const under = (event) => nearest([...trains, ...served], ({ point: [x, y] }) => Math.hypot(x - event.offsetX, y - event.offsetY), 10);
  const describe = (found) => found && (found.trip ? describeTrip(found.trip) : [found.name, found.id]);
  const choose = (found) => (found && !found.trip ? chooseStation(found) : follow(found?.trip ?? null));
  tipOn(canvas, (event) => describe(under(event)));
  canvas.addEventListener("click", (event) => choose(under(event)));
});
