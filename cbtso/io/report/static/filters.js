// Filters by line, direction, station and train.
function chooser(name, options, label, choose) {
  const onchange = () => choose(options[select.selectedIndex]);
  const select = h("select", { "aria-label": name, onchange }, options.map((each) => h("option", {}, label(each))));
  select.show = (value) => (select.selectedIndex = options.indexOf(value));
  return select;
}

const namesakes = grouped(served, (station) => station.name);
const stationLabel = ({ id, name }) => (namesakes.get(name).length > 1 ? `${name} (${id})` : name);

function chooseStation(station) {
  const serves = (line) => line && (!station || line.route.includes(station));
  const graph = [state.graph, ...lines].find(serves) ?? state.graph;
  update({ station, graph, line: serves(state.line) ? state.line : null });
}

function chooseLine(line) {
  const direction = !line || line.directions.includes(state.direction) ? state.direction : null;
  const station = !line || line.route.includes(state.station) ? state.station : null;
  update({ line, direction, station, graph: line ?? state.graph });
}

function trainFinder() {
  const names = new Map([...running.toReversed().map((trip) => [trip.vehicle, trip]), ...trips.map((trip) => [trip.id, trip])]);
  const list = h("datalist", { id: "trains" });
  const find = () => {
    const trip = names.get(input.value.trim());
    if (trip) reveal(trip);
    else if (!input.value) follow(null);
  };
  const input = h("input", { type: "search", list: "trains", placeholder: "trip or vehicle", "aria-label": "Train", oninput: find });
  input.addEventListener("focus", () => fill(list, [...names.keys()].sort().map((value) => h("option", { value }))), { once: true });
  input.addEventListener("change", () => {
    input.setCustomValidity(!input.value || names.has(input.value.trim()) ? "" : "No trip or vehicle has this id.");
    input.reportValidity();
  });
  watch(["trip"], () => document.activeElement === input || (input.value = state.trip?.id ?? ""));
  return h("label", {}, "Train", input, list);
}

views.push(() => {
  const filter = (title, name, options, label, choose) => {
    const select = chooser(title, [null, ...options], (each) => (each === null ? "All" : label(each)), choose);
    watch([name], () => select.show(state[name]));
    return h("label", {}, title, select);
  };
  const clear = button("Clear", () => update(Object.fromEntries(FILTERS.map((name) => [name, null]))));
  watch(FILTERS, () => (clear.hidden = FILTERS.every((name) => state[name] === null)));
  fill($("filters"),
    filter("Line", "line", lines, (line) => line.label, chooseLine),
    filter("Direction", "direction", new Set(trips.map((trip) => trip.direction)), String, (direction) => update({ direction })),
    filter("Station", "station", served, stationLabel, chooseStation),
    trainFinder(), clear);
});
