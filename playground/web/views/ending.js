// How a run ended, as every view shows it.

import { abridge, html, prose } from "../dom.js";

/** In a few words, for a table. */
export function brief(end) {
  if (end.outcome === "value") return html("code", {}, abridge(end.text, 200));
  return html("span", { class: "bad" }, prose(abridge(describe(end), 200)));
}

export function ending(end, editor) {
  if (end.outcome === "value") return html("pre", { class: "ending value" }, abridge(end.text));
  const place = end.span && html("button", { class: "place", click: () => editor.select(end.span) }, `${end.line}:${end.column}`);
  return html("p", { class: "ending stop" }, html("b", {}, end.outcome), place, prose(abridge(detail(end))));
}

const detail = ({ outcome, message }) => message || (outcome === "exception" ? "nothing caught it" : "");

const describe = ({ outcome, message }) => (message ? `${outcome}: ${message}` : outcome);
