// The chart's cursor, which the pointer and the arrow keys move, and the values under it.

import { byId, fill, html, svg } from "./dom.js";
import { dateAfter, timeUnit, valueAt } from "./scale.js";

const KEY_STEPS = { ArrowLeft: -0.01, ArrowRight: 0.01, PageDown: -0.1, PageUp: 0.1, Home: -1, End: 1 };
const HINT = "Point at the chart, or use the arrow keys on it, to read its values.";
const chart = byId("chart");
let frame = null;
let share = null; // of the time axis, or null while there is no cursor

function draw() {
  chart.querySelector(".cursor")?.remove();
  if (!frame || share === null) return fill(byId("readout"), frame && HINT);
  const { x, y, endYears, lowKm, highKm, curves, epoch } = frame;
  const [years, unit] = [share * endYears, timeUnit(endYears)];
  const found = curves.map((curve) => ({ ...curve, km: valueAt(curve.years, curve.height_km, years) }));
  const dots = found.map(({ km }) => km !== null && svg("circle", { cx: x(years), cy: y(km), r: 3 }));
  const rule = svg("path", { d: `M${x(years)},${y(highKm)}V${y(lowKm)}` });
  chart.querySelector("svg").append(svg("g", { class: "cursor" }, rule, dots));
  const when = `${(years * unit.perYear).toFixed(2)} ${unit.name}${epoch ? `, ${dateAfter(epoch, years)}` : ""}`;
  const text = ({ km, isDown }) => (km !== null ? `${km.toFixed(0)} km` : isDown ? "down" : "beyond the horizon");
  fill(
    byId("readout"),
    html("b", {}, when),
    found.map((each) => [" ", html("span", {}, `${each.label}: ${text(each)}`)]),
  );
}

function move(to) {
  share = to === null ? null : Math.min(Math.max(to, 0), 1);
  draw();
}

/** Take over the scales and the curves of a chart that has just been drawn. */
export function showCursor(drawn) {
  frame = drawn;
  draw();
}

function point({ clientX }) {
  if (!frame) return;
  const [left, right] = [frame.x(0), frame.x(frame.endYears)];
  move((clientX - chart.getBoundingClientRect().left - left) / (right - left));
}

chart.addEventListener("pointermove", point);
chart.addEventListener("pointerdown", point);
chart.addEventListener("pointerleave", ({ pointerType }) => pointerType === "mouse" && move(null));
chart.addEventListener("blur", () => move(null));
chart.addEventListener("keydown", (event) => {
  if (!(event.key in KEY_STEPS)) return;
  event.preventDefault();
  move((share ?? 0) + KEY_STEPS[event.key]);
});
