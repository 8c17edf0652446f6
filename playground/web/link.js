// A program in a link's fragment, which a browser does not send to the server.

export function toFragment({ source, input, untyped, view }) {
  const fields = { source, view, ...(input && { input }), ...(untyped && { types: "off" }) };
  return `#${new URLSearchParams(fields)}`;
}

/** Undefined if it holds no program. */
export function fromFragment(fragment) {
  const fields = new URLSearchParams(fragment.slice(1));
  if (!fields.has("source")) return undefined;
  const [source, input, view] = ["source", "input", "view"].map((name) => fields.get(name) ?? "");
  return { source, input, view, untyped: fields.get("types") === "off" };
}
