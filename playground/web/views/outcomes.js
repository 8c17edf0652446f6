// Everything that choice and interrupts allow.

import { abridge, count, html, note, prose, table } from "../dom.js";
import { brief } from "./ending.js";

export async function outcomes({ ask }) {
  const { results, more, outcome, message } = await ask({ action: "outcomes" });
  const hasOutput = results.some((it) => it.output.length > 0);
  const hasState = results.some((it) => it.state !== "0");
  const row = (it) => {
    const output = hasOutput && html("td", {}, html("code", {}, abridge(it.output.join(" ⏎ "), 200)));
    return html("tr", {}, html("td", {}, brief(it)), output, hasState && html("td", {}, html("code", {}, it.state)));
  };
  return [
    html("h2", {}, `${more || outcome ? "At least " : ""}${count(results.length, "outcome")}`),
    results.length > 0 && table(["Result", hasOutput && "Output", hasState && "Cell"].filter(Boolean), results.map(row)),
    outcome && note(`The search was cut short: ${message}.`),
    results.some((it) => it.outcome === "fuel") && note("A path that takes more than 10,000 steps ends as out of fuel."),
    note(prose("Each `choose` is tried both ways, and an interrupt is tried at every place inside an `unblock`.")),
  ];
}
