// Up to four designs that are kept with their answers, to compare with each other and with the design now.

import { byId, fill, folded, html, setup, verdictMark } from "./dom.js";
import { showPinned, swatch } from "./chart.js";
import { change, design } from "./design.js";
import { keep, recall } from "./storage.js";

const NUMBERS = [1, 2, 3, 4];
const MOST_FACTS = 4; // in a pin's name
const UNITS_LEFT_OUT = ["UTC", "hh:mm", "0 to 1", "factor"];
let pins = recall("pins") ?? [];
let answer = null; // to the design now, once its verdicts have come

/** Return what sets a design apart, in words by key: its files, and the fields that they do not displace. */
function factsOf({ values, orbit, object, mesh }) {
  const typed = setup.labels.filter(([key]) => values[key]?.trim() && !(orbit && setup.orbitKeys.includes(key)));
  const inWords = (key, label, unit) =>
    key === "name" ? values.name.trim() : `${label} ${values[key].trim()} ${UNITS_LEFT_OUT.includes(unit) ? "" : unit}`;
  return new Map([
    ...(orbit ? [["orbit", `${orbit.objects[object]} from ${orbit.name}`]] : []),
    ...(mesh ? [["mesh", mesh.name]] : []),
    ...typed.map(([key, label, unit]) => [key, inWords(key, label, unit).trim()]),
  ]);
}

/** Name a pin by the facts in which it differs from another pin or from the design now. */
function nameOf(pin) {
  const others = [design, ...pins.map((each) => each.design)].map(factsOf);
  const own = [...factsOf(pin.design)];
  const differing = own.filter(([key, text]) => others.some((facts) => facts.get(key) !== text));
  const texts = (differing.length ? differing : own.slice(0, 2)).map(([, text]) => text);
  const rest = texts.splice(MOST_FACTS);
  return html("span", { title: rest.join("\n") }, texts.join(" · "), rest.length > 0 && ` · ${rest.length} more`);
}

function store(changed) {
  pins = changed;
  keep("pins", pins);
  showPins(answer);
  showPinned(pins);
}

function item(pin) {
  const { number, lifetime, verdicts } = pin;
  const button = (text, click) =>
    html("button", { type: "button", "aria-label": `${text} pin ${number}`, click }, text);
  const remove = () => {
    store(pins.filter((each) => each !== pin));
    byId("pin").focus();
  };
  const doubts = verdicts.flatMap((row) =>
    row.doubts.map((text) => html("li", {}, html("em", {}, `${row.title}: `), text))
  );
  const key = html("span", { class: "pin-key" }, html("b", {}, String(number)), swatch(`curve pin pin-${number}`));
  const actions = html(
    "span",
    { class: "actions" },
    button("Load", () => change(pin.design)),
    button("Remove", remove),
  );
  const across = (...content) => html("tr", {}, html("td", { colspan: verdicts.length + 1 }, content));
  return html(
    "tbody",
    {},
    across(html("div", { class: "pin-name" }, key, nameOf(pin), actions)),
    html(
      "tr",
      {},
      html("td", {}, html("b", {}, lifetime.median), html("small", {}, ` ${lifetime.band}`)),
      verdicts.map((row) => html("td", {}, verdictMark(row))),
    ),
    doubts.length > 0 &&
      across(folded(`pin-notes-${number}`, "Notes on these verdicts", html("ul", { class: "notes" }, doubts))),
  );
}

function head() {
  const titles = ["Median, and 5% to 95%", ...pins[0].verdicts.map((row) => row.rule)];
  return html("thead", {}, html("tr", {}, titles.map((title) => html("th", { scope: "col" }, title))));
}

/** Show the pins. `current` is the stage with the verdicts of the design now, or null until that has come. */
export function showPins(current) {
  answer = current;
  const isPinned = pins.some((pin) => JSON.stringify(pin.design) === JSON.stringify(design));
  const isFull = pins.length === NUMBERS.length;
  byId("pin").disabled = !answer?.fan || isPinned || isFull;
  byId("pins-hint").textContent = isFull
    ? "Four designs are pinned, which is the most. Remove one to pin another."
    : pins.length
    ? "The limits on the chart are those of the design in the form."
    : "Pin up to four designs or scenarios, to compare them on the chart.";
  const focused = byId("pin-list").contains(document.activeElement) && document.activeElement.ariaLabel;
  fill(byId("pin-list"), pins.length > 0 && head(), pins.map(item));
  if (focused) byId("pin-list").querySelector(`[aria-label="${focused}"]`)?.focus();
}

byId("pin").addEventListener("click", () => {
  const number = NUMBERS.find((each) => pins.every((pin) => pin.number !== each));
  const { lifetime, verdicts, fan } = answer;
  store([...pins, { number, design, lifetime, verdicts, fan }].sort((a, b) => a.number - b.number));
  byId("pin-list").querySelector(`[aria-label="Load pin ${number}"]`).focus({ preventScroll: true });
});
showPinned(pins);
