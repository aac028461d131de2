// Usage: node serve.js [--no-open] [--port N] [FILE...]
// Serves the built viewer on the loopback address, and the named files beside it.

import { randomUUID } from "node:crypto";
import { createReadStream, statSync } from "node:fs";
import { basename } from "node:path";
import { pipeline } from "node:stream";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { preview } from "vite";

/** @returns {never} */
function fail(/** @type {string} */ message, /** @type {number} */ status) {
  console.error(`view: ${message}`);
  process.exit(status);
}

function readArguments() {
  try {
    return parseArgs({
      options: { "no-open": { type: "boolean" }, port: { type: "string" } },
      allowPositionals: true,
    });
  } catch (error) {
    return fail(/** @type {Error} */ (error).message, 2);
  }
}

const { values, positionals } = readArguments();
const port = Number(values.port ?? 4173);
if (!Number.isInteger(port) || port < 0 || port > 65535) fail(`${values.port} is not a port`, 2);

// Other users of the machine can reach the port, but cannot guess these addresses.
const files = new Map(
  positionals.map((path) => [`${randomUUID()}/${encodeURIComponent(basename(path))}`, path]),
);
for (const path of positionals)
  if (!statSync(path, { throwIfNoEntry: false })?.isFile())
    fail(`${path}: there is no such file`, 1);

/** @type {import("vite").Plugin} */
const namedFiles = {
  name: "named-files",
  configurePreviewServer({ middlewares }) {
    middlewares.use((request, response, next) => {
      const path = files.get(request.url?.slice(1) ?? "");
      if (path === undefined) next();
      else pipeline(createReadStream(path), response, () => response.end());
    });
  },
};

const query = new URLSearchParams([...files.keys()].map((address) => ["file", address])).toString();
const page = query ? `/?${query}` : "/";
const server = await preview({
  root: fileURLToPath(new URL(".", import.meta.url)),
  configFile: false,
  appType: "mpa",
  logLevel: "error",
  plugins: [namedFiles],
  preview: {
    host: "127.0.0.1",
    port,
    strictPort: "port" in values,
    cors: false,
    open: !values["no-open"] && page,
  },
}).catch((/** @type {Error} */ error) => fail(error.message, 1));

console.log(`The viewer is at ${new URL(page, server.resolvedUrls?.local[0]).href}`);
console.log("Press Ctrl+C to stop it.");
