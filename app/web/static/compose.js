// The view that turns a source and the form into a preview, and then into a job.

import { call, previewOutline } from "./api.js";
import { withArcs } from "./arcs.js";
import { byId, html, noteItems } from "./dom.js";
import { drawSection, extent } from "./drawing.js";
import { fillFields, markFields, uploadWithFields, withFields } from "./fields.js";
import { counted, rounded } from "./format.js";
import { watchSource } from "./source.js";
import { buildSwarmFields } from "./swarm-fields.js";

const TYPING_PAUSE_MS = 200;
const form = byId("fit-form");
const invitation = byId("preview-drawing").firstElementChild;

let source = null;
let reading = null;
let latest = new AbortController();
let refreshed = Promise.resolve();

function showProblem(problem) {
  const errors = problem?.errors ?? [];
  // A message about the outline stands alone; one about a value needs its field's name.
  const lines = errors.map(({ pointer, message }) =>
    pointer.startsWith("/solver/") ? `${pointer.split("/").at(-1)}: ${message}` : message);
  byId("compose-problem").textContent = lines.join("\n") || (problem?.message ?? "");
  markFields(errors);
}

function showPreview(drawing, facts = "", notes = []) {
  if (drawing) drawSection(byId("preview-drawing"), drawing);
  else byId("preview-drawing").replaceChildren(invitation);
  byId("preview-facts").textContent = facts;
  byId("preview-notes").replaceChildren(...noteItems(notes));
}

function showRefused({ points, bulges, cover, ground_level }, problem) {
  const outline = withArcs(points, bulges);
  const [, crown] = extent(outline.map(([, y]) => y));
  const faults = (problem.errors ?? []).map((error) => error.location).filter(Boolean);
  const ground = cover === undefined ? (ground_level ?? 0) : crown + cover;
  showPreview(points.length > 1 && { outline, points, ground, faults, unchecked: true }, "", reading.notes);
}

function showMethod() {
  const swarm = form.elements["solver/method"].value === "pso";
  byId("swarm").hidden = byId("swarm-fields").disabled = !swarm;
  form.elements["solver/terms"].placeholder = swarm ? "10" : "Fewest";
}

async function preview(signal) {
  await new Promise((resolve) => setTimeout(resolve, TYPING_PAUSE_MS));
  if (signal.aborted) return;
  byId("source-name").textContent = source?.label ?? "Preview";
  let profile;
  try {
    if (!source) showPreview(null);
    else {
      if (!reading) {
        // The last outline must not stand under the new one's name.
        byId("preview-drawing").replaceChildren(html("p", { class: "empty" }, "Reading…"));
        for (const part of ["preview-facts", "preview-notes", "compose-problem"]) byId(part).replaceChildren();
        const read = await source.read(signal);
        if (read.request.solver) await buildSwarmFields();
        signal.throwIfAborted();
        reading = read;
        fillFields(reading.request);
        showMethod();
      }
      ({ profile } = withFields(reading.request));
      const { points, ground_level, size, symmetric, notes } = await previewOutline(profile, signal);
      const facts = [counted(profile.points.length, "point"), `size ${rounded(size, 4)}`, symmetric ? "symmetric" : "asymmetric"];
      showPreview({ outline: points, points: profile.points, ground: ground_level }, facts.join(" · "), [...reading.notes, ...notes]);
    }
    showProblem(null);
  } catch (problem) {
    if (signal.aborted) return;
    if (profile) showRefused(profile, problem);
    else showPreview(null);
    showProblem(problem);
  }
}

function refresh() {
  latest.abort();
  latest = new AbortController();
  refreshed = preview(latest.signal);
}

function createJob() {
  const headers = { Prefer: "wait=1" };
  const body = reading.notes.length > 0 && uploadWithFields(reading);
  if (body) return call("v1/jobs/upload", { method: "POST", body, headers });
  return call("v1/jobs", { json: withFields(reading.request), headers });
}

async function submit(event) {
  event.preventDefault();
  const pressed = byId("submit");
  if (pressed.ariaDisabled) return;
  pressed.ariaDisabled = "true";
  try {
    await refreshed;
    if (!source) throw new Error("Give an outline first: pick an example, drop a file or paste points.");
    if (reading) {
      location.hash = `#/jobs/${(await createJob()).id}`;
      return;
    }
  } catch (problem) {
    showProblem(problem);
  } finally {
    pressed.ariaDisabled = null;
  }
  byId("compose-problem").scrollIntoView({ block: "nearest" });
}

export function showCompose() {
  showMethod();
  if (source) refresh();
}

watchSource((chosen) => {
  [source, reading] = [chosen, null];
  refresh();
});
form.addEventListener("submit", submit);
form.addEventListener("input", ({ target }) => {
  if (target.dataset.option) reading = null;
  if (target.dataset.option || target.name.startsWith("profile/")) refresh();
  if (target.name === "solver/method") {
    showMethod();
    buildSwarmFields().catch(showProblem);
  }
});
