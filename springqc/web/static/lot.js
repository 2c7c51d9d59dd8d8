// The plan, as soon as the lot is known.
import { element, explained, latest, send } from "./forms.js";

const form = document.getElementById("inspect");
if (form) {
  const { part, lot, lot_size, supplier, file, rig } = form.elements;
  const plan = document.getElementById("plan");
  const showPlan = latest(
    () => lot_size.value && send(`/inspect/plan?${new URLSearchParams([part, lot, lot_size, supplier].map((field) => [field.name, field.value]))}`),
    (answer) => {
      plan.innerHTML = answer?.ok ? answer.text : "";
      if (answer && !answer.ok) plan.append(element("div", { className: "alert" }, ...explained(answer)));
      document.getElementById("resubmission").hidden = !plan.querySelector("[data-resubmission]");
    },
  );
  document.getElementById("lot").addEventListener("input", showPlan);
  showPlan();
  const nameTheButton = () => (document.getElementById("go").textContent = file.files.length ? "Upload and check" : "Type the readings");
  file?.addEventListener("change", nameTheButton);
  if (file) nameTheButton();
  const showWhatApplies = () => {
    for (const set of form.querySelectorAll("[data-for-kind]")) set.disabled = set.hidden = set.dataset.forKind !== rig.selectedOptions[0].dataset.kind;
  };
  rig?.addEventListener("change", showWhatApplies);
  if (rig) showWhatApplies();
}
