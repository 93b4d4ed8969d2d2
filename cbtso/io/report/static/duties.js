// Each vehicle's day as a row of bars.
views.push(() => {
  const list = h("div", { class: "scroll" }), tripOf = new WeakMap(), rows = new Map();
  const percent = (seconds) => `${(100 * seconds) / (dayEnd - dayStart)}%`;
  const placed = (element, time) => ((element.style.left = percent(time - dayStart)), element);
  const bar = (trip) => {
    const element = placed(h("i", { class: [trip.kind, trip.back ? "back" : "", trip.off ? "off" : ""].join(" ") }), trip.start);
    element.style.width = percent(trip.end - trip.start);
    element.style.setProperty("--pen", trip.line.pen[0]);
    tripOf.set(element, trip);
    return element;
  };
  const row = ([vehicle, duty]) => {
    const total = duration(60 * Math.round(duty.reduce((sum, trip) => sum + trip.end - trip.start, 0) / 60));
    const name = button(vehicle, () => follow(vehicle === state.vehicle ? null : duty[0]), { class: "link" });
    const summary = h("small", {}, `${counted(duty.length, "trip")}, ${total}`);
    return rows.set(vehicle, h("div", { class: "duty" }, name, h("div", {}, duty.map(bar)), summary)).get(vehicle);
  };
  addSection("duties", "Vehicle duties", null,
    hint("Dark bars run out, pale ones back and hollow ones empty; ◇ is off pattern. A click shows the trip in the graph."), list);
  watch(["line", "direction", "station"], () => {
    const hours = ticks(dayStart, dayEnd, 12).map((time) => placed(h("span", {}, hm(time)), time));
    const duties = [...grouped(running.filter(passes), (trip) => trip.vehicle)];
    duties.sort(([, a], [, b]) => lines.indexOf(a[0].line) - lines.indexOf(b[0].line));
    rows.clear();
    fill(list, h("div", { class: "duty hours" }, h("div"), h("div", {}, hours)), duties.map(row));
  });
  watch(FILTERS, () => rows.forEach((element, vehicle) => element.classList.toggle("followed", vehicle === state.vehicle)));
  tipOn(list, ({ target }) => tripOf.has(target) && describeTrip(tripOf.get(target)));
  list.addEventListener("click", ({ target }) => {
    if (!tripOf.has(target)) return;
    reveal(tripOf.get(target));
    $("graph").scrollIntoView();
  });
});
