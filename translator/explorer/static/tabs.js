// The tabs under the editor.

import { $ } from "./common.js";

export function setUpTabs(opened) {
  const tabs = [...document.querySelectorAll("[role=tab]")];
  const open = (chosen) => {
    for (const tab of tabs) {
      Object.assign(tab, { ariaSelected: String(tab === chosen), tabIndex: tab === chosen ? 0 : -1 });
      $(`#${tab.getAttribute("aria-controls")}`).hidden = tab !== chosen;
    }
    opened();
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
