// The page, used as a person would use it.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { after, afterEach, before, test } from "node:test";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { DIST } from "../tools/server.js";
import { toFragment } from "../web/link.js";
import { launch, settled } from "./browser.js";

const VIEWS = ["result", "step", "code", "graph", "compare", "outcomes"];

let site, context, page;

/** Errors in the page, and requests to anywhere else. */
const mishaps = [];

before(async () => {
  site = await launch();
  context = await site.browser.newContext({ permissions: ["clipboard-read", "clipboard-write"] });
  context.on("weberror", (error) => mishaps.push(String(error.error())));
  context.on("console", (message) => message.type() === "error" && mishaps.push(message.text()));
  context.on("request", (request) => request.url().startsWith(site.url) || mishaps.push(request.url()));
  page = await context.newPage();
  await page.goto(site.url);
});
afterEach(() => assert.deepEqual(mishaps.splice(0), []));
after(() => site?.close());

const text = (selector) => page.locator(selector).innerText();
const texts = (selector) => page.locator(selector).allInnerTexts();
const click = (name) => page.getByRole("button", { name, exact: true }).click();
const shows = (selector, wanted) => page.locator(selector).filter({ hasText: wanted }).waitFor();

/** Follows a link without loading the page again. */
function follow(program) {
  return page.evaluate(
    (fragment) => new Promise((resolve) => {
      history.replaceState(null, "", "#");
      addEventListener("hashchange", () => resolve(), { once: true });
      location.hash = fragment;
    }),
    toFragment({ view: "result", ...program }),
  );
}

const load = (program) => follow(program).then(() => settled(page));
const open = (view) => page.locator(`#tab-${view}`).click().then(() => settled(page));

async function type(label, keys) {
  await page.getByRole("textbox", { name: label, exact: true }).click();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.type(keys);
}

test("typing shows the value, the type and the effects", async () => {
  await load({ source: "" });
  await type("Program", "print(6) * 7 > 1");
  await shows(".ending", /^true$/);
  await shows("#type", /^bool$/);
  assert.deepEqual([await text("#effects"), await text(".output")], ["prints", "6"]);
  assert.deepEqual(await texts("#source .token-number"), ["6", "7", "1"]);
});

test("an error is underlined, and a click applies its fix", async () => {
  // Before the error are characters that Rust and JavaScript count differently.
  await load({ source: 'let total = "é🦀".len(); totl + 1' });
  await shows("#problems .error", "cannot find totl");
  assert.equal(await text(".cm-lintRange-error"), "totl");
  await page.locator("#problems .fix").click();
  await shows(".ending", /^3$/);
  await shows("#type", /^i64$/);
  assert.deepEqual(await texts("#problems li"), []);
});

test("a warning does not keep the program from running", async () => {
  await load({ source: "match 1 { _ => 2, 1 => 3 }" });
  await shows("#problems .warning", "cannot be reached");
  assert.equal(await text(".ending"), "2");
});

test("the input pane gives inputs, and says what is wrong with them", async () => {
  await load({ source: "fn main(cents: i64) -> i64 { cents + tips[1] }", input: '{"cents": 9007199254740993, "tips": [1, 2]}' });
  assert.equal(await text(".ending"), "9007199254740995");
  await type("Input, as JSON", '{"cents": "n/a", "tips": [1]}');
  await shows("#problems", 'cents: expected an integer, found "n/a"');
  await type("Input, as JSON", '{"cents": ');
  await shows("#problems", "line 1");
});

test("the stepper goes forwards and back, with both machines abreast", async () => {
  await load({ source: "catch(2 + throw(), 3)", view: "step" });
  const now = async () => [await texts(".machine .now"), await text(".running"), await texts(".machine:first-child td")];
  await click("Next");
  await click("Next");
  const pushed = [["1: PUSH 2", "LOAD 2"], "2", ["2", "i64", "HAN @3", "Han"]];
  assert.deepEqual(await now(), pushed);
  await page.keyboard.press("ArrowRight");
  assert.deepEqual(await texts(".machine .now"), ["1: PUSH 2", "STORE 1"]);
  await page.keyboard.press("ArrowRight");
  assert.deepEqual(await now(), [["2: THROW", "THROW"], "throw()", ["empty"]]);
  await click("Back");
  await click("Back");
  assert.deepEqual(await now(), pushed);
  await click("End");
  assert.equal(await text(".ending"), "3");
});

test("with types off, a rejected program gets stuck", async () => {
  await load({ source: "1 + true", view: "step" });
  assert.match(await text("#view"), /rejected/);
  await page.getByRole("switch").uncheck();
  await click("End");
  assert.match(await text(".ending"), /stuck.*cannot take i64 and bool/s);
  assert.deepEqual(await texts(".machine .now"), ["2: ADD", "ADD 0"]);
  assert.deepEqual(await texts(".machine:first-child td"), ["true", "_", "1", "_"]);
});

test("Stop ends a run, and the next one works", async () => {
  await follow({ source: "loop {}" });
  await shows("#effects", "diverges");
  await click("Stop");
  assert.equal(await text("#view"), "Stopped.");
  await click("Run");
  await page.keyboard.press("Escape");
  assert.equal(await text("#view"), "Stopped.");
  await type("Program", "40 + 2");
  await shows(".ending", /^42$/);
});

test("runs that would never end meet a limit", async () => {
  const endings = {
    "loop { print(1); }": /^memory/,
    'let mut s = "ab"; loop { s = s + s; }': /^memory/,
    "fn f(n: i64) -> i64 { 1 + f(n) } f(0)": /^depth/,
  };
  for (const [source, ending] of Object.entries(endings)) {
    await load({ source });
    assert.match(await text(".ending"), ending);
  }
  await load({ source: "loop {}", view: "step" });
  await click("End");
  assert.match(await text("#view"), /The run goes on/);
  await open("outcomes");
  assert.match(await text("#view td"), /^fuel/);
});

test("nesting up to the limit works in every view, and more is an error", async () => {
  const nest = (opener, closer, depth) => `${opener.repeat(depth)}1${closer.repeat(depth)}`;
  for (const source of [nest("(0 + ", ")", 499), nest("if get() == 0 { ", " } else { 0 }", 499), nest("catch(", ", 0)", 499)]) {
    await load({ source });
    assert.equal(await text(".ending"), "1");
    for (const view of VIEWS.slice(1)) {
      await open(view);
      assert.doesNotMatch(await text("#view"), /could not be handled|rejected|disagree|Error/);
    }
  }
  await load({ source: nest("(", ")", 5000) });
  await shows("#problems", "nest");
});

test("a shared link carries the program, its input and its view", async () => {
  const source = '// 100% & more #1 +é\nif n { "a=b" } else { 2 }';
  await load({ source, input: '{"n": 1}', untyped: true, view: "compare" });
  await click("Share");
  await shows("#notice", "copied");
  const other = await context.newPage();
  await other.goto(await page.evaluate(() => navigator.clipboard.readText()));
  await settled(other);
  assert.equal((await other.locator("#source .cm-line").allInnerTexts()).join("\n"), source);
  assert.deepEqual(await other.locator("td.wide").allInnerTexts(), Array(4).fill("a=b"));
  await other.close();
});

test("markup stays text", async () => {
  const markup = "<img src=x><i>&lt;";
  await load({ source: `print("${markup}")` });
  for (const view of VIEWS) {
    await open(view);
    assert.ok((await page.locator("#view").textContent()).includes(markup), view);
    assert.equal(await page.locator("main img:not(.cm-widgetBuffer), main i").count(), 0);
  }
  await load({ source: `panic!("${markup}")` });
  assert.ok((await text(".ending")).includes(markup));
});

test("the graph, the listings, the table and the outcomes", async () => {
  await load({ source: "while get() < 3 { set(get() + 1); }", view: "graph" });
  assert.equal(await page.locator(".block").count(), 3);
  assert.deepEqual((await page.locator(".edge text").allTextContents()).sort(), ["false", "step"]);
  await open("code");
  assert.match(await text(".listing"), /LT +HList!\[bool\]/);
  await page.getByRole("radio", { name: "tree" }).check();
  await shows(".listing", "REC c1");
  await open("compare");
  assert.match(await text("#view"), /5 machines agree.*jit\s+unavailable/s);
  await load({ source: "unblock(catch(1, 2))", view: "outcomes" });
  assert.deepEqual((await texts("#view td")).map((it) => it.split(":")[0]).sort(), ["1", "2", "exception"]);
});

test("every gallery entry opens, and gives what it should", async () => {
  const entryPoints = [fileURLToPath(new URL("../web/gallery.js", import.meta.url))];
  const { outputFiles } = await build({ entryPoints, loader: { ".sw": "text", ".json": "text" }, bundle: true, write: false, format: "esm" });
  const { GALLERY } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
  for (const { title, gives, view } of GALLERY.flatMap((group) => group.entries)) {
    await page.getByLabel("Examples").selectOption(title);
    await settled(page);
    const drawn = { step: ".machine", code: ".listing", graph: ".block", compare: "td", outcomes: "td" }[view];
    if (drawn) assert.ok((await page.locator(`#view ${drawn}`).count()) > 0, title);
    if (gives === "timeout") {
      await shows("#effects", "diverges");
      continue;
    }
    await open("result");
    if (gives === "rejected") assert.match(await text("#view"), /was rejected/, title);
    else assert.equal(await text(".ending.value, .ending b"), gives, title);
  }
});

test("the keyboard reaches the views through the editor", async () => {
  await load({ source: "1 + 2" });
  await page.locator("#run").focus();
  for (let presses = 0; presses < 3; presses += 1) await page.keyboard.press("Tab");
  await page.keyboard.press("ArrowRight");
  await settled(page);
  for (const key of ["Tab", "Tab", "End"]) await page.keyboard.press(key);
  assert.deepEqual(await texts(".machine .now"), ["3: HALT", "HALT"]);
});

test("no view is wider than a phone, and the dark scheme is dark", async () => {
  await page.setViewportSize({ width: 360, height: 740 });
  await page.emulateMedia({ colorScheme: "dark" });
  await load({ source: `let words = vec!["${"long".repeat(30)}"]; catch(words[1], "none")` });
  for (const view of VIEWS) {
    await open(view);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360, view);
  }
  const background = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  assert.ok(background.match(/\d+/g).every((level) => level < 64), background);
});

test("it downloads under 1.5 MB, compressed", (t) => {
  const bytes = readdirSync(DIST).reduce((sum, name) => sum + gzipSync(readFileSync(new URL(name, DIST))).length, 0);
  t.diagnostic(`${bytes} bytes with gzip`);
  assert.ok(bytes < 1_500_000);
});
