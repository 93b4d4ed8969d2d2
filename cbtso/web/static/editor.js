// A plain textarea over a backdrop that draws its text, line numbers and faults.
import { $, h, showTab } from "./dom.js";

const area = $("text");
const backdrop = $("backdrop");
const LINE_HEIGHT = 20;
let drawn = [];

export const text = () => area.value;

export function setText(value) {
  area.value = value;
  draw();
}

export function markLines(numbers) {
  [...backdrop.children].forEach((row, i) => row.classList.toggle("faulty", numbers.includes(i + 1)));
}

export function goToLine(number) {
  $("input").hidden = false;
  showTab("editor");
  const start = drawn.slice(0, number - 1).reduce((sum, line) => sum + line.length + 1, 0);
  area.focus();
  area.setSelectionRange(start, start + (drawn[number - 1] ?? "").length);
  area.scrollTo(0, number * LINE_HEIGHT - area.clientHeight / 2);
}

/** Redraw only the lines between the unchanged start and the unchanged end. */
function draw() {
  const lines = area.value.split("\n");
  const most = Math.min(lines.length, drawn.length);
  let head = 0;
  let tail = 0;
  while (head < most && lines[head] === drawn[head]) head++;
  while (head + tail < most && lines.at(-1 - tail) === drawn.at(-1 - tail)) tail++;
  for (const row of [...backdrop.children].slice(head, drawn.length - tail)) row.remove();
  const rows = document.createDocumentFragment();
  for (const line of lines.slice(head, lines.length - tail)) rows.append(coloured(line));
  backdrop.insertBefore(rows, backdrop.children[head] ?? null);
  drawn = lines;
  follow();
}

function coloured(line) {
  const comment = line.search(/(^|\s)#/);
  const code = comment < 0 ? line : line.slice(0, comment);
  const parts = code.split(/\b([a-z_]+(?=:(?:\s|$)))/);
  return h("div", {},
    parts.map((part, i) => (i % 2 ? h("span", { class: "key" }, part) : part)),
    comment >= 0 && h("span", { class: "comment" }, line.slice(comment)));
}

function follow() {
  backdrop.scrollTo(area.scrollLeft, area.scrollTop);
}

area.addEventListener("input", draw);
area.addEventListener("scroll", follow);
area.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.ctrlKey || event.metaKey || event.isComposing) return;
  const indent = area.value.slice(0, area.selectionStart).split("\n").at(-1).match(/^ */)[0];
  // Unlike setting the value, this keeps the browser's undo history.
  if (document.execCommand("insertText", false, `\n${indent}`)) event.preventDefault();
});
