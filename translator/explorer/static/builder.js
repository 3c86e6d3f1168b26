// The no-code builder. It edits a tree and prints it; the server parses text back into one.

import { $, OPERATORS, element, quote } from "./common.js";

const SETS = { "": "activity", ANY: "any of", ALL: "all of", "~ANY": "any but", "~ALL": "all but" };
const GROUPS = { AND: "AND: all of these", OR: "OR: any of these", IMPLIES: "IF the first, THEN the second" };
const COMPARISONS = { ">=": "at least", "<=": "at most", "=": "exactly", ">": "more than", "<": "fewer than" };
const isBinary = (operator) => ["isDF", "isEF", "isP"].includes(operator);

/** The server's tree, with each NOT folded into the node that it negates. */
function editable(node) {
  if (node.kind !== "NOT") return { ...node, negated: false, children: node.children?.map(editable) };
  const inner = editable(node.children[0]);
  return { ...(inner.negated ? { kind: "AND", children: [inner] } : inner), negated: true };
}

function print(node, nested = false) {
  const side = ({ set, labels }) => (set ? `${set}{${labels.map(quote).join(", ")}}` : quote(labels[0]));
  let text;
  if (node.kind === "LEAF") {
    const count = node.comparison && `${node.comparison} ${node.k}`;
    text = [side(node.left), node.operator, node.right && side(node.right), count].filter(Boolean).join(" ");
  } else {
    const parts = node.children.map((child) => print(child, true)).filter(Boolean);
    text = parts.join(node.kind === "IMPLIES" ? " -> " : ` ${node.kind} `);
    if (nested && parts.length > 1 && !node.negated) text = `(${text})`;
  }
  return text && node.negated ? `NOT(${text})` : text;
}

export class Builder {
  #root = { kind: "AND", children: [] };
  #menus = 0;

  constructor(activities, changed) {
    this.labels = activities.map(({ label }) => label);
    this.changed = changed;
  }

  set tree(tree) {
    const node = tree && editable(tree);
    this.#root = node?.children ? node : { kind: "AND", children: node ? [node] : [] };
    this.render();
  }

  render() {
    const panel = $("#builder");
    if (panel.hidden) return;
    const controls = () => [...panel.querySelectorAll("button, select, input")];
    const focused = controls().indexOf(document.activeElement);
    this.#menus = 0;
    panel.replaceChildren(this.#group(this.#root, null));
    if (focused >= 0) (controls()[focused] ?? controls().at(-1)).focus();
  }

  /** An event handler that makes a change to the tree and passes it on. */
  #edit(change) {
    return (event) => {
      change(event.target.value);
      this.render();
      this.changed(print(this.#root));
    };
  }

  #button(text, change, properties = {}) {
    return element("button", { onclick: this.#edit(change), ...properties }, text);
  }

  #select(name, choices, current, change) {
    const options = Object.entries(choices).map(([value, text]) => element("option", { value, selected: value === current }, text));
    return element("select", { ariaLabel: name, onchange: this.#edit(change) }, options);
  }

  #not(node) {
    const onchange = this.#edit(() => (node.negated = !node.negated));
    return element("label", {}, element("input", { type: "checkbox", checked: Boolean(node.negated), onchange }), "NOT");
  }

  #remove(node, parent) {
    const remove = () => parent.children.splice(parent.children.indexOf(node), 1);
    return parent ? this.#button("×", remove, { className: "remove", ariaLabel: "Remove" }) : [];
  }

  #group(node, parent) {
    const leaf = () => ({ kind: "LEAF", left: { set: "", labels: [this.labels[0] ?? "A"] }, operator: "isC", right: null, comparison: "", k: 1 });
    const { IMPLIES, ...junctions } = GROUPS;
    const full = { disabled: node.kind === "IMPLIES" && node.children.length >= 2 };
    return element("div", { className: "group", role: "group" },
      element("div", { className: "line" },
        this.#not(node),
        this.#select("Connective", node.children.length > 2 ? junctions : GROUPS, node.kind, (kind) => (node.kind = kind)),
        this.#remove(node, parent)),
      node.children.map((child) => (child.kind === "LEAF" ? this.#leaf(child, node) : this.#group(child, node))),
      element("div", { className: "line" },
        this.#button("+ Condition", () => node.children.push(leaf()), full),
        this.#button("+ Group", () => node.children.push({ kind: node.kind === "OR" ? "AND" : "OR", children: [leaf()] }), full)));
  }

  #leaf(node, parent) {
    const setOperator = (operator) => {
      node.operator = operator;
      node.right = isBinary(operator) ? node.right ?? { set: "", labels: [this.labels[1] ?? "B"] } : null;
    };
    const uncounted = isBinary(node.operator) ? "every time" : "at least once";
    // Drawing anew would take the caret out of the field.
    const oninput = ({ target }) => {
      node.k = Math.max(0, Math.trunc(target.valueAsNumber) || 0);
      this.changed(print(this.#root));
    };
    return element("div", { className: "leaf" },
      element("div", { className: "line" }, this.#not(node), this.#side("Left", node.left, node.right), this.#remove(node, parent)),
      element("div", { className: "line" },
        this.#select("Operator", OPERATORS, node.operator, setOperator),
        this.#select("Cardinality", { "": uncounted, ...COMPARISONS }, node.comparison, (sign) => (node.comparison = sign)),
        node.comparison ? element("input", { type: "number", min: 0, value: node.k, ariaLabel: "Count", oninput }) : []),
      node.right ? element("div", { className: "line" }, this.#side("Right", node.right, node.left)) : []);
  }

  #side(name, side, opposite) {
    const setKind = (set) => {
      side.set = set;
      if (!set) side.labels = [side.labels[0] ?? this.labels[0] ?? "A"];
    };
    const kind = this.#select(`${name} side`, SETS, side.set, setKind);
    if (opposite?.set) Object.assign(kind, { disabled: true, title: "Only one side can be a set" });
    const menus = side.labels.map((label, place) => this.#activity(`${name} activity`, label, (chosen) => (side.labels[place] = chosen)));
    if (!side.set) return [kind, ...menus];
    const unused = this.labels.find((label) => !side.labels.includes(label));
    return [
      kind,
      ...menus,
      this.#button("+", () => side.labels.push(unused), { ariaLabel: "Add an activity", disabled: unused === undefined }),
      this.#button("−", () => side.labels.pop(), { ariaLabel: "Drop the last activity", disabled: !side.labels.length }),
    ];
  }

  #activity(name, current, change) {
    const menu = element("select", { ariaLabel: name, className: "activity", onchange: this.#edit(change) });
    const fill = (labels) =>
      menu.replaceChildren(...labels.map((value) => element("option", { value, selected: value === current }, value)));
    const all = () => menu.length > 1 || fill([...new Set([...this.labels, current])].sort());
    // A long query over hundreds of labels would need a million options, so most menus wait.
    if (++this.#menus <= 40) all();
    else fill([current]);
    menu.addEventListener("focus", all);
    return menu;
  }
}
