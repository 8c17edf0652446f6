// The examples. `gives` is the value, or the kind of stop, which the tests hold each one to.

import invoice from "../../examples/invoice.sw";
import order from "../../examples/order.json";
import queens from "../../examples/queens.sw";

const lines = (...all) => `${all.join("\n")}\n`;
const json = (value) => `${JSON.stringify(value, null, 2)}\n`;

/** Without the comment on how to run it from a shell. */
const example = (comment, text) => `${comment}\n${text.replace(/^(\/\/.*\n)+/, "")}`;

export const GALLERY = [
  {
    title: "Typed and untyped",
    entries: [
      {
        title: "A handler on the stack",
        view: "step",
        source: lines(
          "// Step through it: the division throws.",
          "let share = catch(cents / people, 0);",
          "",
          'if share > 500 { "dear" } else { "cheap" }',
        ),
        input: json({ cents: 1800, people: 0 }),
        gives: "cheap",
      },
      {
        title: "Rejected, or stuck",
        source: lines("// Turn types off, and step until it is stuck.", "let paid = 2 < 3;", "10 + paid"),
        gives: "rejected",
      },
      {
        title: "A slip and its fix",
        source: lines("// Click Fix, under the editor.", "let total = 19.99;", "totl * 2.0"),
        gives: "rejected",
      },
      {
        title: "Every machine, timed",
        view: "compare",
        source: lines("fn fib(n: i64) -> i64 {", "    if n < 2 { n } else { fib(n - 1) + fib(n - 2) }", "}", "", "fib(22)"),
        gives: "17711",
      },
    ],
  },
  {
    title: "Rules",
    entries: [
      {
        title: "An invoice",
        source: example("// Prices the order in the input pane.", invoice),
        input: `{"order": ${order.trim()}}\n`,
        gives: 'Invoice { net: 184.90, discount: 18.49, vat: 31.62, total: 198.03, notes: ["bulk: TEA"] }',
      },
      {
        title: "Who may read a document",
        source: lines(
          "// The types are inferred from the input.",
          "let is_owner = document.owner == user.name;",
          "let is_shared = user.groups.iter().any(|group| document.readers.contains(group));",
          "",
          "!user.suspended && (is_owner || is_shared)",
        ),
        input: json({ user: { name: "ada", groups: ["staff", "audit"], suspended: false }, document: { owner: "grace", readers: ["audit"] } }),
        gives: "true",
      },
      {
        title: "A policy for containers",
        source: lines(
          "struct Container { name: String, image: String, memory: Option<i64> }",
          "",
          "fn main(containers: &[Container]) -> Vec<String> {",
          "    let mut faults = Vec::new();",
          "    for it in containers {",
          '        if it.image.ends_with(":latest") {',
          '            faults.push(format!("{}: pin the image", it.name));',
          "        }",
          "        if it.memory.is_none() {",
          '            faults.push(format!("{}: limit its memory", it.name));',
          "        }",
          "    }",
          "    faults",
          "}",
        ),
        input: json({ containers: [{ name: "web", image: "web:1.4", memory: 512 }, { name: "cache", image: "cache:latest" }] }),
        gives: '["cache: pin the image", "cache: limit its memory"]',
      },
      {
        title: "Six queens",
        view: "outcomes",
        source: example("// A board holds the column of each row's queen.", queens),
        input: json({ size: 6 }),
        gives: "[2, 4, 6, 1, 3, 5]",
      },
    ],
  },
  {
    title: "Calculating Dependently-Typed Compilers",
    entries: [
      { title: "Conditionals and their shapes", view: "code", source: lines("// §2: both branches leave the same shape.", "if true { 1 + 2 } else { 3 }"), gives: "3" },
      { title: "Handlers in the shape", view: "code", source: lines("// §4: a throw needs a `Han` in the stack's type.", "catch(1 + throw(), 2)"), gives: "2" },
    ],
  },
  {
    title: "Monadic Compiler Calculation",
    entries: [
      { title: "Divergence", view: "step", source: lines("// Fig. 1: this has no value. Run it under Result, and stop it.", "1 + (loop {})"), gives: "timeout" },
      { title: "Omega", view: "step", untyped: true, source: lines("// Fig. 2: only untyped code can apply `x` to itself.", "(|x| x(x))(|x| x(x))"), gives: "depth" },
      { title: "Interrupts", view: "outcomes", source: lines("// §4.1: an interrupt may come before the handler, or after.", "unblock(catch(1, 2))"), gives: "1" },
      { title: "Blocking interrupts", view: "step", source: lines("// Fig. 3: the status is saved, and put back.", "catch(unblock(1), block(2))"), gives: "1" },
    ],
  },
  {
    title: "Beyond Trees",
    entries: [
      { title: "A conditional as a graph", view: "graph", untyped: true, source: lines("// Fig. 2: the branches share what follows them.", "if 2 { 3 } else { 4 }"), gives: "3" },
      { title: "Repetition", view: "graph", source: lines("// Fig. 4: a backward label.", "loop { 2 + 3 }"), gives: "timeout" },
      { title: "While and state", view: "graph", untyped: true, source: lines("// Figs. 7 and 8: counts the cell down.", "put(10, while get() {", "    put(get() + -1, get())", "})"), gives: "0" },
    ],
  },
  {
    title: "Calculating Correct Compilers II",
    entries: [
      { title: "Arithmetic in registers", view: "step", source: lines("// §3.4", "2 + (3 + 4)"), gives: "9" },
      { title: "Exceptions in registers", view: "step", source: lines("// §4.4", "catch(2 + throw(), 3)"), gives: "3" },
      { title: "A call in registers", view: "step", source: lines("// §5.5", "(|n| n + 1)(2)"), gives: "3" },
    ],
  },
  {
    title: "Calculating Compilers Effectively",
    entries: [
      { title: "Printing", source: lines("// §2: `print` yields what it prints.", "print(1) + print(2)"), gives: "3" },
      { title: "State", source: lines("// §3: one cell, which starts at 0.", "set(get() + 1)"), gives: "1" },
      { title: "Choice", view: "outcomes", source: lines("// §4: a path that fails has no result.", "choose(1, 2) + choose(10, choose(fail(), 20))"), gives: "11" },
      { title: "All effects at once", view: "outcomes", source: lines("// §5.2", "print(choose(get(), set(1)))"), gives: "0" },
    ],
  },
];
