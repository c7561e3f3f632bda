// Joins the parts: a change of the design asks for an answer, and each stage of the answer goes to its place.

import { byId } from "./dom.js";
import { askSoon } from "./asking.js";
import { showBuild } from "./build.js";
import { showFan, showNominal } from "./chart.js";
import { canUndo, hasUnreadText, onChange, reset, setFromFile, undo } from "./design.js";
import { resendPasted, showFiles, showWarnings } from "./files.js";
import { showDesign, showFaults } from "./form.js";
import { showPins } from "./pins.js";
import { showRemedies, showWindow } from "./remedies.js";
import { showReproduction } from "./reproduce.js";
import { markAllStale, markCurrent, showFailure, showProgress, showStatus, showWork } from "./status.js";
import { showFigures, showHeadline, showVerdicts } from "./verdicts.js";

const STAGES = {
  starting: () => showStatus("Loading the air and the weather."),
  compiling(stage) {
    showStatus("Compiling the numerical code. That happens only once.");
    showProgress(byId("progress"), stage);
  },
  working: ({ decays }) => showWork(decays),
  file({ values }) {
    setFromFile(values);
    showDesign();
    showFiles();
  },
  case(stage) {
    showFaults([]);
    showFailure("");
    showWarnings(stage.warnings);
    showReproduction(stage);
    showBuild(true);
    showStatus("Following the decay.");
  },
  nominal(stage) {
    showHeadline(stage);
    showNominal(stage);
    showStatus("Running the samples for the verdicts.");
  },
  verdicts(stage) {
    showHeadline(stage.lifetime);
    showFan(stage.fan);
    showVerdicts(stage);
    showPins(stage);
    markCurrent("nominal"); // a case with no drag estimate has no such stage
    showStatus(`${stage.tally} Searching for the remedies.`);
  },
  remedies(stage) {
    showVerdicts(stage);
    showRemedies(stage.remedies);
    showWindow(stage.window);
    showFigures(stage.figures);
    showStatus(`${stage.tally} The answer is complete.`);
  },
  faults({ faults }) {
    showFaults(faults);
    showFailure("");
    showStatus(
      `The form has ${faults.length === 1 ? "a fault" : `${faults.length} faults`}, so there is no answer to it.`,
    );
  },
  failure({ text }) {
    showFailure(text);
    showStatus("The answer is not complete.");
  },
};

function show(stage, isCurrent) {
  if (isCurrent) {
    STAGES[stage.stage](stage);
    markCurrent(stage.stage);
  } else if (stage.stage === "nominal") { // the curve follows a drag, and stays marked as out of date
    showHeadline(stage);
    showNominal(stage);
  }
}

function changed(how) {
  markAllStale();
  showStatus(hasUnreadText() ? "Reading the pasted text." : "Reading the design.");
  showDesign();
  showFiles();
  showPins(null);
  showBuild(false);
  byId("undo").disabled = !canUndo();
  askSoon(how, show);
}

onChange(changed);
byId("undo").addEventListener("click", undo);
byId("reset").addEventListener("click", reset);
changed("loaded");
resendPasted();
