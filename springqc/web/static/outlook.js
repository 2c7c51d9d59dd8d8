// The head and the side panel of a worksheet follow what others do, and keep what this person is doing in them.
import { element } from "./forms.js";
import { parsed, update } from "./updating.js";

export const outlook = document.getElementById("outlook");
const head = document.getElementById("head");
const changedDetails = document.getElementById("changed-details");
// A click that comes sooner after someone else's change was meant for what was there before.
const LOOKING_MS = 2000;

export const isSendingAForm = () => [...document.forms].some((form) => form.ariaBusy === "true");

// The forms that end the worksheet name the version that the person has seen, which may be older than the one shown.
const endings = () => [...outlook.querySelectorAll("form.ending")];
const versionShown = () => Number(document.getElementById("details-shown").dataset.version);
const detailsShown = () => JSON.parse(document.getElementById("details-shown").dataset.details);
let versionSeen = versionShown();
let detailsSeen = detailsShown();
let mustConfirm = false;
let looking;

// A click on it leaves the cursor where it is.
const confirmation = () =>
  element("button", { type: "button", className: "quiet", onclick: confirm, onmousedown: (event) => event.preventDefault() }, "I have seen the change");

function confirm() {
  for (const form of endings()) form.querySelector(":scope > .alert").replaceChildren();
  changedDetails.replaceChildren();
  detailsSeen = detailsShown();
  mustConfirm = false;
  takeAsSeen();
  if (document.activeElement === document.body) outlook.focus({ preventScroll: true });
}

function takeAsSeen() {
  clearTimeout(looking);
  looking = undefined;
  versionSeen = versionShown();
  guardEndings();
}

function guardEndings() {
  for (const form of endings()) {
    form.elements.seen.value = versionSeen;
    form.querySelector("button:not([type])").ariaDisabled = String(versionSeen !== versionShown());
    form.querySelector(".unseen")?.remove();
    if (mustConfirm) form.append(element("p", { className: "notice unseen" }, "This lot was changed while the page was open. Look at it again first. ", confirmation()));
  }
}

function tellChangedDetails() {
  const changes = Object.entries(detailsShown())
    .filter(([label, text]) => text !== detailsSeen[label])
    .map(([label, text]) => element("div", {}, `${label} is now `, element("strong", {}, text ?? "not given"), `. It was ${detailsSeen[label] ?? "not given"}.`));
  if (!changes.length) return changedDetails.replaceChildren();
  mustConfirm = true;
  const { by } = document.getElementById("details-shown").dataset;
  update(changedDetails, element("div", {}, element("strong", {}, `${by} has changed this lot's details.`), ...changes, confirmation()));
}

// A form may go and come again, as Record does while a cell is asked about.
const typedInForms = new Map();
const fieldKey = (field) => `${field.form.getAttribute("action")} ${field.closest("[id]").id} ${field.name}`;
outlook.addEventListener("input", ({ target }) => typedInForms.set(fieldKey(target), target.value));

function restoreFields() {
  for (const field of outlook.querySelectorAll("input[type=text]")) {
    const typed = typedInForms.get(fieldKey(field)) ?? field.value;
    if (typed !== field.value) field.value = typed;
  }
}

// Shows a new head and side panel. `byOthers` says whether they hold more than this person's own typing.
export function showOutlook(freshHead, freshOutlook, byOthers) {
  const hadFocus = outlook.contains(document.activeElement);
  const wasAboutToEnd = endings().some((form) => form.matches(":hover, :focus-within"));
  const versionBefore = versionShown();
  update(head, freshHead);
  update(outlook, freshOutlook);
  restoreFields();
  tellChangedDetails();
  if (byOthers && versionShown() !== versionBefore) {
    mustConfirm ||= wasAboutToEnd;
    clearTimeout(looking);
    looking = setTimeout(() => mustConfirm || takeAsSeen(), LOOKING_MS);
  }
  if (mustConfirm || looking) guardEndings();
  else takeAsSeen();
  if (hadFocus && !outlook.contains(document.activeElement)) outlook.focus({ preventScroll: true });
}

// Shows that the worksheet was recorded or discarded. The page stays, since someone may still be typing.
export function showEnd(status) {
  clearTimeout(looking);
  update(head, parsed(status.head));
  changedDetails.replaceChildren();
  outlook.replaceChildren();
}

export function refuseForm(event, why) {
  event.preventDefault();
  event.target.querySelector(":scope > .alert").textContent = why;
}

outlook.addEventListener("submit", (event) => {
  if (!event.target.matches(".ending") || versionSeen === versionShown()) return;
  refuseForm(event, "Nothing was done, since this lot has just been changed.");
});
