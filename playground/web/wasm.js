// The other side of src/lib.rs.

/** Gives a function from a request to its answer. If that throws, the instance is spoilt. */
export async function instantiate(module) {
  const { exports } = await WebAssembly.instantiate(module, { page: { milliseconds: () => performance.now() } });
  const buffer = (length) => {
    // This may grow the memory, so it comes first. JavaScript reads an address as signed.
    const address = exports.buffer(length) >>> 0;
    return new Uint8Array(exports.memory.buffer, address, length);
  };
  return (request) => {
    const bytes = new TextEncoder().encode(JSON.stringify(request, wellFormed));
    buffer(bytes.length).set(bytes);
    return JSON.parse(new TextDecoder().decode(buffer(exports.ask())));
  };
}

/** Half of a surrogate pair is not text to Rust. */
const wellFormed = (_, value) => (typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\ufffd") : value);
