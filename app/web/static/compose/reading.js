// Shows how a table was read, with a choice above each column of the input that it gives and of its unit.

import { button, hint, html } from "../shared/dom.js";
import { counted } from "../shared/format.js";
import { cureButtons, errorInWords, infoList, inPageWords, warningBoxes } from "../shared/wording.js";

const ASIDE = { metadata: "Keep as metadata", ignore: "Leave out" };
// These warnings ask only whether the reading is right.
const QUESTIONS = ["unknown_columns", "column_guessed", "column_unit", "water_datum", "water_missing", "offsets_in_doubt", "reading_in_doubt"];
// After a level's unit, this says that the level is in the outline's own coordinates.
const OUTLINE_Y = "outline y";

const chosenFor = ({ use, input }) => input ?? { unknown: "", metadata: "metadata", ignored: "ignore" }[use];

function picker(label, options, chosen, change) {
  const select = html("select", { "aria-label": label, change: () => change(select.value) }, options.map(([value, words]) => html("option", { value }, words)));
  select.value = chosen;
  return select;
}

function inputPicker(column, { inputs, keepsMetadata }, choose) {
  const isListed = !column.input || inputs.some(({ name }) => name === column.input);
  const options = [
    ...(column.use === "unknown" ? [["", "Not understood"]] : []),
    ...Object.entries(ASIDE).filter(([value]) => keepsMetadata || value === "ignore"),
    ...(isListed ? [] : [[column.input, column.label]]),
    ...inputs.toSorted((one, other) => one.label.localeCompare(other.label)).map(({ name, label }) => [name, label]),
  ];
  return picker(`Input of column ${column.number}`, options, chosenFor(column), (meaning) => choose({ [column.number]: meaning }));
}

function unitPicker(column, { inputs }, choose) {
  const units = inputs.find(({ name }) => name === column.input)?.units ?? [];
  // A chainage in the drive's own unit is not converted, and a ratio has no unit.
  const options = [...new Set([column.unit ?? "", ...(column.value_unit ? [] : [""]), ...units])].map((unit) => [unit, unit || "none"]);
  const change = (unit) => choose({ [column.number]: `${column.input} (${unit || "-"})` });
  return units.length > 0 && picker(`Unit of column ${column.number}`, options, column.unit ?? "", change);
}

/** Its first cell, and what that becomes if it is converted. */
function firstValue({ input, value, value_unit: unit, cell }) {
  if (typeof value === "string" && input?.endsWith("chainage")) return `${cell} → ${value}`;
  if (typeof value !== "number") return cell;
  const converted = `${Number(value.toPrecision(10))} ${unit ?? ""}`;
  return Number(cell) === value ? converted : `${cell} → ${converted}`;
}

const columnsOf = (table, choose) => html("ol", { class: "columns" }, table.reading.columns.map((column) =>
  html("li", { class: column.use },
    html("div", { class: "choices" }, inputPicker(column, table, choose), unitPicker(column, table, choose)),
    html("strong", {}, column.header || `Column ${column.number}`),
    html("span", { title: column.cell }, firstValue(column)))));

/** Each column as it now stands, with its unit. The service keeps any datum that its header names. */
function asItStands({ columns }, notes, rest) {
  const waterIsAY = notes.some(({ code, message }) => code === "water_datum" && message.includes(OUTLINE_Y));
  const unitOf = ({ input, unit }) => (waterIsAY && input === "water level" ? `${unit} ${OUTLINE_Y}` : unit);
  return Object.fromEntries(columns.map((column) => [column.number, column.unit ? `${column.input} (${unitOf(column)})` : chosenFor(column) || rest]));
}

/** `choose` takes the meanings of some columns by their numbers, and `curing` is for the form's own fields. */
export function readingOf(table, { choose, chooseSheet, curing }) {
  const { file, noun, reading, notes = [], error, keepsMetadata } = table;
  const sheets = reading?.sheets ?? [];
  const sheetOptions = [...(reading?.sheet ? [] : [["", "Choose one"]]), ...sheets.map((name) => [name, name])];
  const isQuestioned = notes.some(({ code, level }) => level === "warning" && QUESTIONS.includes(code));
  const confirm = () => choose(asItStands(reading, notes, keepsMetadata ? "metadata" : "ignore"));
  return html("section", { class: "card table-reading", "aria-label": `How the table of ${noun}s was read` },
    html("div", { class: "heading" },
      html("h2", {}, `How ${file.name} was read`),
      reading?.rows > 0 && hint(counted(reading.rows, noun)),
      sheets.length > 1 && html("label", { class: "row" }, "Sheet", picker(`Sheet of the ${noun}s`, sheetOptions, reading.sheet ?? "", chooseSheet))),
    reading?.columns.length > 0 && columnsOf(table, choose),
    reading?.placing && html("p", {}, html("strong", {}, "The first section: "), reading.placing.toLowerCase()),
    error && html("div", { class: "problem" }, html("p", {}, errorInWords(inThesePickers(error))), cureButtons(error, curing)),
    warningBoxes(notes.map(inThesePickers), curing),
    isQuestioned && html("div", {}, button("This reading is right", confirm)),
    infoList(notes.filter(({ code }) => code !== "sheet")));
}

/** The option `columns` is given here by the choices, so the sentences that say how to type it are dropped. */
function inThesePickers(note) {
  if (!note.parts?.some(({ pointer }) => pointer === "/columns")) return note;
  const parts = note.parts.map((part) => (part.pointer === "/columns" ? { text: "\0" } : part));
  const sentences = inPageWords({ parts }).split(/(?<=[^A-Z]\.) (?=[A-Z'])/).filter((each) => !/\0|=metadata/.test(each));
  return { ...note, parts: [{ text: `${sentences.join(" ")} Check the choices above the columns.` }] };
}
