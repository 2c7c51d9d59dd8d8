// The known customers and heats are offered in every field for one. They are fetched when such a field is first entered.

import { element, send } from "./forms.js";

let known;

async function offer(field) {
  if (!field?.matches("input[type=text]:is([name=customer], [name=heat])")) return;
  const id = `known-${field.name}`;
  field.setAttribute("list", id);
  const answer = await (known ??= send("/names"));
  if (!answer.ok) known = undefined;
  if (!answer.ok || document.getElementById(id)) return;
  const options = JSON.parse(answer.text)[field.name].map((value) => element("option", { value }));
  document.body.append(element("datalist", { id }, ...options));
}

document.addEventListener("focusin", ({ target }) => offer(target));
offer(document.activeElement);
