// How a fit converged: the best wall so far beside the trace, live or as a replay.

import { drawTrace } from "./chart.js";
import { button, card, html } from "./dom.js";
import { drawSection } from "./drawing.js";
import { counted } from "./format.js";
import { wallOf } from "./wall.js";

const REPLAY_MS = 6000;

/** A card with `show(trace, entry)`. `outline` is the service's preview of the job's profile. */
export function convergenceCard(title, outline) {
  const [section, chart, caption] = [html("div"), html("div"), html("p", { class: "hint" })];
  return {
    element: card(title, html("div", { class: "pair" }, section, chart), caption),
    show(trace, entry = trace.at(-1)) {
      const snapshot = entry?.snapshot ?? trace.findLast((each) => each.snapshot)?.snapshot;
      drawSection(section, { outline: outline.points, ground: outline.ground_level, wall: snapshot && wallOf(snapshot) });
      drawTrace(chart, trace, entry);
      caption.textContent = entry
        ? `Iteration ${entry.iteration} · ${entry.stage} · ${counted(entry.terms, "term")} · lg F ${entry.lg_penalty?.toFixed(3) ?? "not finite"}`
        : "";
    },
  };
}

/** Adds a replay of the trace's snapshots to `holder`. It ends on the job's own map, if there is one. */
export function addReplay(holder, outline, trace, map, signal) {
  const entries = map ? [...trace.slice(0, -1), { ...trace.at(-1), snapshot: map }] : trace;
  const frames = entries.filter((entry) => entry.snapshot);
  const last = frames.length - 1;
  const view = convergenceCard("Replay of the swarm", outline);
  const slider = html("input", { type: "range", max: last, value: last, "aria-label": "Replay position" });
  let timer = null;

  function showFrame(index) {
    slider.value = index;
    slider.ariaValueText = `Iteration ${frames[index].iteration}`;
    view.show(entries, frames[index]);
  }
  function pause() {
    clearInterval(timer);
    [timer, toggle.textContent] = [null, "Play"];
  }
  function play() {
    if (slider.valueAsNumber === last) showFrame(0);
    toggle.textContent = "Pause";
    const advance = () => (slider.valueAsNumber < last ? showFrame(slider.valueAsNumber + 1) : pause());
    timer = setInterval(advance, Math.min(300, REPLAY_MS / frames.length));
  }
  const toggle = button("Play", () => (timer ? pause() : play()));
  slider.addEventListener("input", () => {
    pause();
    showFrame(slider.valueAsNumber);
  });
  signal.addEventListener("abort", pause);
  view.element.append(html("div", { class: "row" }, toggle, slider));
  holder.replaceChildren(view.element);
  showFrame(last);
}
