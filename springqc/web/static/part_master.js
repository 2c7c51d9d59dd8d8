// A master is checked as soon as it is chosen. What it would do stays in view while its columns are assigned.
import { explained, send } from "./forms.js";

const POLL_MILLISECONDS = 500;
const form = document.getElementById("master");
const [alert, inset, bar] = [".alert", ".inset", "progress"].map((kind) => form.querySelector(`:scope > ${kind}`));
const howFar = document.getElementById("how-far");

async function showProgress(job) {
  const answer = await send(`/parts/master/progress?job=${job}`);
  const { done, total } = answer.ok ? JSON.parse(answer.text) : {};
  if (!total || form.ariaBusy !== "true") return;
  bar.value = done / total;
  howFar.textContent = `Checked ${done} of ${total} rows.`;
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (form.ariaBusy === "true") return;
  form.ariaBusy = "true";
  alert.textContent = "";
  const data = new FormData(form, event.submitter);
  const job = crypto.getRandomValues(new Uint32Array(2)).join("-");
  data.set("job", job);
  const timer = setInterval(showProgress, POLL_MILLISECONDS, job);
  const answer = await send(form.getAttribute("action"), data, { progress: bar });
  clearInterval(timer);
  if (answer.ok && !answer.inset) return location.assign(answer.url);
  form.ariaBusy = "false";
  howFar.textContent = "";
  if (answer.ok) inset.innerHTML = answer.text;
  else alert.replaceChildren(...explained(answer));
  if (answer.ok) inset.querySelector(".wrong")?.scrollIntoView({ block: "nearest", inline: "center" });
  (answer.ok ? inset.firstElementChild : alert).scrollIntoView({ block: "nearest" });
});

form.addEventListener("input", ({ target }) => {
  // What was shown was worked out from the settings as they were.
  if (!["reason", "by"].includes(target.name)) document.getElementById("saving-parts")?.remove();
});

inset.addEventListener("click", ({ target }) => {
  if (!target.matches("[data-more]")) return;
  const bodies = [...target.closest("section").querySelectorAll("tbody")];
  const shown = bodies.filter((body) => !body.hidden).length;
  for (const body of bodies.slice(shown, 2 * shown)) body.hidden = false;
  bodies[shown].scrollIntoView({ block: "start" });
  if (2 * shown >= bodies.length) target.remove();
});

form.addEventListener("change", ({ target }) => {
  if (target.type !== "file") return;
  // The assigned columns stay for the corrected file.
  for (const card of inset.querySelectorAll(":scope > :not(#columns)")) card.remove();
  form.requestSubmit();
});

// A browser tells of no change when the same file is chosen again, after it was corrected.
form.elements.file.addEventListener("click", ({ target }) => (target.value = ""));
