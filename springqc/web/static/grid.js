// The grid of typed readings. The server judges every cell; this page keeps each until the server has it.
import { addSpring, cellAt, cellOf, grid, rows, showColumns, showGrid, troubles } from "./cells.js";
import { element, explained, send } from "./forms.js";
import { isSendingAForm, outlook, refuseForm, showEnd, showOutlook } from "./outlook.js";
import { Unsent } from "./unsent.js";
import { parsed } from "./updating.js";
import { fitToTheScreen } from "./width.js";

const byId = (id) => document.getElementById(id);
const [way, withIds, typist, saving, asking, refused] = ["way", "with-ids", "typist", "saving", "asking", "refused"].map(byId);
const more = byId("more");
const addButton = byId("add-spring");
const url = `/work/${grid.dataset.worksheet}`;
const RETRY_MS = 2000;
const OTHERS_MS = 1000;
const SETTLE_MS = 200;
const PATIENCE_MS = 15000;
// After so long, keys that no Enter has ended are not the beginning of a reading.
const STRAY_MS = 3000;
const LONGEST_TEXT = 200;
const MOST_LISTED = 8;

const unsent = new Unsent(`springqc grid ${grid.dataset.key}`);
let hasEnded = false;

// What the page says

function say(trouble, ...words) {
  if (trouble === saving.matches(".alert") && words.length === 1 && words[0] === saving.textContent) return;
  saving.replaceChildren(...words);
  saving.classList.toggle("alert", trouble);
}

const isUnjudged = () => Boolean(byId("head").querySelector("[data-unjudged]") ?? outlook.querySelector("[data-unjudged]"));

function sayAllIsSaved() {
  const unjudged = isUnjudged();
  grid.classList.toggle("unjudged", unjudged);
  if (unjudged) say(true, "What was typed is saved, but the lot cannot be judged as it is. Readings from files may not show until that is put right.");
  else if ([...troubles.values()].some(({ mark }) => mark === "clash")) say(false, "A reading was not saved; see the question below.");
  else say(false, saves ? "Everything is saved." : "");
}

function listed(entries) {
  const shown = entries.slice(0, MOST_LISTED).map(({ name, spring, text }) => `${name} of spring ${spring}: ${text}`);
  return shown.join("; ") + (entries.length > MOST_LISTED ? "; …" : "");
}

// A refusal stays until it is dismissed, since whoever works a gauge does not watch the screen.
function refuse(words) {
  refused.hidden = false;
  refused.firstElementChild.append(element("p", {}, words));
  refused.firstElementChild.lastChild.scrollIntoView({ block: "nearest" });
}

refused.querySelector("button").addEventListener("click", () => {
  refused.hidden = true;
  refused.firstElementChild.replaceChildren();
  resume();
});

// The cursor

// The cell in which the cursor last was, and the one that is being typed again after a question.
let lastCell;
let typedAgain;

const isDue = (cell) => !cell.input.readOnly && (!cell.isSpare || cell.row.isAdded) && (withIds.checked || cell.name !== "id");
const isFree = (cell) => isDue(cell) && !cell.input.value;

// Finds the nearest cell that is `wanted`, in the order in which Enter moves. Without `from` it begins at the first.
function find(wanted, from, step = 1) {
  const width = rows[0].cells.length;
  const down = way.value === "down";
  let place = -1;
  if (from) place = down ? from.column * rows.length + from.row.index : from.row.index * width + from.column;
  for (place += step; place >= 0 && place < rows.length * width; place += step) {
    const cell = down ? rows[place % rows.length].cells[Math.floor(place / rows.length)] : rows[Math.floor(place / width)].cells[place % width];
    if (wanted(cell)) return cell;
  }
}

function nextInColumn(cell, step) {
  const further = step > 0 ? rows.slice(cell.row.index + 1) : rows.slice(0, cell.row.index).reverse();
  return further.find((row) => row.cells[cell.column].isShown)?.cells[cell.column];
}

// With no cell left, the cursor rests on the side panel, from where Tab reaches the button that records the lot.
function goTo(cell) {
  if (!cell) return outlook.focus();
  cell.input.focus();
  cell.input.select();
  cell.input.scrollIntoView({ block: "nearest", inline: "nearest" });
}

const resume = () => goTo(lastCell?.input.isConnected && isFree(lastCell) ? lastCell : find(isFree));

// Enter never leads onto a filled cell, which the next reading would be written over.
const moveOn = (cell) => goTo(cell === typedAgain ? find(isFree) : find(isFree, cell));

// Readings that are typed while the cursor is in no cell

// They wait for the server to say whether the grid grows. The last is the one that is being typed.
let strays = [""];
let strayTimer;

const takesText = (target) => target.matches("input:not([type=checkbox], :read-only), textarea");
const restsOnThePanel = () => outlook.contains(document.activeElement) && !takesText(document.activeElement);

function refuseStrays() {
  let why = "the cursor was in no cell. Click its cell, and type it again";
  if (hasEnded) why = "nothing more is saved here";
  else if (cellOf(document.activeElement)) why = `${cellOf(document.activeElement).label} cannot be typed over`;
  else if (!find(isFree)) why = "every cell that the plan needs is filled";
  for (const text of strays.splice(0, strays.length - 1)) refuse(`“${text}” was not taken: ${why}.`);
}

function endStray() {
  if (!strays.at(-1)) return;
  strays.push("");
  if (restsOnThePanel() && !hasEnded && !isHeldUp) refreshSoon();
  else refuseStrays();
}

function giveUpStray() {
  if (!strays.at(-1)) return;
  refuse(`“${strays.at(-1)}” was not taken: the cursor was in no cell that can be typed in.`);
  strays[strays.length - 1] = "";
}

function catchStray(event) {
  const { key, target } = event;
  if (takesText(target) || event.ctrlKey || event.metaKey || event.altKey) return;
  const begun = strays.at(-1);
  if (begun && (key === "Enter" || key === "Tab")) endStray();
  else if (begun && key === "Backspace") strays[strays.length - 1] = begun.slice(0, -1);
  else if (key.length === 1 && (begun || key !== " ")) strays[strays.length - 1] += key;
  else return;
  event.preventDefault();
  event.stopPropagation();
  clearTimeout(strayTimer);
  strayTimer = setTimeout(giveUpStray, STRAY_MS);
}

// Enters the readings that were typed ahead, from this cell on, and gives the next cell that is free.
function enterStrays(first) {
  let cell = first;
  while (cell && strays.length > 1) {
    enter([[cell, strays.shift()]]);
    cell = find(isFree, cell);
  }
  return cell;
}

// Goes on at the first of the cells that were added, with what was typed ahead of them.
function goOnAt(first) {
  const cell = enterStrays(first);
  goTo(cell);
  if (!cell || !strays[0]) return;
  cell.input.value = strays[0];
  strays = [""];
  noteTyping(cell);
}

// Saving

let isSending = false;
// Whether the last try to save failed, or could not be made.
let isHeldUp = false;
let saves = 0;
let retry;

const tidy = (text) => text.replace(/[\s\p{Cc}]+/gu, " ").trim();
const hasAName = () => !typist || /\p{L}/u.test(typist.value);

function noteTyping(cell) {
  cell.isBeingTyped = true;
  unsent.keepTyping([JSON.stringify([cell.row.spring, cell.name]), cell.input.value, cell.seen]);
}

function commit(cell) {
  if (!cell.isBeingTyped) return;
  cell.isBeingTyped = false;
  enter([[cell, cell.input.value]]);
  unsent.keepTyping();
}

// Takes pairs of a cell and its text, and sends those that are new.
function enter(texts, kept = false) {
  const entries = [];
  for (const [cell, typed] of texts) {
    const text = tidy(typed);
    const isNew = kept || text !== (cell.unsent ?? cell.known).text;
    if (isNew && cell.known.fixed) {
      if (text) refuse(`“${text}” was not taken: ${cell.label} has come from a file or the rig meanwhile.`);
    } else if (isNew) {
      cell.unsent = { spring: cell.row.spring, name: cell.name, text, was: cell.unsent?.text ?? cell.seen, kept };
      entries.push(cell.unsent);
      troubles.delete(cell);
    }
    cell.draw();
  }
  if (!entries.length) return;
  unsent.add(entries);
  outlook.classList.add("stale");
  flush();
}

async function flush() {
  if (isSending || unsent.isEmpty || hasEnded) return;
  clearTimeout(retry);
  if (!hasAName()) return holdUp("Type your name, and the readings are saved.");
  if (!isHeldUp) say(false, "Saving…");
  isSending = true;
  const entries = unsent.next();
  const headers = { "Content-Type": "application/json", "X-CSRF-Token": grid.dataset.csrf, "X-Name": encodeURIComponent(typist?.value ?? "") };
  const answer = await send(`${url}/cells`, JSON.stringify(entries), { headers, timeout: PATIENCE_MS });
  isSending = false;
  if (hasEnded) return;
  if (!answer.ok) return notSaved(answer);
  isHeldUp = false;
  saves += 1;
  unsent.forget(entries);
  JSON.parse(answer.text).forEach((marked, i) => showSaved(entries[i], marked));
  ask();
  if (!unsent.isEmpty) return flush();
  sayAllIsSaved();
  refreshSoon();
}

function holdUp(...words) {
  isHeldUp = true;
  say(true, ...words);
  refuseStrays();
}

function notSaved(answer) {
  const { entries } = unsent;
  const why = answer.status ? explained(answer) : ["They are kept on this computer. Trying again…"];
  holdUp(`${entries.length} not saved yet (${listed(entries)}). `, ...why);
  // The same request would be refused again. The next status says whether the worksheet has ended.
  if ([404, 409, 422].includes(answer.status)) refreshSoon();
  else retry = setTimeout(flush, RETRY_MS);
}

function showSaved(entry, marked) {
  const cell = cellAt(entry.spring, entry.name);
  if (cell.unsent !== entry) return;
  cell.unsent = undefined;
  cell.savedBy = saves;
  cell.seen = marked.text;
  if (marked.mark === "clash") {
    troubles.set(cell, { ...marked, mine: entry.text });
    // Its proper mark comes with the next status.
    cell.learn({ mark: "taken", text: marked.text });
    stamp = "";
  } else {
    cell.learn(marked);
  }
  cell.draw();
}

// Questions about a cell

let askedAbout;

// The cursor stays where it is, so that a gauge's next reading never lands in the wrong cell.
function ask() {
  const [cell, trouble] = [...troubles].at(-1) ?? [];
  asking.hidden = !cell || hasEnded;
  const about = cell && JSON.stringify([cell.label, trouble.message, cell.known.text, cell.known.fixed]);
  if (about === askedAbout) return;
  askedAbout = about;
  if (!cell) return;
  asking.replaceChildren(
    element("p", { className: "large" }, `${trouble.mark === "clash" ? cell.label : `Spring ${cell.row.spring}`}: ${trouble.message}`),
    element("div", { className: "actions" }, ...answersTo(cell, trouble), element("span", { className: "small" }, "Esc brings you here.")),
  );
}

function answersTo(cell, trouble) {
  const button = (label, onclick) => element("button", { className: "quiet", onclick }, label);
  const settle = (text, kept) => () => {
    troubles.delete(cell);
    enter([[cell, text]], kept);
    resume();
    ask();
  };
  if (trouble.mark === "clash") {
    const leave = button("Leave it as it is", () => settle(cell.known.text)());
    return cell.known.fixed ? [leave] : [leave, button(trouble.mine ? `Replace it with ${trouble.mine}` : "Clear it", settle(trouble.mine))];
  }
  const buttons = trouble.instead.map((text) => button(`It is ${text}`, settle(text)));
  buttons.push(
    button("Type it again", () => {
      goTo(cell);
      typedAgain = cell;
    }),
  );
  if (trouble.mark === "asked") buttons.push(button(`It really is ${trouble.text}`, settle(trouble.text, true)));
  return buttons;
}

// Following what others enter

// The page is made without the questions about its cells, so it then needs a whole status at once.
let stamp = grid.querySelector("[data-mark=asked], [data-mark=unread]") ? "" : grid.dataset.stamp;
let savesShown = 0;
let isRefreshing = false;
let isWantedAgain = false;
let nextRefresh;
// A large lot takes long to judge, and is then asked for less often.
let lastTookMs = 0;

function refreshIn(ms) {
  clearTimeout(nextRefresh);
  if (!hasEnded) nextRefresh = setTimeout(refresh, Math.max(ms, lastTookMs));
}

let isComingSoon = false;
function refreshSoon() {
  if (isRefreshing) isWantedAgain = true;
  else if (!isComingSoon) refreshIn(SETTLE_MS);
  isComingSoon = true;
}

async function refresh() {
  isComingSoon = false;
  if (document.hidden || isSendingAForm() || (isSending && !isHeldUp)) return refreshIn(SETTLE_MS);
  isRefreshing = true;
  isWantedAgain = false;
  const began = performance.now();
  const savesBefore = saves;
  const straysBefore = strays.length;
  const answer = await send(`${url}/status?${new URLSearchParams({ unless: stamp })}`, null, { timeout: 4 * PATIENCE_MS });
  isRefreshing = false;
  lastTookMs = answer.ok ? performance.now() - began : 0;
  refreshIn(isWantedAgain ? SETTLE_MS : OTHERS_MS);
  if (isSendingAForm()) return;
  if (!answer.ok) return notRefreshed(answer);
  const status = JSON.parse(answer.text);
  if (status.ended) return end(status);
  const knowsAll = unsent.isEmpty && saves === savesBefore;
  if (!status.same) showStatus(status, savesBefore, knowsAll);
  if (!knowsAll || !unsent.isEmpty) return;
  savesShown = saves;
  outlook.classList.remove("stale");
  sayAllIsSaved();
  if (strays.length === straysBefore) refuseStrays();
}

function notRefreshed(answer) {
  outlook.classList.add("stale");
  refuseStrays();
  if (!unsent.isEmpty) return;
  say(true, ...(answer.status ? explained(answer) : ["The server cannot be reached, so this page may be out of date. What you type is kept on this computer."]));
}

function showStatus(status, savesBefore, knowsAll) {
  const cursor = cellOf(document.activeElement);
  const { added, byOthers } = showGrid(status, savesBefore);
  // Cells that were left out must come again.
  stamp = knowsAll ? status.stamp : "";
  showOutlook(parsed(status.head), parsed(status.html), byOthers || (knowsAll && saves === savesShown));
  if (!withIds.checked && !hasChosenIds && Object.values(status.cells).some((cells) => cells.id)) showIds(true);
  ask();
  const firstNew = added.size && find((cell) => added.has(cell) && isFree(cell));
  if (cursor && !cursor.input.isConnected) {
    // Nobody knows which spring is in the typist's hand, so no cell is chosen.
    if (find(isFree)) refuse(`Spring ${cursor.row.spring}, where the cursor was, is no longer in the grid. Click the cell in which to go on.`);
    else outlook.focus({ preventScroll: true });
  } else if (firstNew && restsOnThePanel() && !isUnjudged()) {
    goOnAt(firstNew);
  }
}

function end(status) {
  const cursor = cellOf(document.activeElement);
  hasEnded = true;
  clearTimeout(nextRefresh);
  const { entries } = unsent;
  for (const { name, spring, text } of entries.slice(0, MOST_LISTED)) refuse(`“${text}” was not saved as ${name} of spring ${spring}.`);
  if (entries.length > MOST_LISTED) refuse(`${entries.length - MOST_LISTED} more were not saved. They are marked with … in the grid.`);
  if (cursor?.isBeingTyped) {
    strays[strays.length - 1] = cursor.input.value;
    strayTimer = setTimeout(giveUpStray, STRAY_MS);
    cursor.isBeingTyped = false;
    cursor.draw();
  }
  unsent.forget(entries);
  unsent.keepTyping();
  for (const input of grid.querySelectorAll("input")) input.readOnly = true;
  showEnd(status);
  say(true, "Nothing more is saved here.");
  refuseStrays();
  ask();
}

// Keys and clicks

grid.addEventListener("keydown", (event) => {
  const cell = cellOf(event.target);
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!cell || (event.key !== "Enter" && !step)) return;
  event.preventDefault();
  commit(cell);
  if (step) goTo(nextInColumn(cell, step) ?? cell);
  else if (event.shiftKey) goTo(find(isDue, cell, -1) ?? cell);
  else moveOn(cell);
});
// Keys are never added to a text that has arrived under the cursor. A click on it shows that it was seen.
grid.addEventListener("beforeinput", ({ target }) => {
  const cell = cellOf(target);
  if (!target.readOnly && !cell.isBeingTyped && !cell.unsent && cell.seen !== cell.known.text) target.value = "";
});
grid.addEventListener("pointerdown", ({ target }) => {
  const cell = cellOf(target);
  if (cell && !cell.isBeingTyped) cell.seen = cell.known.text;
});
grid.addEventListener("input", ({ target }) => noteTyping(cellOf(target)));
grid.addEventListener("focusin", ({ target }) => {
  target.maxLength = LONGEST_TEXT;
  lastCell = cellOf(target);
});
grid.addEventListener("focusout", ({ target }) => {
  // A window that is left, or reloaded, may hold half a number, which is kept but not saved as a reading.
  if (target === document.activeElement) return;
  const cell = cellOf(target);
  commit(cell);
  cell.seen = cell.known.text;
  typedAgain = undefined;
});

grid.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  if (!/[\t\n]/.test(withoutLastLineEnd(text))) return;
  event.preventDefault();
  pasteBlock(cellOf(event.target), text);
});

const withoutLastLineEnd = (text) => text.replace(/\r?\n$/, "");

function pasteBlock(corner, text) {
  // A block fills the columns that are in view.
  const columns = corner.row.cells.slice(corner.column).filter((cell) => cell.input.checkVisibility()).map((cell) => cell.column);
  const lines = withoutLastLineEnd(text).split(/\r?\n/).map((line) => line.split("\t"));
  const block = lines.flatMap((values, i) => values.map((value, j) => [rows[corner.row.index + i]?.cells[columns[j]], value]));
  const filled = block.filter(([, value]) => value.trim());
  if (filled.some(([cell, value]) => !cell || cell.input.readOnly || value.length > LONGEST_TEXT)) {
    return refuse("Nothing was pasted: the block does not fit into the free cells from here on. Copy the readings alone, without ids or headers.");
  }
  corner.isBeingTyped = false;
  unsent.keepTyping();
  corner.draw();
  enter(filled);
  if (corner.input.value) moveOn(corner);
}

document.addEventListener("keydown", catchStray, { capture: true });
document.addEventListener("keydown", ({ key }) => key === "Escape" && document.querySelector(".interruptions > :not([hidden]) button")?.focus());
outlook.addEventListener("submit", (event) => {
  if (!unsent.isEmpty) refuseForm(event, "Nothing was done, since some readings were not saved yet.");
});
typist?.addEventListener("change", flush);
typist?.addEventListener("keydown", ({ key }) => {
  if (key !== "Enter") return;
  if (hasAName()) return resume();
  refuse(`“${typist.value}” is no name, and was not taken as a reading. Type your name first.`);
  typist.select();
});

let hasChosenIds = false;
function showIds(shown) {
  withIds.checked = shown;
  grid.classList.toggle("named", shown);
}
withIds.addEventListener("change", () => {
  hasChosenIds = true;
  showIds(withIds.checked);
  fitToTheScreen();
  goTo(find(isFree));
});
function showMore() {
  grid.classList.toggle("more", more.checked);
  addButton.hidden = !more.checked || rows.length >= Number(addButton.dataset.lotSize);
}
more.addEventListener("change", () => {
  showMore();
  fitToTheScreen();
  if (more.checked) return;
  // The next status takes the added rows away, unless they hold a reading.
  for (const row of rows) row.isAdded = false;
  stamp = "";
  refreshSoon();
});
addButton.addEventListener("click", () => {
  const row = addSpring();
  showMore();
  goTo(row.cells.find(isFree));
});
way.addEventListener("change", () => localStorage.setItem("springqc way", way.value));
// The stamp does not cover what was put right elsewhere, such as an instrument's calibration.
addEventListener("focus", () => {
  stamp = "";
  refreshSoon();
});

function restoreUnsent() {
  for (const entry of unsent.entries) {
    const cell = cellAt(entry.spring, entry.name);
    cell.unsent = entry;
    cell.draw();
  }
  outlook.classList.toggle("stale", !unsent.isEmpty);
}

// Puts half a reading back that a reload has interrupted, and gives its cell. The first keys since are its rest.
function restoreUnfinished(run) {
  const [key, text, seen] = unsent.unfinished;
  const cell = cellAt(...JSON.parse(key));
  if (cell.isBeingTyped) return;
  cell.input.value = text + run.texts.shift();
  cell.seen = seen ?? cell.seen;
  noteTyping(cell);
  if (run.texts.length) run.after = cell.input;
  else run.texts.push("");
  return cell;
}

// Enters a run of readings that came before this script, where the cursor would have been.
function takeRun({ after, texts }, goesOn) {
  const first = find(isFree, cellOf(after));
  strays = texts;
  if (goesOn) goOnAt(first);
  else enterStrays(first);
  refuseStrays();
  giveUpStray();
}

const everyCell = () => rows.flatMap((row) => row.cells);

// Takes over all that was typed before this script was ready, and puts the cursor where the next reading belongs.
function begin() {
  const { runs, pastes } = window.takeEarlyKeys();
  const isInAField = takesText(document.activeElement);
  for (const cell of everyCell()) cell.isBeingTyped = cell.input.value !== cell.known.text;
  restoreUnsent();
  const interrupted = unsent.unfinished && restoreUnfinished(runs[0]);
  showColumns();
  fitToTheScreen();

  const typedAhead = runs.filter((run) => run.after || run.texts.some(Boolean));
  if (!isInAField && !typedAhead.length) placeTheCursor(interrupted);
  const cursor = cellOf(document.activeElement);
  for (const cell of everyCell()) {
    if (cell !== cursor) commit(cell);
  }
  if (cursor?.isBeingTyped) noteTyping(cursor);
  for (const run of typedAhead) takeRun(run, !isInAField && run === typedAhead.at(-1));
  for (const { input, text } of pastes) pasteBlock(cellOf(input), text);
}

function placeTheCursor(interrupted) {
  if (interrupted) interrupted.input.focus();
  else if (typist?.value === "") typist.focus();
  else goTo(find(isFree));
}

showIds(withIds.checked);
showMore();
way.value = localStorage.getItem("springqc way") ?? way.value;
sayAllIsSaved();
begin();
flush();
refreshSoon();
