// A grid that does not fit beside the side panel takes the whole screen, and the panel goes under it.
import { grid } from "./cells.js";
import { outlook } from "./outlook.js";

const verdict = document.getElementById("verdict");

export function fitToTheScreen() {
  const frame = grid.parentElement;
  const { scrollLeft } = frame;
  document.body.classList.remove("broad");
  document.body.classList.toggle("broad", frame.scrollWidth > frame.clientWidth);
  frame.scrollLeft = scrollLeft;
}

// The panel may then be out of view, so its verdict is repeated above the grid.
function repeatTheVerdict() {
  const banner = outlook.querySelector(".banner");
  const tone = ["good", "bad", "open"].find((name) => banner?.classList.contains(name));
  verdict.className = tone ? `tag ${tone}` : "";
  verdict.classList.toggle("stale", outlook.classList.contains("stale"));
  verdict.textContent = banner?.querySelector("h2").textContent ?? "";
}

let width = innerWidth;
addEventListener("resize", () => {
  // A phone's keyboard changes only the height.
  if (innerWidth !== width) fitToTheScreen();
  width = innerWidth;
});
new MutationObserver(repeatTheVerdict).observe(outlook, { subtree: true, childList: true, characterData: true, attributeFilter: ["class"] });
repeatTheVerdict();
