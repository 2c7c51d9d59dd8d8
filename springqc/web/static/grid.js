// The grid of typed readings. The server judges every cell; this page keeps each until the server has it.
import { detail, element, latest, send } from "./forms.js";

const byId = (id) => document.getElementById(id);
const [grid, way, withIds, typist, saving, asking, outlook] = ["grid", "way", "with-ids", "typist", "saving", "asking", "outlook"].map(byId);
const rows = [...grid.tBodies[0].rows].map((row) => [...row.querySelectorAll("input")]);
const inputs = rows.flat();
const url = `/work/${grid.dataset.worksheet}`;
const RETRY_MS = 2000, OTHERS_MS = 4000, PATIENCE_MS = 15000;
const MARKS = { pass: "conforms", fail: "does not conform", asked: "asked about", unread: "no reading", unsent: "not saved yet" };

const keyOf = (input) => JSON.stringify([input.dataset.spring, input.dataset.name]);
const byKey = new Map(inputs.map((input) => [keyOf(input), input]));
// By input: the text that the server has, and what it said of a cell that needs attention.
const saved = new Map(inputs.map((input) => [input, input.defaultValue]));
const troubles = new Map();
// What is still to be sent, and what is being typed. Both outlast a reload.
const STORE = `springqc grid ${grid.dataset.key}`;
const { unsent: waiting = [], typing } = JSON.parse(localStorage.getItem(STORE) ?? "{}");
const unsent = new Map(waiting);
let sending = false, typedAt, changes = 0;

function remember(input) {
  const typing = input && [keyOf(input), input.value];
  if (unsent.size || typing) localStorage.setItem(STORE, JSON.stringify({ unsent: [...unsent], typing }));
  else localStorage.removeItem(STORE);
}

function mark(input, word) {
  input.parentElement.dataset.mark = word;
  input.ariaInvalid = String(word === "asked" || word === "unread");
  input.ariaDescription = MARKS[word] ?? "";
}

function show(input, cell) {
  if (!isBeingTyped(input)) input.value = cell.text;
  saved.set(input, cell.text);
  mark(input, cell.mark);
  if (cell.message) troubles.set(input, cell);
  else if (troubles.get(input)?.mark !== "clash") troubles.delete(input);
}

const settled = (input) => unsent.get(keyOf(input))?.text ?? saved.get(input);
const isBeingTyped = (input) => input === document.activeElement && input.dataset.dirty;

function commit(input, kept = false) {
  const text = input.value.trim().replace(/\s+/g, " ");
  delete input.dataset.dirty;
  if (input.readOnly || (text === settled(input) && !kept)) return remember();
  unsent.set(keyOf(input), { spring: input.dataset.spring, name: input.dataset.name, text, was: unsent.get(keyOf(input))?.was ?? saved.get(input), kept });
  troubles.delete(input);
  mark(input, "unsent");
  outlook.classList.add("stale");
  changes += 1;
  remember();
  queueMicrotask(flush);
}

async function flush() {
  if (sending || !unsent.size) return;
  if (typist && !/\p{L}/u.test(typist.value)) return say("Type your name, and the readings are saved.", true);
  sending = true;
  const batch = [...unsent];
  const headers = { "Content-Type": "application/json", "X-CSRF-Token": grid.dataset.csrf, "X-Name": encodeURIComponent(typist?.value ?? "") };
  const answer = await send(`${url}/cells`, JSON.stringify(batch.map(([, cell]) => cell)), { headers, timeout: PATIENCE_MS });
  sending = false;
  if (!answer.ok) {
    const which = [...unsent.values()].slice(0, 8).map(({ name, spring, text }) => `${name} of spring ${spring}: ${text}`).join("; ");
    say(`${unsent.size} not saved yet (${which}). ${answer.status ? detail(answer) : "They are kept on this computer. Trying again…"}`, true);
    return setTimeout(flush, RETRY_MS);
  }
  JSON.parse(answer.text).forEach((cell, i) => {
    const [key, sent] = batch[i], input = byKey.get(key);
    if (unsent.get(key) !== sent) return Object.assign(unsent.get(key), { was: cell.mark === "clash" ? sent.was : cell.text });
    unsent.delete(key);
    if (input) show(input, cell);
  });
  changes += 1;
  remember(inputs.find(isBeingTyped));
  say(unsent.size ? "Saving…" : "Everything is saved.");
  ask();
  refresh();
  flush();
}

function say(text, trouble = false) {
  saving.textContent = text;
  saving.classList.toggle("alert", trouble);
}

// The cursor stays where it is, so that a gauge's next reading never lands in the wrong cell.
let askedAbout;
function ask() {
  const [input, cell] = [...troubles].at(-1) ?? [];
  asking.hidden = !input;
  if (!input || askedAbout === JSON.stringify([keyOf(input), cell])) return (askedAbout = input && askedAbout);
  askedAbout = JSON.stringify([keyOf(input), cell]);
  const button = (label, act) => element("button", { className: "quiet", onclick: () => (troubles.delete(input), act(), ask()) }, label);
  const set = (text, kept) => () => {
    input.value = text;
    commit(input, kept);
    (typedAt ?? input).focus();
  };
  const buttons = cell.instead.map((text) => button(`It is ${text}`, set(text, false)));
  buttons.push(button("Type it again", () => input.select()));
  if (cell.mark === "asked") buttons.push(button(`It really is ${cell.text}`, set(cell.text, true)));
  asking.replaceChildren(
    element("p", { className: "large" }, `Spring ${input.dataset.spring}: ${cell.message}`),
    element("div", { className: "actions" }, ...buttons, element("span", { className: "small" }, "Esc brings you here.")),
  );
}

// A second sample adds rows. The cursor stays, and no key is lost.
function grow({ springs, needed }) {
  for (const spring of springs.filter((spring) => !byKey.has(JSON.stringify([spring, "id"])))) {
    const row = grid.tBodies[0].appendChild(grid.tBodies[0].lastElementChild.cloneNode(true));
    row.cells[0].textContent = spring;
    rows.push([...row.querySelectorAll("input")]);
    for (const input of rows.at(-1)) {
      const computed = "computed" in input.dataset;
      Object.assign(input, { value: "", readOnly: computed, tabIndex: -computed, ariaLabel: `${input.dataset.name} of spring ${spring}` });
      input.dataset.spring = spring;
      delete input.dataset.dirty;
      inputs.push(input);
      byKey.set(keyOf(input), input);
      show(input, { mark: "empty", text: "" });
    }
  }
  rows.forEach((row, i) => row.forEach((input) => input.classList.toggle("spare", i >= needed[input.dataset.name])));
}

let shownOutlook;
const refresh = latest(
  async () => [changes, await send(`${url}/status`)],
  ([before, answer]) => {
    if (!answer.ok || before !== changes || unsent.size) return;
    const status = JSON.parse(answer.text);
    if (status.ended) return inputs.some(isBeingTyped) || location.reload();
    grow(status);
    for (const input of inputs.filter((input) => "computed" in input.dataset)) {
      show(input, status.given[input.dataset.spring]?.[input.dataset.name] ?? { mark: "empty", text: "" });
    }
    for (const input of inputs.filter((input) => !input.readOnly && !isBeingTyped(input))) {
      show(input, status.cells[input.dataset.spring]?.[input.dataset.name] ?? { mark: "empty", text: "" });
    }
    ask();
    outlook.classList.remove("stale");
    const focused = outlook.contains(document.activeElement);
    if (status.html !== shownOutlook) outlook.innerHTML = shownOutlook = status.html;
    // With the last cell typed, the next Tab reaches the button that records the lot.
    if (focused && !outlook.contains(document.activeElement)) outlook.focus();
  },
  300,
);

const inOrder = () => (way.value === "down" ? rows[0].flatMap((_, column) => rows.map((row) => row[column])) : inputs);
const due = (input) => !input.readOnly && !input.matches(".spare") && (withIds.checked || input.dataset.name !== "id");
const firstFree = () => inOrder().find((input) => due(input) && !input.value) ?? outlook;

function moveOn(input, backwards) {
  const order = backwards ? inOrder().toReversed() : inOrder();
  const next = order.slice(order.indexOf(input) + 1).find(due);
  // A reading too many must not be written over the last one.
  if (next) next.select();
  else if (!backwards) outlook.focus();
}

const placeOf = (input) => [input.closest("tr").sectionRowIndex, input.parentElement.cellIndex - 1];

grid.addEventListener("keydown", (event) => {
  const [row, column] = placeOf(event.target);
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (event.key !== "Enter" && !step) return;
  event.preventDefault();
  commit(event.target);
  if (step) rows[row + step]?.[column].select();
  else moveOn(event.target, event.shiftKey);
});
grid.addEventListener("input", ({ target }) => {
  target.dataset.dirty = "yes";
  remember(target);
});
grid.addEventListener("focusin", ({ target }) => (typedAt = target));
// A window that is left, or reloaded, may hold half a number, which is kept but not saved as a reading.
grid.addEventListener("focusout", ({ target }) => target !== document.activeElement && commit(target));

grid.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "");
  if (!/[\t\n]/.test(text)) return;
  event.preventDefault();
  const [top, left] = placeOf(event.target);
  const block = text.split(/\r?\n/).flatMap((line, i) => line.split("\t").map((value, j) => [rows[top + i]?.[left + j], value]));
  const filled = block.filter(([, value]) => value.trim());
  if (filled.some(([input]) => !input || input.readOnly)) {
    return say("Nothing was pasted: the block does not fit into the free cells from here on. Copy the readings alone, without ids or headers.", true);
  }
  for (const [input, value] of filled) {
    input.value = value;
    commit(input);
  }
});

document.addEventListener("keydown", ({ key }) => key === "Escape" && asking.querySelector("button")?.focus());
outlook.addEventListener("submit", (event) => {
  if (!unsent.size) return;
  event.preventDefault();
  say("Some readings are not saved yet, so that must wait.", true);
});
typist?.addEventListener("change", flush);
typist?.addEventListener("keydown", ({ key }) => {
  if (key !== "Enter") return;
  if (/\p{L}/u.test(typist.value)) return firstFree().focus();
  typist.select();
  say("That was no name, and no reading was taken. Type your name first.", true);
});
const showIds = () => grid.classList.toggle("named", withIds.checked);
withIds.addEventListener("change", () => (showIds(), firstFree().focus()));
showIds();
addEventListener("focus", refresh);
way.value = localStorage.getItem("springqc way") ?? way.value;
way.addEventListener("change", () => localStorage.setItem("springqc way", way.value));
outlook.tabIndex = -1;

for (const [key, cell] of unsent) {
  if (byKey.has(key)) (byKey.get(key).value = cell.text), mark(byKey.get(key), "unsent");
}
const unfinished = typing && byKey.get(typing[0]);
if (unfinished && !unfinished.readOnly) {
  unfinished.focus();
  [unfinished.value, unfinished.dataset.dirty] = [typing[1], "yes"];
} else {
  (typist?.value === "" ? typist : firstFree()).focus();
}
flush();
refresh();
setInterval(refresh, OTHERS_MS);
