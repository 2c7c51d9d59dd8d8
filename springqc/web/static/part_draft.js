// What is typed into a part's form is kept in this tab until it is saved, so that going to another page loses nothing.
import { addRow, field, form, rows, setValue, showPlans } from "./part_fields.js";

const KEY = `springqc part ${location.pathname}`;
const NOT_TYPED = ["csrf", "base", "editing", "confirmed"];
const notice = document.getElementById("restored");

export function keepDraft() {
  const controls = [...form.querySelectorAll("[name]")].filter(({ name }) => !NOT_TYPED.includes(name));
  const draft = {
    base: field("base").value,
    rows: [...rows.children].map((row) => row.dataset.row),
    values: controls.map(({ name, value }) => [name, value]),
  };
  try {
    sessionStorage.setItem(KEY, JSON.stringify(draft));
  } catch {
    // The browser's store is full. The form works all the same.
  }
}

export function restoreDraft() {
  const draft = JSON.parse(sessionStorage.getItem(KEY));
  if (draft?.base !== field("base").value) return;
  const given = new Map([...rows.children].map((row) => [row.dataset.row, row]));
  rows.replaceChildren();
  for (const id of draft.rows) {
    if (given.has(id)) rows.append(given.get(id));
    else addRow(id);
  }
  const fill = () => draft.values.forEach(([name, value]) => field(name) && setValue(field(name), value));
  fill();
  // A class of the user's own gets its fields only once its rows are back.
  showPlans();
  fill();
  notice.hidden = false;
}

const forget = () => sessionStorage.removeItem(KEY);

form.addEventListener("accepted", forget);
notice.querySelector("button").addEventListener("click", () => {
  forget();
  location.reload();
});
