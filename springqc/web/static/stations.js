// The live reading of an instrument that is being set up, or why there is none.
import { detail, element, send } from "./forms.js";

const form = document.getElementById("station");
const PAUSE_MS = 300;
// A reading that is older than this is not shown as live.
const LIVE_MS = 1200;
let live;

async function follow(card, turn) {
  const data = new FormData(form);
  data.set("slot", card.dataset.slot);
  const lapse = setTimeout(() => live === turn && card.querySelector("[data-tried] .good")?.remove(), LIVE_MS - PAUSE_MS);
  const answer = await send("/stations/try", data);
  clearTimeout(lapse);
  if (live !== turn) return;
  const { reading, received, cause, caution } = answer.ok ? JSON.parse(answer.text) : { cause: detail(answer) };
  const lines = [
    reading && element("p", { className: "large good" }, reading),
    cause && element("div", { className: "alert" }, cause),
    received && element("p", {}, "Received: ", element("code", {}, received)),
    caution && element("p", { className: "notice" }, caution),
  ];
  card.querySelector("[data-tried]").replaceChildren(...lines.filter(Boolean));
  setTimeout(() => live === turn && follow(card, turn), reading ? PAUSE_MS : 5 * PAUSE_MS);
}

form?.addEventListener("click", ({ target }) => {
  if (!target.matches("[data-try]")) return;
  for (const box of form.querySelectorAll("[data-tried]")) box.replaceChildren();
  const card = target.closest("[data-slot]");
  card.querySelector("[data-tried]").append("Asking the instrument…");
  follow(card, (live = {}));
});
form?.addEventListener("submit", () => {
  live = undefined;
  for (const box of form.querySelectorAll("[data-tried]")) box.replaceChildren();
});
