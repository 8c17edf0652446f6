// Answers requests away from the page, which ends this worker to stop one.

import { instantiate } from "./wasm.js";

let ask;

onmessage = async ({ data: { module, request } }) => {
  try {
    ask ??= await instantiate(module);
    postMessage(ask(request));
  } catch (error) {
    ask = undefined;
    const cause = error instanceof RangeError ? "it needs more stack or memory than this browser gives" : error.message;
    postMessage({ outcome: "refused", message: `this program could not be handled here: ${cause}` });
  }
};
