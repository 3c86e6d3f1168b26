// What stands under the editor: errors, notes on the answer, and word of a file that has changed.

import { $, element } from "./common.js";
import { Latest } from "./server.js";

const statuses = new Latest("status");

/** A message is text; or it has a `text`, and perhaps a `query` to ask or a `command` to restart with. */
export function paragraph(message, { kind = "", asked } = {}) {
  const { text, query, command } = typeof message === "string" ? { text: message } : message;
  return element("p", { className: `note ${kind}` },
    text,
    query ? element("button", { onclick: () => asked(query) }, element("code", {}, query)) : [],
    command ? restart(command) : []);
}

function restart(command) {
  const words = command.split(/( )/).map((word) => (word.startsWith("-") ? element("span", {}, word) : word));
  return element("span", { className: "restart" },
    "Stop the server, run this, and reload the page:", element("code", { title: "A click selects it" }, words));
}

/** A server that does not answer is reported by whatever else is asked of it. */
export async function checkFiles() {
  const status = await statuses.ask({}).catch(() => null);
  if (status) $("#changed").replaceChildren(...(status.changed ? [paragraph(status.changed, { kind: "error" })] : []));
}
