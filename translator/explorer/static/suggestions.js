// What to offer at a place in a query, and how to put an activity there.

import { loose, number, quote } from "./common.js";
import { COMPARISONS, COUNTS, OPERATORS, QUALIFIERS, isWindow, takesWindow } from "./vocabulary.js";

const SETS = { "ANY{": "one of these", "ALL{": "each of these" };
const WILD = { "*": "any activity", "?x": "an open label: try every activity" };
const OPERANDS = { "NOT(": "negation", ...SETS, "CASE[": "a test on the case", "ONLY{": "ignore all other activities", "WITHOUT{": "ignore these activities" };

/** Each suggestion has the `text` to insert, a `name`, what it is `about`, and perhaps a `chip`. */
export function suggestions(place, typed, vocabulary) {
  const inQuery = place.in === "query";
  const part = loose(typed.replace(/^['"`]/, "").replaceAll("''", "'"));

  const words = (table) => Object.entries(table)
    .filter(([word]) => word.toLowerCase().startsWith(typed.toLowerCase()))
    .map(([word, about]) => ({ text: /[({[*\]}]$/.test(word) ? word : `${word} `, name: word, about }));
  const containing = (items) => items
    .map((item) => [loose(item.name).indexOf(part), item])
    .filter(([at]) => at >= 0)
    .sort(([one], [other]) => one - other)
    .map(([, item]) => item);

  const labels = () => containing([...vocabulary.activities.values()].map((chip) =>
    ({ text: `${quote(chip.label)} `, name: chip.label, about: number(chip.count), chip })));
  const names = () => containing(vocabulary.attributes(place.of).map(({ name, kind, about = kind }) => ({ text: `${name} `, name, about })));
  const literals = (values) => containing(values.map((value) => ({ text: `${value} `, name: value, about: "" })));
  const attribute = () => vocabulary.attribute(place.name, place.of);
  const connectives = () => words({ AND: "both", OR: "either", ...(inQuery ? { "->": "if, then" } : { "]": "end of the condition" }) });
  const counts = () => (inQuery ? words(COUNTS) : []);
  const own = (...arities) => words(vocabulary.own(...arities));
  const isOwn = (arity) => place.operator in vocabulary.own(arity);
  const { isC, ...relations } = OPERATORS;

  const offers = {
    operand: () => [own(1), words(OPERANDS), labels(), words(WILD)],
    right: () => [words(SETS), labels(), words(WILD)],
    partner: () => [...(isOwn(3) ? offers.right() : []), isOwn(2) ? connectives() : []],
    member: () => [labels(), words(WILD)],
    operator: () => [words(OPERATORS), own(3), words({ "[": "a condition on the instance" })],
    qualifier: () => [connectives(), counts(), words(QUALIFIERS).filter(({ name }) => takesWindow(place.operator) || !isWindow(name))],
    count: () => [connectives(), counts()],
    connective: () => [connectives()],
    gap: () => [literals(vocabulary.gaps)],
    attribute: () => [names()],
    test: () => [names(), place.of === "case" ? [] : [...own(2, 3), ...words(relations)], words({ NOT: "negation" })],
    comparison: () => [words(COMPARISONS).filter(({ name }) => compares(name, attribute()?.kind))],
    value: () => [literals(attribute()?.values ?? [])],
  };
  return offers[place.expects]?.().flat() ?? [];
}

/** Whether a comparison suits a kind of attribute. */
export function compares(comparison, kind) {
  if (comparison === "LIKE") return !kind || kind === "text";
  return !/[<>]/.test(comparison) || !["text", "truth"].includes(kind);
}

/** Text that brings an activity into a query at a place, and leaves no leaf unfinished. */
export function mention(label, place, following) {
  const quoted = quote(label);
  const leaf = following.trim() && !/^\s*(\)|AND\b|OR\b|->)/i.test(following) ? null : `${quoted} isC`;
  if (place.in === "set" || place.in === "values") return place.expects === "comma" ? `, ${quoted}` : quoted;
  if (place.in === "condition" || place.expects === "right") return quoted;
  if (place.expects === "operand") return leaf ?? (/^\s*(is|@|\[)/i.test(following) ? quoted : `${quoted} isC AND`);
  return leaf ? `${place.expects === "operator" ? "isC " : ""}AND ${leaf}` : `AND ${quoted} isC`;
}
