// The service's messages name the fields of a request. The page names its own controls in their place.

import { button, byId, html } from "./dom.js";
import { warningsIn } from "./format.js";

// What is in single quotes is the user's own text, and is left alone.
const QUOTED = String.raw`(?<!\w)'[^']*'(?!\w)`;
const VALUE = String.raw`"[^"]*"|'[^']*'|true\b|false\b|-?\d+(?:\.\d+)?`;
// Such as: set unit to "mm", "cm" or "in".
const SETTING = String.raw`\b([Ss]et|[Uu]se) (\w+) (?:to )?((?:${VALUE})(?:(?:, | or |, or to )"[^"]*")*)`;
// A plain word, such as "layer", is a field's name only in these places.
const NAME = [
  String.raw`\b[a-z]+(?:_[a-z]+)+\b`,
  String.raw`(?<=\b(?:profile|solver)\.)[a-z]+`,
  String.raw`(?<=\b(?:[Ss]et|[Gg]ive|[Rr]aise|[Ll]ower|[Ll]eave|[Ww]ith|it as) )[a-z]+\b(?! of\b| "?auto)`,
  String.raw`^[a-z]+(?= is | must )`,
  String.raw`\b[a-z]+(?= unset)`,
].join("|");
const MENTION = new RegExp(String.raw`${QUOTED}|${SETTING}|(?:\b(?:profile|solver|analysis|ground)\.)*(${NAME})|method "?auto\b"?`, "g");
// What no one control stands for.
const PHRASES = new Map([["volume_loss", "volume loss"], ["method auto", "the direct method"], ['method "auto"', "the direct method"]]);

const controls = () => [...byId("fit-form").querySelectorAll("[name]")];

/** The control for a field, by its path or the end of its path. A form's errors give only the end. */
export const controlFor = (path) => controls().find((control) => `/${control.name}`.endsWith(`/${path.replace(/^\//, "")}`));

const labelOf = (control) => `“${control.dataset.label ?? control.labels[0].firstChild.textContent.trim()}”`;

const capitalised = (words) => words[0].toUpperCase() + words.slice(1);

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
    if (!control) return PHRASES.get(whole) ?? whole;
    if (!verb) return labelOf(control);
    return /^[A-Z]/.test(verb) ? capitalised(settingInWords(control, values)) : settingInWords(control, values);
  });
}

/** What a message's "set half to false" asks for: the control, its value, and the words for doing it. */
const settingsIn = (message) => [...message.matchAll(MENTION)].flatMap(([, verb, field, values]) => {
  const control = verb && controlFor(field);
  return (control ? values.match(new RegExp(VALUE, "g")) : []).map((written) => ({
    control,
    value: control.type === "checkbox" ? written === "true" : unquoted(written),
    words: capitalised(settingInWords(control, written)),
  }));
});

/**
 * Buttons for the cures that a message names, and for the control at fault. `cure({control, value})` applies one,
 * or without a value goes to the control. `usable(control)` tells which ones apply here.
 */
export function cureButtons(message, { cure, usable }, faulty) {
  const settings = settingsIn(message).filter(({ control }) => usable(control));
  // The ground and the lining have fields of the same names.
  const part = /\blining\b/.test(message) ? "lining" : "ground";
  const named = [...message.matchAll(MENTION)].map(([, , , , name]) => name && (controlFor(`${part}/${name}`) ?? controlFor(name)));
  const toFill = [...new Set([faulty, ...named])].filter((control) => control && usable(control) && !settings.some((each) => each.control === control));
  return html(
    "div",
    { class: "row" },
    settings.map((setting) => button(setting.words, () => cure(setting))),
    toFill.map((control) => button(`Go to ${labelOf(control)}`, () => cure({ control }))),
  );
}

/** One of a refusal's `errors`. A message about the outline stands alone; one about a value names its control. */
export function errorInWords({ pointer, message }) {
  const [control, words] = [controlFor(pointer), capitalised(inPageWords(message))];
  return control && !words.includes(labelOf(control)) ? `${labelOf(control)}: ${words}` : words;
}

export const problemInWords = (problem) => problem.errors?.map(errorInWords).join("\n") || problem.message;

export const warningBoxes = (notes, curing) => warningsIn(notes).map(({ message }) =>
  html("div", { class: "warning" }, html("p", {}, html("strong", {}, "Warning: "), inPageWords(message)), cureButtons(message, curing)));

export const infoList = (notes) =>
  html("ul", { class: "notes" }, notes.filter((note) => note.level !== "warning").map((note) => html("li", {}, inPageWords(note.message))));
