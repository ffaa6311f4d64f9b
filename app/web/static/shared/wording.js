// The service's messages name inputs as data. The page spells those as its own controls, and offers their cures.

import { button, html } from "./dom.js";
import { capitalised, warningsIn } from "./format.js";
import { inputAt, isTicked, pathOf } from "./inputs.js";

const labelOf = (input) => `“${input.label}”`;

function instruction(input, value) {
  if (isTicked(input)) return `${value ? "tick" : "untick"} ${labelOf(input)}`;
  const choice = input.choices.find((each) => each.value === value);
  return `set ${labelOf(input)} to ${choice ? labelOf(choice) : value}`;
}

function spelled({ text, pointer, value = null, capital }) {
  const input = pointer && inputAt(pathOf(pointer));
  if (!input) return text;
  // An object, such as the lining, has no one control.
  if (!pathOf(pointer).endsWith(input.path)) return text.replaceAll("_", " ");
  if (value === null) return labelOf(input);
  return capital ? capitalised(instruction(input, value)) : instruction(input, value);
}

/** A note, a fault or a job's error. */
export const inPageWords = ({ message, parts }) => (parts?.length ? parts.map(spelled).join("") : message);

/**
 * Buttons for a message's cures, and for the input at fault. `cure({path, value})` applies one, or with a null
 * value goes to its control. `usable(path)` tells which ones apply here.
 */
export function cureButtons({ pointer, cures = [] }, { cure, usable }) {
  const offered = [...(pointer ? [{ pointer, value: null }] : []), ...cures]
    .map(({ pointer, value }) => ({ path: pathOf(pointer), value }))
    .filter(({ path }) => inputAt(path) && usable(path));
  const settings = offered.filter(({ value }) => value !== null);
  // An object and the first input within it lead to one control.
  const toFill = new Map(offered.map(({ path }) => [inputAt(path), path]));
  for (const { path } of settings) toFill.delete(inputAt(path));
  return html(
    "div",
    { class: "row" },
    settings.map((each) => button(capitalised(instruction(inputAt(each.path), each.value)), () => cure(each))),
    [...toFill].map(([input, path]) => button(`Go to ${labelOf(input)}`, () => cure({ path, value: null }))),
  );
}

/** One of a refusal's `errors`. A message about the outline stands alone, and one about a value names its control. */
export function errorInWords(error) {
  const [path, words] = [pathOf(error.pointer), capitalised(inPageWords(error))];
  const input = inputAt(path);
  const named = error.parts?.some((part) => part.pointer && pathOf(part.pointer) === path);
  return input && path.endsWith(input.path) && !named ? `${labelOf(input)}: ${words}` : words;
}

export const problemInWords = (problem) => problem.errors?.map(errorInWords).join("\n") || problem.message;

const explanation = ({ code }) => html("a", { href: `manual/reference/codes#note-${code}`, target: "_blank" }, "Explain");

export const warningBoxes = (notes, curing) => warningsIn(notes).map((note) =>
  html("div", { class: "warning" }, html("p", {}, html("strong", {}, "Warning: "), inPageWords(note), " ", explanation(note)), cureButtons(note, curing)));

export const infoList = (notes) =>
  html("ul", { class: "notes" }, notes.filter((note) => note.level !== "warning").map((note) => html("li", {}, inPageWords(note))));
