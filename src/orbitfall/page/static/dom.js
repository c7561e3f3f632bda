// Making elements. Text only ever goes in as text, and never as markup.

const SVG = "http://www.w3.org/2000/svg";

export const byId = (id) => document.getElementById(id);
export const setup = JSON.parse(document.body.dataset.setup);

/** Replace the children of an element. Lists are flattened, and what is empty or false is left out. */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(Boolean));
  return element;
}

function made(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else element.setAttribute(name, value);
  }
  return fill(element, children);
}

/** Make an element. An attribute whose value is a function listens for the event of that name. */
export const html = (tag, attributes = {}, ...children) => made(document.createElement(tag), attributes, children);
export const svg = (tag, attributes = {}, ...children) =>
  made(document.createElementNS(SVG, tag), attributes, children);

/** Make text for a screen reader, which says what the layout shows to the eye. */
export const unseen = (text) => html("span", { class: "unseen" }, text);

/** Make a part that opens on a click. It stays open if it replaces an open one with the same id. */
export const folded = (id, summary, content) =>
  html("details", byId(id)?.open ? { id, open: "" } : { id }, html("summary", {}, summary), content);

/** Show a text in an element, or hide the element if there is none. */
export function say(element, text) {
  element.textContent = text ?? "";
  element.hidden = !text;
}

/** List notes, each after the rules that it is about unless it is about all. */
export const noteList = (notes) =>
  notes.length > 0 && html(
    "ul",
    { class: "notes" },
    notes.map(({ rules, text }) => html("li", {}, rules.length > 0 && html("em", {}, `${rules.join(", ")}: `), text)),
  );

/** A verdict's word with its qualifier. The style sheet adds a sign, so that colour is never all. */
export const verdictMark = ({ verdict, word, qualifier }) =>
  html("span", { class: `mark ${verdict}` }, html("b", {}, word), qualifier && html("small", {}, ` ${qualifier}`));

/** Call `draw` whenever an element's width changes. */
export function onResize(element, draw) {
  let width = 0;
  new ResizeObserver(() => {
    if (element.clientWidth !== width) requestAnimationFrame(draw);
    width = element.clientWidth;
  }).observe(element);
}
