// The fan chart: mean height against time, with the rules' limits and the pinned designs.

import { byId, fill, html, onResize, svg } from "./dom.js";
import { showCursor } from "./cursor.js";
import { linear, ticks, timeUnit } from "./scale.js";

const MARGIN = { left: 48, right: 12, top: 28, bottom: 36 };
const BANDS = [{ low: 5, high: 95, style: "outer" }, { low: 25, high: 75, style: "inner" }];
const LIMIT_REACH = 1.5; // a limit that lies further than this beyond the curves is left off, so as not to squeeze them
const LABEL_WIDTH = 40;
const PIN_STEP = 16; // pixels between the numbers of the pins

// `nominal` is set from the first stage of an answer until its fan comes. Meanwhile the fan is that of older input.
const shown = { fan: null, nominal: null, pins: [] };

/** Return a percentile's curve up to its re-entry, after which the fan holds it at the floor. */
function curveOf(fan, percent) {
  const heights = fan.height_km[percent];
  const end = heights.findIndex((km, at) => at > 0 && km === fan.floor_km) + 1 || heights.length;
  return {
    years: fan.years.slice(0, end),
    height_km: heights.slice(0, end),
    isDown: heights[end - 1] === fan.floor_km,
  };
}

function extent() {
  const { fan, nominal, pins } = shown;
  const own = [nominal, fan && curveOf(fan, 5), fan && curveOf(fan, 95)].filter(Boolean);
  const curves = [...own, ...pins.flatMap((pin) => [pin.curve, pin.late])];
  if (!curves.length) return null;
  const last = Math.max(...curves.map((curve) => curve.years.at(-1)), 1e-6);
  const limits = (fan?.limits ?? []).map((limit) => limit.years).filter((years) => years < LIMIT_REACH * last);
  const heights = curves.flatMap((curve) => curve.height_km);
  const [lowKm, highKm] = [Math.min(...heights, fan?.floor_km ?? Infinity), Math.max(...heights)];
  return { endYears: 1.04 * Math.max(last, ...limits), lowKm, highKm: highKm + Math.max(0.05 * (highKm - lowKm), 1) };
}

const points = (years, heights, { x, y }) => years.map((each, at) => `${x(each)},${y(heights[at])}`);
const line = (curve, style, frame) =>
  svg("path", { class: `curve ${style}`, d: `M${points(curve.years, curve.height_km, frame).join("L")}` });

function band({ low, high, style }, fan, frame) {
  const edge = (percent) => {
    const count = curveOf(fan, high).years.length;
    return points(fan.years.slice(0, count), fan.height_km[percent], frame);
  };
  return svg("path", { class: `band ${style}`, d: `M${[...edge(high), ...edge(low).reverse()].join("L")}Z` });
}

function axes({ x, y, width, height, endYears, lowKm, highKm }) {
  const unit = timeUnit(endYears);
  const [left, right, top, bottom] = [x(0), x(endYears), y(highKm), y(lowKm)];
  const title = `${unit.name[0].toUpperCase()}${unit.name.slice(1)} from the epoch`;
  return [
    ticks(0, endYears * unit.perYear, width / 70).map((value) => [
      svg("path", { class: "grid", d: `M${x(value / unit.perYear)},${top}V${bottom}` }),
      svg("text", { x: x(value / unit.perYear), y: bottom + 15 }, String(value)),
    ]),
    ticks(lowKm, highKm, height / 50).map((km) => [
      svg("path", { class: "grid", d: `M${left},${y(km)}H${right}` }),
      svg("text", { class: "before", x: left - 5, y: y(km) + 4 }, String(km)),
    ]),
    svg("path", { class: "axis", d: `M${left},${top}V${bottom}H${right}` }),
    svg("text", { x: (left + right) / 2, y: height - 4 }, title),
    svg("text", { transform: `translate(10,${(top + bottom) / 2}) rotate(-90)` }, "Mean height (km)"),
  ];
}

const isOnChart = (limit, frame) => limit.years >= 0 && limit.years <= frame.endYears;

/** Draw each limit as a line under its rule's short name. Names that would overlap move to the right. */
function limitLines(limits, frame) {
  const [top, bottom] = [frame.y(frame.highKm), frame.y(frame.lowKm)];
  const drawn = limits.map((limit, number) => ({ ...limit, number })).filter((limit) => isOnChart(limit, frame));
  let labelX = -Infinity;
  return drawn.sort((a, b) => a.years - b.years).map(({ rule, years, number }, place) => {
    const [at, lastX] = [frame.x(years), frame.width - (drawn.length - place - 0.5) * LABEL_WIDTH];
    labelX = Math.min(Math.max(at, labelX + LABEL_WIDTH), lastX);
    return [
      svg("path", { class: `limit limit-${number}`, d: `M${at},${bottom}V${top}L${labelX},${top - 8}` }),
      svg("text", { class: "rule-name", x: labelX, y: top - 11 }, rule),
    ];
  });
}

/** Draw a pin's median, with a bar from its early to its late re-entry. A bar that passes the horizon stays open. */
function pinLine({ curve, early, late, number }, frame) {
  const [from, x, to] = [early, curve, late].map((each) => frame.x(each.years.at(-1)));
  const y = frame.y(curve.height_km.at(-1)) - (curve.isDown ? PIN_STEP * number - 4 : 0);
  const bar = `M${from},${y - 4}v8m0,-4H${to}${late.isDown ? "m0,-4v8" : ""}`;
  return [
    line(curve, `pin pin-${number}`, frame),
    curve.isDown && svg("path", { class: `pin-bar pin-${number}`, d: bar }),
    svg("circle", { class: `pin-badge pin-${number}`, cx: x, cy: y, r: 7.5 }),
    svg("text", { class: "pin-number", x, y: y + 4 }, String(number)),
  ];
}

export const swatch = (style, d = "M0,6H24") =>
  svg("svg", { class: "swatch", width: 24, height: 12, "aria-hidden": true }, svg("path", { class: style, d }));

function legend(frame) {
  const { fan, nominal } = shown;
  const entry = (mark, text) => html("li", {}, mark, text);
  const area = (style) => swatch(`band ${style}`, "M0,1H24V11H0Z");
  if (nominal) {
    return [entry(swatch("curve nominal"), "Nominal decay"), fan && entry(area("older"), "Band of the older input")];
  }
  return [
    fan && entry(swatch("curve median"), `Median of ${fan.samples} samples`),
    fan && BANDS.map(({ low, high, style }) => entry(area(style), `${low}% to ${high}%`)),
    fan?.limits.map((limit, number) =>
      entry(swatch(`limit limit-${number}`), isOnChart(limit, frame) ? limit.title : `${limit.title}: ${limit.text}`)
    ),
  ];
}

function readings() {
  const { fan, nominal, pins } = shown;
  const percentiles = fan ? [[5, "5%"], [50, "median"], [95, "95%"]] : [];
  const own = nominal
    ? [{ label: "nominal", ...nominal }]
    : percentiles.map(([percent, label]) => ({ label, ...curveOf(fan, percent) }));
  return [...own, ...pins.map((pin) => ({ label: `pin ${pin.number}`, ...pin.curve }))];
}

function draw() {
  const { fan, nominal, pins } = shown;
  const [chart, range] = [byId("chart"), extent()];
  const hasLimits = !nominal && fan?.limits.length > 0;
  byId("caption").hidden = !hasLimits;
  if (!range) {
    [chart, byId("legend")].forEach((element) => fill(element));
    return showCursor(null);
  }
  const [width, height] = [chart.clientWidth, chart.clientHeight];
  const x = linear(0, range.endYears, MARGIN.left, width - MARGIN.right);
  const y = linear(range.lowKm, range.highKm, height - MARGIN.bottom, MARGIN.top);
  const frame = { ...range, width, height, x, y };
  const label = "Mean height against time, with the limit of each rule";
  const own = nominal
    ? [fan && band({ ...BANDS[0], style: "older" }, fan, frame), line(nominal, "nominal", frame)]
    : fan && [BANDS.map((each) => band(each, fan, frame)), line(curveOf(fan, 50), "median", frame)];
  const layers = [axes(frame), own, hasLimits && limitLines(fan.limits, frame), pins.map((pin) => pinLine(pin, frame))];
  fill(chart, svg("svg", { width, height, role: "img", "aria-label": label }, layers));
  fill(byId("legend"), legend(frame));
  showCursor({ ...frame, curves: readings(), epoch: (nominal ?? fan)?.epoch });
}

function show(parts) {
  Object.assign(shown, parts);
  draw();
}

export const showNominal = (nominal) => show({ nominal });
export const showFan = (fan) => show({ fan, nominal: null });
export function showPinned(pins) {
  const curves = (fan) => ({ early: curveOf(fan, 5), curve: curveOf(fan, 50), late: curveOf(fan, 95) });
  show({ pins: pins.map(({ fan, number }) => ({ number, ...curves(fan) })) });
}

onResize(byId("chart"), draw);
