// The service's messages name the fields of a request. The page names its own controls in their place.

import { byId, html } from "./dom.js";
import { warningsIn } from "./format.js";

// What is in single quotes is the user's own text, and is left alone.
const QUOTED = String.raw`(?<!\w)'[^']*'(?!\w)`;
const VALUE = String.raw`"[^"]*"|'[^']*'|true\b|false\b|-?\d+(?:\.\d+)?`;
// Such as: set unit to "mm", "cm" or "in".
const SETTING = String.raw`\b([Ss]et|[Uu]se) (\w+) (?:to )?((?:${VALUE})(?:(?:, | or |, or to )"[^"]*")*)`;
// A plain word, such as "layer", is a field's name only after one of these verbs.
const NAMED = String.raw`(?<=\b(?:[Ss]et|[Gg]ive|[Rr]aise|[Ll]ower|[Ll]eave|with) (?:profile\.|solver\.)?)[a-z]+\b(?! (?:of|a|the|cover|terms)\b)`;
const MENTION = new RegExp(String.raw`${QUOTED}|${SETTING}|(?:\b(?:profile|solver|analysis|ground)\.)*(\b[a-z]+(?:_[a-z]+)+\b|${NAMED})`, "g");
// Fields that no one control stands for.
const OTHER_NAMES = { volume_loss: "volume loss" };

const controls = () => [...byId("fit-form").querySelectorAll("[name]")];

/** The control for a field, by its path or the end of its path. A form's errors give only the end. */
export const controlFor = (path) => controls().find((control) => `/${control.name}`.endsWith(`/${path.replace(/^\//, "")}`));

export const labelOf = (control) => `“${control.dataset.label ?? control.labels[0].firstChild.textContent.trim()}”`;

export const capitalised = (words) => words[0].toUpperCase() + words.slice(1);

const unquoted = (written) => written.replace(/^["'](.*)["']$/, "$1");

function optionInWords(control, written) {
  const option = [...(control.options ?? [])].find((each) => each.value === unquoted(written));
  return option ? `“${option.text}”` : written;
}

function settingInWords(control, values) {
  if (control.type === "checkbox") return `${values === "true" ? "tick" : "untick"} ${labelOf(control)}`;
  return `set ${labelOf(control)} to ${values.replace(new RegExp(VALUE, "g"), (written) => optionInWords(control, written))}`;
}

export function inPageWords(message) {
  return message.replace(MENTION, (whole, verb, field, values, name) => {
    const control = (field ?? name) && controlFor(field ?? name);
    if (!control) return OTHER_NAMES[name] ?? whole;
    if (!verb) return labelOf(control);
    return /^[A-Z]/.test(verb) ? capitalised(settingInWords(control, values)) : settingInWords(control, values);
  });
}

/** What a message's "set half to false" asks for: the control, its value, and the words for doing it. */
export const settingsIn = (message) => [...message.matchAll(MENTION)].flatMap(([, verb, field, values]) => {
  const control = verb && controlFor(field);
  return (control ? values.match(new RegExp(VALUE, "g")) : []).map((written) => ({
    control,
    value: control.type === "checkbox" ? written === "true" : unquoted(written),
    words: capitalised(settingInWords(control, written)),
  }));
});

/** One of a refusal's `errors`. A message about the outline stands alone; one about a value names its control. */
export function errorInWords({ pointer, message }) {
  const [control, words] = [pointer && controlFor(pointer), capitalised(inPageWords(message))];
  return control && control.type !== "file" && !words.includes(labelOf(control)) ? `${labelOf(control)}: ${words}` : words;
}

export const problemInWords = (problem) => problem.errors?.map(errorInWords).join("\n") || problem.message;

/** `extra(note)` may add buttons to a warning. */
export const warningBoxes = (notes, extra) =>
  warningsIn(notes).map((note) => html("div", { class: "warning" }, html("p", {}, html("strong", {}, "Warning: "), inPageWords(note.message)), extra?.(note)));

export const infoList = (notes) =>
  html("ul", { class: "notes" }, notes.filter((note) => note.level !== "warning").map((note) => html("li", {}, inPageWords(note.message))));
