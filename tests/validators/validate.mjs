// Has other people's validators read what the commands write.
// Usage: node validate.mjs BUILD [FILE...]    The default is the solids and faces of testdata.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath, URL } from "node:url";
import validator from "gltf-validator";
import { parseRepository } from "stepts";

const here = fileURLToPath(new URL(".", import.meta.url));
const [build, ...given] = process.argv.slice(2);

const inputs = (folder) =>
  readdirSync(join(here, folder))
    .filter((name) => name.endsWith(".igs"))
    .map((name) => join(here, folder, name));

const outputOf = (command, ...words) =>
  spawnSync(join(build, "tools", command, command), ["--quiet", ...words], { maxBuffer: 2 ** 30 })
    .stdout;

async function glbFaults(bytes) {
  const { issues } = await validator.validateBytes(new Uint8Array(bytes), { maxIssues: 0 });
  return issues.messages
    .filter((issue) => issue.severity <= 1)
    .map((issue) => `${issue.code} at ${issue.pointer}`);
}

// The parser throws at what it cannot read, but does not follow references.
function stepFaults(bytes) {
  const text = bytes.toString("latin1");
  const parsed = new Set([...parseRepository(text).entries()].map(([id]) => Number(id)));
  return [...text.matchAll(/#(\d+)/g)]
    .filter((match) => !parsed.has(Number(match[1])))
    .map((match) => `${match[0]} was not read`);
}

const checks = [
  ["igeswrite", ["--format=step"], stepFaults],
  ["igesmesh", ["--format=glb"], glbFaults],
  ["igesmesh", ["--format=glb", "--up=z"], glbFaults],
];
const folders = [".", ...["samples", "solids", "faces"].map((name) => `../../testdata/${name}`)];
const files = given.length > 0 ? given : folders.flatMap(inputs);

for (const [command, options, faultsOf] of checks) {
  let checked = 0;
  for (const file of files) {
    const bytes = outputOf(command, file, ...options);
    if (!bytes?.length) continue;
    checked++;
    for (const fault of await faultsOf(bytes)) {
      process.stdout.write(`${file} ${options.join(" ")}: ${fault}\n`);
      process.exitCode = 1;
    }
  }
  process.stdout.write(`${command} ${options.join(" ")}: ${checked} of ${files.length} files\n`);
  if (2 * checked < files.length) process.exitCode = 1;
}
