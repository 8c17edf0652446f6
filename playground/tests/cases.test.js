// The conformance cases, if they are beside the checkout, on the module that the page loads.

import assert from "node:assert/strict";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { isDeepStrictEqual } from "node:util";
import { DIST } from "../tools/server.js";
import { instantiate } from "../web/wasm.js";

const CASES = process.env.STACKWELL_CASES ?? fileURLToPath(new URL("../../../shared/cases", import.meta.url));

const ask = await instantiate(await WebAssembly.compile(readFileSync(new URL("stackwell.wasm", DIST))));
const lines = (path) => readFileSync(path, "utf8").split("\n").filter(Boolean);

/** The request that does what a case's command line does. */
function toRequest({ source, args: [action, ...flags] }, machine) {
  const [request, inputs] = [{ action, source, machine, maxMemory: 256 << 20, timeoutMs: 60_000 }, []];
  const milliseconds = (text) => Number(text.match(/^(\d+)ms$/)[1]);
  const readers = {
    "--to": (to) => ({ to }),
    "--state": (text) => ({ state: Number(text) }),
    "--fuel": (text) => ({ fuel: Number(text) }),
    "--max-depth": (text) => ({ maxDepth: Number(text) }),
    "--max-paths": (text) => ({ maxPaths: Number(text) }),
    "--max-memory": (text) => ({ maxMemory: Number(text.match(/^(\d+)MiB$/)[1]) << 20 }),
    "--timeout": (text) => ({ timeoutMs: milliseconds(text) }),
    "--interrupt-after": (text) => ({ interruptAfterMs: milliseconds(text) }),
    "--search": (way) => ({ action: { all: "search", first: "run" }[way] }),
    "--input": (text) => {
      const [, name, value] = text.match(/^(\w+)=(.*)$/s);
      inputs.push(`"${name}": ${/^(-?\d|"|true$|false$)/.test(value) ? value : JSON.stringify(value)}`);
    },
    "--each": (text) => {
      const [, name, path] = text.match(/^(\w+)=(.*)$/);
      return { action: "each", records: lines(path.replace("{cases}", CASES)).map((record) => `{"${name}": ${record}}`) };
    },
  };
  while (flags.length > 0) {
    const flag = flags.shift();
    Object.assign(request, flag === "--untyped" ? { untyped: true } : readers[flag](flags.shift()));
  }
  return { ...request, input: `{${inputs.join()}}` };
}

/** Only what `wanted` has is compared. */
function matches(wanted, got, key) {
  if (key === "state") return wanted === Number(got);
  if (key === "listing") return isDeepStrictEqual(...[wanted, got ?? ""].map((it) => it.match(/[()]|[^\s()]+/g)));
  if (Array.isArray(wanted)) {
    const isAsLong = key === "errors" || wanted.length === got?.length;
    return isAsLong && wanted.every((item, at) => matches(item, got?.[at]));
  }
  if (wanted === null || typeof wanted !== "object") return wanted === got;
  return Object.entries(wanted).every(([name, field]) => matches(field, got?.[name], name));
}

function passes({ args, expect }, answer) {
  if (expect.lines) return isDeepStrictEqual(expect.lines, answer.map?.((it) => JSON.parse(it.json ?? "null")));
  if (args[0] !== "outcomes") return matches(expect, answer);
  const found = answer.results ?? [];
  return found.length === expect.results.length && expect.results.every((it) => found.some((got) => matches(it, got)));
}

const files = existsSync(CASES) ? readdirSync(CASES, { recursive: true }).filter((it) => it.endsWith(".jsonl")) : [];
if (files.length === 0) test("the conformance cases", { skip: "they are not beside this checkout" });
for (const file of files) {
  test(`the cases in ${file}`, (context) => {
    const faults = [];
    let runs = 0;
    for (const line of lines(`${CASES}/${file}`)) {
      const example = JSON.parse(line);
      for (const machine of (example.machines ?? [undefined]).filter((name) => name !== "jit")) {
        const answer = ask(toRequest(example, machine));
        runs += 1;
        if (!passes(example, answer)) faults.push(`${example.name} on ${machine}: ${JSON.stringify(answer).slice(0, 300)}`);
      }
    }
    context.diagnostic(`${runs - faults.length} of ${runs} runs gave the answer`);
    assert.deepEqual(faults, []);
  });
}

/** How a trace shows an element of each type. Records and lists are told only from what is no value. */
const SHOWN = { i64: /^-?\d+$/, f64: /\.|e|inf|NaN/, bool: /^(true|false)$/, str: /^"/, "()": /^\(\)$/, Han: /^HAN /, Sta: /^STA /, Clo: /^CLO /, fn: /^CLO / };

function fits({ stack, shape }) {
  const own = shape.filter((type) => type !== "...S");
  const isAsDeep = own.length < shape.length ? stack.length >= own.length : stack.length === own.length;
  const pattern = (type) => SHOWN[type.replace(/^fn\(.*/s, "fn")] ?? /^(?!HAN |STA )/;
  return isAsDeep && own.every((type, at) => stack[at] === "…" || pattern(type).test(stack[at]));
}

test("as each case runs, its stack has the static shape", { skip: files.length === 0 }, (context) => {
  const examples = files.flatMap((file) => lines(`${CASES}/${file}`)).map((line) => JSON.parse(line));
  const faults = [];
  let compared = 0;
  for (const example of examples.filter((it) => it.args[0] === "run" && !it.expect.lines)) {
    const { rows = [] } = ask({ ...toRequest(example, "stack"), action: "trace" });
    const shaped = rows.filter((row) => row.shape);
    const misfit = shaped.find((row) => !fits(row));
    compared += shaped.length;
    if (misfit) faults.push(`${example.name}: ${JSON.stringify(misfit)}`);
  }
  context.diagnostic(`${compared} stacks were compared`);
  assert.deepEqual(faults, []);
  assert.ok(compared > 0);
});
