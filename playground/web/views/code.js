// The listings.

import { abridge, html, note, prose } from "../dom.js";

const FORMS = {
  shapes: "Stack code, with the stack's type after each instruction, top first.",
  stack: "Stack code with addresses, which `stack` runs.",
  graph: "Stack code with labels.",
  tree: "Stack code in the papers' notation, which `tree` runs.",
  register: "Code for an accumulator and registers, which `register` runs.",
  vm: "Optimised bytecode, which `vm` runs.",
};

let chosen = "shapes";

export async function code({ ask }) {
  const listing = html("div");
  const show = async () => {
    try {
      const answer = await ask({ action: "compile", to: chosen });
      listing.replaceChildren(note(prose(FORMS[chosen])), html("pre", { class: `listing ${chosen}` }, abridge(answer.listing)));
    } catch (error) {
      // One form may be refused where the others are not.
      if (error.outcome !== "refused") throw error;
      listing.replaceChildren(note(prose(error.message)));
    }
  };
  const option = (form) => {
    const change = () => {
      chosen = form;
      show().catch(() => {});
    };
    return html("label", {}, html("input", { type: "radio", name: "form", checked: form === chosen, change }), form);
  };
  await show();
  return [html("div", { class: "segments", role: "radiogroup", "aria-label": "Form of the code" }, Object.keys(FORMS).map(option)), listing];
}
