// The design: what was typed, and which files were given. Every change of it goes through this module.

import { setup } from "./dom.js";
import { keep, recall } from "./storage.js";

const MOST_UNDOS = 50;
const EXAMPLE = { values: setup.example, pasted: "", orbit: null, object: 0, mesh: null };

/** The design now. It is replaced and never altered, so that a pin or an undo can hold on to it. */
export let design = { ...EXAMPLE, ...recall("design") };
/** What the orbit file says of the chosen object, by field. The server sends it with each answer. */
export let fromFile = {};

const listeners = [];
const undos = [];

export const onChange = (listener) => listeners.push(listener);
export const canUndo = () => undos.length > 0;
export const setFromFile = (texts) => (fromFile = texts);

/** Whether some pasted text has not been accepted yet, so that no answer can be of what the form shows. */
export const hasUnreadText = () => design.pasted.trim() !== "" && design.orbit?.text !== design.pasted;

export const asRequest = ({ values, orbit, object, mesh } = design) => ({
  values,
  orbit: orbit?.id ?? null,
  object,
  mesh: mesh?.id ?? null,
});

/** Change parts of the design. `how` is "typed", "dragged", or "stepped" for a change that Undo takes back. */
export function change(parts, how = "stepped") {
  if (how === "stepped") undos.push(design);
  if (undos.length > MOST_UNDOS) undos.shift();
  const next = { ...design, ...parts };
  if (next.orbit?.id !== design.orbit?.id || next.object !== design.object) fromFile = {};
  design = next;
  keep("design", design, { isShared: true });
  for (const listener of listeners) listener(how);
}

export const undo = () => canUndo() && change(undos.pop(), "undone");
export const reset = () => change(EXAMPLE);

const without = (values, keys) => Object.fromEntries(Object.entries(values).filter(([key]) => !keys.includes(key)));
const isOfExample = (key) => (design.values[key] ?? "") === (setup.example[key] ?? "");

/** Set one field. If the example gives the same thing in another way, as a shape gives an area, that makes way. */
export function type(key, text) {
  const rivals = setup.ways.find((ways) => ways.includes(key)) ?? [];
  const values = text.trim() ? without(design.values, rivals.filter(isOfExample)) : design.values;
  change({ values: { ...values, [key]: text } }, "typed");
}

/** Take the orbit from a file. The example's craft and mission are not that object's, and the file's facts come first. */
export function takeOrbit(orbit, pasted = "") {
  const displaced = setup.craftKeys.filter((key) => orbit.gives.includes(key));
  const bodyKeys = setup.craftKeys.filter((key) => !setup.missionKeys.includes(key));
  const ofExample = [bodyKeys, setup.missionKeys].filter((keys) => keys.every(isOfExample)).flat();
  change({ values: without(design.values, [...displaced, ...ofExample]), pasted, orbit, object: 0 });
}

export const removeOrbit = () => change({ pasted: "", orbit: null, object: 0 });

const OTHER_AREAS = ["shape", "area_m2", "flown_like", "mesh_unit"];
export const takeMesh = (mesh) => change({ values: without(design.values, OTHER_AREAS), mesh });
export const removeMesh = () => change({ values: without(design.values, ["mesh_unit"]), mesh: null });

function withoutOrbitFile() {
  const typed = Object.entries(without(design.values, setup.orbitKeys)).filter(([, text]) => text.trim());
  return { values: { ...fromFile, ...Object.fromEntries(typed) }, pasted: "", orbit: null, object: 0 };
}

/** Copy the file's facts into the fields, and leave the file. */
export const editAsDesign = () => change(withoutOrbitFile());

/** Put a remedy's texts into their fields. */
export function apply(texts) {
  const movesOrbit = design.orbit && setup.orbitKeys.some((key) => key in texts);
  const base = movesOrbit ? withoutOrbitFile() : design;
  change({ ...base, values: { ...base.values, ...texts }, mesh: "shape" in texts ? null : design.mesh });
}
