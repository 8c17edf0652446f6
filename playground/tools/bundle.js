// Writes dist/ from web/ and the WebAssembly module that the argument names.

import { copyFileSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

rmSync("dist", { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: ["web/main.js", "web/worker.js", "web/style.css", "web/index.html", "web/icon.svg"],
  loader: { ".html": "copy", ".svg": "copy", ".sw": "text", ".json": "text" },
  outdir: "dist",
  bundle: true,
  minify: true,
  metafile: true,
  format: "esm",
  target: "es2022",
});
copyFileSync(process.argv[2], "dist/stackwell.wasm");

// Minifying drops the notices that these packages' licences ask to keep.
const folders = Object.keys(metafile.inputs).map((path) => path.match(/^node_modules\/(@[^/]+\/)?[^/]+/)?.[0]);
const notices = [...new Set(folders.filter(Boolean))].sort().map((folder) => {
  const licence = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  return `${folder.replace("node_modules/", "")}\n\n${readFileSync(`${folder}/${licence}`, "utf8")}`;
});
writeFileSync("dist/licences.txt", notices.join("\n\n"));
