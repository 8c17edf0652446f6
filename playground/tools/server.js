// Serves dist/ on the loopback address. Any server of static files does as well.

import { readFileSync, readdirSync } from "node:fs";
import { createServer } from "node:http";
import { extname } from "node:path";
import { fileURLToPath } from "node:url";

export const DIST = new URL("../dist/", import.meta.url);

const TYPES = {
  ".css": "text/css",
  ".html": "text/html",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
  ".txt": "text/plain",
  ".wasm": "application/wasm",
};

/** Port 0 takes any that is free. */
export function serve(port) {
  const server = createServer((request, response) => {
    const name = request.url.split("?")[0].slice(1) || "index.html";
    if (!readdirSync(DIST).includes(name)) return response.writeHead(404).end();
    response.writeHead(200, { "Content-Type": TYPES[extname(name)] }).end(readFileSync(new URL(name, DIST)));
  });
  return new Promise((resolve, reject) => {
    server.once("error", reject).listen(port, "127.0.0.1", () => {
      resolve({ server, url: `http://127.0.0.1:${server.address().port}/` });
    });
  });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  try {
    console.log(`The playground is at ${(await serve(Number(process.argv[2]))).url}`);
  } catch (error) {
    console.error(`error: ${error.message}; name another port, as in \`playground/serve 8080\``);
    process.exitCode = 1;
  }
}
