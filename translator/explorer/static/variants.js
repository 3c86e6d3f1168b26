// The list of variants, loaded as it scrolls.

import { $, element, number, percent, plural } from "./common.js";
import { Latest } from "./server.js";

// However long the list, only a window of it is in the page, which keeps scrolling smooth.
const MOST_ROWS = 80;
const STEP = 10;
const MARGINS = 200; // the pixels of a row that its picture does not get

const room = () => Math.max(200, $("main").clientWidth - MARGINS);

export class Variants {
  #list = $("#variants");
  #request = null;
  #selected = null;
  #pages = new Latest("variants");
  #cases;
  #picked;
  #loaded = []; // the variants fetched so far; the page holds rows from #first on
  #first = 0;
  #total = 0;
  #nearEdge = new IntersectionObserver(
    (entries) => {
      const near = entries.filter((entry) => entry.isIntersecting).map((entry) => entry.target);
      if (near.length) this.#slide(near.includes(this.#list.lastChild));
    },
    { root: this.#list, rootMargin: "600px" },
  );

  constructor(cases, picked) {
    [this.#cases, this.#picked] = [cases, picked];
    this.#list.onkeydown = (event) => this.#key(event);
    let resizing;
    addEventListener("resize", () => {
      clearTimeout(resizing);
      resizing = setTimeout(() => this.#request && this.#request.room !== room() && this.show(this.#request), 300);
    });
  }

  /** Lists the answer to a question, in an arrangement: `sort`, `hide` and `fold`. */
  async show(request) {
    this.#request = { ...request, room: room() };
    await this.#load(0);
  }

  /** Highlights the row of a case's `variant` or `group`, or with null none. */
  set selected(shown) {
    this.#selected = shown;
    for (const row of this.#list.querySelectorAll(".variant")) this.#stress(row);
    this.#list.querySelector("[aria-selected=true]")?.scrollIntoView({ block: "nearest" });
  }

  #stress(row) {
    row.ariaSelected = String(this.#selected?.[row.dataset.kind] === Number(row.dataset.index));
  }

  focus() {
    this.#list.querySelector('[tabindex="0"]')?.focus();
  }

  async #load(offset) {
    this.#nearEdge.disconnect();
    const page = await this.#pages.ask({ ...this.#request, offset });
    if (!page) return;
    this.#loaded.splice(offset, Infinity, ...page.variants);
    this.#total = page.total;
    Object.assign($("#remark"), { hidden: !page.remark, textContent: page.remark });
    if (offset) this.#slide(true);
    else this.#toTop();
  }

  #toTop() {
    const rows = this.#loaded.slice(0, STEP).map((variant) => this.#row(variant));
    this.#list.replaceChildren(...(rows.length ? rows : [element("p", { className: "quiet" }, "No variant.")]));
    this.#list.scrollTop = this.#first = 0;
    this.#watchEdges();
  }

  /** Adds rows at one end and drops as many at the other, leaving those in sight where they are. */
  #slide(down) {
    const list = this.#list;
    const end = this.#first + list.children.length;
    if (down && end === this.#loaded.length) return this.#load(end);
    const anchor = down ? list.lastChild : list.firstChild;
    const before = anchor.getBoundingClientRect().top;
    const from = down ? end : Math.max(0, this.#first - STEP);
    const rows = this.#loaded.slice(from, down ? end + STEP : this.#first).map((variant) => this.#row(variant));
    if (down) list.append(...rows);
    else list.prepend(...rows);
    const surplus = Math.max(0, list.children.length - MOST_ROWS);
    for (let dropped = 0; dropped < surplus; dropped++) (down ? list.firstChild : list.lastChild).remove();
    this.#first = down ? this.#first + surplus : from;
    list.scrollTop += anchor.getBoundingClientRect().top - before;
    this.#watchEdges();
  }

  #watchEdges() {
    const list = this.#list;
    this.#nearEdge.disconnect();
    if (this.#first) this.#nearEdge.observe(list.firstChild);
    if (this.#first + list.children.length < this.#total) this.#nearEdge.observe(list.lastChild);
    if (!list.querySelector('[tabindex="0"]')) list.firstChild.tabIndex = 0;
  }

  #row({ index, count, total, size, variants, html }) {
    const kind = variants ? "group" : "variant";
    const cases = `${count < total ? `${number(count)} of ` : ""}${plural(total, "case")}`;
    const row = element("div", { className: "variant", role: "option", tabIndex: -1, innerHTML: html });
    Object.assign(row.dataset, { index, kind });
    this.#stress(row);
    row.prepend(element("div", { className: "count", title: `${variants ? "Group" : "Variant"} ${index + 1}` },
      cases, element("span", { className: "quiet" }, percent(count / this.#cases))));
    const extent = variants ? plural(variants, "variant") : plural(size, "instance");
    row.append(element("div", { className: "size quiet" }, extent.replace(" ", "\n")));
    row.querySelectorAll("input").forEach((fold) => (fold.tabIndex = -1));
    row.onclick = ({ target }) => {
      this.#focus(row);
      // Only the marker unfolds; the instances beside it select the row, like any others.
      if (target.closest(".shut") && !target.closest(".instance")) return true;
      this.#picked({ [kind]: index });
      return false;
    };
    return row;
  }

  #key(event) {
    const row = event.target.closest(".variant");
    if (!row) return;
    if (event.key === "Home") this.#toTop();
    const next = { ArrowDown: row.nextSibling, ArrowUp: row.previousSibling, Home: this.#list.firstChild, End: this.#list.lastChild };
    const unfold = { ArrowLeft: false, ArrowRight: true };
    if (event.key in next) this.#focus(next[event.key] ?? row);
    else if (event.key in unfold) row.querySelectorAll("input").forEach((fold) => (fold.checked = unfold[event.key]));
    else if (["Enter", " "].includes(event.key)) row.click();
    else return;
    event.preventDefault();
  }

  #focus(row) {
    this.#list.querySelectorAll('[tabindex="0"]').forEach((each) => (each.tabIndex = -1));
    row.tabIndex = 0;
    row.focus();
  }
}
