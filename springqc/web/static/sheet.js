// The files of a worksheet. A cell of an uploaded sheet is mended where it stands.
import { send } from "./forms.js";
import { isSendingAForm, showEnd, showOutlook } from "./outlook.js";
import { parsed, update } from "./updating.js";

const form = document.getElementById("mend");
const home = form.parentElement;
const OTHERS_MS = 1000;
let opened;
// The files as the server last showed them. They wait while a cell is being mended.
let freshFiles;

function showFreshFiles() {
  if (!freshFiles || form.parentElement !== home) return;
  update(document.getElementById("files"), freshFiles);
  freshFiles = undefined;
}

function close() {
  home.append(form);
  if (opened) opened.hidden = false;
  opened?.focus();
}

document.addEventListener("click", ({ target }) => {
  if (!target.matches(".sheet [data-row]")) return;
  close();
  const values = { ...target.closest("table").dataset, ...target.dataset, text: target.textContent };
  for (const [name, value] of Object.entries(values)) form.elements[name].value = value;
  (opened = target).hidden = true;
  target.after(form);
  form.elements.text.select();
});
form.addEventListener("keydown", ({ key }) => {
  if (key !== "Escape") return;
  close();
  showFreshFiles();
});

const first = document.querySelector(".sheet .unreadable, .sheet .doubted, .sheet .fails");
const box = first?.closest(".scroll");
if (box) box.scrollTop = first.offsetTop - box.clientHeight / 2;

// What others add shows as it comes. The page is never reloaded, so nothing that someone is doing in it is lost.
const followed = document.querySelector("[data-follow]").dataset;
let version = followed.version;

// Shows what has changed, and says whether more can change.
async function follow() {
  const stamp = await send(followed.follow);
  if (!stamp.ok || JSON.parse(stamp.text) === version) return true;
  const answer = await send(location.href);
  if (!answer.ok || isSendingAForm()) return true;
  const page = parsed(answer.text);
  if (!page.querySelector("[data-follow]")) return !(await showIfEnded());
  version = page.querySelector("[data-follow]").dataset.version;
  showOutlook(page.getElementById("head"), page.getElementById("outlook"), true);
  freshFiles = page.getElementById("files");
  showFreshFiles();
  return true;
}

async function showIfEnded() {
  const answer = await send(followed.status);
  const status = answer.ok && JSON.parse(answer.text);
  if (!status.ended || isSendingAForm()) return false;
  showEnd(status);
  document.getElementById("files").inert = true;
  return true;
}

async function keepFollowing() {
  if (document.hidden || isSendingAForm() || (await follow())) setTimeout(keepFollowing, OTHERS_MS);
}
setTimeout(keepFollowing, OTHERS_MS);
