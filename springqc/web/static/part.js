// A part's form: limits as one types, and each error at its field.
import { detail, latest, send } from "./forms.js";
import { keepDraft, restoreDraft } from "./part_draft.js";
import { addRow, field, fit, fitAll, form, hideWhatDoesNotApply, inRow, keepWhatIsGiven, offerOwnValue, rows } from "./part_fields.js";

// Nobody is told of an empty field before they have come to it, or have tried to save.
const visited = new Set();
let hasTried = Boolean(field("editing").value);
let errors = {};
// By row, the standards' name that is taken for the typed one.
let taken = {};

function say(place, input, text) {
  const isDue = hasTried || visited.has(input) || input.value;
  const isNew = isDue && text && text !== place.textContent;
  place.textContent = isDue && text ? text : "";
  if (isNew && place.closest("details")) place.closest("details").open = true;
  input.ariaInvalid = String(Boolean(place.textContent));
}

function showErrors() {
  const unplaced = [errors[""]];
  for (const place of form.querySelectorAll("[data-for]:not([data-for=''])")) {
    const input = field(place.dataset.for);
    if (input.disabled) unplaced.push(errors[input.name]);
    say(place, input, errors[input.name]);
  }
  form.querySelector("[data-for='']").textContent = unplaced.filter(Boolean).join(" ");
  for (const row of rows.children) showErrorOf(row);
}

function showErrorOf(row) {
  const name = inRow(row, "name");
  const symbol = taken[row.dataset.row];
  const note = row.querySelector("[data-taken]");
  note.hidden = !symbol;
  note.textContent = symbol ? `“${name.value.trim()}” is taken as ${symbol}.` : "";
  const lacking = [...row.querySelectorAll(":scope > .required > :enabled")].find((input) => !input.value);
  const unnamed = errors[row.dataset.row];
  const text = unnamed ?? errors[`characteristics.${symbol ?? name.value.trim()}`];
  say(row.querySelector(":scope > .fault"), unnamed ? name : (lacking ?? name), text);
}

async function check() {
  const answer = await send("/parts/preview", new FormData(form));
  return answer.ok ? JSON.parse(answer.text) : { html: "", errors: { "": detail(answer) } };
}

function show(answer) {
  errors = answer.errors;
  taken = answer.taken ?? {};
  document.getElementById("preview").innerHTML = answer.html;
  document.getElementById("brief").innerHTML = answer.brief ?? '<p class="small">The limits show here once the fields marked * are filled in.</p>';
  showErrors();
}

const preview = latest(check, show);

function changed() {
  hideWhatDoesNotApply();
  keepDraft();
  preview();
}

function followTheCoiling() {
  hideWhatDoesNotApply();
  const standard = field("tolerances.standard");
  if (standard.value !== "drawing") standard.value = field("spring.coiling").value === "hot" ? "IS 7906-5" : "EN 15800";
  // A bar steel must not stay on as a wire's material.
  for (const select of [field("spring.material"), field("spring.ends")]) {
    if (select.selectedOptions[0]?.hidden) select.value = [...select.options].find((option) => !option.hidden).value;
  }
}

document.getElementById("add").addEventListener("click", () => {
  const row = addRow();
  changed();
  fitAll(row);
  inRow(row, "name").focus();
});
rows.addEventListener("click", ({ target }) => {
  if (!target.matches("[data-remove]")) return;
  target.parentElement.remove();
  changed();
  form.querySelector(":scope > .inset").replaceChildren();
});
field("spring.coiling").addEventListener("input", followTheCoiling);
field("given").addEventListener("input", ({ target }) => {
  // A standard's tolerances follow from the dimensions.
  if (target.value === "limits") field("tolerances.standard").value = "drawing";
});
form.addEventListener("input", ({ target }) => {
  if (target.matches("select:has([data-own])")) offerOwnValue(target);
  changed();
  fit(target);
});
form.addEventListener("toggle", ({ target }) => fitAll(target), { capture: true });
addEventListener("resize", () => fitAll());
form.addEventListener("focusout", ({ target }) => {
  // One of several ways to give a size may be passed over.
  if (!/diameter$|coils$/.test(target.name) || target.name.endsWith("wire_diameter")) visited.add(target);
  setTimeout(showErrors, 200);
});
// The server takes a thousand fields at most, and one that is not sent counts as empty.
form.addEventListener("formdata", ({ formData }) => {
  for (const [name, value] of [...formData]) {
    if (value === "") formData.delete(name);
  }
});

let isChecked = false;
form.addEventListener("submit", async (event) => {
  if (isChecked) {
    isChecked = false;
    return;
  }
  event.preventDefault();
  hasTried = true;
  show(await check());
  if (Object.keys(errors).length) {
    const first = form.querySelector("[aria-invalid=true]:enabled") ?? form.querySelector("[data-for='']");
    first.closest("details")?.toggleAttribute("open", true);
    first.focus();
    return;
  }
  isChecked = true;
  form.requestSubmit(event.submitter);
});

keepWhatIsGiven();
restoreDraft();
hideWhatDoesNotApply();
fitAll();
preview();
