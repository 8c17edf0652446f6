// One run: its value or its stop, and what it printed.

import { abridge, count, html, note } from "../dom.js";
import { ending } from "./ending.js";

const SHOWN_LINES = 2000;

export async function result({ ask, editor }) {
  const run = await ask({ action: "run" });
  const hidden = run.output.length - SHOWN_LINES;
  const lines = [...run.output.slice(0, SHOWN_LINES), ...(hidden > 0 ? [`… and ${count(hidden, "more line")}`] : [])];
  return [
    html("h2", {}, run.outcome === "value" ? "Value" : "No value"),
    ending(run, editor),
    note(`${count(run.steps, "step")} on `, html("code", {}, run.machine), run.state !== "0" && `; the cell holds ${run.state}`),
    lines.length > 0 && html("h2", {}, "Output"),
    lines.length > 0 && html("pre", { class: "output" }, abridge(lines.join("\n"))),
  ];
}
