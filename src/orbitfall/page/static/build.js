// The assessment that the workflow builds: its start, its progress, and its documents.

import { byId } from "./dom.js";
import { asRequest } from "./design.js";
import { post, reasonOf, request } from "./server.js";
import { showProgress } from "./status.js";
import { keep, recall } from "./storage.js";

const POLL_MS = 400;
let build = recall("build"); // its id, and the design that it is of
let state = { state: build ? "running" : "none" };
let isSound = false; // whether the server has accepted the design now

function words() {
  const isOlder = build?.design !== JSON.stringify(asRequest());
  if (state.state === "running") {
    const step = state.total ? `: ${state.done} of ${state.total} steps done` : "";
    return `Building${isOlder ? " an older design" : ""}${step}.`;
  }
  if (state.state !== "done") return state.reason ?? "";
  return isOlder ? "Out of date, of an older design:" : "Ready:";
}

export function showBuild(designIsSound = isSound) {
  isSound = designIsSound;
  const isRunning = state.state === "running";
  byId("build").disabled = isRunning || !isSound;
  byId("build-bar").hidden = state.state === "none";
  byId("build-bar").classList.toggle("failed", state.state === "failed");
  byId("build-stop").hidden = !isRunning;
  byId("build-close").hidden = isRunning;
  byId("build-progress").hidden = true;
  if (isRunning) showProgress(byId("build-progress"), state);
  byId("build-links").hidden = state.state !== "done";
  if (state.state === "done") {
    for (const form of ["pdf", "html"]) byId(`build-${form}`).href = `builds/${build.id}/assessment.${form}`;
  }
  if (byId("build-status").textContent !== words()) byId("build-status").textContent = words();
}

/** Follow the build until it ends. If `start` is given, it first starts one. */
async function follow(start) {
  try {
    await start?.();
    while ((state = await (await request(`builds/${build.id}`)).json()).state === "running") {
      showBuild();
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
  } catch (error) {
    state = { state: "failed", reason: reasonOf(error) };
    keep("build", null);
  }
  const hadFocus = document.activeElement === byId("build-stop");
  showBuild();
  if (hadFocus) byId(state.state === "done" ? "build-pdf" : "build").focus();
}

byId("build").addEventListener("click", () =>
  follow(async () => {
    const asked = asRequest();
    [build, state] = [{ design: JSON.stringify(asked) }, { state: "running" }];
    showBuild();
    byId("build-stop").focus();
    Object.assign(build, await (await post("builds", asked)).json());
    keep("build", build);
  }));
// A failure to stop shows in the build's next state.
byId("build-stop").addEventListener(
  "click",
  () => request(`builds/${build.id}`, { method: "DELETE" }).catch(() => null),
);
byId("build-close").addEventListener("click", () => {
  state = { state: "none" };
  keep("build", null);
  showBuild();
  byId("build").focus();
});
if (build) follow();
