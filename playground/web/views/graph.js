// The control-flow graph, drawn from the Graphviz text that `compile --to dot` gives.

import { Graph, layout } from "@dagrejs/dagre";
import { count, html, note, prose, svg } from "../dom.js";

/** Laying out takes more than linear time, and happens on the page's own thread. */
const MAX_BLOCKS = 120;
const [CHARACTER, LINE, PADDING] = [7.3, 17, 9];

export async function graph({ ask }) {
  const { blocks, edges } = parse((await ask({ action: "compile", to: "dot" })).listing);
  if (blocks.length > MAX_BLOCKS) {
    return note(prose(`${count(blocks.length, "block")} are too many to draw here. \`stackwell compile --to dot\` gives them to Graphviz.`));
  }
  const placed = new Graph({ multigraph: true }).setGraph({ nodesep: 28, ranksep: 34, marginx: 12, marginy: 4 });
  for (const { name, lines } of blocks) {
    const width = Math.max(...lines.map((line) => line.length)) * CHARACTER + 2 * PADDING;
    placed.setNode(name, { lines, width, height: lines.length * LINE + PADDING });
  }
  edges.forEach(({ from, to, label }, at) => {
    placed.setEdge(from, to, { label, width: label.length * CHARACTER, height: label ? LINE : 0, labelpos: "c" }, `e${at}`);
  });
  layout(placed);

  const { width, height } = placed.graph();
  const tip = { id: "tip", viewBox: "0 0 8 8", refX: 8, refY: 4, markerWidth: 8, markerHeight: 8, markerUnits: "userSpaceOnUse", orient: "auto" };
  const picture = svg(
    "svg",
    { class: "graph", width, height, role: "img", "aria-label": `A graph of ${count(blocks.length, "block")}` },
    svg("marker", tip, svg("path", { d: "M0 0 8 4 0 8z" })),
    placed.edges().map((edge) => drawEdge(placed.edge(edge))),
    placed.nodes().map((name) => drawBlock(placed.node(name))),
  );
  return [note("The stack code's basic blocks. Going back along a bold edge takes a step."), html("div", { class: "scrolls" }, picture)];
}

function parse(dot) {
  const [blocks, edges] = [[], []];
  for (const line of dot.split("\n")) {
    const edge = line.match(/^ {2}(b\d+) -> (b\d+)(?: \[label=" (\w+)")?/);
    const block = line.match(/^ {2}(b\d+) \[label="(.*)\\l"\];$/s);
    if (edge) edges.push({ from: edge[1], to: edge[2], label: edge[3] ?? "" });
    if (block) blocks.push({ name: block[1], lines: unescaped(block[2]).split("\n") });
  }
  return { blocks, edges };
}

const unescaped = (label) => label.replace(/\\(.)|&amp;/g, (_, escaped) => (escaped === "l" ? "\n" : (escaped ?? "&")));

function drawBlock({ x, y, width, height, lines }) {
  const text = lines.map((line, at) => svg("text", { x: PADDING, y: (at + 1) * LINE }, line));
  const transform = `translate(${x - width / 2} ${y - height / 2})`;
  return svg("g", { class: "block", transform }, svg("rect", { width, height, rx: 5 }), text);
}

/** A curve through the middles of the layout's straight pieces. */
function drawEdge({ points, label, x, y }) {
  const bends = points.slice(1, -1).map((point, at) => {
    const next = points[at + 2];
    const end = at + 3 === points.length ? next : { x: (point.x + next.x) / 2, y: (point.y + next.y) / 2 };
    return `Q${point.x} ${point.y} ${end.x} ${end.y}`;
  });
  const path = svg("path", { d: `M${points[0].x} ${points[0].y}${bends.join("")}`, "marker-end": "url(#tip)" });
  return svg("g", { class: `edge ${label}` }, path, label && svg("text", { x, y: y + 4 }, label));
}
