// The common values. Each field is named by the path that `--set` would take.
import { $, empty, fill, h, link, quiet } from "./dom.js";

const DEFAULTS = [
  ["speed", "Speed", "not set"],
  ["dwell", "Dwell", "30s"],
  ["hold", "Extra dwell", "60s"],
  ["headway", "Headway", "2min"],
];
const LINE = [
  ["fleet", "Fleet", "as needed"],
  ["speed", "Speed", "default"],
  ["dwell", "Dwell", "default"],
];

// Redrawing between a press and its release would swallow the click, so it waits.
let pressed = false;
let postponed = null;
$("form").addEventListener("pointerdown", ({ target }) => (pressed = target.tagName === "BUTTON"));
for (const type of ["pointerup", "pointercancel"]) {
  addEventListener(type, () => setTimeout(() => {
    pressed = false;
    if (postponed) showForm(...postponed);
  }));
}

export function showForm(form, problems, change) {
  postponed = pressed ? [form, problems, change] : null;
  if (postponed) return;
  const panel = $("form");
  if (!form) return fill(panel, empty("Mend the errors in the YAML to use the form."));
  const focused = panel.contains(document.activeElement) ? document.activeElement : null;
  const typed = focused?.tagName === "INPUT" && {
    value: focused.value,
    unsent: focused.value !== focused.defaultValue,
    range: [focused.selectionStart, focused.selectionEnd],
  };
  if (focused) focused.defaultValue = focused.value; // leaving it as it is redrawn is no change
  const scroll = panel.scrollTop;
  fill(panel,
    card(["All lines"], fields("defaults", form.defaults, DEFAULTS, change)),
    form.lines.map((line) => lineCard(line, change)));
  panel.scrollTop = scroll;
  for (const field of panel.querySelectorAll("[name]")) {
    field.setAttribute("aria-invalid", problems.some((error) => error.path === field.name));
    if (field.name !== focused?.name) continue;
    field.focus({ preventScroll: true });
    if (typed?.unsent) field.value = typed.value;
    if (typed) field.setSelectionRange(...typed.range);
  }
}

const card = (title, ...content) => h("div", { class: "card" }, h("h3", {}, title), content);

function input(name, value, change, attributes) {
  const commit = ({ target }) => {
    if (target.value === target.defaultValue) return;
    target.defaultValue = target.value;
    change({ [name]: target.value.trim() || "null" });
  };
  const onkeydown = (event) => event.key === "Enter" && commit(event);
  return h("input", { name, value, onblur: commit, onkeydown, autocomplete: "off", ...attributes });
}

function fields(path, values, keys, change) {
  return h("div", { class: "fields" }, keys.map(([key, label, placeholder]) =>
    h("label", {}, label, input(`${path}.${key}`, values[key], change, { placeholder }))));
}

function lineCard(line, change) {
  const path = `lines.${line.id}`;
  const headings = ["From", "Until", "Service", ""].map((text) => h("span", {}, text));
  const added = { [`${path}.service[${line.service.length}]`]: nextBand(line.service.at(-1)) };
  return card([`${line.id} `, quiet(line.name)],
    fields(path, line, LINE, change),
    h("div", { class: "band heading" }, headings),
    line.service.map((band, i) => bandRow(`${path}.service[${i}]`, band, change)),
    link("Add a band", () => change(added)));
}

function bandRow(path, band, change) {
  const rate = band.every ? "every" : "per_hour";
  const field = (key, label) => input(`${path}.${key}`, band[key], change, { "aria-label": label });
  const option = (value, text) => h("option", { value, selected: value === rate }, text);
  const onchange = ({ target }) => change({ [`${path}.${target.value}`]: otherRate(band) });
  const remove = () => change({ [path]: "null" });
  return h("div", { class: "band" },
    field("start", "From"),
    field("end", "Until"),
    h("select", { name: `${path}.rate`, "aria-label": "Kind of rate", onchange },
      option("every", "every"), option("per_hour", "per hour")),
    field(rate, "Service"),
    h("button", { class: "link", "aria-label": "Remove this band", onclick: remove }, "✕"));
}

/** The same service, as an interval if it was a rate and the other way round. */
function otherRate(band) {
  if (!band.every) {
    const seconds = Math.round(3600 / band.per_hour) || 600;
    return seconds % 60 ? `${seconds}s` : `${seconds / 60}min`;
  }
  const spelt = [...band.every.matchAll(/([\d.]+)\s*([hms])/g)];
  const seconds = spelt.reduce((sum, [, n, unit]) => sum + n * { h: 3600, m: 60, s: 1 }[unit], 0)
    || band.every.split(":").reduce((sum, n) => sum * 60 + Number(n), 0);
  return String(Number((3600 / (seconds || 600)).toFixed(6)));
}

function nextBand(last) {
  const start = last?.end || "06:00";
  const later = (hour) => String(Number(hour) + 1).padStart(2, "0");
  const rate = last?.per_hour ? `per_hour: ${last.per_hour}` : `every: ${last?.every || "15min"}`;
  return `{start: ${start}, end: ${start.replace(/^\d+/, later)}, ${rate}}`;
}
