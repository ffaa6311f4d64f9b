// Refusals and warnings, with buttons that apply their cure or go to its control.

import { button, byId, html, put } from "../shared/dom.js";
import { controlFor, errorInWords, infoList, labelOf, settingsIn, warningBoxes } from "../shared/wording.js";
import { applyCure, markFields, reveal } from "./fields.js";

const usable = (control) => control && !control.matches(":disabled");

/** The control that an error is about. An error in a batch is under its job. */
const faultyControl = ({ pointer }) => pointer && controlFor(pointer.replace(/^\/jobs\/\d+/, ""));

function cureButtons(message, faulty) {
  const settings = settingsIn(message).filter(({ control }) => usable(control));
  const toFill = usable(faulty) && !settings.some(({ control }) => control === faulty);
  return html(
    "div",
    { class: "row" },
    settings.map(({ control, value, words }) => button(words, () => applyCure(control, value))),
    toFill && button(`Go to ${labelOf(faulty)}`, () => reveal(faulty)),
  );
}

export function showProblem(problem) {
  const errors = problem?.errors?.length ? problem.errors : problem ? [{ message: problem.message }] : [];
  put(byId("compose-problem"), errors.map((error) => [html("p", {}, errorInWords(error)), cureButtons(error.message, faultyControl(error))]));
  markFields(errors.map(faultyControl).filter(Boolean));
}

export const showNotes = (notes) =>
  put(byId("preview-notes"), notes.length > 0 && [warningBoxes(notes, (note) => cureButtons(note.message)), infoList(notes)]);
