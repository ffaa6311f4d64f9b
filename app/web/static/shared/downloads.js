// Downloads in labelled rows, the most wanted first.

import { download } from "./api.js";
import { button, card, html } from "./dom.js";

/** `rows` maps a heading to its files, and each of those its path under `base` to a label. */
export function downloadsCard(base, rows) {
  const problem = html("p", { class: "problem", role: "alert" });
  const semicolons = html("input", { type: "checkbox" });
  /** A calculation sheet takes seconds, so its button shows that it is at work. */
  async function save(file, pressed) {
    if (pressed.ariaDisabled) return;
    [problem.textContent, pressed.ariaDisabled] = ["", "true"];
    const address = new URL(`${base}/${file}`, location.href);
    if (semicolons.checked && address.pathname.endsWith(".csv")) address.searchParams.set("dialect", "semicolon");
    await download(address).catch((error) => (problem.textContent = error.message));
    pressed.ariaDisabled = null;
  }
  return card(
    "Downloads",
    html("div", { class: "downloads" }, Object.entries(rows).map(([heading, files], row) => [
      html("h3", {}, heading),
      html("div", { class: "row", role: "group", "aria-label": heading }, Object.entries(files).map(
        ([file, label], column) => button(label, ({ target }) => save(file, target), row + column ? "quiet" : "primary"),
      )),
    ])),
    html("label", { class: "check" }, semicolons, "CSV with semicolons and decimal commas"),
    problem,
  );
}
