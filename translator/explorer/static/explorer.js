// Ties the editor, the builder, the list of variants and the address together.

import { Builder } from "./builder.js";
import { $, ask, coloured, element, latest, number, quote, save, send } from "./common.js";
import { Editor } from "./editor.js";
import { Variants } from "./variants.js";

const TYPING_PAUSE = 200;

addEventListener("unhandledrejection", ({ reason }) => tell([reason.message], "error"));

const log = await ask("log");
const fetchAnswer = latest("query");
const variants = new Variants(log.cases);
const editor = new Editor(log.activities, () => runSoon(true));
const builder = new Builder(log.activities, (text) => {
  editor.text = text;
  runSoon(false);
});
let timer;

function question() {
  return { query: editor.text, semantics: $("#semantics :checked").value };
}

function tell(messages, kind = "") {
  $("#messages").replaceChildren(...messages.map((text) => element("p", { className: `note ${kind}` }, text)));
}

function runSoon(rebuild) {
  clearTimeout(timer);
  timer = setTimeout(run, TYPING_PAUSE, rebuild);
}

/** Answers the query. The builder is rebuilt from the text unless the change came from it. */
async function run(rebuild = true) {
  const asked = question();
  history.replaceState(null, "", `#${new URLSearchParams(asked)}`);
  try {
    const answer = await fetchAnswer(asked);
    if (!answer || asked.query !== editor.text) return;
    tell(asked.query.trim() ? answer.notes : log.notices);
    if (rebuild) builder.tree = answer.tree;
    $("#program").textContent = answer.program;
    await variants.show(asked);
    $("#headline").textContent = answer.headline;
    setStale(false);
  } catch (error) {
    if (asked.query !== editor.text) return;
    tell([error.message], "error");
    editor.highlight(error.position ?? null);
    setStale(true);
  }
}

/** After an error the last answer stays, dimmed, and cannot be downloaded. */
function setStale(stale) {
  $("main").classList.toggle("stale", stale);
  $("#download").disabled = stale;
}

function readAddress() {
  const given = new URLSearchParams(location.hash.slice(1));
  $(`#semantics [value=${given.get("semantics") === "cortado" ? "cortado" : "paper"}]`).checked = true;
  editor.text = given.get("query") ?? "";
  run();
}

function setUpTabs() {
  const tabs = [...document.querySelectorAll("[role=tab]")];
  const open = (chosen) => {
    for (const tab of tabs) {
      Object.assign(tab, { ariaSelected: String(tab === chosen), tabIndex: tab === chosen ? 0 : -1 });
      $(`#${tab.getAttribute("aria-controls")}`).hidden = tab !== chosen;
    }
    builder.render();
  };
  tabs.forEach((tab, place) => {
    tab.onclick = () => open(tab);
    tab.onkeydown = ({ key }) => {
      const step = { ArrowRight: 1, ArrowLeft: -1 }[key];
      const next = step && tabs.at((place + step) % tabs.length);
      if (!next) return;
      open(next);
      next.focus();
    };
  });
  open(tabs[0]);
}

function listActivities() {
  const part = $("#filter").value.toLowerCase();
  const rows = log.activities.filter(({ label }) => label.toLowerCase().includes(part)).map(({ label, count, colour }, place) => {
    const onclick = () => editor.insert(`${quote(label)} `);
    const button = element("button", { className: "label", title: "Insert into the query", tabIndex: place ? -1 : 0, onclick }, label);
    return element("tr", {}, element("td", {}, coloured(button, colour)), element("td", {}, number(count)));
  });
  $("#activities tbody").replaceChildren(...rows);
}

// Tab passes over the table in one step, and the arrow keys move within it.
$("#activities tbody").onkeydown = (event) => {
  const row = event.target.closest("tr");
  const next = { ArrowDown: row.nextSibling, ArrowUp: row.previousSibling }[event.key];
  if (!next) return;
  next.querySelector("button").focus();
  event.preventDefault();
};

$("#examples").append(...log.examples.map(({ about, query }) => {
  const onclick = () => {
    editor.text = query;
    run();
  };
  return element("button", { onclick }, about, element("code", {}, query));
}));

$("#download").onclick = async ({ target }) => {
  const format = $("#format").value;
  const text = target.textContent;
  Object.assign(target, { disabled: true, textContent: "Writing…" });
  try {
    const response = await send("download", { ...question(), format });
    save(await response.blob(), `matches.${format}`);
    if (response.headers.has("Poql-Note")) tell([response.headers.get("Poql-Note")]);
  } finally {
    Object.assign(target, { disabled: false, textContent: text });
  }
};

$("#name").textContent = log.name;
document.title = `poql: ${log.name}`;
$("#semantics").onchange = () => run(false);
$("#filter").oninput = listActivities;
addEventListener("hashchange", readAddress);
setUpTabs();
listActivities();
readAddress();
