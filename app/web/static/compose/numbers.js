// Reads what is typed for a number: one value, or the several of a study.

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const THOUSANDS = /^[+-]?[1-9]\d{0,2}([ ,]\d{3})+(\.\d*)?$/;

/** Whether a comma could be a decimal mark, or a comma or a space could part thousands. */
const isAmbiguous = (text) => THOUSANDS.test(text) || (/\d,\d/.test(text) && /[\s;]|^[^,]*,[^,.]*$/.test(text));

/** `{numbers, fault}`, where a fault is in words and leaves no numbers. */
export function readNumbers(typed) {
  const text = typed.trim().replaceAll("−", "-");
  const words = text.split(/[\s,;]+/).filter(Boolean);
  if (isAmbiguous(text)) return { numbers: [], fault: "Write a number as 1500.5, and a list as 0.25, 0.3 with a space after each comma." };
  const wrong = words.find((word) => !NUMBER.test(word) || !Number.isFinite(Number(word)));
  return wrong ? { numbers: [], fault: `“${wrong}” is not a number. Leave out any unit.` } : { numbers: words.map(Number), fault: "" };
}
