// The builder's forms for a leaf, for a test on the case, for an `@name`, and for what stays text.

import { element, option, quote } from "./common.js";
import { line } from "./controls.js";
import { compares } from "./suggestions.js";
import { unquote } from "./tokens.js";
import { COUNTS, OPERATORS, QUALIFIERS, isBinary, isWindow, takesWindow } from "./vocabulary.js";

const SETS = { "": "activity", ANY: "any of", ALL: "all of", "~ANY": "any but", "~ALL": "all but" };
const WILD = { "*": "* (any activity)", "?x": "?x (open label)", "?y": "?y (open label)" };
const SIGNS = { "=": "=", "!=": "≠", ">": ">", ">=": "≥", "<": "<", "<=": "≤", IN: "in", LIKE: "like" };
const EAGER_MENUS = 40;

const member = (text) => ({ text, condition: { joint: "AND", tests: [] } });
const qualifies = (word, operator) => !isWindow(word) || takesWindow(operator);
const filtered = (table, keeps) => Object.fromEntries(Object.entries(table).filter(([key]) => keeps(key)));

/** One drawing of the builder. */
export class Forms {
  #vocabulary;
  #controls;
  #labels;
  #menus = 0;

  constructor(vocabulary, controls) {
    [this.#vocabulary, this.#controls] = [vocabulary, controls];
    this.#labels = [...vocabulary.activities.keys()].map(quote);
  }

  newLeaf() {
    return { kind: "LEAF", left: this.#newSide(0), operator: "isC", right: null, qualifiers: [], comparison: "", k: 1 };
  }

  newCase() {
    const test = { name: "duration", comparison: ">", value: this.#vocabulary.gaps[0] };
    return { kind: "CASE", condition: { joint: "AND", tests: [test] } };
  }

  /** Nothing, if no rule of the user's is about the case. */
  newOwn() {
    const [text] = Object.keys(this.#own(1));
    return text && { kind: "OWN", text };
  }

  leaf(node, remove) {
    const controls = this.#controls;
    const setOperator = (operator) => {
      node.operator = operator;
      node.right = isBinary(operator) ? node.right ?? this.#newSide(1) : null;
      node.qualifiers = node.qualifiers.filter(({ word }) => node.right && qualifies(word, operator));
    };
    const uncounted = node.right ? "every time" : "at least once";
    const setCount = (text) => (node.k = Math.max(0, Math.trunc(Number(text)) || 0));
    const [left, ...ofLeft] = this.#side("Left", node.left, node.right);
    const [right, ...ofRight] = node.right ? this.#side("Right", node.right, node.left) : [];
    return [
      line(controls.not(node), left, remove),
      ofLeft,
      line(controls.select("Operator", { ...OPERATORS, ...this.#own(3) }, node.operator, setOperator)),
      right ? [line(right), ofRight, this.#qualifiers(node)] : [],
      line(
        controls.select("Cardinality", { "": uncounted, ...COUNTS }, node.comparison, (sign) => (node.comparison = sign)),
        node.comparison ? [controls.input("Count", node.k, setCount, { type: "number", min: 0 }), "times"] : []),
    ];
  }

  case(node, remove) {
    return [
      line(this.#controls.not(node), "The case", this.#addTest(node.condition, "case", "Add a test on the case"), remove),
      this.#tests(node.condition, "case"),
    ];
  }

  own(node, remove) {
    return line(this.#controls.not(node), this.#controls.select("Own rule", this.#own(1), node.text, (text) => (node.text = text)), remove);
  }

  text(node, remove) {
    return line(this.#controls.not(node), this.#controls.input("Text", node.text, (text) => (node.text = text)), remove);
  }

  #newSide(rank) {
    return { set: "", members: [member(this.#labels[rank] ?? quote("AB"[rank]))] };
  }

  /** The controls for the first line, and then the further lines. */
  #side(name, side, opposite) {
    const controls = this.#controls;
    const setKind = (set) => {
      side.set = set;
      if (!set) side.members = side.members.length ? side.members.slice(0, 1) : this.#newSide(0).members;
    };
    const kind = controls.select(`${name} side`, SETS, side.set, setKind);
    if (opposite?.set) Object.assign(kind, { disabled: true, title: "Only one side can be a set" });
    const choose = (each) => [
      this.#activity(`${name} activity`, each),
      side.set.startsWith("~") ? [] : this.#addTest(each.condition, "instance", `Add a test on the ${name.toLowerCase()}`),
    ];
    if (!side.set) return [[kind, choose(side.members[0])], this.#tests(side.members[0].condition, "instance")];
    const unused = this.#labels.find((label) => !side.members.some(({ text }) => text === label));
    return [
      [kind, controls.button("+", () => side.members.push(member(unused)), { ariaLabel: "Add an activity", disabled: !unused })],
      side.members.map((each) => [
        line(choose(each), controls.remove(each, side.members, "Drop the activity")),
        this.#tests(each.condition, "instance"),
      ]),
    ];
  }

  #activity(name, chosen) {
    const menu = element("select", { ariaLabel: name, className: "activity", onchange: this.#controls.edit((text) => (chosen.text = text)) });
    const fill = (texts) => menu.replaceChildren(...texts.map((text) =>
      option(text, text === chosen.text, text[0] === "'" ? unquote(text) : WILD[text] ?? text)));
    const all = () => menu.length > 1 || fill([...new Set([...this.#labels, ...Object.keys(WILD), chosen.text])].sort());
    // A long query over hundreds of labels would need a million options, so most menus wait.
    if (++this.#menus <= EAGER_MENUS) all();
    else fill([chosen.text]);
    menu.addEventListener("focus", all);
    return menu;
  }

  #qualifiers({ operator, qualifiers }) {
    const controls = this.#controls;
    const words = filtered(QUALIFIERS, (word) => qualifies(word, operator));
    const names = this.#names("instance");
    const usual = (word) => (isWindow(word) ? this.#vocabulary.gaps[0] : this.#vocabulary.attribute("resource", "instance")?.name ?? Object.keys(names)[0]);
    const add = (text, word) => (word in words ? controls.button(text, () => qualifiers.push({ word, value: usual(word) })) : []);
    const row = (qualifier) => {
      const setValue = (value) => (qualifier.value = value.trim());
      const setWord = (word) => Object.assign(qualifier, { word }, isWindow(word) !== isWindow(qualifier.word) && { value: usual(word) });
      return line(
        controls.select("Qualifier", words, qualifier.word, setWord),
        isWindow(qualifier.word)
          ? controls.input("Gap", qualifier.value, setValue, { title: `Such as ${this.#vocabulary.gaps.join(", ")}` })
          : controls.select("Shared attribute", names, qualifier.value, setValue),
        controls.remove(qualifier, qualifiers, "Remove the qualifier"));
    };
    return [qualifiers.map(row), line(add("+ Window", "WITHIN"), add("+ Same or different", "DIFFERENT"))];
  }

  #names(of) {
    return Object.fromEntries(this.#vocabulary.attributes(of).map(({ name }) => [name, name]));
  }

  #own(arity) {
    return Object.fromEntries(Object.keys(this.#vocabulary.own(arity)).map((name) => [name, name]));
  }

  #addTest({ tests }, of, name) {
    const add = () => tests.push({ name: Object.keys(this.#names(of))[0], comparison: "=", value: "" });
    return this.#controls.button("+ Test", add, { ariaLabel: name });
  }

  #tests(condition, of) {
    const controls = this.#controls;
    const joint = () => controls.select("Joint", { AND: "and", OR: "or" }, condition.joint, (word) => (condition.joint = word));
    const rows = condition.tests.map((test, place) => line(
      place ? joint() : "where",
      "text" in test ? controls.input("Test", test.text, (text) => (test.text = text)) : this.#test(test, of),
      controls.remove(test, condition.tests, "Remove the test")));
    return rows.length ? element("div", { className: "tests" }, rows) : [];
  }

  #test(test, of) {
    const controls = this.#controls;
    const { kind, values = [] } = this.#vocabulary.attribute(test.name, of) ?? {};
    // Text may be typed without its quotes.
    const setValue = (typed) => {
      const bare = kind === "text" && typed && test.comparison !== "IN" && !/^['"]/.test(typed);
      test.value = bare ? quote(typed) : typed.trim();
    };
    const known = element("datalist", { id: `values-${++this.#menus}` }, values.map((value) => element("option", { value })));
    const field = controls.input("Value", test.value, setValue, { placeholder: values[0] ?? kind ?? "" });
    field.setAttribute("list", known.id);
    const names = { ...this.#names(of), ...(of === "instance" && this.#own(2)) };
    const setName = (name) => Object.assign(test, name.startsWith("@") ? { text: name } : { name, comparison: "=", value: "" });
    return [
      controls.select("Attribute", names, test.name, setName),
      controls.select("Comparison", filtered(SIGNS, (sign) => compares(sign, kind)), test.comparison, (sign) => (test.comparison = sign)),
      field,
      known,
    ];
  }
}
