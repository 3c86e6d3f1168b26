// The table of activities. It is the legend of the list, and says which activities are hidden there.

import { $, coloured, element, loose, number } from "./common.js";

export class Activities {
  #all;
  #hidden = new Set();
  #picked;
  #changed;

  constructor(activities, { picked, changed }) {
    [this.#all, this.#picked, this.#changed] = [activities, picked, changed];
    $("#filter").oninput = () => this.#render();
    $("#activities tbody").onkeydown = (event) => this.#key(event);
    $("#unhide").onclick = () => {
      this.hidden = [];
      changed();
    };
  }

  get hidden() {
    return [...this.#hidden];
  }

  set hidden(labels) {
    this.#hidden = new Set(labels.filter((label) => this.#all.some((each) => each.label === label)));
    this.#render();
    this.#count();
  }

  #count() {
    const { size } = this.#hidden;
    Object.assign($("#unhide"), { hidden: !size, textContent: `Show ${number(size)} hidden`, title: this.hidden.join("\n") });
  }

  #render() {
    const part = loose($("#filter").value);
    const found = this.#all.filter(({ label, short }) => [label, short].some((text) => loose(text).includes(part)));
    $("#activities tbody").replaceChildren(...found.map((activity, place) => this.#row(activity, place ? -1 : 0)));
  }

  #row(activity, tabIndex) {
    const { label, short, count } = activity;
    const onchange = ({ target }) => {
      this.#hidden[target.checked ? "delete" : "add"](label);
      this.#count();
      this.#changed();
    };
    const name = element("button", { title: "Add to the query", tabIndex, onclick: () => this.#picked(label) },
      coloured(element("span", { className: "chip" }, label), activity),
      short === label ? [] : element("span", { className: "quiet", title: "Its short label" }, short));
    const shown = element("input", { type: "checkbox", checked: !this.#hidden.has(label), ariaLabel: `Show ${label}`, tabIndex: -1, onchange });
    return element("tr", {}, [name, number(count), shown].map((content) => element("td", {}, content)));
  }

  /** Tab passes over the table in one step, and the arrow keys move within it. */
  #key(event) {
    const row = event.target.closest("tr");
    const [next, control] = {
      ArrowDown: [row.nextSibling, event.target.tagName],
      ArrowUp: [row.previousSibling, event.target.tagName],
      ArrowLeft: [row, "button"],
      ArrowRight: [row, "input"],
    }[event.key] ?? [];
    if (!next) return;
    next.querySelector(control).focus();
    event.preventDefault();
  }
}
