// While the server works on a register, the page shows how far it has come.

import { send } from "./forms.js";

const form = document.getElementById("past-lots");
const line = document.getElementById("how-far");
const EVERY_MS = 500;

async function follow() {
  const answer = form.ariaBusy === "true" && (await send(`/past-lots/progress?job=${form.elements.job.value}`));
  const { text = "", share = null } = answer.ok && form.ariaBusy === "true" ? JSON.parse(answer.text) : {};
  line.textContent = text;
  if (share !== null) form.querySelector("progress").value = share;
  setTimeout(follow, EVERY_MS);
}

follow();
