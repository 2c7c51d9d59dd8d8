// Forms are sent in the background, so that an error leaves what was typed and chosen in place.

// The pages of the example works lie below this address, and must never ask the real works.
const EXAMPLE = "/example/";
const within = (url) =>
  location.pathname.startsWith(EXAMPLE) && url.startsWith("/") && !url.startsWith(EXAMPLE) ? EXAMPLE + url.slice(1) : url;

export function detail(answer) {
  try {
    return JSON.parse(answer.text).detail;
  } catch {
    return answer.status
      ? "The server could not do that. Nothing you typed is lost; try again."
      : "That did not reach the server. Check the connection and try again. If a file has changed since you chose it, choose it again.";
  }
}

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// What to put into an alert: each fault with its links. They open beside this page, which keeps what was typed.
export function explained(answer) {
  let faults;
  try {
    faults = JSON.parse(answer.text).faults;
  } catch {
    // The answer is not the server's own, and `detail` says so.
  }
  const link = ({ href, label }) => [" ", element("a", { href: within(href), target: "_blank" }, label)];
  return faults?.map(({ text, links }) => element("div", {}, text, ...links.flatMap(link))) ?? [detail(answer)];
}

export function send(url, data, { progress, headers = {}, timeout = 0 } = {}) {
  return new Promise((resolve) => {
    const request = new XMLHttpRequest();
    request.open(data ? "POST" : "GET", within(url));
    request.timeout = timeout;
    for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
    if (progress) {
      progress.hidden = false;
      request.upload.onprogress = (event) => (progress.value = event.loaded / event.total);
      // Once it is sent, the server works for a time that nobody knows.
      request.upload.onload = () => progress.removeAttribute("value");
    }
    request.onloadend = () => {
      if (progress) progress.hidden = true;
      const { status, responseText: text, responseURL: url } = request;
      resolve({ ok: status === 200, status, text, url, inset: request.getResponseHeader("X-Inset") });
    };
    request.send(data);
  });
}

// Runs `work` a moment after the last call. An answer that was overtaken by a later call is dropped.
export function latest(work, show, pause = 200) {
  let timer, turn = 0;
  return () => {
    const mine = ++turn;
    clearTimeout(timer);
    timer = setTimeout(async () => {
      const answer = await work();
      if (mine === turn) show(answer);
    }, pause);
  };
}

const ours = (form) => form?.matches("form[method=post]:not(.plain)");

document.addEventListener("change", ({ target }) => {
  if (!ours(target.form)) return;
  // An error about one file must not stand beside the next.
  if (target.type === "file") target.form.querySelector(":scope > .alert").textContent = "";
  if (target.form.matches(".at-once")) target.form.requestSubmit();
});

// What the server showed in a form was about the values that it had then.
document.addEventListener("input", ({ target }) => {
  if (ours(target.form)) target.form.querySelector(":scope > .inset").replaceChildren();
});

document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (!ours(form) || event.defaultPrevented) return;
  event.preventDefault();
  if (form.ariaBusy === "true") return;
  const [alert, inset] = [".alert", ".inset"].map((kind) => form.querySelector(`:scope > ${kind}`));
  form.ariaBusy = "true";
  alert.textContent = "";
  const data = new FormData(form, event.submitter);
  const answer = await send(form.getAttribute("action"), data, { progress: form.querySelector("progress") });
  if (answer.ok && !answer.inset) {
    form.dispatchEvent(new Event("accepted"));
    return location.assign(answer.url);
  }
  form.ariaBusy = "false";
  inset.innerHTML = answer.ok ? answer.text : "";
  if (!answer.ok) alert.replaceChildren(...explained(answer));
  (answer.ok ? inset : alert).scrollIntoView({ block: "nearest" });
});

addEventListener("pageshow", () => document.querySelectorAll("[aria-busy]").forEach((form) => (form.ariaBusy = "false")));

// Files may be dropped anywhere on a page that takes them.
const picker = document.querySelector(".drop input");
if (picker) {
  // They may have been chosen before this script was there.
  if (picker.files.length) picker.dispatchEvent(new Event("change", { bubbles: true }));
  document.addEventListener("dragover", (event) => event.preventDefault());
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    if (!event.dataTransfer.files.length) return;
    picker.files = event.dataTransfer.files;
    picker.dispatchEvent(new Event("change", { bubbles: true }));
  });
}
