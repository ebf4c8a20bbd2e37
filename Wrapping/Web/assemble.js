// Puts the module and the page together: node assemble.js WASM FOLDER
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { argv } from "node:process";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { load } from "./despeckle.js";

const [wasmFile, folder] = argv.slice(2);
const source = (name) => fileURLToPath(new URL(name, import.meta.url));
const text = (name) => readFileSync(source(name), "utf8");
const wasm = readFileSync(wasmFile);
const { release, options } = await load(wasm);

function declarationOf({ name, type, choices, help }) {
  const types = { integer: "number", number: "number", flag: "boolean", file: "string | ArrayBuffer | Uint8Array" };
  return `  /** ${help} */\n  ${name}?: ${choices?.map((choice) => `"${choice}"`).join(" | ") ?? types[type]};\n`;
}

// Their code is in the module, and their licences ask for these notices.
const notices = ["emscripten", "libhwy-dev", "nlohmann-json3-dev"]
  .map((name) => `\n\n======== ${name}\n\n${readFileSync(`/usr/share/doc/${name}/copyright`, "utf8")}`);
const licence = text("../../LICENSE") + notices.join("");

const bundled = (name) =>
  execFileSync("esbuild", [source(name), "--bundle", "--target=es2022", "--log-level=error"], { encoding: "utf8" });
const parts = {
  release,
  style: text("Page/page.css"),
  script: bundled("Page/page.js"),
  worker: bundled("Page/worker.js"),
  options: JSON.stringify(options),
  wasm: gzipSync(wasm, { level: 9 }).toString("base64"),
  licence: licence.replaceAll("&", "&amp;").replaceAll("<", "&lt;"),
};

const files = {
  "despeckle.html": text("Page/page.html").replace(/\{\{(\w+)\}\}/g, (_, name) => parts[name]),
  "module/despeckle.wasm": wasm,
  "module/despeckle.js": text("despeckle.js"),
  "module/despeckle.d.ts": text("despeckle.d.ts").replace(
    / {2}\/\/ The build .*\n/,
    options.map(declarationOf).join(""),
  ),
  "module/package.json": JSON.stringify({ ...JSON.parse(text("package.json")), version: release }, null, 2),
  "module/LICENSE": licence,
};
mkdirSync(join(folder, "module"), { recursive: true });
for (const [name, contents] of Object.entries(files)) writeFileSync(join(folder, name), contents);
