// Builds elements. Strings always become text nodes, so users' text is never parsed as markup.

export const byId = (id) => document.getElementById(id);

const present = (value) => value !== null && value !== undefined && value !== false;

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (present(value)) element.setAttribute(name, value);
  }
  element.append(...children.flat(Infinity).filter(present));
  return element;
}

/** An attribute whose value is a function listens to the event of that name. */
export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const card = (title, ...children) => html("section", { class: "card" }, html("h2", {}, title), ...children);

export const button = (label, click) => html("button", { type: "button", click }, label);

export const noteItems = (notes) => notes.map((note) => html("li", {}, note.message));

export const table = (headings, body) =>
  html("table", {}, html("thead", {}, html("tr", {}, headings.map((each) => html("th", { scope: "col" }, each)))), body);

/** A box that scrolls, by keyboard too, where its content is too large. */
export const scroller = (label, content, kind = "") =>
  html("div", { class: `scroll ${kind}`, tabindex: 0, role: "region", "aria-label": label }, content);

export function saveFile(blob, name) {
  const href = URL.createObjectURL(blob);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
