// The query editor: highlighting, faults marked in place, and completion.
// The tokens here only colour and suggest; the server's grammar judges the query.

import { $, OPERATORS, coloured, element, number, quote } from "./common.js";

const TOKEN = new RegExp(
  [
    /(?<comment>#.*)/,
    /(?<label>'(?:[^']|'')*'(?!')|"(?:[^"]|"")*"(?!")|[‘’](?:[^‘’]|’(?!is)(?=\w))*’|[“”„][^“”]*[”“]|«[^»]*»)/,
    /(?<open>['"][^]*)/,
    /(?<operator>is(?:DirectlyFollowed|DF|EventuallyFollowed|EF|Parallel|P|Contained|C|Start|S|End|E)\b)/,
    /(?<keyword>(?:AND|OR|NOT|ANY|ALL)\b|->)/,
    /(?<word>[\p{L}\p{N}_]+)/u,
    /(?<space>\s+)/,
    /(?<other>[^])/,
  ].map((part) => part.source).join("|"),
  "giu",
);

function tokens(text) {
  return [...text.matchAll(TOKEN)].map((match) => ({
    kind: Object.keys(match.groups).find((kind) => match.groups[kind] !== undefined),
    text: match[0],
    start: match.index,
    end: match.index + match[0].length,
  }));
}

const unquote = (text) => text.slice(1, -1).replaceAll(text[0].repeat(2), text[0]);

export class Editor {
  #area = $("#query");
  #list = $("#completions");
  #offer = null; // the range to replace, the suggestions, and which is current

  constructor(activities, changed) {
    this.activities = new Map(activities.map((each) => [each.label, each]));
    this.changed = changed;
    this.#area.oninput = () => {
      this.#edited();
      this.#suggest(false);
    };
    this.#area.onkeydown = (event) => this.#key(event);
    this.#area.onscroll = () => ($("#highlight").scrollTop = this.#area.scrollTop);
    this.#area.onblur = this.#area.onclick = () => this.#show(null);
    this.#list.onmousedown = (event) => event.preventDefault(); // keeps the focus in the text
  }

  get text() {
    return this.#area.value;
  }

  set text(text) {
    this.#area.value = text;
    this.highlight();
  }

  insert(text, start = this.#area.selectionStart, end = this.#area.selectionEnd) {
    this.#area.focus();
    this.#area.setRangeText(text, start, end, "end");
    this.#edited();
    this.#suggest(false);
  }

  /** Colours the text. `fault` is where an error lies, in code points as Python counts them. */
  highlight(fault = null) {
    const at = fault === null ? -1 : [...this.text].slice(0, fault).join("").length;
    // The added space gives an error at the very end something to underline.
    const spans = tokens(`${this.text} `).map(({ kind, text, start, end }) => {
      const span = element("span", { className: kind }, text);
      const known = kind === "label" && this.activities.get(unquote(text));
      if (start <= at && at < end) span.className = "fault";
      else if (known) coloured(span, known.colour);
      else if (kind === "label") span.className = "unknown";
      return span;
    });
    $("#highlight").replaceChildren(spans.reduce((all, span) => (all.append(span), all), element("span")));
    this.#area.ariaInvalid = String(fault !== null);
  }

  #edited() {
    this.highlight();
    this.changed();
  }

  #key(event) {
    const offer = this.#offer;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.ctrlKey && event.key === " ") this.#suggest(true);
    else if (offer && step) {
      this.#show({ ...offer, current: (offer.current + step + offer.items.length) % offer.items.length });
    } else if (offer && !event.shiftKey && ["Enter", "Tab"].includes(event.key)) this.#accept(offer.current);
    else if (offer && event.key === "Escape") this.#show(null);
    else {
      if (["ArrowLeft", "ArrowRight", "Home", "End"].includes(event.key)) this.#show(null);
      return;
    }
    event.preventDefault();
    event.stopPropagation();
  }

  #suggest(asked) {
    const caret = this.#area.selectionStart;
    const before = tokens(this.text.slice(0, caret));
    if (before.at(-1)?.kind === "comment") return this.#show(null);
    const typing = ["open", "word", "operator", "keyword"].includes(before.at(-1)?.kind) ? before.pop() : null;
    const typed = typing?.text.toLowerCase() ?? "";
    const { start = caret } = typing ?? {};
    const expected = expectation(before);
    // A whole word needs no help, and an operator is the only thing worth offering unasked.
    const finished = typing && ["operator", "keyword"].includes(typing.kind);
    if (!asked && (finished || (!typing && !(expected === "operator" && before.at(-1).kind === "space")))) {
      return this.#show(null);
    }

    const words = (pairs) =>
      pairs.filter(([word]) => word.toLowerCase().startsWith(typed))
        .map(([word, about]) => ({ text: /\w$/.test(word) ? `${word} ` : word, name: word, about }));
    const part = typing?.kind === "open" ? typed.slice(1).replaceAll("''", "'") : typed;
    const labels = [...this.activities.values()]
      .filter(({ label }) => label.toLowerCase().includes(part))
      .sort((one, other) => one.label.toLowerCase().indexOf(part) - other.label.toLowerCase().indexOf(part))
      .map(({ label, count, colour }) => ({ text: `${quote(label)} `, name: label, about: number(count), colour }));
    const items = typing?.kind === "open" ? labels : {
      operator: words(Object.entries(OPERATORS)),
      connective: words([["AND", "both"], ["OR", "either"], ["-> ", "if, then"], [">= ", "at least"], ["<= ", "at most"], ["= ", "exactly"]]),
      label: [...words([["NOT(", "negation"], ["ANY{", "one of these"], ["ALL{", "each of these"]]), ...labels],
    }[expected];

    // Inside a label that is closed already, replace it whole.
    const all = tokens(this.text);
    const whole = typing?.kind === "open" && all.at(-1).kind !== "open" && all.find((each) => each.start === start);
    this.#show(items.length ? { start, end: whole ? whole.end : caret, items: items.slice(0, 100), current: 0 } : null);
  }

  #accept(index) {
    const { start, end, items } = this.#offer;
    this.insert(items[index].text, start, end);
  }

  #show(offer) {
    this.#offer = offer;
    this.#list.hidden = !offer;
    this.#area.removeAttribute("aria-activedescendant");
    if (!offer) return;
    const rows = offer.items.map(({ name, about, colour }, index) =>
      element(
        "li",
        { role: "option", id: `suggestion-${index}`, ariaSelected: String(index === offer.current), onclick: () => this.#accept(index) },
        colour ? coloured(element("code", { className: "label" }, name), colour) : element("code", {}, name),
        element("span", { className: "quiet" }, about),
      ));
    this.#list.replaceChildren(...rows);
    this.#area.setAttribute("aria-activedescendant", rows[offer.current].id);
    rows[offer.current].scrollIntoView({ block: "nearest" });
  }
}

/** What comes after these tokens: a label, an operator or a connective. */
function expectation(before) {
  const read = before.filter(({ kind }) => kind !== "space" && kind !== "comment");
  const last = read.at(-1);
  const isBinary = (token) => token?.kind === "operator" && /^is(D|EF|Ev|P)/i.test(token.text);
  if (!last || isBinary(last) || last.kind === "keyword" || "({,~".includes(last.text)) return "label";
  if (last.kind !== "label" && last.text !== "}") return "connective";
  if (read.findLastIndex(({ text }) => text === "{") > read.findLastIndex(({ text }) => text === "}")) return "connective";
  const ahead = read.findLast(({ kind, text }) => kind !== "label" && !/^([{},~]|ANY|ALL)$/i.test(text));
  return isBinary(ahead) ? "connective" : "operator";
}
