// A study's cells are typed one column after another, as an operator measures every part in turn.

const form = document.getElementById("study");
const rows = [...form.querySelectorAll(".cells tbody tr")].map((row) => [...row.querySelectorAll("input")]);
const order = rows[0].flatMap((_, column) => rows.map((row) => row[column]));
// A study takes an hour to measure, and a reload must not cost it.
const STORE = `springqc study ${location.pathname}${location.search}`;
JSON.parse(localStorage.getItem(STORE) ?? "[]").forEach((text, i) => (order[i].value = text));

form.addEventListener("input", () => localStorage.setItem(STORE, JSON.stringify(order.map((input) => input.value))));
addEventListener("pagehide", () => form.ariaBusy === "true" && localStorage.removeItem(STORE));
form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !order.includes(event.target)) return;
  event.preventDefault();
  (order[order.indexOf(event.target) + 1] ?? form.elements.file).focus();
});
