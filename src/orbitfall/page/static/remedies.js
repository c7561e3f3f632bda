// The remedies and the window of heights. A remedy that the form can hold is a button that applies it.

import { byId, fill, html, noteList, onResize, svg, unseen } from "./dom.js";
import { apply } from "./design.js";
import { linear, ticks } from "./scale.js";

const BAR_HEIGHT = 20;
const ROOM_KM = 25; // beside the lowest and the highest figure
let shownWindow = null;

function way({ text, changes }, title) {
  if (!changes) return html("li", {}, text);
  const click = () => {
    apply(changes);
    byId("undo").focus({ preventScroll: true }); // this button is about to go
  };
  return html("li", {}, html("button", { type: "button", click }, unseen("Apply "), text, unseen(` for the ${title}`)));
}

const waysByRule = (rules) =>
  rules.map(({ title, ways }) =>
    html(
      "div",
      { class: "ways" },
      html("h3", {}, title),
      html("ul", {}, ways.length ? ways.map((each) => way(each, title)) : html("li", {}, "None was found.")),
    )
  );

export function showRemedies({ lead, rules, notes }) {
  fill(byId("remedies-body"), html("p", { class: "small" }, lead), waysByRule(rules), noteList(notes));
}

/** A bar over the perigees that do, or a dotted line across the gap where none does. */
function bar({ low_km, high_km, is_closed }, x) {
  if (high_km === null) return null;
  const [from, to, middle] = [low_km === null ? 0 : x(low_km), x(high_km), BAR_HEIGHT / 2];
  if (!is_closed) {
    return svg("rect", { class: "open", x: from, y: middle - 5, width: Math.max(to - from, 1), height: 10 });
  }
  const end = (at) => `M${at},${middle - 5}v10`;
  return [
    svg("path", { class: "gap", d: `M${to},${middle}H${from}` }),
    svg("path", { class: "end", d: end(to) + end(from) }),
  ];
}

function drawBars() {
  const cells = [...byId("window-body").querySelectorAll(".bar")];
  if (!cells.length) return;
  const { spans, perigee_km } = shownWindow;
  const heights = [perigee_km, ...spans.flatMap((span) => [span.low_km, span.high_km])].filter((km) => km !== null);
  const [low, high, width] = [Math.min(...heights) - ROOM_KM, Math.max(...heights) + ROOM_KM, cells[0].clientWidth];
  const x = linear(low, high, 0, width);
  const drawing = (...shapes) => svg("svg", { width, height: BAR_HEIGHT, "aria-hidden": true }, shapes);
  const now = () => svg("path", { class: "now", d: `M${x(perigee_km)},0v${BAR_HEIGHT}` });
  spans.forEach((span, row) => fill(cells[row], drawing(bar(span, x), now())));
  const labels = ticks(low, high, width / 40).map((km) => svg("text", { x: x(km), y: 14 }, String(km)));
  fill(cells.at(-1), drawing(labels));
}

export function showWindow(found) {
  shownWindow = found;
  function line(title, text) {
    return [html("span", {}, title), html("div", { class: "bar" }), html("span", { class: "span" }, text)];
  }
  fill(
    byId("window-body"),
    html("p", {}, found.lead),
    found.spans.length > 0 && html(
      "div",
      { class: "spans" },
      found.spans.map(({ title, text }) => line(title, text)),
      line("", `│ now ${Math.round(found.perigee_km)} km`),
    ),
    found.openings.length > 0 && html("p", { class: "small" }, "A closed window would open with one of these."),
    waysByRule(found.openings),
    found.keeping && html("p", {}, found.keeping),
    noteList(found.notes),
  );
  drawBars();
}

onResize(byId("window-body"), drawBars);
