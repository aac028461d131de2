// The side panel's tabs. "Details" is one of them only on a narrow screen.

import { byId } from "../dom";

const tabs = [...byId("tabs").querySelectorAll("button")];
const narrow = matchMedia("(max-width: 860px)");

export function showTab(name: string): void {
  if (name === "details" && !narrow.matches) return;
  document.body.dataset["tab"] = name;
  for (const tab of tabs) {
    tab.setAttribute("aria-selected", String(tab.dataset["tab"] === name));
    tab.tabIndex = tab.dataset["tab"] === name ? 0 : -1;
  }
}

for (const tab of tabs) {
  tab.onclick = () => showTab(tab.dataset["tab"] ?? "");
  tab.onkeydown = ({ key }) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (step === undefined) return;
    const shown = tabs.filter((other) => other.offsetParent !== null);
    const next = shown[(shown.indexOf(tab) + step + shown.length) % shown.length];
    next.click();
    next.focus();
  };
}
narrow.onchange = () => showTab("model");
showTab("model");
