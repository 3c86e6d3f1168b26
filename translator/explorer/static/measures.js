// Above the list: the gaps of a leaf, and the listed cases divided by an attribute.

import { $, element, option } from "./common.js";
import { Latest } from "./server.js";

export class Measures {
  #gaps = new Latest("gaps");
  #groups = new Latest("groups");
  #question = null;
  #leaves = []; // the leaves of the query that have gaps

  constructor(vocabulary, changed) {
    // Attributes may take a second reading of the log, so they wait until the menu is near.
    const offer = () => offerNames(vocabulary.attributes("case").filter(divides).map(({ name }) => name));
    $("#by").onfocus = $("#by").onpointerenter = () => {
      vocabulary.loadAttributes(offer);
      offer();
    };
    $("#by").onchange = () => {
      changed();
      this.#divide();
    };
    $("#timed").onchange = $("#leaf").onchange = () => {
      changed();
      this.#measure();
    };
  }

  /** Measures the answer to a question, of whose `leaves` the one at `place` if that is given. */
  show(question, leaves, place = Math.max(0, leaves.indexOf($("#leaf").value))) {
    [this.#question, this.#leaves] = [question, leaves];
    $("#leaf").replaceChildren(...leaves.map((leaf, each) => option(leaf, each === place)));
    $("#timed").disabled = !leaves.length;
    this.#measure();
    this.#divide();
  }

  #measure() {
    const wanted = $("#timed").checked && this.#leaves.length;
    fill($("#gaps"), this.#gaps, wanted && { ...this.#question, leaf: $("#leaf").selectedIndex });
  }

  #divide() {
    const by = $("#by").value;
    fill($("#groups"), this.#groups, by && this.#question && { ...this.#question, by });
  }
}

const divides = ({ name, kind }) => !["id", "start", "complete", "duration"].includes(name) && (kind !== "date" || name.startsWith("date("));

/** Adds to the menu of attributes to divide by. */
export function offerNames(names) {
  const known = new Set([...$("#by").options].map(({ value }) => value));
  $("#by").append(...names.filter((name) => !known.has(name)).map((name) => option(name, false)));
}

/** With no request, the card is hidden. Until the answer is there, the old one is dimmed. */
async function fill(card, route, request) {
  route.abandon();
  Object.assign(card, { hidden: !request, ariaBusy: "true" });
  if (!request) return;
  const body = card.querySelector("div");
  try {
    const answer = await route.ask(request);
    if (!answer) return;
    body.innerHTML = answer.html;
  } catch ({ message }) {
    body.replaceChildren(element("p", { className: "note error" }, message));
  }
  card.ariaBusy = "false";
}
