// What the checker says: the type, the effects, and a list of errors and warnings.

import { count, html, prose } from "./dom.js";

export function showCheck(answer, editor) {
  const text = editor.text;
  const problems = [
    ...(answer.errors ?? []).map((problem) => ({ ...problem, severity: "error" })),
    ...(answer.warnings ?? []).map((problem) => ({ ...problem, severity: "warning" })),
  ];
  editor.underline(problems);

  const items = problems.map(({ severity, message, help, line, column, span, fixes }) => {
    const place = html("button", { class: "place", click: () => editor.select(span) }, `${line}:${column}`);
    const fix = fixes.length > 0 && html("button", { class: "fix", click: () => editor.apply(fixes, text) }, "Fix");
    const advice = (help || fix) && html("p", { class: "help" }, html("span", {}, prose(help ?? "")), fix);
    return html("li", { class: severity }, html("p", {}, html("b", {}, severity), place, prose(message)), advice);
  });
  const inputFault = answer.outcome === "bad-input" ? answer.message : answer.inputFault;
  if (inputFault) items.push(html("li", { class: "error" }, html("p", {}, html("b", {}, "input"), prose(inputFault))));
  document.getElementById("problems").replaceChildren(...items);

  const type = document.getElementById("type");
  type.textContent = answer.errors ? count(answer.errors.length, "error") : answer.outcome ? "unknown" : (answer.type ?? "unchecked");
  type.className = answer.outcome ? "bad" : answer.type ? "" : "quiet";
  const effects = answer.type ? answer.effects.map((name) => html("span", { class: "chip" }, name)) : [];
  const otherwise = html("span", { class: "quiet" }, answer.type ? "none" : "unknown");
  document.getElementById("effects").replaceChildren(...(effects.length > 0 ? effects : [otherwise]));
}
