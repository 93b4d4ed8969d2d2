// A solve's progress, and then its figures and downloads, or its explanation and repairs.
import { filePath } from "./api.js";
import { $, duration, empty, fill, h, message, quiet, sentence } from "./dom.js";

const DOWNLOADS = { "timetable.xlsx": "Download workbook", "timetable.csv": "CSV", "report.html": "HTML" };
const VERDICTS = {
  optimal: "Every rule holds",
  feasible: "Every rule holds",
  infeasible: "No timetable can meet these rules",
  unknown: "No timetable was found, and none was ruled out",
};

function verdict({ status, conflict }) {
  const repeating = conflict?.some((clash) => clash.rule === "repeat");
  return repeating ? "No repeating timetable can meet these rules" : VERDICTS[status];
}

export function showOutcome(solve, actions) {
  fill($("outcome"), content(solve, actions));
  if (solve?.files.includes("report.html") && solve.state === "done") {
    const src = `api/${filePath(solve, "report.html")}`;
    const sandbox = "allow-scripts allow-modals allow-downloads";
    fill($("report"), h("iframe", { src, sandbox, title: "Report" }));
  } else {
    fill($("report"), empty("The train graphs appear here once there is a timetable."));
  }
}

function content(solve, actions) {
  if (!solve) return [h("h2", {}, "Not solved yet"), quiet("Change what you need, then press Solve.")];
  if (solve.state === "running") return progress(solve);
  if (solve.state === "failed") return [h("h2", {}, "The solve failed"), solve.problems.map(actions.problem)];
  const { result } = solve;
  const found = solve.files.length > 0;
  const notes = result.notes.filter((note) => !result.warnings.includes(note)).map((note) => h("p", {}, message(note)));
  return [
    h("div", { class: "row" },
      h("span", { class: found ? "badge" : "badge bad" }, sentence(result.status)),
      h("h2", {}, verdict(result)),
      h("span", { class: "spacer" }),
      downloads(solve)),
    found && h("p", {}, figures(result)),
    result.warnings.map((warning) => h("p", { class: "warning" }, "Warning: ", message(warning))),
    result.interrupted && h("p", {}, found ? "Cancelled: this is the best found until then." : "Cancelled."),
    result.status === "unknown" && !result.interrupted && h("p", {}, "A longer time limit may decide it."),
    found && notes.length ? h("details", {}, h("summary", {}, "What was proven"), notes) : notes,
    explanation(result, actions),
  ];
}

function progress(solve) {
  return [
    h("div", { class: "row" },
      h("h2", {}, solve.progress),
      h("span", { class: "spacer" }),
      quiet(`${Math.floor(solve.elapsed)} s of at most ${solve.time_limit} s`)),
    h("progress", { value: solve.elapsed, max: solve.time_limit }),
  ];
}

function downloads(solve) {
  return Object.entries(DOWNLOADS).filter(([file]) => solve.files.includes(file)).map(([file, text], i) =>
    h("a", { class: i ? "button" : "button primary", href: `api/${filePath(solve, file)}`, download: file }, text));
}

function figures(result) {
  const vehicles = Object.entries(result.vehicles).map(([line, count]) => `${count} on ${line}`);
  const number = (value) => value.toLocaleString("en", { maximumFractionDigits: value < 100 ? 1 : 0 });
  const counted = (count, thing) => `${number(count)} ${thing}${count === 1 ? "" : "s"}`;
  const empties = (value) => (value ? ` (${number(value)} empty)` : "");
  return [
    counted(result.trips, "trip") + empties(result.empty_trips),
    counted(result.total_vehicles, "vehicle") + (vehicles.length > 1 ? ` (${vehicles.join(", ")})` : ""),
    result.train_km != null && `${number(result.train_km)} train-km${empties(result.empty_km)}`,
    `travel time ${duration(result.travel_time)}`,
  ].filter(Boolean).join(" · ");
}

function explanation({ conflict = [], repairs = [] }, actions) {
  return [
    conflict.length > 0 && h("h3", {}, "These rules clash"),
    h("ul", {}, conflict.map((clash) => h("li", {}, message(clash.text), " ", actions.place(clash)))),
    repairs.length > 0 && h("h3", {}, "With any one of these changes, the day has a timetable"),
    repairs.map((repair) => h("div", { class: "repair" },
      h("span", {}, message(repair.text), " ", repair.cuts_safety && h("span", { class: "badge bad" }, "Cuts a safety margin")),
      h("button", { onclick: () => actions.repair(repair.set) }, "Apply and solve"))),
  ];
}
