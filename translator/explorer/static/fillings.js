// The table of a pattern: a row for each way to fill in its open labels.

import { $, coloured, element, number, percent } from "./common.js";

const MEASURES = {
  Cases: ["Cases that satisfy the query", ({ cases }) => number(cases)],
  Activated: ["Cases to which it applies", ({ activated }) => number(activated)],
  Support: ["Activated cases that satisfy it, of all cases", ({ support }) => percent(support)],
  Confidence: ["The same, of the activated cases", ({ confidence }) => (confidence === null ? "–" : percent(confidence))],
};

/** `picked` gets the query of the row that is clicked. */
export function showFillings({ names, fillings, total }, activities, picked) {
  const byLabel = new Map(activities.map((each) => [each.label, each]));
  const measures = Object.entries(MEASURES);
  const row = (filling) => {
    const onclick = () => picked(filling.query);
    const labels = names.map((name) => filling.labels[name]);
    return element("tr", { title: filling.query, tabIndex: 0, onclick, onkeydown: ({ key }) => key === "Enter" && onclick() },
      labels.map((label) => element("td", {}, coloured(element("span", { className: "chip" }, label), byLabel.get(label)))),
      measures.map(([, [, text]]) => element("td", { className: "measure" }, text(filling))));
  };
  const titles = element("tr", {},
    names.map((name) => element("th", {}, `?${name}`)),
    measures.map(([name, [title]]) => element("th", { className: "measure", title }, name)));
  const rest = total - fillings.length;
  $("#fillings").replaceChildren(
    element("table", {}, element("thead", {}, titles), element("tbody", {}, fillings.map(row))),
    ...(rest ? [element("p", { className: "quiet" }, `and ${number(rest)} more, which poql mine lists`)] : []),
  );
  $("#fillings").scrollTop = 0;
}
