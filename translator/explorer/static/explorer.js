// Ties the parts of the page together, and keeps their state in the address.

import { Activities } from "./activities.js";
import { Builder } from "./builder.js";
import { $, element, save } from "./common.js";
import { Details } from "./details.js";
import { Editor } from "./editor.js";
import { showFillings } from "./fillings.js";
import { Measures, offerNames } from "./measures.js";
import { checkFiles, paragraph } from "./messages.js";
import { Latest, ask, send } from "./server.js";
import { setUpTabs } from "./tabs.js";
import { Variants } from "./variants.js";
import { Vocabulary } from "./vocabulary.js";

const TYPING_PAUSE = 200;

addEventListener("unhandledrejection", ({ reason }) => {
  tell([reason.message], "error");
  checkFiles();
});
addEventListener("focus", checkFiles);

// The controls work while the log loads, so they get the address's values before that.
const opening = new URLSearchParams(location.hash.slice(1));
$("#query").value ||= opening.get("query") ?? "";
setControls(opening);
const log = await ask("log");
const answers = new Latest("query");
const notes = new Latest("notes");
const vocabulary = new Vocabulary(log);
const editor = new Editor(vocabulary, () => runSoon({ rebuild: true }));
const builder = new Builder(vocabulary, (text) => {
  editor.text = text;
  runSoon({ rebuild: false });
});
const activities = new Activities(log.activities, { picked: (label) => editor.mention(label), changed: rearrange });
const variants = new Variants(log.cases, (row) => details.open(row));
const measures = new Measures(vocabulary, () => {
  if (getComputedStyle($("#measures")).display === "none") details.close(); // the open case has taken their place
  writeAddress();
});
const details = new Details((shown) => {
  variants.selected = shown;
  writeAddress();
});
let answered = { query: "" }; // the last question that had an answer
let timer;

function question() {
  const [others, grouped] = [$("#others").checked, $("#grouped").checked];
  return { query: editor.text, semantics: $("#semantics :checked").value, others, grouped };
}

function arrangement() {
  return { sort: $("#sort").value, fold: $("#fold").checked, hide: activities.hidden };
}

function tell(messages, kind = "") {
  $("#messages").replaceChildren(...messages.map((message) => paragraph(message, { kind, asked: visit })));
}

function runSoon(options) {
  clearTimeout(timer);
  timer = setTimeout(run, TYPING_PAUSE, options);
}

/** Answers the query. The builder is rebuilt from the text unless the change came from it. */
async function run({ rebuild = true, id, leaf } = {}) {
  const asked = question();
  writeAddress();
  checkFiles();
  notes.abandon();
  $("main").ariaBusy = "true";
  try {
    const answer = await answers.ask({ ...asked, notes: false });
    if (!answer || asked.query !== editor.text) return;
    tell(asked.query.trim() ? answer.notes : log.notices);
    if (rebuild) builder.tree = answer.tree;
    $("#program").textContent = answer.program;
    if (answer.pattern) showFillings(answer.pattern, log.activities, visit);
    else await variants.show({ ...(answered = asked), ...arrangement() });
    $("#headline").textContent = answer.headline;
    $("#grouped").disabled = !asked.query.trim();
    setState(answer.pattern ? "pattern" : "");
    if (answer.pattern) return;
    measures.show(asked, answer.gaps, leaf);
    writeAddress();
    details.ask(asked, id);
    if (asked.query.trim()) addNotes(asked, answer.notes);
  } catch (error) {
    if (asked.query === editor.text) complain(error);
  }
}

/** Notes can take longer than the answer, so they come after it. */
async function addNotes(asked, warnings) {
  const answer = await notes.ask(asked);
  if (answer && asked.query === editor.text) tell([...warnings, ...answer.notes]);
}

/** An error at the very end only means that there is more to type. */
function complain({ message, position = null }) {
  const unfinished = position !== null && position >= [...editor.text.trimEnd()].length;
  tell([message], unfinished ? "unfinished" : "error");
  editor.highlight(position);
  $("main").classList.add("stale"); // the last answer stays, dimmed
  $("main").ariaBusy = "false";
  $("#download").disabled = true;
  if ($("#headline").textContent === "Loading…") $("#headline").textContent = "No answer yet";
}

function setState(state) {
  Object.assign($("main"), { className: state, ariaBusy: "false" });
  $("#fillings").hidden = state !== "pattern";
  $("#download").disabled = $("#find").disabled = state === "pattern";
  $("#download").textContent = `Download ${answered.others ? "non-" : ""}matching cases`;
}

function rearrange() {
  writeAddress();
  return variants.show({ ...answered, ...arrangement() });
}

/** Asks a query so that the browser's Back button returns to the one before. */
function visit(query) {
  history.pushState(null, "", location.hash);
  editor.text = query;
  return run();
}

function writeAddress() {
  const { others, grouped, ...asked } = question();
  const { sort, fold, hide } = arrangement();
  const address = new URLSearchParams(asked);
  if (others) address.set("others", "yes");
  if (grouped) address.set("grouped", "yes");
  if (sort !== "commonest") address.set("sort", sort);
  if (!fold) address.set("fold", "no");
  if (!$("#timed").checked) address.set("gaps", "no");
  if ($("#leaf").selectedIndex > 0) address.set("leaf", $("#leaf").selectedIndex);
  if ($("#by").value) address.set("by", $("#by").value);
  hide.forEach((label) => address.append("hide", label));
  if (details.case) address.set("case", details.case);
  history.replaceState(null, "", `#${address}`);
}

function setControls(given) {
  $(`#semantics [value=${given.get("semantics") === "cortado" ? "cortado" : "paper"}]`).checked = true;
  $("#others").checked = given.has("others");
  $("#grouped").checked = given.has("grouped");
  $("#timed").checked = !given.has("gaps");
  offerNames(given.getAll("by").slice(0, 1));
  $("#by").value = given.get("by") ?? "";
  $("#fold").checked = !given.has("fold");
  $("#sort").selectedIndex = Math.max(0, [...$("#sort").options].findIndex(({ value }) => value === given.get("sort")));
}

function begin(given) {
  activities.hidden = given.getAll("hide");
  editor.highlight();
  details.close();
  run({ id: given.get("case"), leaf: Number(given.get("leaf")) });
}

function readAddress() {
  const given = new URLSearchParams(location.hash.slice(1));
  editor.text = given.get("query") ?? "";
  setControls(given);
  begin(given);
}

async function download({ target }) {
  const format = $("#format").value;
  const text = target.textContent;
  const name = `${answered.others ? "non-matches" : "matches"}.${format}`;
  Object.assign(target, { disabled: true, textContent: "Writing…" });
  try {
    const response = await send("download", { ...answered, format });
    save(await response.blob(), name);
    if (response.headers.has("Poql-Note")) tell([response.headers.get("Poql-Note")]);
  } finally {
    Object.assign(target, { disabled: false, textContent: text });
  }
}

/** A wrong id is reported at the field itself. */
async function findCase({ target, key }) {
  target.setCustomValidity("");
  if (key !== "Enter" || !target.value) return;
  await details.open({ case: target.value }).catch(({ message }) => target.setCustomValidity(message));
  target.reportValidity();
}

$("#name").textContent = log.name;
document.title = `poql: ${log.name}`;
$("#examples").append(...log.examples.map(({ about, query }) =>
  element("button", { onclick: () => visit(query) }, about, element("code", {}, query))));
$("#download").onclick = download;
$("#find").onkeydown = findCase;
$("#semantics").onchange = $("#grouped").onchange = () => run({ rebuild: false });
$("#others").onchange = () => {
  details.close(); // its case is not in the other list
  run({ rebuild: false });
};
$("#sort").onchange = $("#fold").onchange = rearrange;
$("main").addEventListener("keydown", ({ key }) => {
  if (key !== "Escape") return;
  details.close();
  variants.focus();
});
addEventListener("hashchange", readAddress);
setUpTabs(() => builder.render());
begin(opening);
