// A table that fetches a page at a time.

import { call } from "../shared/api.js";
import { button, html, record, scroller, table } from "../shared/dom.js";

/** `cells(item)` gives the values under `headings`. `none` is said if there are no items. */
export function showPaged(holder, { label, path, query, headings, cells, more, none }, signal) {
  const [rows, problem] = [html("tbody"), html("p", { class: "problem", role: "alert" })];
  const next = button(more, load);
  const list = html("div", { class: "card" }, scroller(label, table(headings, rows, "records")), html("div", {}, next));
  holder.replaceChildren(problem);

  async function load() {
    if (next.ariaDisabled) return;
    [next.ariaDisabled, problem.textContent] = ["true", ""];
    try {
      const page = await call(`${path}?${query}`, { signal });
      rows.append(...page.items.map((item) => record(headings, cells(item))));
      next.parentElement.hidden = !page.next;
      query.set("cursor", page.next);
      if (!list.isConnected) holder.prepend(rows.firstChild ? list : html("p", { class: "card empty" }, none));
    } catch (error) {
      problem.textContent = error.message;
    }
    next.ariaDisabled = null;
  }
  load();
}

export const stateLabel = ({ words, tone }) => html("span", { class: `status ${tone}` }, words);
