// Helpers for the other modules: making elements, and asking the server.

export const $ = (selector) => document.querySelector(selector);
export const number = (count) => count.toLocaleString("en");
export const plural = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
export const quote = (label) => `'${label.replaceAll("'", "''")}'`;

/** An element. Children that are strings become text, never markup. */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.flat());
  return made;
}

export function coloured(made, colour) {
  made.style.background = colour;
  return made;
}

/** The response to a request; rejects with the server's message and the position of the fault. */
export async function send(route, body) {
  const request = body && {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
  };
  const response = await fetch(`api/${route}`, request).catch(() => {
    throw new Error("The server does not answer. Is poql serve still running?");
  });
  if (response.ok) return response;
  const fault = await response.json().catch(() => ({ error: response.statusText }));
  throw Object.assign(new Error(fault.error), { position: fault.position });
}

export const ask = async (route, body) => (await send(route, body)).json();

/** Like ask, but resolves to null if a later call has overtaken this one. */
export function latest(route) {
  let calls = 0;
  return async (body) => {
    const call = ++calls;
    try {
      const answer = await ask(route, body);
      return call === calls ? answer : null;
    } catch (error) {
      if (call === calls) throw error;
      return null;
    }
  };
}

export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export const OPERATORS = {
  isC: "is contained",
  isS: "is a start",
  isE: "is an end",
  isDF: "is directly followed by",
  isEF: "is eventually followed by",
  isP: "is parallel to",
};
