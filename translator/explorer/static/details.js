// The panel of the selected case: why it matches or not, its time line, and its variant's graph.

import { $, element, number, option, plural, save } from "./common.js";
import { Latest, ask } from "./server.js";

export class Details {
  #explanations = new Latest("explanation");
  #stories = new Latest("case");
  #graphs = new Latest("picture");
  #question = null;
  #shown = null; // the server's account of the case
  #deciding = []; // the class of each chevron while no leaf is open
  #opening = ""; // which leaves were open at first
  #changed;

  /** `changed` gets the variant, the group and the case that are shown, or null. */
  constructor(changed) {
    this.#changed = changed;
    $("#cases").onchange = () => this.open({ case: $("#cases").value });
    $("#whole").onclick = () => this.#narrate({ case: this.#shown.case, whole: true });
    $("#close").onclick = () => this.close();
    $("#graph").onclick = () => {
      toggle($("#graph"));
      return this.#drawGraph();
    };
    $("#enlarge").onclick = () => $("#details").classList.toggle("enlarged", toggle($("#enlarge")));
    $("#save").onclick = async () => {
      const { variant } = this.#shown;
      const { svg } = await ask("picture", { variant, graph: isPressed($("#graph")) });
      save(new Blob([svg], { type: "image/svg+xml" }), `variant-${variant + 1}.svg`);
    };
    $("#explanation").addEventListener("toggle", () => this.#mark(), true);
  }

  get case() {
    return this.#shown?.case;
  }

  /** Sets the question, and explains the open case anew, or else the one with this id. */
  async ask(question, id = this.case) {
    this.#question = question;
    if (id) await this.open({ case: id });
  }

  /** Shows `{ case }`, or the first listed case of `{ variant }` or `{ group }`. */
  async open(wanted) {
    this.#stories.abandon();
    const answer = await this.#explanations.ask({ ...this.#question, ...wanted });
    if (!answer) return;
    if (answer.case !== this.case) {
      $("#case").replaceChildren(element("p", { className: "quiet" }, "Reading the case…"));
      $("#duration").textContent = "";
    }
    this.#shown = answer;
    this.#title(answer);
    $("#explanation").innerHTML = answer.html;
    this.#deciding = chevrons().map((chevron) => chevron.getAttribute("class"));
    this.#opening = openStates();
    $("#details").hidden = false;
    this.#changed(answer);
    await Promise.all([this.#narrate({ case: answer.case }), this.#drawGraph()]);
  }

  close() {
    [this.#explanations, this.#stories, this.#graphs].forEach((each) => each.abandon());
    this.#shown = null;
    $("#details").hidden = true;
    this.#changed(null);
  }

  #title({ variant, group, count, total, matches, cases, case: id }) {
    const some = `${number(count)} of ${plural(total, "case")} ${matches ? "matching" : "not matching"}`;
    const ids = cases.includes(id) ? cases : [...cases, id];
    const more = count - ids.length;
    $("#selected").textContent = group === null
      ? `Variant ${variant + 1}: ${count < total ? some : plural(total, "case")}`
      : `Group ${group + 1}: ${plural(count, "case")}`;
    $("#cases").replaceChildren(
      ...ids.map((each) => option(each, each === id)),
      ...(more > 0 ? [element("option", { disabled: true }, `and ${number(more)} more`)] : []),
    );
  }

  async #narrate(wanted) {
    $("#whole").hidden = true;
    const story = await this.#stories.ask({ ...this.#question, ...wanted });
    if (!story) return;
    $("#case").innerHTML = story.html;
    this.#markRows();
    $("#duration").textContent = story.duration && `lasts ${story.duration}`;
    Object.assign($("#whole"), { hidden: !story.more, textContent: `Show ${plural(story.more, "more instance")}` });
  }

  async #drawGraph() {
    this.#graphs.abandon();
    const picture = isPressed($("#graph")) ? await this.#graphs.ask({ variant: this.#shown.variant, graph: true }) : { svg: "" };
    if (picture) Object.assign($("#reduction"), { innerHTML: picture.svg, hidden: !picture.svg });
  }

  /** Marks the instances that decide the query; or, once the user has chosen some leaves, theirs. */
  #mark() {
    const open = openStates() === this.#opening ? [] : leaves().filter((leaf) => leaf.open);
    const marks = Object.assign({}, ...open.map((leaf) => JSON.parse(leaf.dataset.marks)));
    chevrons().forEach((chevron, place) => {
      const mark = chevron.dataset.instances.split(" ").map((instance) => marks[instance]).find(Boolean);
      chevron.setAttribute("class", open.length ? `instance ${mark ?? "faint"}` : this.#deciding[place]);
    });
    this.#markRows();
  }

  /** The time line stresses the instances that the picture marks. */
  #markRows() {
    const marked = chevrons().filter(({ classList }) => classList.length > 1 && !classList.contains("faint"));
    const instances = new Set(marked.flatMap(({ dataset }) => dataset.instances.split(" ").map(Number)));
    document.querySelectorAll("#case tbody").forEach((row, place) => row.classList.toggle("spoken", instances.has(place)));
  }
}

const chevrons = () => [...document.querySelectorAll("#explanation .instance")];
const leaves = () => [...document.querySelectorAll("#explanation details[data-marks]")];
const openStates = () => leaves().map((leaf) => leaf.open).join();
const isPressed = (button) => button.ariaPressed === "true";

function toggle(button) {
  button.ariaPressed = String(!isPressed(button));
  return isPressed(button);
}
