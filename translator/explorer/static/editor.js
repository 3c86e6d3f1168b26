// The query editor: highlighting, faults marked in place, and completion.

import { $, coloured, element } from "./common.js";
import { mention, suggestions } from "./suggestions.js";
import { arities, read, role, unquote } from "./tokens.js";

const TYPEABLE = ["unclosed", "word", "own", "part", "operator", "keyword", "literal"];
const OFFERED_UNASKED = ["operator", "test", "attribute", "comparison", "value", "gap"];
const MOST_SUGGESTIONS = 100;

export class Editor {
  #area = $("#query");
  #list = $("#completions");
  #offer = null; // the range to replace, the suggestions, and which is current
  #vocabulary;
  #changed;

  constructor(vocabulary, changed) {
    [this.#vocabulary, this.#changed] = [vocabulary, changed];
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

  /** Brings an activity into the query, at the caret. */
  mention(label) {
    const { selectionStart: start, selectionEnd: end } = this.#area;
    const before = this.text.slice(0, start);
    const { tokens, place } = read(before);
    const last = tokens.at(-1);
    if (last?.kind === "unclosed") return this.#insert(`${mention(label, last.place, this.text.slice(end))} `, last.start, end);
    const text = mention(label, place, this.text.slice(end));
    const gap = last?.kind === "comment" ? "\n" : /[^\s({]$/.test(before) && text[0] !== "," ? " " : "";
    this.#insert(`${gap}${text} `, start, end);
  }

  /** Colours the text. `fault` is where an error lies, in code points as Python counts them. */
  highlight(fault = null) {
    const at = fault === null ? -1 : [...this.text].slice(0, fault).join("").length;
    // The added space gives an error at the very end something to underline.
    const spans = read(`${this.text} `).tokens.map((token) => {
      const span = element("span", { className: role(token) }, token.text);
      const known = span.className === "label" && this.#vocabulary.activities.get(unquote(token.text));
      if (token.start <= at && at < token.end) span.className = "fault";
      else if (known) coloured(span, known);
      else if (span.className === "label" || this.#isUndefined(token)) span.className = "unknown";
      return span;
    });
    $("#highlight").replaceChildren(spans.reduce((all, span) => (all.append(span), all), element("span")));
    this.#area.ariaInvalid = String(fault !== null);
  }

  #isUndefined({ kind, text, place }) {
    return kind === "own" && !(text in this.#vocabulary.own(...arities(place)));
  }

  #insert(text, start, end) {
    this.#area.focus();
    this.#area.setRangeText(text, start, end, "end");
    this.#edited();
    this.#suggest(false);
  }

  #edited() {
    this.highlight();
    this.#changed();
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
    const before = read(this.text.slice(0, caret));
    const last = before.tokens.at(-1);
    const typing = TYPEABLE.includes(last?.kind) && !(last.kind === "part" && last.text.endsWith(")")) ? last : null;
    const place = typing?.place ?? before.place;
    if (place.in === "condition" || place.expects === "attribute") {
      this.#vocabulary.loadAttributes(() => document.activeElement === this.#area && this.#suggest(asked));
    }
    // A whole word needs no help, and only a few things are worth offering before the first letter.
    const wanted = typing
      ? ["unclosed", "word", "own", "part"].includes(typing.kind) || place.expects === "test"
      : OFFERED_UNASKED.includes(place.expects) && (last.kind === "space" || last.text === "[");
    if (last?.kind === "comment" || !(asked || wanted)) return this.#show(null);

    const items = suggestions(place, typing?.text ?? "", this.#vocabulary).slice(0, MOST_SUGGESTIONS);
    const start = typing?.start ?? caret;
    // Inside quotes that are closed already, replace them whole.
    const all = typing?.kind === "unclosed" ? read(this.text).tokens : [];
    const whole = all.at(-1)?.kind !== "unclosed" && all.find((each) => each.start === start);
    this.#show(items.length ? { start, end: whole ? whole.end : caret, items, current: 0 } : null);
  }

  #accept(index) {
    const { start, end, items } = this.#offer;
    this.#insert(items[index].text, start, end);
  }

  #show(offer) {
    this.#offer = offer;
    this.#list.hidden = !offer;
    this.#area.removeAttribute("aria-activedescendant");
    if (!offer) return;
    const rows = offer.items.map(({ name, about, chip }, index) =>
      element(
        "li",
        { role: "option", id: `suggestion-${index}`, ariaSelected: String(index === offer.current), onclick: () => this.#accept(index) },
        chip ? coloured(element("code", { className: "label" }, name), chip) : element("code", {}, name),
        element("span", { className: "quiet" }, about),
      ));
    this.#list.replaceChildren(...rows);
    this.#area.setAttribute("aria-activedescendant", rows[offer.current].id);
    rows[offer.current].scrollIntoView({ block: "nearest" });
  }
}
