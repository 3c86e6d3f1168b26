// Reading a query far enough to colour it and to know what may come next.
// This forgives everything; the server's grammar judges the query.

import { PARTS, isBinary, isWindow } from "./vocabulary.js";

const END = /(?![\p{L}\p{N}_:])/u.source;
const WORD = /[\p{L}\p{N}_:]+/u.source;
const BACKQUOTED = /`(?:[^`]|``)*`(?!`)/.source;
const KINDS = {
  comment: /#.*/,
  quoted: /'(?:[^']|'')*'(?!')|"(?:[^"]|"")*"(?!")|[‘’](?:[^‘’]|’(?!is)(?=\w))*’|[“”„][^“”]*[”“]|«[^»]*»/,
  backquoted: BACKQUOTED,
  unclosed: /['"`][^]*/,
  own: /@[\p{L}\p{N}_]*/u,
  part: `(?:${Object.keys(PARTS).join("|")})\\s*\\(\\s*(?:${BACKQUOTED}|${WORD})?(?:\\s*\\))?`,
  operator: `is(?:(?:Directly|Eventually)(?:Followed|Preceded)|[DE][FP]|Parallel|P|Contained|C|Start|S|End|E)${END}`,
  keyword: `(?:AND|OR|NOT|ANY|ALL|CASE|ONLY|WITHOUT|WITHIN|AFTER|SAME|DIFFERENT|IN|LIKE)${END}|->`,
  literal: `[+-]?\\d(?:[\\w:+-]|\\.\\d)*|(?:TRUE|FALSE)${END}`,
  open: /\?[\p{L}\p{N}_]*/u,
  word: WORD,
  comparison: /[<>!]=|<>|[=<>≤≥≠]/,
  space: /\s+/,
  other: /\.\.|[^]/,
};
const TOKEN = new RegExp(Object.entries(KINDS).map(([kind, form]) => `(?<${kind}>${form.source ?? form})`).join("|"), "giu");

export const unquote = (text) => text.slice(1, -1).replaceAll(text[0].repeat(2), text[0]);

/**
 * The tokens, each with the place where it stands, and the place at the end.
 *
 * A place says what it lies `in` (a query, a condition, a set or values) and what it `expects`. It
 * also knows whether tests there are `of` an instance or a case, the last `name` and the last `operator`.
 */
export function read(text) {
  const places = [{ in: "query", expects: "operand", of: "instance" }];
  const tokens = [...text.matchAll(TOKEN)].map((match) => {
    const kind = Object.keys(KINDS).find((each) => match.groups[each] !== undefined);
    const token = { kind, text: match[0], start: match.index, end: match.index + match[0].length, place: places.at(-1) };
    if (kind !== "space" && kind !== "comment") advance(places, token);
    return token;
  });
  return { tokens, place: places.at(-1) };
}

function advance(places, token) {
  const place = places.at(-1);
  const word = token.text.toUpperCase();
  if (word === "[") {
    places.push({ in: "condition", expects: "test", of: place.last === "CASE" ? "case" : "instance" });
  } else if (word === "]" || word === "}") {
    if (places.length > 1) places.pop();
  } else {
    places[places.length - 1] = { ...place, ...after(place, token, word), last: word };
    if (word !== "{") return;
    places.push(place.expects === "value" ? { ...place, in: "values" } : { in: "set", expects: "member", of: "instance" });
  }
}

/** What a token changes about its place. */
function after(place, { kind, text }, word) {
  const beginning = { query: "operand", condition: "test", set: "member", values: "value" }[place.in];
  if (place.in === "set" || place.in === "values") return { expects: word === "," ? beginning : "comma" };
  if (place.expects === "attribute") return { expects: "qualifier" };
  if (["AND", "OR", "NOT", "->", "("].includes(word)) return { expects: beginning };
  if (kind === "operator") return { expects: isBinary(text) ? "right" : "count", operator: text };
  // In a condition, only what follows shows whether @name is a test or an operator.
  if (kind === "own") return { expects: { operator: "right", test: "partner" }[place.expects] ?? "connective", operator: text };
  if (place.expects === "test") return { expects: "comparison", name: text };
  if (place.expects === "comparison") return { expects: "value" };
  if (["~", "ANY", "ALL"].includes(word)) return {};
  if (["ONLY", "WITHOUT"].includes(word)) return { expects: "scope" };
  if (["SAME", "DIFFERENT"].includes(word)) return { expects: "attribute" };
  if (isWindow(word) || word === "..") return { expects: "gap" };
  if (kind === "comparison") return { expects: "number" };
  const next = { operand: word === "CASE" ? null : "operator", scope: "operand", right: "qualifier", partner: "qualifier", gap: "qualifier" };
  return { expects: next[place.expects] ?? "connective" };
}

/** The CSS class of a token, unless it is a label. */
export function role({ kind, place }) {
  if (["test", "attribute"].includes(place.expects) && ["word", "backquoted", "part"].includes(kind)) return "name";
  if (kind === "quoted") return place.expects === "value" ? "text" : "label";
  return kind === "open" ? "open-label" : kind;
}

/** How many arguments the predicate of an `@name` may have where it stands. */
export const arities = ({ expects }) => ({ operand: [1], test: [2, 3], operator: [3] })[expects] ?? [];
