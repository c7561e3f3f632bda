// The requests to the server. Every address is relative, and so carries the token of the page's own.

export const GONE = "The server does not answer. If it has stopped, run orbitfall serve again, and open its new link.";

/** An answer that says what is wrong. `stage` is the server's own account of that. */
export class Refusal extends Error {
  constructor(stage) {
    super(stage.text ?? stage.faults.map((fault) => fault.text).join("\n"));
    this.stage = stage;
  }
}

export const reasonOf = (error) => (error instanceof Refusal ? error.message : GONE);

export async function request(address, options = {}) {
  // Under the page's own policy of no referrer, some browsers would send no Origin that the server knows.
  const response = await fetch(address, { referrerPolicy: "same-origin", ...options });
  if (response.ok) return response;
  throw new Refusal(await response.json());
}

export const post = (address, design, signal) =>
  request(address, {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(design),
    signal,
  });

export const upload = async (name, body) =>
  (await request(`uploads?name=${encodeURIComponent(name)}`, { method: "POST", body })).json();

/** Yield the stages of the answer to a design as they arrive. To abort `signal` makes the server drop its work. */
export async function* stages(design, signal) {
  const reader = (await post("answer", design, signal)).body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    const lines = (rest + part.value).split("\n");
    rest = lines.pop();
    yield* lines.map((line) => JSON.parse(line));
  }
}
