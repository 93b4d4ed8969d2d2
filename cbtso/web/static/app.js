// The open instance, and what the buttons do to it.
import { call, filePath } from "./api.js";
import { showTables } from "./browse.js";
import { $, fill, h, link, message, quiet, sentence, showTab } from "./dom.js";
import * as editor from "./editor.js";
import { showForm } from "./form.js";
import { showOutcome } from "./outcome.js";

const TYPING_PAUSE = 300;
const POLL = 300;
const NEW = "/new"; // no file has this name

let file = null; // its name, and its text and version on disk
let checked = null; // the latest answer about the editor's text
let run = null; // the latest solve, with the text and network that it was given
let undone = [];
let queue = Promise.resolve();
let typing;

const draft = () => ({ name: file.name, text: editor.text() });
const unsaved = () => file !== null && editor.text() !== file.text;
const running = () => run?.solve.state === "running";
const mayLeave = () => !unsaved() || confirm("Discard the changes that you have not saved?");
const actions = { problem, place, repair: (settings) => act(() => change(settings).then(solve)) };

/** Actions take turns, so that Solve sees the form change made just before it. */
function act(action) {
  $("alert").hidden = true;
  enqueue(action);
}

function enqueue(action) {
  queue = queue.then(action).catch(complain).finally(refresh);
}

function complain(error) {
  const conflict = error.status === 409 && h("div", { class: "row" },
    h("button", { onclick: downloadText }, "Download my text"),
    h("button", { onclick: () => mayLeave() && act(() => open(file.name)) }, "Reload the file"));
  fill($("alert"), (error.problems ?? [{ cause: error.message }]).map(problem), conflict);
  $("alert").hidden = false;
}

function place({ file: name, line }) {
  if (name === file?.name && line) return link(`Line ${line}`, () => editor.goToLine(line));
  return name && name !== "--set" && quiet(line ? `${name}, line ${line}` : name);
}

function problem(error) {
  const cause = error.path ? `${error.path}: ${error.cause}` : sentence(error.cause);
  return h("p", {}, place(error), " ", h("strong", {}, message(cause)), h("br"), quiet(message(error.fix ?? "")));
}

function refresh() {
  const stale = Boolean(run) && run.text !== editor.text();
  $("save").disabled = !unsaved();
  $("undo").disabled = undone.at(-1)?.after !== editor.text();
  $("saved").textContent = file ? (unsaved() ? "Not saved" : "Saved") : "";
  $("solve").disabled = !file || $("welcome").hidden === false;
  $("solve").hidden = running();
  $("cancel").hidden = !running();
  $("instance").disabled = running();
  $("stale").hidden = !stale || running();
  for (const button of document.querySelectorAll(".repair button")) button.disabled = stale;
  document.title = file ? `${unsaved() ? "• " : ""}${file.name} – cbtso` : "cbtso";
}

async function list() {
  const { instances, examples } = await call("GET", "instances");
  fill($("instance"),
    instances.map((name) => h("option", { value: name }, name)),
    h("option", { value: NEW }, "New from an example…"));
  const ordered = Object.entries(examples).sort(([a], [b]) => (b === "starter") - (a === "starter"));
  fill($("examples"), ordered.map(([example, text]) =>
    h("button", { onclick: () => act(() => addExample(example)) }, h("strong", {}, example), quiet(text))));
  return instances;
}

async function addExample(example) {
  const { name } = await call("POST", "instances", { example });
  await list();
  await open(name);
}

async function open(name) {
  const choosing = name === NEW;
  $("instance").value = name;
  try {
    file = choosing ? null : await call("GET", `instance?${new URLSearchParams({ name })}`);
  } finally {
    $("instance").value = file?.name ?? NEW;
  }
  $("welcome").hidden = !choosing;
  document.querySelector("main").hidden = choosing;
  run = null;
  undone = [];
  if (choosing) return;
  history.replaceState(null, "", `#${new URLSearchParams({ name })}`);
  editor.setText(file.text);
  showOutcome(null);
  await validate();
}

async function validate() {
  if (!file) return;
  const asked = draft();
  const answer = await call("POST", "validate", asked);
  if (asked.text !== editor.text()) return;
  checked = answer;
  const { problems, form, network } = answer;
  editor.markLines(problems.filter((error) => error.file === file.name).map((error) => error.line));
  $("problems").classList.toggle("faulty", problems.length > 0);
  fill($("problems"), network ? quiet(`✓ No errors in ${network.name}`) : problems.slice(0, 100).map(problem));
  showForm(form, problems, (settings) => act(() => change(settings)));
  if (!run?.trips) showTables(network, null);
}

async function change(settings) {
  const asked = draft();
  const { text } = await call("POST", "edit", { ...asked, set: settings });
  if (asked.text !== editor.text()) throw new Error("the text changed meanwhile: make that change again");
  undone.push({ before: asked.text, after: text });
  editor.setText(text);
  await validate();
}

async function undo() {
  if (undone.length) editor.setText(undone.pop().before);
  await validate();
}

async function save() {
  if (!unsaved()) return;
  const sent = draft();
  file = { ...sent, ...(await call("PUT", "instance", { ...sent, version: file.version })) };
}

function downloadText() {
  const href = URL.createObjectURL(new Blob([editor.text()]));
  h("a", { href, download: file.name.split("/").at(-1) }).click();
}

async function solve() {
  if (!file || running()) return;
  await validate();
  if (!checked.network) throw new Error("mend the instance's errors before you solve it");
  const sent = draft();
  const started = await call("POST", "solves", { ...sent, time_limit: Number($("limit").value) });
  run = { solve: started, text: sent.text, network: checked.network, trips: null };
  showTables(run.network, null);
  follow(run).finally(refresh);
}

async function follow(own) {
  try {
    while (own === run && own.solve.state === "running") {
      showOutcome(own.solve, actions);
      await new Promise((resolve) => setTimeout(resolve, POLL));
      own.solve = await call("GET", `solves/${own.solve.id}`);
    }
    if (own.solve.files.length) own.trips = (await call("GET", filePath(own.solve, "timetable.json"))).trips;
  } catch (error) {
    own.solve = { ...own.solve, state: "failed", problems: error.problems ?? [{ cause: error.message }] };
  }
  if (own !== run) return;
  showOutcome(own.solve, actions);
  showTables(own.network, own.trips);
}

for (const tab of document.querySelectorAll("[role=tab]")) {
  tab.onclick = () => showTab(tab.getAttribute("aria-controls"));
}
$("save").onclick = () => act(save);
$("undo").onclick = () => act(undo);
$("solve").onclick = () => act(solve);
$("cancel").onclick = () => act(() => call("POST", `solves/${run.solve.id}/cancel`));
$("wide").onclick = () => {
  $("input").hidden = !$("input").hidden;
  $("wide").textContent = $("input").hidden ? "Show editor" : "Hide editor";
};
$("instance").onchange = ({ target }) => {
  const name = target.value;
  if (mayLeave()) act(() => open(name));
  else target.value = file.name;
};
$("text").addEventListener("input", () => {
  refresh();
  clearTimeout(typing);
  typing = setTimeout(() => enqueue(validate), TYPING_PAUSE);
});
addEventListener("keydown", (event) => {
  const action = (event.ctrlKey || event.metaKey) && { s: save, Enter: solve }[event.key];
  if (!action) return;
  event.preventDefault();
  if ($("form").contains(event.target)) event.target.blur();
  act(action);
});
addEventListener("beforeunload", (event) => (unsaved() || running()) && event.preventDefault());
addEventListener("pagehide", () => running() && navigator.sendBeacon(`api/solves/${run.solve.id}/cancel`));

showTab("form");
showTab("report");
act(async () => {
  const instances = await list();
  const wanted = new URLSearchParams(location.hash.slice(1)).get("name");
  await open(instances.includes(wanted) ? wanted : (instances[0] ?? NEW));
});
