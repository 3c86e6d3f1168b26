// The list of variants, loaded as it scrolls, and the panel for the selected one.
// Only markup that the server has escaped is ever given to innerHTML.

import { $, ask, element, latest, plural, save } from "./common.js";

// However long the list, only a window of it is in the page, which keeps scrolling smooth.
const MOST_ROWS = 80;
const STEP = 10;

export class Variants {
  #list = $("#variants");
  #question = null;
  #selected = null;
  #fetchPage = latest("variants");
  #fetchExplanation = latest("explanation");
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

  constructor(cases) {
    this.cases = cases;
    this.#list.onkeydown = (event) => this.#key(event);
    $("#others").onchange = () => this.#load(0);
    $("#fit").onchange = () => this.#list.classList.toggle("fit", $("#fit").checked);
    $("#cases").onchange = () => this.#explain($("#cases").value);
    $("#graph").onclick = () => this.#showGraph($("#reduction").hidden);
    $("#close").onclick = () => this.#close();
    $("#save").onclick = async () => {
      const { svg } = await ask("picture", { variant: this.#selected, graph: !$("#reduction").hidden });
      save(new Blob([svg], { type: "image/svg+xml" }), `variant-${this.#selected + 1}.svg`);
    };
    $("main").addEventListener("keydown", (event) => event.key === "Escape" && this.#close());
    $("#explanation").addEventListener("toggle", () => this.#mark(), true);
  }

  async show(question) {
    this.#question = question;
    await Promise.all([this.#load(0), this.#selected !== null && this.#explain($("#cases").value)]);
  }

  async #load(offset) {
    this.#nearEdge.disconnect();
    const page = await this.#fetchPage({ ...this.#question, others: $("#others").checked, offset });
    if (!page) return;
    this.#loaded.splice(offset, Infinity, ...page.variants);
    this.#total = page.total;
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

  #row({ index, count, size, svg }) {
    const share = (100 * count) / this.cases;
    const graph = element("button", { tabIndex: -1, title: "Show the transitive reduction" }, "Graph");
    const row = element("div", { className: "variant", role: "option", title: `Variant ${index + 1}`, tabIndex: -1, ariaSelected: String(index === this.#selected) },
      element("div", { className: "count" }, plural(count, "case"),
        element("span", { className: "quiet" }, share < 0.1 ? "< 0.1%" : `${share.toFixed(1)}%`),
        element("span", { className: "quiet" }, plural(size, "instance"))),
      element("div", { className: "drawing", tabIndex: -1, innerHTML: svg }),
      graph);
    row.onclick = (event) => this.#select(row, index, event.target === graph);
    return row;
  }

  #key(event) {
    const row = event.target.closest(".variant");
    if (event.key === "Home") this.#toTop();
    const next = { ArrowDown: row?.nextSibling, ArrowUp: row?.previousSibling, Home: this.#list.firstChild, End: this.#list.lastChild };
    const sideways = { ArrowLeft: -160, ArrowRight: 160 }[event.key];
    if (!row) return;
    if (event.key in next) this.#focus(next[event.key] ?? row);
    else if (sideways) row.querySelector(".drawing").scrollBy(sideways, 0);
    else if (["Enter", " "].includes(event.key)) row.click();
    else return;
    event.preventDefault();
  }

  #focus(row) {
    this.#list.querySelectorAll('[tabindex="0"]').forEach((each) => (each.tabIndex = -1));
    row.tabIndex = 0;
    row.focus();
  }

  async #select(row, index, withGraph) {
    this.#unselect();
    row.ariaSelected = "true";
    this.#selected = index;
    await Promise.all([this.#explain(""), this.#showGraph(withGraph || !$("#reduction").hidden)]);
    this.#focus(row);
    row.scrollIntoView({ block: "nearest" });
  }

  #unselect() {
    this.#list.querySelector("[aria-selected=true]")?.setAttribute("aria-selected", "false");
    this.#selected = null;
  }

  #close() {
    this.#unselect();
    $("#details").hidden = true;
    this.#list.querySelector('[tabindex="0"]')?.focus();
  }

  async #explain(id) {
    const answer = await this.#fetchExplanation({ ...this.#question, variant: this.#selected, case: id });
    if (!answer || this.#selected === null) return;
    const more = answer.count - answer.cases.length;
    $("#selected").textContent = `Variant ${this.#selected + 1}: ${plural(answer.count, "case")}`;
    $("#cases").replaceChildren(
      ...answer.cases.map((value) => element("option", { value, selected: value === id }, value)),
      ...(more ? [element("option", { disabled: true }, `and ${plural(more, "more case")}`)] : []),
    );
    $("#explanation").innerHTML = answer.html;
    // With no query there is nothing to explain, and the drawing stands alone.
    if (!this.#question.query.trim()) $("#explanation").replaceChildren($("#explanation .drawing"));
    $("#details").hidden = false;
    this.deciding = this.#chevrons().map((chevron) => chevron.getAttribute("class"));
    this.#revealMarks();
  }

  /** Marks the instances of the open leaves, or those that decide the query if none is open. */
  #mark() {
    const open = [...document.querySelectorAll("#explanation details[open]")];
    const marks = Object.assign({}, ...open.map((leaf) => JSON.parse(leaf.dataset.marks)));
    this.#chevrons().forEach((chevron, place) =>
      chevron.setAttribute("class", open.length ? `instance ${marks[chevron.dataset.instances] ?? ""}` : this.deciding[place]));
    this.#revealMarks();
  }

  #chevrons() {
    return [...document.querySelectorAll("#explanation .instance")];
  }

  #revealMarks() {
    const drawing = $("#explanation .drawing");
    const mark = drawing.querySelector(".breaks, .satisfies")?.getBBox();
    if (!mark) return;
    const centred = (from, size, room) => (from + size <= room ? 0 : from + size / 2 - room / 2);
    drawing.scrollTo(centred(mark.x, mark.width, drawing.clientWidth), centred(mark.y, mark.height, drawing.clientHeight));
  }

  async #showGraph(shown) {
    const variant = this.#selected;
    const picture = shown && (await ask("picture", { variant, graph: true }));
    if (variant !== this.#selected) return;
    $("#reduction").innerHTML = picture ? picture.svg : "";
    $("#reduction").hidden = !shown;
    $("#graph").ariaPressed = String(shown);
  }
}
