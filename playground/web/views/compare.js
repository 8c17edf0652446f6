// One program on every machine.

import { html, note, prose, table } from "../dom.js";
import { brief } from "./ending.js";

const MILLISECONDS_EACH = 3000;

/** The library has no such machine here. */
const NATIVE = { machine: "jit", outcome: "refused", message: "a page cannot run native code" };

/** Columns that only a program with these effects needs. */
const EFFECTS = [{ heading: "Printed", field: "lines" }, { heading: "Cell", field: "state" }];

export async function compare({ ask }) {
  const { agree, machines } = await ask({ action: "compare", timeoutMs: MILLISECONDS_EACH });
  const finished = machines.filter((it) => !["refused", "timeout", "memory"].includes(it.outcome)).length;
  const verdict = !agree ? "The machines disagree" : finished > 1 ? `${finished} machines agree` : "Too few machines finished to compare";
  const used = EFFECTS.filter(({ field }) => machines.some((run) => Number(run[field] ?? 0) !== 0));
  const headings = ["Machine", "Result", "Steps", "Code", "Time", ...used.map((it) => it.heading)];
  return [
    html("h2", {}, verdict),
    table(headings, [...machines, NATIVE].map((run) => row(run, used))),
    note("Code is counted in instructions. A browser's clock is coarse, and its times are not those of native builds."),
  ];
}

function row(run, effects) {
  const name = html("th", { scope: "row" }, html("code", {}, run.machine));
  if (run.outcome === "refused") {
    const reason = run.message.replace(/^.*?program: |; use .*/g, "");
    return html("tr", {}, name, html("td", { colspan: 4 + effects.length, class: "quiet" }, prose(`unavailable: ${reason}`)));
  }
  const time = run.seconds < 1e-4 ? "< 0.1 ms" : `${(run.seconds * 1000).toFixed(1)} ms`;
  const figures = [run.steps, run.codeSize ?? "–", time, ...effects.map(({ field }) => run[field])];
  return html("tr", {}, name, html("td", { class: "wide" }, brief(run)), figures.map((it) => html("td", { class: "figure" }, it.toLocaleString("en"))));
}
