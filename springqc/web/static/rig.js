// The station runs in the server; this page shows it and passes on the keys.
import { detail, element, send } from "./forms.js";

const byId = (id) => document.getElementById(id);
const [form, why] = [byId("keys"), byId("why")];
const alert = form.querySelector(".alert");
const worksheet = form.elements.worksheet.value;
const viewUrl = `${location.pathname}/view?worksheet=${worksheet}`;
// The station guards the readings against a second press. This keeps such a press from finishing the lot.
const BOUNCE_MS = 500;
// With no word from the server for so long, the force on the screen is no longer live.
const LIVE_MS = 1000;
// A refusal stays for so long, even if something else moves the step on.
const READING_MS = 2000;
const UNREACHABLE = "The server cannot be reached. Measuring goes on as soon as it is back.";
const NOT_SENT = "That was not taken, since this page is not in touch with the station.";
const OVERTAKEN = "What you typed ahead was not taken. Look at the step, and type it again.";
// The last view, or undefined while the page is out of touch.
let current;
let presses = 0, unanswered = 0, answeredAt = -Infinity, queue = Promise.resolve(), lapse;
// Why this page's last key took nothing.
let refusal = "", refusedAt = -Infinity;
// The steps that were shown when the line was begun, and when the retake was.
let typedFor, retakeFor;
// The step to which each of this page's own keys has led. A line that is typed ahead follows these, and no others.
const ledTo = new Map();
// The server's clock less ours, by the last few views. The largest was the quickest on its way.
let offsets = [];

function write(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

function showAlert() {
  const text = refusal || (current?.lost ? "" : current?.alert) || "";
  if (alert.textContent !== text) alert.textContent = text;
}

function showEnded(view) {
  byId("ended").hidden = !view;
  // The form of Pause and Finish stays, since it may have an error to show.
  for (const part of [byId("end").querySelector(".actions"), byId("now"), byId("so-far")]) part.hidden = Boolean(view);
  if (!view) return;
  current = undefined;
  byId("settled").hidden = true;
  byId("resume").hidden = !view.free;
  write("force", "");
  write("ended-why", view.why);
  why.close("");
}

function showOutOfTouch(text) {
  current = undefined;
  write("force", "");
  write("prompt", text);
  byId("prompt").className = "notice";
}

// On a part with groups, a plain field of colour always means paint, and never pass or fail.
function showGroups({ grouped, paints }) {
  byId("now").classList.toggle("grouped", grouped);
  byId("last").classList.toggle("painted", paints.length > 0);
  const shown = byId("last-groups");
  const names = JSON.stringify(paints);
  if (shown.dataset.shows === names) return;
  shown.dataset.shows = names;
  shown.replaceChildren(...paints.map(({ name, background, ink }) => {
    const field = element("p", {}, name);
    Object.assign(field.style, { background, color: ink });
    field.style.setProperty("--letters", name.length);
    field.style.setProperty("--fields", paints.length);
    return field;
  }));
}

function show(view) {
  const back = !current || (current.lost && !view.lost);
  if (back || (view.token !== current.token && performance.now() - refusedAt > READING_MS)) refusal = "";
  if (!current) offsets = [];
  current = view;
  offsets = [...offsets.slice(-9), view.clock - performance.now() / 1000];
  clearTimeout(lapse);
  lapse = setTimeout(() => write("force", ""), LIVE_MS);
  showEnded(undefined);
  showAlert();
  const asking = view.asking.length > 0;
  for (const id of ["spring", "what", "limits", "force"]) write(id, view[id]);
  const todo = view.measured ? "Press Enter to finish." : view.todo;
  write("prompt", todo[0].toUpperCase() + todo.slice(1));
  byId("prompt").className = asking || view.lost ? "notice" : "";
  byId("keep").hidden = !view.asking.includes("keep");
  byId("broken").hidden = !view.asking.includes("nok");
  for (const button of form.querySelectorAll("[data-attribute]")) button.hidden = !view.attribute;
  form.querySelector("#scragged").hidden = !view.scragging;
  const { last } = view, [tone, word] = { true: ["good", "✓ PASS"], false: ["bad", "✗ FAIL"], null: ["", "Taken"] }[last?.passed] ?? ["", ""];
  byId("last").className = `card ${tone}`;
  write("last-spring", last ? `Last: spring ${last.spring}` : "No reading yet");
  write("last-verdict", word);
  write("last-reading", last?.text ?? "");
  showGroups(view);
  byId("progress").value = view.progress;
  const { tone: shade, text: settled } = view.settled ?? { tone: "", text: "" };
  Object.assign(byId("settled"), { className: shade, hidden: !settled });
  write("settled", settled);
  byId("curve").innerHTML = view.curve;
  byId("counts").replaceChildren(...view.counts.map((row) => element("tr", {}, ...row.map((text) => element("td", {}, String(text))))));
  byId("messages").replaceChildren(...view.messages.reverse().map(({ text, tone }) => element("li", { className: tone ?? "" }, text)));
}

function viewIn(answer) {
  try {
    return answer.ok ? JSON.parse(answer.text) : undefined;
  } catch {
    return undefined;
  }
}

async function poll() {
  const before = presses;
  const answer = await send(viewUrl, undefined, { timeout: 3000 });
  const view = viewIn(answer);
  if (!view) showOutOfTouch(answer.status ? detail(answer) : UNREACHABLE);
  else if (!view.ended && before === presses) show(view);
  // This page's own Pause or Finish is about to lead on.
  else if (view.ended && byId("end").ariaBusy !== "true") showEnded(view);
  setTimeout(poll, current ? 150 : 1000);
}

function refuse(text) {
  refusal = text;
  refusedAt = performance.now();
  showAlert();
}

// Each key names the step that the operator saw, and the moment of the press.
function press(line, { seen = current?.token, clicked = false } = {}) {
  form.elements.line.value = "";
  typedFor = undefined;
  if (!current) return refuse(NOT_SENT);
  const now = performance.now();
  const pressedAt = now / 1000 + Math.max(...offsets);
  // With no step left, Enter finishes, as it does in the terminal.
  if (!line && current.measured) {
    if (now - answeredAt < BOUNCE_MS) return refuse("That second press came too soon after the first, and was not taken.");
    return document.querySelector("[value=record]").click();
  }
  const ahead = unanswered > 0;
  unanswered += 1;
  queue = queue.then(async (wentWell) => {
    const taken = ahead && !wentWell ? dropAhead(line) : await sendKey(line, seen, clicked, pressedAt);
    unanswered -= 1;
    return taken;
  });
}

// What was typed behind a key that was refused, or that raised a question, was meant for another step.
function dropAhead(line) {
  if (line) refuse(`${refusal} ${OVERTAKEN}`.trim());
  return false;
}

// Tells whether the station went on to the next step.
async function sendKey(line, seen, clicked, pressedAt) {
  let token = seen;
  while (line && !clicked && ledTo.has(token)) token = ledTo.get(token);
  const data = new FormData(form);
  for (const [name, value] of Object.entries({ line, token, clicked, pressed_at: pressedAt })) data.set(name, value);
  const answer = await send(form.getAttribute("action"), data, { timeout: 15000 });
  const view = viewIn(answer);
  presses += 1;
  answeredAt = performance.now();
  refusal = "";
  if (!view) return refuse(detail(answer)), false;
  if (view.token !== token) ledTo.set(token, view.token);
  show(view);
  return view.asking.length === 0;
}

form.elements.line.addEventListener("input", ({ target }) => (typedFor = target.value ? typedFor ?? current?.token : undefined));
form.addEventListener("submit", (event) => {
  event.preventDefault();
  press(form.elements.line.value.trim(), { seen: typedFor });
  form.elements.line.focus();
});
for (const button of form.querySelectorAll("[data-line]")) {
  button.addEventListener("click", () => (press(button.dataset.line, { clicked: true }), form.elements.line.focus()));
}
byId("retake").addEventListener("click", () => {
  retakeFor = current?.token;
  why.querySelector("form").reset();
  why.returnValue = "";
  why.showModal();
});
why.addEventListener("close", () => {
  // The word "because" keeps a reason that begins with a number from being taken for a spring's.
  const reason = why.querySelector("input").value.trim();
  if (why.returnValue) press(`r ${/^\d/.test(reason) ? "because " : ""}${reason}`, { seen: retakeFor });
  form.elements.line.focus();
});
// Keys go to the station wherever one last clicked. A control that was reached by Tab keeps its own.
let tabbed = false;
document.addEventListener("pointerdown", () => (tabbed = false));
document.addEventListener("keydown", (event) => {
  // A foot switch that is held down repeats its Enter.
  if (event.key === "Enter" && event.repeat) return event.preventDefault();
  tabbed = event.key === "Tab" || (tabbed && event.target !== form.elements.line);
  const elsewhere = why.open || !byId("ended").hidden || event.target.matches("input") || (tabbed && event.target.matches("a, button"));
  if (elsewhere || event.ctrlKey || event.metaKey || event.altKey || (event.key.length > 1 && event.key !== "Enter")) return;
  form.elements.line.focus();
  if (event.key === "Enter") event.preventDefault(), form.requestSubmit();
});
// If the page is loaded again, it must not turn into the page of the next lot at this station.
history.replaceState(null, "", `?worksheet=${worksheet}`);
poll();
