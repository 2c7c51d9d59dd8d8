// The fields of a part's form: its rows, the plans of its classes, which fields apply, and how wide they are.
import { element } from "./forms.js";

export const form = document.getElementById("part");
export const rows = document.getElementById("rows");
const plans = document.getElementById("plans");
export const field = (name) => form.elements.namedItem(name);
export const inRow = (row, key) => field(`${row.dataset.row}.${key}`);
const controlsIn = (parent) => [...parent.querySelectorAll("[name]")];
const USUAL_CLASSES = ["critical", "major", "minor"];

// Copies a template, with `name` in place of `mark`. A name is the user's text, so it never passes through HTML.
function fromTemplate(id, mark, name) {
  const copy = document.getElementById(id).content.firstElementChild.cloneNode(true);
  const named = (text) => text.replaceAll(mark, () => name);
  for (const each of [copy, ...copy.querySelectorAll("*")]) {
    for (const attribute of each.attributes) attribute.value = named(attribute.value);
    if (each.matches("label > span")) each.textContent = named(each.textContent);
  }
  return copy;
}

export function addRow(id) {
  const numbers = [...rows.children].map((row) => Number(row.dataset.row.replace("row", "")));
  rows.append(fromTemplate("blank-row", "{row}", id ?? `row${Math.max(0, ...numbers) + 1}`));
  return rows.lastElementChild;
}

// Gives each class that is in use its plan. A usual class that has one keeps it in view.
export function showPlans() {
  const used = [...rows.children].map((row) => inRow(row, "class").value.trim().toLowerCase() || "major");
  const planOf = (name) => [...plans.children].find((plan) => plan.dataset.class === name);
  for (const name of used) {
    if (!planOf(name)) plans.append(fromTemplate("blank-plan", "{class}", name));
  }
  for (const plan of plans.children) {
    const name = plan.dataset.class;
    const isKept = USUAL_CLASSES.includes(name) && controlsIn(plan).some((control) => control.value);
    plan.hidden = !used.includes(name) && !isKept;
  }
}

function applies({ dataset }) {
  const cut = dataset.when.lastIndexOf("=");
  const control = field(dataset.when.slice(0, cut));
  const values = dataset.when.slice(cut + 1).toLowerCase().split("|");
  return !control.closest("[hidden]") && values.includes(control.value.toLowerCase());
}

// What the part file gives where the form would not ask for it stays in view, so that no edit drops it unseen.
export function keepWhatIsGiven() {
  for (const each of form.querySelectorAll("[data-when][data-given]")) {
    if (!applies(each)) delete each.dataset.when;
  }
}

export function hideWhatDoesNotApply() {
  showPlans();
  // A field depends only on one that stands before it.
  for (const each of form.querySelectorAll("[data-when]")) each.hidden = !applies(each);
  for (const control of controlsIn(form)) control.disabled = Boolean(control.parentElement.closest("[hidden]"));
  const coiling = field("spring.coiling").value.toLowerCase();
  for (const option of form.querySelectorAll("[data-only]")) option.hidden = option.dataset.only !== coiling;
  field("tolerances.grade").options[0].text = field("tolerances.standard").value === "EN 15800" ? "2 (default)" : "–";
  for (const row of rows.children) sayWhatIsFolded(row.querySelector("details"));
}

function sayWhatIsFolded(more) {
  const filled = controlsIn(more).filter((control) => control.value && !control.disabled);
  const said = filled.map((control) => `${control.labels[0].firstChild.textContent}: ${control.selectedOptions?.[0].text ?? control.value}`);
  more.firstElementChild.replaceChildren("More", element("span", { className: "small" }, said.join(" · ")));
}

// Makes a field as large as its text.
export function fit(control) {
  if (control.matches("input[size]:not([name=reason])")) {
    control.size = Math.max(4, Math.ceil((control.value || control.placeholder).length * 1.1));
  } else if (control.matches("textarea") && control.checkVisibility()) {
    control.style.height = "0";
    control.style.height = `${control.scrollHeight + 2}px`;
  }
}

export const fitAll = (parent = form) => controlsIn(parent).forEach(fit);

// Sets a value, even one that is not on a list.
export function setValue(control, value) {
  if (control.matches("select") && ![...control.options].some((option) => option.value === value)) {
    control.add(new Option(value, value), control.querySelector("[data-own]"));
  }
  control.value = value;
}

// "another…" in a list opens a box, whose text becomes the value of that option.
export function offerOwnValue(select) {
  const own = select.querySelector("[data-own]");
  const box = select.parentElement.querySelector("input");
  if (!own.selected) return box?.remove();
  if (box) return;
  const added = element("input", { size: 4, value: own.value, ariaLabel: "Its name", oninput: () => (own.value = added.value) });
  select.after(added);
  added.focus();
}
