// Forms are sent in the background, so that an error leaves what was typed and chosen in place.

// Messages name the command line's options; here they name the page's fields.
const ON_THE_PAGE = [
  [/(give )?--column \S+=HEADER/g, "assign it in the table of columns"],
  [/--decimal "\." or --decimal ","|--decimal/g, "“Decimal mark” under “More about the files”"],
  [/--reexamined-by NAME/g, "the name of who did it"],
  [/--(sheet|encoding|start-length|force-unit|travel-unit|unit|first)( NAME)?/g, (_, name) => `“${name.replace("-", " ")}” under “More about…”`],
  [/ with `springqc decide`/g, " on the part's page"],
];

export const reworded = (text) => ON_THE_PAGE.reduce((result, [from, to]) => result.replace(from, to), text);

export function detail(text) {
  try {
    return reworded(JSON.parse(text).detail);
  } catch {
    return "The server did not answer as expected. Nothing you typed is lost; try again.";
  }
}

export function send(url, data, progress) {
  return new Promise((resolve) => {
    const request = new XMLHttpRequest();
    request.open(data ? "POST" : "GET", url);
    if (progress) {
      progress.hidden = false;
      request.upload.onprogress = (event) => (progress.value = event.loaded / event.total);
      // Once it is sent, the server works for a time that nobody knows.
      request.upload.onload = () => progress.removeAttribute("value");
    }
    request.onloadend = () => {
      if (progress) progress.hidden = true;
      resolve({ ok: request.status === 200, text: request.responseText, url: request.responseURL });
    };
    request.send(data);
  });
}

// Runs `work` a moment after the last call. An answer that was overtaken by a later call is dropped.
export function latest(work, show) {
  let timer, turn = 0;
  return () => {
    const mine = ++turn;
    clearTimeout(timer);
    timer = setTimeout(async () => {
      const answer = await work();
      if (mine === turn) show(answer);
    }, 200);
  };
}

for (const form of document.querySelectorAll("form[method=post]:not(.plain)")) {
  // An error about one file must not stand beside the next.
  form.addEventListener("change", (event) => {
    if (event.target.type === "file") form.querySelector(":scope > .alert").textContent = "";
  });
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (form.ariaBusy === "true") return;
    const alert = form.querySelector(":scope > .alert");
    form.ariaBusy = "true";
    alert.textContent = "";
    const answer = await send(form.getAttribute("action"), new FormData(form, event.submitter), form.querySelector("progress"));
    form.ariaBusy = "false";
    if (answer.ok) return location.assign(answer.url);
    alert.textContent = detail(answer.text);
    alert.scrollIntoView({ block: "nearest" });
  });
}
