// The picture of a sheet. A click on a cell, a row or a column asks what it holds.
const dialog = document.getElementById("correcting");
const STEPS = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };

// By the section of the form, the label that a cell can set and what that is taken for now. Its own comes first.
const offersOf = (button) => new Map(JSON.parse(button.dataset.offers));

function ask(button, offers) {
  for (const form of dialog.querySelectorAll("form[id]")) form.hidden = true;
  for (const [section, [label, chosen]] of [...offers].reverse()) {
    const form = document.getElementById(`correct-${section}`);
    form.hidden = false;
    form.querySelector("q").textContent = label;
    form.elements.label.value = label;
    form.elements.choice.value = chosen;
    form.elements.at.value = button.dataset.at;
    dialog.querySelector("h2").after(form);
  }
  button.focus();
  dialog.showModal();
}

// A row's or a column's number stands for what most of its cells belong to, or else for its first cell.
function askAboutLine(number) {
  const cells = number.dataset.of === "rows" ? [...number.parentElement.cells] : [...number.closest("table").tBodies[0].rows].map((row) => row.cells[number.cellIndex]);
  const buttons = cells.map((cell) => cell.querySelector("button")).filter(Boolean);
  const entryOf = (button) => JSON.stringify([...offersOf(button)][0]);
  const times = new Map();
  for (const entry of buttons.map(entryOf)) times.set(entry, (times.get(entry) ?? 0) + 1);
  const most = Math.max(...times.values());
  const button = buttons.find((each) => times.get(entryOf(each)) === most);
  if (button) ask(button, offersOf(button));
}

// Gives the next cell that can be clicked in a direction. Up and down, it is the one nearest to this column.
function neighbour(button, [down, across]) {
  const cell = button.closest("td");
  if (across) {
    const inRow = [...cell.parentElement.querySelectorAll("button")];
    return inRow[inRow.indexOf(button) + across];
  }
  const rows = [...cell.closest("tbody").rows].filter((row) => row.querySelector("button"));
  const distance = (other) => Math.abs(other.closest("td").cellIndex - cell.cellIndex);
  const inNext = rows[rows.indexOf(cell.parentElement) + down]?.querySelectorAll("button") ?? [];
  return [...inNext].sort((one, other) => distance(one) - distance(other))[0];
}

for (const table of document.querySelectorAll(".picture")) {
  // Tab stops once in the picture, at the cell that had the cursor last.
  let stop = table.querySelector("[autofocus]") ?? table.querySelector("button");
  if (stop) stop.tabIndex = 0;
  table.addEventListener("focusin", ({ target }) => {
    stop.tabIndex = -1;
    stop = target;
    stop.tabIndex = 0;
  });
  table.addEventListener("click", ({ target }) => {
    const button = target.closest("td")?.querySelector("button");
    if (button) ask(button, offersOf(button));
    else if (target.matches("[data-of]")) askAboutLine(target);
  });
  table.addEventListener("keydown", (event) => {
    if (!STEPS[event.key] || event.altKey) return;
    event.preventDefault();
    neighbour(event.target, STEPS[event.key])?.focus();
  });
}
