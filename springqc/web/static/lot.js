// The plan as soon as the lot is known, and the columns as soon as the files are.
import { detail, latest, reworded, send } from "./forms.js";

function fill(box, answer) {
  if (answer?.ok) return (box.innerHTML = answer.text);
  box.replaceChildren();
  if (answer) box.append(Object.assign(document.createElement("div"), { className: "alert", textContent: detail(answer.text) }));
}

const form = document.getElementById("inspect");
if (form) {
  const { part, lot, lot_size, supplier, file } = form.elements;
  const plan = document.getElementById("plan");
  const showPlan = latest(
    () => lot_size.value && send(`/inspect/plan?${new URLSearchParams([part, lot, lot_size, supplier].map((field) => [field.name, field.value]))}`),
    (answer) => {
      fill(plan, answer);
      document.getElementById("resubmission").hidden = !plan.querySelector("[data-resubmission]");
    },
  );
  document.getElementById("lot").addEventListener("input", showPlan);
  showPlan();

  if (file) {
    const columns = document.getElementById("columns");
    const showColumns = latest(
      () => file.files.length && send("/inspect/columns", new FormData(form), form.querySelector("progress")),
      (answer) => {
        fill(columns, answer);
        for (const text of columns.querySelectorAll(".alert, li")) text.textContent = reworded(text.textContent);
      },
    );
    part.addEventListener("change", () => columns.replaceChildren());
    for (const source of [part, file, columns, document.getElementById("options")]) source.addEventListener("change", showColumns);
    document.addEventListener("dragover", (event) => event.preventDefault());
    document.addEventListener("drop", (event) => {
      event.preventDefault();
      if (!event.dataTransfer.files.length) return;
      file.files = event.dataTransfer.files;
      showColumns();
    });
  }
}
