// The page: what is being edited, and keeping the check and the open view up to date with it.

import { html, note, prose } from "./dom.js";
import { Editor } from "./editor.js";
import { Engine, Stopped } from "./engine.js";
import { GALLERY } from "./gallery.js";
import { fromFragment, toFragment } from "./link.js";
import { showCheck } from "./problems.js";
import { code } from "./views/code.js";
import { compare } from "./views/compare.js";
import { graph } from "./views/graph.js";
import { outcomes } from "./views/outcomes.js";
import { result } from "./views/result.js";
import { step } from "./views/step.js";

const VIEWS = { result, step, code, graph, compare, outcomes };
const TYPING_PAUSE_MS = 250;

const byId = (id) => document.getElementById(id);
const [panel, types, gallery] = ["view", "types", "gallery"].map(byId);

// One each, so that a long run does not hold up the errors.
const [checker, runner] = [new Engine(), new Engine()];
const source = new Editor(byId("source"), { label: "Program", hint: "1 + 2", changed: edited });
const input = new Editor(byId("input"), { label: "Input, as JSON", hint: '{"n": 1}', changed: edited });
let view = "result";
let typing, noticing;

const program = () => ({ source: source.text, input: input.text, untyped: !types.checked });

/** An answer that a view cannot be made from. */
class Refusal extends Error {
  constructor(answer) {
    super(answer.message);
    this.outcome = answer.outcome;
  }
}

function edited() {
  checker.stop();
  runner.stop();
  gallery.value = "";
  setBusy(true);
  clearTimeout(typing);
  typing = setTimeout(update, TYPING_PAUSE_MS);
}

function update() {
  clearTimeout(typing);
  typing = undefined;
  // Reloading keeps the work, and the address is always a link to it.
  history.replaceState(null, "", toFragment({ ...program(), view }));
  const checked = checker.ask({ ...program(), action: "check" });
  checked.then((answer) => showCheck(answer, source), () => {});
  render();
}

async function render() {
  const asked = program();
  const ask = async (request) => {
    const answer = await runner.ask({ ...asked, ...request });
    if (["rejected", "bad-input", "refused"].includes(answer.outcome)) throw new Refusal(answer);
    return answer;
  };
  setBusy(true);
  source.highlight(undefined);
  let content;
  try {
    content = await VIEWS[view]({ ask, editor: source, text: asked.source }).catch((error) => explain(error, asked));
  } catch (error) {
    if (error instanceof Stopped) return;
    throw error;
  }
  panel.replaceChildren(...[content].flat().filter(Boolean));
  setBusy(false);
}

async function explain(error, asked) {
  if (error instanceof Stopped) throw error;
  if (error.outcome === "bad-input") return note("The input does not fit: ", prose(error.message));
  if (error.outcome !== "rejected") return note(prose(error.message));
  const runsUntyped = !(await runner.ask({ ...asked, action: "check", untyped: true })).outcome;
  const watch = () => {
    load({ ...program(), untyped: true, view: "step" });
    panel.focus();
  };
  return [
    note("The program was rejected, so nothing runs."),
    runsUntyped && html("button", { click: watch }, "Step through it with types off"),
  ];
}

function setBusy(isBusy) {
  if (!isBusy && document.activeElement === byId("stop")) byId("run").focus();
  panel.setAttribute("aria-busy", isBusy);
  byId("stop").disabled = !isBusy;
}

function stop() {
  if (typing) update();
  runner.stop();
  panel.replaceChildren(note("Stopped."));
  setBusy(false);
}

function open(name) {
  view = Object.hasOwn(VIEWS, name) ? name : "result";
  for (const tab of byId("tabs").children) {
    tab.setAttribute("aria-selected", tab.id === `tab-${view}`);
    tab.tabIndex = tab.id === `tab-${view}` ? 0 : -1;
  }
  panel.setAttribute("aria-labelledby", `tab-${view}`);
  panel.replaceChildren();
  update();
}

function load(entry) {
  if (entry.source !== source.text) source.text = entry.source;
  if ((entry.input ?? "") !== input.text) input.text = entry.input ?? "";
  types.checked = !entry.untyped;
  byId("input-pane").open = Boolean(entry.input);
  gallery.value = GALLERY.flatMap((group) => group.entries).find((it) => it.source === entry.source)?.title ?? "";
  open(entry.view);
}

async function share() {
  update();
  const copied = await navigator.clipboard?.writeText(location.href).then(() => true, () => false);
  byId("notice").textContent = copied ? "Link copied" : "Copy the page's address";
  clearTimeout(noticing);
  noticing = setTimeout(() => (byId("notice").textContent = ""), 4000);
}

function moveAmongTabs(event) {
  const names = Object.keys(VIEWS);
  const at = names.indexOf(view);
  const to = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
  if (to === undefined) return;
  event.preventDefault();
  open(names.at(to % names.length));
  byId(`tab-${view}`).focus();
}

const tab = (name) => html("button", { id: `tab-${name}`, role: "tab", click: () => open(name), keydown: moveAmongTabs }, name);
byId("tabs").append(...Object.keys(VIEWS).map(tab));

gallery.append(
  html("option", { value: "", disabled: "" }, "Examples"),
  ...GALLERY.map(({ title, entries }) => html("optgroup", { label: title }, entries.map((it) => html("option", {}, it.title)))),
);
gallery.onchange = () => load(GALLERY.flatMap((group) => group.entries).find((it) => it.title === gallery.value));
types.onchange = update;
byId("run").onclick = update;
byId("stop").onclick = stop;
byId("share").onclick = share;
addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) update();
  else if (event.key === "Escape" && !byId("stop").disabled) stop();
});
addEventListener("hashchange", () => load(fromFragment(location.hash) ?? program()));

load(fromFragment(location.hash) ?? GALLERY[0].entries[0]);
