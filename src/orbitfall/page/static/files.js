// Orbit files and meshes: chosen, dropped or pasted.

import { byId, fill, html, setup } from "./dom.js";
import * as state from "./design.js";
import { showFault } from "./form.js";
import { reasonOf, upload } from "./server.js";
import { showStatus } from "./status.js";

const PASTED_NAME = "pasted.tle";
const TYPING_PAUSE_MS = 250;
const MESH_NAME = /\.(stl|obj|gltf|glb|3mf)$/i; // only chooses the field at which a dropped file's fault is shown
const textArea = byId("pasted");
let timer = 0;
let listedOrbit = null;

async function give(file, key) {
  showFault(key, "");
  if (file.size > setup.mostFileBytes) {
    return showFault(key, `${file.name}: is over the limit of ${setup.mostFileBytes / 1e6} MB. Give a smaller file.`);
  }
  const name = byId(key === "mesh_file" ? "mesh-name" : "orbit-name");
  name.textContent = `Reading ${file.name}…`;
  try {
    const found = await upload(file.name, file);
    if (found.kind === "orbit") return state.takeOrbit(found);
    state.takeMesh(found);
    byId("mesh_unit").focus();
  } catch (error) {
    showFault(key, reasonOf(error));
    showFiles();
  }
}

async function readPasted() {
  const text = state.design.pasted;
  try {
    const found = await upload(PASTED_NAME, text);
    if (text !== state.design.pasted) return;
    if (state.design.orbit?.id !== found.id) state.takeOrbit({ ...found, text }, text);
    else state.change({ orbit: { ...found, text } }, "typed");
  } catch (error) {
    if (text !== state.design.pasted) return;
    showFault("pasted", reasonOf(error));
    showStatus("The pasted text has a fault. Mend it, or clear it.");
  }
}

function paste(text) {
  const leavesOrbit = !text.trim() && state.design.orbit?.text !== undefined;
  state.change(leavesOrbit ? { pasted: text, orbit: null, object: 0 } : { pasted: text }, "typed");
}

/** Send the pasted text again, as the server may be another one than that which first read it. */
export function resendPasted() {
  if (state.design.orbit?.text) state.change({ orbit: { ...state.design.orbit, text: null } }, "typed");
}

export function showFiles() {
  const { orbit, object, mesh, pasted } = state.design;
  if (textArea.value !== pasted) textArea.value = pasted;
  textArea.rows = pasted ? 4 : 1;
  byId("orbit-name").textContent = orbit?.name ?? "";
  byId("mesh-name").textContent = mesh?.name ?? "";
  byId("orbit-remove").hidden = !orbit;
  byId("orbit-edit").hidden = !("perigee_km" in state.fromFile);
  byId("mesh-remove").hidden = !mesh;
  byId("object-field").hidden = !(orbit?.objects.length > 1);
  if (orbit?.id !== listedOrbit) {
    byId("object").replaceChildren();
    orbit?.objects.forEach((name, number) => byId("object").add(new Option(name, number)));
    showWarnings([]);
  }
  listedOrbit = orbit?.id;
  byId("object").value = object;
}

export const showWarnings = (texts) => fill(byId("orbit-warnings"), texts.map((text) => html("li", {}, text)));

state.onChange(() => {
  clearTimeout(timer);
  showFault("mesh_file", "");
  if (state.hasUnreadText()) timer = setTimeout(readPasted, TYPING_PAUSE_MS);
  else showFault("pasted", "");
});

/** Do what a button does, and hand the focus on, since the button then goes. */
function onLastClick(id, action, nextId) {
  byId(id).addEventListener("click", () => {
    action();
    byId(nextId).focus();
  });
}

onLastClick("orbit-remove", state.removeOrbit, "orbit_file");
onLastClick("orbit-edit", state.editAsDesign, "perigee_km");
onLastClick("mesh-remove", state.removeMesh, "shape");
textArea.addEventListener("input", () => paste(textArea.value));
byId("object").addEventListener("input", ({ target }) => state.change({ object: Number(target.value) }, "typed"));
for (const key of ["orbit_file", "mesh_file"]) {
  byId(key).addEventListener("change", async ({ target }) => {
    if (target.files.length) await give(target.files[0], key);
    target.value = ""; // so that the same file can be chosen again
  });
}

// Several lines that are pasted anywhere are an orbit, as no other field takes more than one.
document.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text").replaceAll("\r\n", "\n");
  if (event.target === textArea || !text.trim().includes("\n")) return;
  event.preventDefault();
  paste(text);
});

const carriesFiles = (event) => event.dataTransfer.types.includes("Files");
document.addEventListener("dragover", (event) => {
  if (!carriesFiles(event)) return;
  event.preventDefault();
  document.body.classList.add("dropping");
});
document.addEventListener("dragleave", () => document.body.classList.remove("dropping"));
document.addEventListener("drop", async (event) => {
  if (!carriesFiles(event)) return;
  event.preventDefault();
  document.body.classList.remove("dropping");
  const meshes = [...event.dataTransfer.files].filter((file) => MESH_NAME.test(file.name));
  const orbits = [...event.dataTransfer.files].filter((file) => !MESH_NAME.test(file.name));
  if (meshes.length > 1) return showFault("mesh_file", `${meshes.length} meshes were dropped. Give the craft as one.`);
  if (orbits.length > 1) {
    return showFault("orbit_file", `${orbits.length} orbit files were dropped. Give one, or a zip archive of them.`);
  }
  if (orbits.length) await give(orbits[0], "orbit_file");
  if (meshes.length) await give(meshes[0], "mesh_file");
});
