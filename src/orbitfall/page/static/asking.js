// Asks the server about the design as it changes, and passes on only what answers the latest design.

import { asRequest, design, hasUnreadText } from "./design.js";
import { GONE, Refusal, request, stages } from "./server.js";

const TYPING_PAUSE_MS = 120; // so that the 4 and the 45 of 450 are not refused on the way
const DRAG_INTERVAL_MS = 80;
const RETRY_MS = 2000;
const LAST_STAGES = ["remedies", "faults", "failure"];

let controller = null;
let timer = null;

/** Wait until the server answers again. A new server has a new token, and so never does. */
async function untilBack(signal) {
  while (!signal.aborted) {
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    if (await request("status").catch(() => null)) return;
  }
}

async function ask(show) {
  timer = null;
  controller?.abort();
  controller = new AbortController();
  const [asked, { signal }] = [design, controller];
  const stream = stages(asRequest(asked), signal);
  while (true) {
    let stage;
    try {
      stage = (await stream.next()).value;
    } catch (error) {
      stage = error instanceof Refusal ? error.stage : undefined;
    }
    if (signal.aborted) return;
    if (!stage) break;
    show(stage, asked === design);
    if (LAST_STAGES.includes(stage.stage)) return stream.next().catch(() => null);
  }
  show({ stage: "failure", text: GONE }, true);
  await untilBack(signal);
  if (!signal.aborted) ask(show);
}

/**
 * Ask soon, and drop the answer that is under way. `show` is given each stage, and whether it is of the design now.
 * During a drag an answer may run until the next is asked for, so that the curve can follow the slider.
 */
export function askSoon(how, show) {
  if (how === "dragged" && !hasUnreadText()) {
    timer ??= setTimeout(ask, DRAG_INTERVAL_MS, show);
    return;
  }
  controller?.abort();
  clearTimeout(timer);
  timer = hasUnreadText() ? null : setTimeout(ask, how === "typed" ? TYPING_PAUSE_MS : 0, show);
}
