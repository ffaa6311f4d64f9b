// Shows the view that the address names: #/, #/jobs?filters or #/jobs/ID.

import { showCompose } from "./compose.js";
import { byId } from "./dom.js";
import { showJob } from "./job.js";
import { watchKey } from "./key.js";
import { showList } from "./list.js";

let visit = new AbortController();

function route() {
  visit.abort();
  visit = new AbortController();
  const [path, query] = location.hash.split("?");
  const id = /^#\/jobs\/([\w-]+)$/.exec(path)?.[1];
  const view = id ? "job" : path === "#/jobs" ? "list" : "compose";
  const arriving = byId(view).hidden && document.querySelector("main > section:not([hidden])");

  for (const section of document.querySelectorAll("main > section")) section.hidden = section.id !== view;
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.dataset.view === view ? "page" : null;
  document.title = "cavitymap";
  if (view === "job") showJob(id, visit.signal);
  else if (view === "list") showList(new URLSearchParams(query), visit.signal);
  else showCompose();
  if (arriving) byId(view).querySelector("h1").focus();
}

addEventListener("hashchange", route);
watchKey(route);
route();
