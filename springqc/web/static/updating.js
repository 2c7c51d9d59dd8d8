// Bringing a part of the page up to date in place.
import { element } from "./forms.js";

const keyOf = (node) => [node.nodeName, ...["id", "action", "name"].map((name) => node.getAttribute?.(name))].join();

// Makes the children of `shown` like those of `fresh`. Elements that stay keep their focus, their text and their scrolling.
export function update(shown, fresh) {
  const spare = new Map();
  for (const node of [...shown.childNodes].reverse()) {
    if (!spare.has(keyOf(node))) spare.set(keyOf(node), []);
    spare.get(keyOf(node)).push(node);
  }
  const wanted = [...fresh.childNodes].map((node) => updated(spare.get(keyOf(node))?.pop(), node));
  setChildren(shown, wanted);
}

// An element that is moved loses the focus, so the others are moved round the one that has it.
export function setChildren(parent, children) {
  const wanted = new Set(children);
  for (const node of [...parent.childNodes]) {
    if (!wanted.has(node)) node.remove();
  }
  let next = parent.firstChild;
  for (const node of children) {
    if (node === next || node.contains(document.activeElement)) next = node.nextSibling;
    else parent.insertBefore(node, next);
  }
}

function updated(shown, fresh) {
  if (shown?.isEqualNode(fresh)) return shown;
  if (shown?.nodeType !== Node.ELEMENT_NODE) return fresh;
  if (shown.matches("form > :is(.alert, .inset, progress)")) return shown;
  for (const name of new Set([...shown.getAttributeNames(), ...fresh.getAttributeNames()])) {
    if (name === "open" || shown.getAttribute(name) === fresh.getAttribute(name)) continue;
    if (fresh.hasAttribute(name)) shown.setAttribute(name, fresh.getAttribute(name));
    else shown.removeAttribute(name);
  }
  update(shown, fresh);
  return shown;
}

export const parsed = (html) => element("template", { innerHTML: html }).content;
