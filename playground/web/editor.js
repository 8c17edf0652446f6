// CodeMirror. Tab leaves the editor, as it leaves any other field; Ctrl+] indents.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, indentUnit } from "@codemirror/language";
import { lintKeymap, setDiagnostics } from "@codemirror/lint";
import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { language } from "./language.js";

const setRunning = StateEffect.define();

/** The text that the stepper is at. */
const running = StateField.define({
  create: () => Decoration.none,
  update(marks, change) {
    const effect = change.effects.find((it) => it.is(setRunning));
    if (!effect) return change.docChanged ? Decoration.none : marks;
    const { from, to } = effect.value ?? {};
    const fits = from < to && to <= change.newDoc.length;
    return fits ? Decoration.set(Decoration.mark({ class: "running" }).range(from, to)) : Decoration.none;
  },
  provide: (field) => EditorView.decorations.from(field),
});

export class Editor {
  #view;

  constructor(parent, { label, hint, changed }) {
    const extensions = [
      lineNumbers(),
      history(),
      bracketMatching(),
      language,
      running,
      indentUnit.of("    "),
      placeholder(hint),
      // The page has Ctrl+Enter, for running.
      keymap.of([...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"), ...historyKeymap, ...lintKeymap]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": label }),
      EditorView.updateListener.of((update) => update.docChanged && changed()),
    ];
    this.#view = new EditorView({ parent, extensions });
  }

  get text() {
    return this.#view.state.doc.toString();
  }

  set text(insert) {
    const changes = { from: 0, to: this.#view.state.doc.length, insert };
    this.#view.dispatch({ changes, selection: { anchor: 0 }, scrollIntoView: true });
  }

  /** Underlines `problems`, which must be of the present text. */
  underline(problems) {
    const text = this.text;
    const diagnostics = problems.map(({ span, severity, message, help, fixes }) => {
      const actions = fixes.length > 0 ? [{ name: "Fix", apply: () => this.apply(fixes, text) }] : [];
      return { ...span, severity, actions, message: help ? `${message}\n${help}` : message };
    });
    this.#view.dispatch(setDiagnostics(this.#view.state, diagnostics));
  }

  /** Applies one problem's fixes, unless the `text` that they were made for has changed. */
  apply(fixes, text) {
    if (text === this.text) this.#view.dispatch({ changes: fixes, userEvent: "input.fix" });
    this.#view.focus();
  }

  select({ from, to }) {
    const within = (at) => Math.min(at, this.#view.state.doc.length);
    this.#view.dispatch({ selection: { anchor: within(from), head: within(to) }, scrollIntoView: true });
    this.#view.focus();
  }

  highlight(span) {
    this.#view.dispatch({ effects: setRunning.of(span) });
    // Only the editor scrolls: on a phone, moving the page would take the stepper out of view.
    const scroller = this.#view.scrollDOM;
    if (!span || span.from > this.#view.state.doc.length) return;
    const { top, bottom } = this.#view.lineBlockAt(span.from);
    if (top < scroller.scrollTop || bottom > scroller.scrollTop + scroller.clientHeight) {
      scroller.scrollTop = top - scroller.clientHeight / 2;
    }
  }
}
