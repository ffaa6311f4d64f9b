// The form's refusals and warnings, with buttons that apply their cure or go to its control.

import { byId, html, put } from "../shared/dom.js";
import { controlFor, cureButtons, errorInWords, infoList, warningBoxes } from "../shared/wording.js";
import { applyCure, markFields, reveal } from "./fields.js";

export const cure = ({ control, value }) => (value === undefined ? reveal(control) : applyCure(control, value));

const curing = { cure, usable: (control) => !control.matches(":disabled") };

export function showProblem(problem) {
  const given = problem?.errors?.length ? problem.errors : problem ? [{ pointer: "", message: problem.message }] : [];
  // In a drive, each section may have the same fault.
  const unplaced = given.map((error) => ({ ...error, pointer: error.pointer.replace(/^\/jobs\/\d+/, "") }));
  const errors = [...new Map(unplaced.map((error) => [errorInWords(error), error]))];
  put(byId("compose-problem"), errors.map(([words, { message, pointer }]) => [html("p", {}, words), cureButtons(message, curing, controlFor(pointer))]));
  markFields(unplaced.map(({ pointer }) => controlFor(pointer)).filter(Boolean));
}

export function showNotes(notes) {
  put(byId("preview-warnings"), warningBoxes(notes, curing));
  put(byId("preview-notes"), notes.length > 0 && infoList(notes));
}
