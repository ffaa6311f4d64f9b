// The control for a list, such as the neighbours: a box of controls for each item, and a button that adds one.
// An optional object, such as the water, is the same with at most one item.

import { button, html } from "../shared/dom.js";
import { behaviours, controlsIn, layOver, setValue, valueAt } from "./control.js";

const itemsOf = (list) => [...list.querySelectorAll(":scope > .item")];

/** Names each control by its whole path, so that a fault or a cure can find it. */
function renumber(list) {
  const { noun, single } = behaviours.get(list);
  itemsOf(list).forEach((item, index) => {
    const title = single ? noun : `${noun} ${index + 1}`;
    item.querySelector("legend").textContent = title;
    item.querySelector(".remove").ariaLabel = `Remove ${title.toLowerCase()}`;
    for (const control of controlsIn(item)) {
      control.name = [list.name, ...(single ? [] : [index]), control.dataset.path].join("/");
      if (behaviours.get(control).noun) renumber(control);
    }
  });
  list.lastChild.hidden = single && itemsOf(list).length > 0;
}

/** An item's controls, which `contentOf()` makes, stand beside the points that no control can hold. */
function newItem(contentOf, value, remove) {
  const item = html("fieldset", { class: "item" }, html("legend"), contentOf(), button("Remove", () => remove(item), "quiet remove"));
  const { points, bulges } = value.profile ?? {};
  for (const control of controlsIn(item)) setValue(control, valueAt(value, control.dataset.path));
  behaviours.set(item, { read: () => layOver(points ? { profile: { points, bulges } } : {}, controlsIn(item)) });
  item.toggleAttribute("data-own-points", Boolean(points));
  return item;
}

/** Before it adds an item, the list sends the event "adding", whose `detail` may be given the first values. */
export function listControl(input, { noun, single, contentOf }) {
  const adder = button(`+ ${noun}`, add, "quiet");
  const list = html("fieldset", { class: "list", name: input.path, "data-path": input.path }, adder);
  Object.assign(adder, { ariaLabel: `Add ${noun.toLowerCase()}`, ariaDescription: input.help, title: input.help });

  function changed() {
    renumber(list);
    list.dispatchEvent(new Event("input", { bubbles: true }));
  }
  function add() {
    const detail = {};
    list.dispatchEvent(new CustomEvent("adding", { bubbles: true, detail }));
    adder.before(newItem(contentOf, detail, remove));
    changed();
    adder.previousSibling.querySelector("input, select").focus();
  }
  function remove(item) {
    item.remove();
    changed();
    adder.focus();
  }
  function read() {
    const values = itemsOf(list).map((item) => behaviours.get(item).read());
    return single || !values.length ? values[0] : values;
  }
  function write(value = []) {
    list.replaceChildren(...[value].flat().map((each) => newItem(contentOf, each, remove)), adder);
    renumber(list);
  }
  behaviours.set(list, { input, read, write, noun, single });
  return list;
}
