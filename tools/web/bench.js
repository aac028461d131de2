// Usage: npm install --no-save occt-import-js && node bench.js FILE...
// Times both packages from bytes to a mesh, in turns, and prints the medians and their sizes.

import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename } from "node:path";
import { gzipSync } from "node:zlib";
import { init, read } from "igeskit";

const ROUNDS = 7;
const RELATIVE_TOLERANCE = 0.001;
const ANGLE = 0.5;

const require = createRequire(import.meta.url);
const [occt] = await Promise.all([require("occt-import-js")(), init()]);

/** Each gives the number of triangles. */
const contestants = {
  async igeskit(/** @type {Uint8Array} */ bytes, /** @type {number} */ tolerance) {
    const model = await read(bytes, { unit: "mm" });
    const { indices } = model.mesh({ tolerance, angle: ANGLE });
    model.dispose();
    return indices.length / 3;
  },
  async "occt-import-js"(/** @type {Uint8Array} */ bytes, /** @type {number} */ tolerance) {
    const options = {
      linearUnit: "millimeter",
      linearDeflectionType: "absolute_value",
      linearDeflection: tolerance,
      angularDeflection: ANGLE,
    };
    let count = 0;
    for (const mesh of occt.ReadIgesFile(bytes, options).meshes)
      count += mesh.index.array.length / 3;
    return count;
  },
};

/** Of this thread, in ms, so that other work on the machine does not count. Linux tells it. */
function cpuTime() {
  if (process.platform !== "linux") return performance.now();
  return parseInt(readFileSync("/proc/thread-self/schedstat", "utf8")) / 1e6;
}

function printSize(/** @type {string} */ name, /** @type {string[]} */ paths) {
  const files = paths.map((path) => readFileSync(path));
  const [plain, packed] = [files, files.map((file) => gzipSync(file))].map((list) =>
    Math.round(Buffer.concat(list).length / 1000),
  );
  console.log(`${name}: ${plain} kB, ${packed} kB gzipped`);
}

const dist = `${import.meta.dirname}/dist`;
printSize(
  "igeskit",
  readdirSync(dist)
    .filter((name) => /\.(js|wasm)$/.test(name))
    .map((name) => `${dist}/${name}`),
);
printSize(
  "occt-import-js",
  ["js", "wasm"].map((end) => require.resolve(`occt-import-js/dist/occt-import-js.${end}`)),
);

for (const path of process.argv.slice(2)) {
  const bytes = readFileSync(path);
  const model = await read(bytes, { unit: "mm" });
  const { tolerance } = model.mesh({ relativeTolerance: RELATIVE_TOLERANCE });
  model.dispose();

  const runs = Object.entries(contestants).map(([name, run]) => ({
    name,
    run,
    triangles: 0,
    times: /** @type {number[]} */ ([]),
  }));
  for (let round = 0; round < ROUNDS; round++) {
    for (const entry of runs) {
      const start = cpuTime();
      entry.triangles = await entry.run(bytes, tolerance);
      entry.times.push(cpuTime() - start);
    }
  }
  const medians = runs.map(({ times }) => times.sort((a, b) => a - b)[ROUNDS >> 1]);
  const cells = runs.map(
    ({ name, triangles }, i) => `${name} ${medians[i].toFixed(1)} ms, ${triangles} triangles`,
  );
  console.log(
    `${basename(path)}: ${cells.join("; ")}; ratio ${(medians[1] / medians[0]).toFixed(1)}`,
  );
}
