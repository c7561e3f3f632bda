// How far the answer has come, and which of its parts are still those of older input.

import { byId, say } from "./dom.js";

function setStale(section, isStale) {
  section.classList.toggle("stale", isStale);
  section.setAttribute("aria-busy", isStale);
  section.querySelector(".stale-mark").hidden = !(isStale && section.dataset.isAnswered);
  for (const button of section.querySelectorAll(".body button")) button.disabled = isStale;
}

export function markAllStale() {
  for (const section of document.querySelectorAll("[data-stage]")) setStale(section, true);
}

export function markCurrent(stage) {
  for (const section of document.querySelectorAll(`[data-stage="${stage}"]`)) {
    section.dataset.isAnswered = "yes";
    setStale(section, false);
  }
}

export function showStatus(text) {
  if (byId("status").textContent !== text) byId("status").textContent = text;
  byId("progress").hidden = true;
  byId("work-count").textContent = "";
}

export const showFailure = (text) => say(byId("failure"), text);

export function showWork(decays) {
  byId("work-count").textContent = decays ? `${decays.toLocaleString("en")} runs` : "";
}

/** Fill a progress bar, which runs without an end while the total is unknown. */
export function showProgress(bar, { done, total }) {
  bar.hidden = false;
  if (total) Object.assign(bar, { max: total, value: done });
  else bar.removeAttribute("value");
}
