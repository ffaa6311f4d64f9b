// Shows the view that the address names.

import { showCompose } from "./compose/compose.js";
import { showJob } from "./job/job.js";
import { showDrive } from "./lists/drive.js";
import { showDrives } from "./lists/drives.js";
import { showJobs } from "./lists/jobs.js";
import { byId } from "./shared/dom.js";
import { watchKey } from "./shared/key.js";

// Each view's section, its address, and what shows it. That gets the address's argument and a signal of leaving.
const VIEWS = [
  ["job", /^#\/jobs\/([\w-]+)$/, showJob],
  ["list", /^#\/jobs(?:\?(.*))?$/, showJobs],
  ["drive", /^#\/drives\/(.+)$/, showDrive],
  ["drives", /^#\/drives$/, showDrives],
  ["compose", /^/, showCompose],
];

let visit = new AbortController();

function route() {
  visit.abort();
  visit = new AbortController();
  const [view, address, show] = VIEWS.find(([, pattern]) => pattern.test(location.hash));
  const arriving = byId(view).hidden && document.querySelector("main > section:not([hidden])");

  for (const section of document.querySelectorAll("main > section")) section.hidden = section.id !== view;
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.dataset.view === view ? "page" : null;
  document.title = "cavitymap";
  show(address.exec(location.hash)[1], visit.signal);
  if (!arriving) return;
  byId(view).querySelector("h1").focus();
  scrollTo(0, 0);
}

addEventListener("hashchange", route);
watchKey(route);
route();
