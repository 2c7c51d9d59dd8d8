// The rows and cells of the grid. The document is touched only where something has changed.
import { setChildren } from "./updating.js";

export const grid = document.getElementById("grid");
const body = grid.tBodies[0];
const EMPTY = { mark: "empty", text: "" };
const MARKS = { pass: "conforms", fail: "does not conform", asked: "asked about", unread: "no reading", clash: "not saved", unsent: "not saved yet" };
const byInput = new WeakMap();
export const cellOf = (input) => byInput.get(input);

// By cell, what needs the typist's attention.
export const troubles = new Map();

class Cell {
  // The last entry for it that is still to be sent.
  unsent;
  // Whether it holds keys that no Enter has ended yet.
  isBeingTyped = false;
  // The number of the save that last answered for it.
  savedBy = 0;

  constructor(input, row, column) {
    this.input = input;
    this.row = row;
    this.column = column;
    this.name = input.dataset.name;
    this.isComputed = "computed" in input.dataset;
    this.isSpare = input.classList.contains("spare");
    // What the server has.
    this.known = { mark: input.parentElement.dataset.mark, text: input.defaultValue, fixed: input.readOnly };
    // What the typist knows it to hold. A text that arrives under the cursor does not count, so the server guards that.
    this.seen = input.defaultValue;
    byInput.set(input, this);
  }

  get label() {
    return `${this.name} of spring ${this.row.spring}`;
  }

  get isShown() {
    return this.input.checkVisibility({ visibilityProperty: true });
  }

  get isInUse() {
    return this.isBeingTyped || Boolean(this.unsent) || troubles.get(this)?.mark === "clash";
  }

  // Takes what the server says of the cell, and says whether its text was news.
  learn({ mark, text, message, instead }, fixed = this.known.fixed) {
    const before = this.known;
    if (before.text === text && before.mark === mark && before.fixed === fixed && (before.message || "") === (message || "")) return false;
    this.known = { mark, text, message, instead, fixed };
    if (this.input !== document.activeElement && !this.isBeingTyped) this.seen = text;
    this.draw();
    return before.text !== text;
  }

  draw() {
    const { input, known } = this;
    const clashes = troubles.get(this)?.mark === "clash";
    if (!clashes && known.message && !this.unsent) troubles.set(this, known);
    else if (!clashes) troubles.delete(this);
    if (this.isBeingTyped) return;
    let mark = clashes ? "clash" : known.mark;
    if (this.unsent) mark = "unsent";
    const text = (this.unsent ?? known).text;
    if (input.value !== text) input.value = text;
    input.parentElement.dataset.mark = mark;
    input.ariaInvalid = String(mark === "asked" || mark === "unread");
    input.ariaDescription = MARKS[mark] ?? "";
    if (input.readOnly === known.fixed) return;
    input.readOnly = known.fixed;
    input.tabIndex = known.fixed ? -1 : 0;
    input.title = known.fixed ? "From a file, the rig or the record" : "";
  }
}

function rowOf(line, index) {
  const row = { line, index, spring: line.cells[0].textContent };
  row.cells = [...line.querySelectorAll("input")].map((input, column) => new Cell(input, row, column));
  return row;
}

export let rows = [...body.rows].map(rowOf);
const bySpring = new Map(rows.map((row) => [row.spring, row]));
const pattern = body.rows[0].cloneNode(true);

function newRow(spring) {
  const line = pattern.cloneNode(true);
  line.cells[0].textContent = spring;
  line.cells[0].dataset.group = "";
  for (const input of line.querySelectorAll("input")) {
    input.dataset.spring = spring;
    input.ariaLabel = `${input.dataset.name} of spring ${spring}`;
    input.defaultValue = "";
    input.parentElement.dataset.mark = "empty";
  }
  bySpring.set(spring, rowOf(line, rows.length));
  return bySpring.get(spring);
}

// Finds a cell. Its row is added if the grid has lost it, so that what was typed there is not hidden.
export function cellAt(spring, name) {
  if (!bySpring.has(spring)) {
    rows.push(newRow(spring));
    body.append(rows.at(-1).line);
  }
  return bySpring.get(spring).cells.find((cell) => cell.name === name);
}

// Adds a row beyond those that the plans need, under the next number that is free.
export function addSpring() {
  let number = rows.length + 1;
  while (bySpring.has(String(number))) number += 1;
  const { row } = cellAt(String(number), "id");
  row.isAdded = true;
  for (const cell of row.cells.slice(1)) cell.isSpare = cell.input.classList.toggle("spare", true);
  for (const cell of row.cells) cell.learn(EMPTY, cell.isComputed);
  return row;
}

// Hides each column that no plan needs, unless something is in it.
export function showColumns() {
  const heads = [...grid.tHead.rows[0].cells].slice(1);
  heads.forEach((head, column) => {
    const cells = rows.map((row) => row.cells[column]);
    const isUnneeded = cells.every((cell) => cell.isSpare && !cell.input.value && !cell.isInUse && cell.input !== document.activeElement);
    for (const each of [head, ...cells.map((cell) => cell.input.parentElement)]) each.classList.toggle("unneeded", isUnneeded);
  });
}

// Gives the grid these springs, and keeps any other that was added, or in which something is not saved.
function arrange(springs) {
  if (springs.length === rows.length && springs.every((spring, i) => spring === rows[i].spring)) return;
  const wanted = new Set(springs);
  for (const row of rows.filter((row) => !wanted.has(row.spring))) {
    if (row.isAdded || row.cells.some((cell) => cell.isInUse)) {
      wanted.add(row.spring);
      continue;
    }
    row.cells.forEach((cell) => troubles.delete(cell));
    bySpring.delete(row.spring);
  }
  rows = [...wanted].map((spring) => bySpring.get(spring) ?? newRow(spring));
  rows.forEach((row, index) => (row.index = index));
  grid.classList.toggle("long", rows.length * (rows[0].cells.length - 1) > Number(grid.dataset.longFrom));
  setChildren(body, rows.map((row) => row.line));
}

function showNeeded(needed) {
  for (const note of grid.tHead.querySelectorAll("[data-needed]")) {
    const count = needed[note.dataset.needed];
    const text = count ? `on ${count} only` : "not needed";
    if (note.textContent !== text) note.textContent = text;
    note.hidden = count >= rows.length;
  }
}

function showGroup(row, group) {
  const { dataset } = row.line.cells[0];
  if (dataset.group !== group) dataset.group = group;
}

// Shows the server's grid, but for cells that were saved after save number `saves`, of which it may know nothing.
// Gives the cells that are needed now and were not before, and says whether someone else has changed any.
export function showGrid(status, saves) {
  const springsBefore = new Set(bySpring.keys());
  arrange(status.springs);
  showNeeded(status.needed);
  const named = new Set(status.named);
  const added = new Set();
  let byOthers = false;
  for (const row of rows) {
    showGroup(row, Object.hasOwn(status.groups, row.spring) ? status.groups[row.spring] : "");
    const typed = status.cells[row.spring] ?? {};
    const given = status.given[row.spring] ?? {};
    for (const cell of row.cells) {
      const isSpare = row.index >= status.needed[cell.name];
      if (!isSpare && (cell.isSpare || !springsBefore.has(row.spring))) added.add(cell);
      if (isSpare !== cell.isSpare) cell.isSpare = cell.input.classList.toggle("spare", isSpare);
      if (cell.unsent || cell.savedBy > saves) continue;
      const isGiven = cell.name === "id" ? named.has(row.spring) : cell.name in given && !(cell.name in typed);
      const isNews = cell.learn(typed[cell.name] ?? given[cell.name] ?? EMPTY, isGiven || cell.isComputed);
      byOthers ||= isNews && !cell.isComputed;
    }
  }
  showColumns();
  return { added, byOthers };
}
