// The stack and register machines side by side, an instruction at a time.

import { html, note, table } from "../dom.js";
import { align } from "./align.js";
import { ending } from "./ending.js";

/** Instructions shown on each side of the present one. */
const AROUND = 2;
const [EXCERPT_BEFORE, EXCERPT_AFTER] = [20, 160];

export async function step({ ask, editor, text }) {
  const stack = withOperandsKept(await ask({ action: "trace", machine: "stack" }));
  const register = withOperandsKept(await ask({ action: "trace", machine: "register" }));
  const moments = align(stack, register);
  const last = moments.length - 1;

  const slider = html("input", { type: "range", max: last, value: 0, "aria-label": "Position", input: () => go(slider.valueAsNumber) });
  const [position, body] = [html("output", { id: "position" }), html("div")];

  function go(to) {
    const at = Math.max(0, Math.min(last, to));
    const [[i, j], [earlierI, earlierJ]] = [moments[at], moments[Math.max(0, at - 1)]];
    const span = i > earlierI ? stack.rows[i].span : register.rows[j].span;
    slider.value = at;
    position.value = `${at} / ${last}`;
    editor.highlight(span);
    const machines = [
      machine("Stack machine", stack, i, earlierI, stackState),
      machine("Register machine", register, j, earlierJ, registerState),
    ];
    body.replaceChildren(excerpt(text, span), html("div", { class: "machines" }, machines));
    if (at < last) return;
    body.append(stack.more || register.more ? note("The run goes on, but the stepper keeps only its start.") : ending(stack, editor));
  }

  const moves = { Home: () => 0, ArrowLeft: (at) => at - 1, ArrowRight: (at) => at + 1, End: () => last };
  const keydown = (event) => {
    if (!Object.hasOwn(moves, event.key) || event.altKey) return;
    event.preventDefault();
    go(moves[event.key](slider.valueAsNumber));
  };
  const button = (label, key) => html("button", { "aria-keyshortcuts": key, click: () => go(moves[key](slider.valueAsNumber)) }, label);
  const buttons = [button("Start", "Home"), button("Back", "ArrowLeft"), button("Next", "ArrowRight"), button("End", "End")];
  go(0);
  return [html("div", { class: "controls", keydown }, buttons, slider, position), body];
}

/** An instruction that is stuck has no next state, so it is shown with the one that it found. */
function withOperandsKept(trace) {
  if (trace.outcome !== "stuck" || trace.rows.length < 2) return trace;
  const [found, { instruction, span }] = trace.rows.slice(-2);
  return { ...trace, rows: [...trace.rows.slice(0, -1), { ...found, instruction, span }] };
}

/** The line that `span` starts on, with the span marked. */
function excerpt(text, span) {
  if (!span) return html("p", { class: "excerpt quiet" }, "Nothing has run yet.");
  const start = text.slice(0, span.from).split("\n").at(-1).trimStart();
  const before = start.length > EXCERPT_BEFORE ? `…${start.slice(-EXCERPT_BEFORE)}` : start;
  const line = text.slice(span.from, span.from + EXCERPT_AFTER).split("\n")[0];
  const length = span.to - span.from;
  return html("p", { class: "excerpt" }, before, html("mark", {}, line.slice(0, length)), line.slice(length));
}

function machine(title, trace, at, earlier, state) {
  const lines = Array.from({ length: 2 * AROUND + 1 }, (_, offset) => {
    const index = at - AROUND + offset;
    const now = index === at && (at > earlier || at === 0 ? "now" : "now waiting");
    const instruction = index === 0 ? "start" : (trace.rows[index]?.instruction ?? "");
    return html("li", { class: now, title: instruction, "aria-current": now && "step" }, instruction);
  });
  const parts = state(trace.columns, trace.rows[at], trace.rows[earlier]);
  return html("section", { class: "machine", "aria-label": title }, html("h2", {}, title), html("ol", {}, lines), parts);
}

function stackState(columns, row, earlier) {
  // Elements are matched from the bottom, since it is the top that comes and goes.
  const isCut = row.stack.at(-1) === "…" || earlier.stack.at(-1) === "…";
  const isNew = (at) => (isCut ? at === 0 && row.cells[0] !== earlier.cells[0] : row.stack[at] !== earlier.stack.at(at - row.stack.length));
  const elements = row.stack.map((element, at) => {
    const shape = element === "…" ? "…" : (row.shape?.[at] ?? "");
    return html("tr", { class: isNew(at) && "changed" }, html("td", {}, element), html("td", { class: "shape" }, shape));
  });
  const empty = html("tr", {}, html("td", { colspan: 2, class: "quiet" }, "empty"));
  return [table(["Stack", "Shape"], elements.length > 0 ? elements : [empty]), cells(columns, row, earlier, 1)];
}

const registerState = (columns, row, earlier) => cells(columns, row, earlier, 0);

function cells(columns, row, earlier, first) {
  const rows = columns.map((name, at) => {
    const changed = row.cells[at] !== earlier.cells[at] && "changed";
    return html("tr", { class: changed }, html("th", { scope: "row" }, name), html("td", {}, row.cells[at]));
  });
  return rows.length > first && html("table", { class: "cells" }, html("tbody", {}, rows.slice(first)));
}
