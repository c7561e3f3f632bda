// The form's fields: they show the design, change it, and show its faults.

import { byId, say, setup } from "./dom.js";
import { change, design, fromFile, type } from "./design.js";

const form = byId("form");
const slider = byId("height");
const fields = [...form.querySelectorAll("[name]")];
const hints = new Map(fields.map((field) => [field, field.placeholder]));
const ANSWERED_FAULTS = ["form", "orbit_file", ...fields.map((field) => field.name)];

const numberIn = (text) => (/^\s*\d+(\.\d+)?\s*$/.test(text ?? "") ? Number(text) : null);
const labelOf = (key) => byId(key).labels[0].textContent;

/** Return the text that a field shows, and whether a file gives it in place of the user. */
function shown(key) {
  if (design.orbit && setup.orbitKeys.includes(key)) return { text: fromFile[key] ?? "", isLocked: true };
  if (design.mesh && key === "shape") return { text: design.mesh.name, isLocked: true };
  const typed = design.values[key] ?? "";
  const isFromFile = !typed && key in fromFile && document.activeElement !== byId(key);
  return { text: isFromFile ? fromFile[key] : typed, isLocked: false, isFromFile };
}

/** Say in the summary of a folded group how many of its fields are in use. */
function countFilled(group) {
  const count = [...group.querySelectorAll("[name]")].filter((field) => field.value.trim()).length;
  group.querySelector("summary").dataset.filled = count ? `${count} given` : "";
}

export function showDesign() {
  for (const field of fields) {
    const { text, isLocked, isFromFile } = shown(field.name);
    if (field.value !== text) field.value = text;
    field.classList.toggle("from-file", Boolean(isLocked || isFromFile));
    if (field instanceof HTMLSelectElement) {
      field.disabled = isLocked;
    } else {
      field.readOnly = isLocked;
      field.placeholder = isLocked ? "" : hints.get(field);
    }
  }
  byId("mesh_unit-field").hidden = !design.mesh;
  slider.disabled = Boolean(design.orbit);
  slider.value = numberIn(byId("perigee_km").value) ?? slider.value;
  slider.setAttribute("aria-valuetext", `${slider.value} km`);
  form.querySelectorAll("details").forEach(countFilled);
}

/** Show a text under a control, or clear it. */
export function showFault(key, text) {
  const line = byId(`${key}-fault`);
  const isShared = text && line.parentElement.querySelectorAll(":scope > .field").length > 1 && byId(key).name;
  say(line, isShared ? `${labelOf(key)}: ${text}` : text);
  if (key !== "form") byId(key).setAttribute("aria-invalid", Boolean(text));
  if (text) line.closest("details")?.setAttribute("open", "");
}

/** Show the faults of an answer, each at its field, in place of those of the answer before. */
export function showFaults(faults) {
  for (const key of ANSWERED_FAULTS) {
    const own = faults.filter((fault) => (fault.field ?? "form") === key);
    showFault(key, own.map((fault) => fault.text).join("\n"));
  }
}

/** Move the perigee to the slider's height. An apogee keeps its distance from the perigee. */
function drag() {
  const [perigeeKm, apogeeKm] = [numberIn(design.values.perigee_km), numberIn(design.values.apogee_km)];
  const values = { ...design.values, perigee_km: slider.value };
  if (perigeeKm !== null && apogeeKm !== null) {
    values.apogee_km = String(Number((apogeeKm - perigeeKm + slider.valueAsNumber).toFixed(6)));
  }
  change({ values }, "dragged");
}

for (const field of fields) {
  field.addEventListener("input", () => type(field.name, field.value));
  field.addEventListener("blur", showDesign); // a field that was emptied shows the file's value again
}
slider.addEventListener("input", drag);
form.addEventListener("submit", (event) => event.preventDefault());
