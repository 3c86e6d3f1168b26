// The words that a query can use: those of the language, and the log's activities and attributes,
// and the predicates of the user's rule files.

import { quote } from "./common.js";
import { ask } from "./server.js";

export const OPERATORS = {
  isC: "is contained",
  isS: "is a start",
  isE: "is an end",
  isDF: "is directly followed by",
  isEF: "is eventually followed by",
  isP: "is parallel to",
  isDP: "is directly preceded by",
  isEP: "is eventually preceded by",
};
export const COUNTS = { ">=": "at least", "<=": "at most", "=": "exactly", ">": "more than", "<": "fewer than" };
export const QUALIFIERS = { WITHIN: "within", AFTER: "later than", SAME: "same", DIFFERENT: "different" };
export const COMPARISONS = {
  "=": "is", "!=": "is not", ">": "is above", ">=": "is at least", "<": "is below", "<=": "is at most",
  IN: "is one of", LIKE: "fits the pattern",
};

const upTo = (first, last) => Array.from({ length: last - first + 1 }, (_, place) => String(first + place));
export const PARTS = {
  year: { kind: "number", values: [] },
  month: { kind: "number", about: "1 to 12", values: upTo(1, 12) },
  weekday: { kind: "number", about: "1 is Monday", values: upTo(1, 7) },
  hour: { kind: "number", about: "0 to 23", values: upTo(0, 23) },
  date: { kind: "date", values: [] },
};
const OWN = { 1: "your rule on the case", 2: "your rule on the instance", 3: "your operator" }; // by arity

export const isBinary = (operator) => /^(is(D|E[FPV]|P)|@)/i.test(operator);
export const takesWindow = (operator = "") => !/^(isP|@)/i.test(operator);
export const isWindow = (qualifier) => ["WITHIN", "AFTER"].includes(qualifier);

export class Vocabulary {
  #attributes = [];
  #loading = null;
  #builtIn;
  #own;

  constructor({ activities, numeric, own }) {
    this.#own = own;
    this.activities = new Map(activities.map((each) => [each.label, each]));
    this.gaps = numeric ? ["10", "100", "10..100"] : ["1h", "30m", "1d", "1w", "1h..2h"];
    const times = ["start", "complete"].map((name) => ({ name, kind: numeric ? "number" : "date", values: [] }));
    this.#builtIn = [
      { name: "activity", kind: "text", of: "instance", values: activities.map(({ label }) => quote(label)) },
      { name: "id", kind: "text", of: "case", values: [] },
      { name: "duration", kind: "duration", values: this.gaps.slice(0, -1) },
      ...times,
    ];
  }

  /** Attributes may take a second reading of the log, so they wait until someone wants them. */
  loadAttributes(then) {
    this.#loading ??= ask("attributes").then(({ attributes }) => (this.#attributes = attributes));
    if (!this.loaded) this.#loading.then(() => (this.loaded = true)).then(then);
  }

  /** What a test can name, `of` an "instance" or a "case". Names and values are as a query has them. */
  attributes(of) {
    const whole = [...this.#attributes, ...this.#builtIn].filter((each) => (each.of ?? of) === of);
    const parts = ({ name }) => Object.entries(PARTS).map(([part, traits]) => ({ name: `${part}(${name})`, ...traits }));
    return [...whole, ...whole.filter(({ kind }) => kind === "date").flatMap(parts)];
  }

  /** Each `@name` whose predicate has one of these numbers of arguments, and what it is. */
  own(...arities) {
    const fitting = this.#own.filter(({ arity }) => arities.includes(arity));
    return Object.fromEntries(fitting.map(({ name, arity }) => [`@${name}`, OWN[arity]]));
  }

  /** Like the server, takes `resource` for `org:resource` or `Resource`. */
  attribute(name, of) {
    const bare = (text) => text.toLowerCase().replaceAll("`", "").replace(/^(.*:|\(case\) )/, "");
    const known = this.attributes(of);
    return known.find((each) => each.name === name) ?? known.find((each) => bare(each.name) === bare(name));
  }
}
