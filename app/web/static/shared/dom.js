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

export const button = (label, click, kind) => html("button", { type: "button", class: kind, click }, label);

export const link = (label, href) => html("a", { href }, label);

export const hint = (...words) => html("p", { class: "hint" }, ...words);

export const empty = (words) => html("p", { class: "empty" }, words);

/** As `replaceChildren`, for children that may be nested or absent. */
export const put = (holder, ...children) => holder.replaceChildren(...children.flat(Infinity).filter(present));

/** Leaves `holder` alone if it shows the same, so that focus stays and a screen reader is quiet. */
export function putIfChanged(holder, child) {
  if (!child.isEqualNode(holder.firstChild)) holder.replaceChildren(child);
}

export const table = (headings, body, kind) =>
  html("table", { class: kind }, html("thead", {}, html("tr", {}, headings.map((each) => html("th", { scope: "col" }, each)))), body);

/** A row of a table of the kind "records", which on a phone names each value in place of a heading. */
export const record = (headings, cells) =>
  html("tr", {}, cells.map((cell, column) => html("td", { "data-name": headings[column] }, cell)));

/** Tiles, each of a `label`, a `value`, and perhaps a `unit`, a `detail` and a `tone`. */
export const tiles = (label, items) =>
  html("dl", { class: "tiles", "aria-label": label }, items.filter(Boolean).map((item) => html(
    "div",
    { class: item.tone },
    html("dt", {}, item.label),
    html("dd", {}, html("strong", {}, item.value), item.unit && ` ${item.unit}`),
    item.detail && html("dd", { class: "hint" }, item.detail),
  )));

/** A box that scrolls, by keyboard too, where its content is too large. */
export const scroller = (label, content, kind = "") =>
  html("div", { class: `scroll ${kind}`, tabindex: 0, role: "region", "aria-label": label }, content);

export function saveFile(blob, name) {
  const href = URL.createObjectURL(blob);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
