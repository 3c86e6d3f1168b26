// The builder's controls. Each makes a change to the tree and passes it on.

import { element, option } from "./common.js";

export const line = (...children) => element("div", { className: "line" }, children);

export class Controls {
  #changed;
  #redraw;

  constructor({ changed, redraw }) {
    [this.#changed, this.#redraw] = [changed, redraw];
  }

  /** An event handler. */
  edit(change) {
    return ({ target }) => {
      change(target.value);
      this.#redraw();
      this.#changed();
    };
  }

  button(text, change, properties = {}) {
    return element("button", { onclick: this.edit(change), ...properties }, text);
  }

  /** `choices` has the text for each value. */
  select(name, choices, current, change) {
    const options = Object.entries({ ...choices, [current]: choices[current] ?? current });
    return element("select", { ariaLabel: name, onchange: this.edit(change) },
      options.map(([value, text]) => option(value, value === current, text)));
  }

  /** Typing does not redraw, which would take the caret out of the field. */
  input(name, value, change, properties = {}) {
    const oninput = ({ target }) => {
      change(target.value);
      this.#changed();
    };
    return element("input", { type: "text", ariaLabel: name, spellcheck: false, value, oninput, ...properties });
  }

  not(node) {
    const onchange = this.edit(() => (node.negated = !node.negated));
    return element("label", {}, element("input", { type: "checkbox", checked: Boolean(node.negated), onchange }), "NOT");
  }

  remove(item, list, name = "Remove") {
    return this.button("×", () => list.splice(list.indexOf(item), 1), { className: "remove", ariaLabel: name });
  }
}
