// The parts of the answer that are text: verdicts, assumptions, collisions, and the table of all figures.

import { byId, fill, folded, html, noteList, verdictMark } from "./dom.js";

export function showHeadline({ headline, detail }) {
  byId("headline").textContent = headline;
  byId("detail").textContent = detail;
}

const verdictItem = (row) =>
  html(
    "li",
    { "data-rule": row.rule },
    html("div", { class: "rule" }, html("h3", {}, row.title), " ", verdictMark(row)),
    html("p", {}, row.sentence),
    row.doubts.map((text) => html("p", { class: "doubt" }, text)),
  );

export function showVerdicts({ verdicts, on_clocks, assumed, other_notes, collisions }) {
  showCollisions(collisions);
  fill(
    byId("verdicts-body"),
    html("ul", { class: "rules" }, verdicts.map(verdictItem)),
    on_clocks && html("p", { class: "small" }, on_clocks),
  );
  fill(byId("assumed-body"), noteList(assumed), noteList(other_notes));
  if (!assumed.length && !other_notes.length) fill(byId("assumed-body"), html("p", {}, "Nothing was assumed."));
}

const tableRow = ([label, ...cells]) =>
  html("tr", {}, html("th", { scope: "row" }, label), cells.map((cell) => html("td", {}, cell)));

const table = (head, rows) =>
  html(
    "table",
    {},
    html("thead", {}, html("tr", {}, head.map((cell) => html("th", { scope: "col" }, cell)))),
    html("tbody", {}, rows.map(tableRow)),
  );

function showCollisions({ lead, figures, remark, notes, trades }) {
  fill(
    byId("collisions-body"),
    html("p", {}, lead),
    figures.length > 0 && table(["With an object over", "Probability", "Range"], figures),
    remark && html("p", { class: "small" }, remark),
    noteList(notes),
    trades.length > 0 && folded("trades", "A sail or another remedy changes this risk", noteList(trades)),
  );
}

export function showFigures([head, ...rows]) {
  const scroller = html("div", { class: "scroll", tabindex: 0 }, table(head, rows));
  fill(byId("figures-body"), folded("columns", "The columns of orbitfall assess", scroller));
}
