// The no-code builder. It edits a tree and prints it; the server parses text back into one.

import { $, element } from "./common.js";
import { Controls, line } from "./controls.js";
import { Forms } from "./forms.js";
import { print } from "./printing.js";

const GROUPS = { AND: "AND: all of these", OR: "OR: any of these", IMPLIES: "IF the first, THEN the second" };

/** The server's tree, with each NOT folded into the node that it negates. */
function editable(node) {
  if (node.kind !== "NOT") return { ...node, negated: false, children: node.children?.map(editable) };
  const inner = editable(node.children[0]);
  return { ...(inner.negated ? { kind: "AND", children: [inner] } : inner), negated: true };
}

export class Builder {
  #root = { kind: "AND", children: [] };
  #vocabulary;
  #controls;
  #forms;

  constructor(vocabulary, changed) {
    this.#vocabulary = vocabulary;
    this.#controls = new Controls({ changed: () => changed(print(this.#root)), redraw: () => this.render() });
  }

  set tree(tree) {
    const node = tree && editable(tree);
    this.#root = node?.children ? node : { kind: "AND", children: node ? [node] : [] };
    this.render();
  }

  render() {
    const panel = $("#builder");
    if (panel.hidden) return;
    this.#vocabulary.loadAttributes(() => this.render());
    const controls = () => [...panel.querySelectorAll("button, select, input")];
    const focused = controls().indexOf(document.activeElement);
    this.#forms = new Forms(this.#vocabulary, this.#controls);
    panel.replaceChildren(this.#group(this.#root, []));
    if (focused >= 0) (controls()[focused] ?? controls().at(-1)).focus();
  }

  #group(node, remove) {
    const [controls, forms, { children }] = [this.#controls, this.#forms, node];
    const { IMPLIES, ...junctions } = GROUPS;
    const add = (text, make) => controls.button(text, () => children.push(make()), { disabled: node.kind === "IMPLIES" && children.length >= 2 });
    return element("div", { className: "group", role: "group" },
      line(controls.not(node), controls.select("Connective", children.length > 2 ? junctions : GROUPS, node.kind, (kind) => (node.kind = kind)), remove),
      children.map((child) => this.#child(child, controls.remove(child, children))),
      line(
        add("+ Condition", () => forms.newLeaf()),
        add("+ Case test", () => forms.newCase()),
        forms.newOwn() ? add("+ Own rule", () => forms.newOwn()) : [],
        add("+ Group", () => ({ kind: node.kind === "OR" ? "AND" : "OR", children: [forms.newLeaf()] }))));
  }

  #child(node, remove) {
    if (node.children) return this.#group(node, remove);
    const form = { LEAF: "leaf", CASE: "case", TEXT: "text", OWN: "own" }[node.kind];
    return element("div", { className: "leaf" }, this.#forms[form](node, remove));
  }
}
