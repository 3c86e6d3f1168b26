// Helpers for the other modules: text, elements and files.

export const $ = (selector) => document.querySelector(selector);
export const number = (count) => count.toLocaleString("en");
export const plural = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
export const quote = (label) => `'${label.replaceAll("'", "''")}'`;

/** Never rounded to none or to all. */
export function percent(share) {
  if (share > 0 && share < 0.001) return "< 0.1%";
  return share > 0.999 && share < 1 ? "> 99.9%" : `${(100 * share).toFixed(1)}%`;
}

/** Text as a search compares it: letter case and the number of spaces do not count. */
export const loose = (text) => text.toLowerCase().replace(/\s+/g, " ");

/** An element. Children that are strings become text, never markup. */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.flat(Infinity));
  return made;
}

/** An option that keeps its runs of spaces, which a menu would collapse. */
export function option(value, selected, text = value) {
  return element("option", { value, selected }, text.replace(/^ | (?= )| $/g, "\u00a0"));
}

export function coloured(made, { colour, ink }) {
  Object.assign(made.style, { background: colour, color: ink });
  return made;
}

export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
