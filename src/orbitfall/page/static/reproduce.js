// The command and the files that reproduce the answer, to copy and to download.

import { byId, fill, html } from "./dom.js";
import { asRequest } from "./design.js";
import { post, reasonOf } from "./server.js";
import { showFailure } from "./status.js";

const CONFIRMATION_MS = 1500;

function copyable(title, text, remark = null, content = text) {
  const block = html("pre", { tabindex: 0, role: "group", "aria-label": title }, html("code", {}, content));
  const click = async ({ target }) => {
    try {
      await navigator.clipboard.writeText(text);
      target.textContent = "Copied";
    } catch {
      getSelection().selectAllChildren(block); // for the user to copy, where the browser will not
      target.textContent = "Selected";
    }
    setTimeout(() => (target.textContent = "Copy"), CONFIRMATION_MS);
  };
  const button = html("button", { type: "button", "aria-label": `Copy ${title}`, click }, "Copy");
  return html(
    "div",
    { class: "copyable" },
    html("div", { class: "heading" }, html("h3", {}, title), remark, button),
    block,
  );
}

/** Return a command in pieces that each stay on one line, or a flag would break after its dashes. */
const unbroken = (command) => command.split(/(?= --)/).map((piece) => html("span", {}, piece));

export function showReproduction({ command, command_needs, files, remark }) {
  byId("files-remark").textContent = remark;
  const needs = command_needs.length > 0 &&
    html("span", { class: "small" }, `Run it beside ${command_needs.join(", ")}.`);
  fill(
    byId("texts"),
    copyable("Command", command, needs, unbroken(command)),
    Object.entries(files).map(([name, text]) => copyable(name, text)),
  );
}

byId("download").addEventListener("click", async () => {
  try {
    const address = URL.createObjectURL(await (await post("download", asRequest())).blob());
    html("a", { href: address, download: "design.zip" }).click();
    setTimeout(() => URL.revokeObjectURL(address), 60_000);
  } catch (error) {
    showFailure(reasonOf(error));
  }
});
