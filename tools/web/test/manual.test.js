// The examples in the manual must run.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathOf, root } from "./support.js";

test("the manual's examples run", (context) => {
  const examples = [
    ...readFileSync(join(root, "docs/web.md"), "utf8").matchAll(/^```js\n(.*?)^```$/gms),
  ];
  assert.ok(examples.length > 0);
  // Beside this file, where the imports are found.
  const folder = mkdtempSync(join(import.meta.dirname, "example-"));
  context.after(() => rmSync(folder, { recursive: true }));
  symlinkSync(pathOf(""), join(folder, "testdata"));
  for (const [, text] of examples) {
    writeFileSync(join(folder, "example.js"), text);
    execFileSync(process.execPath, ["example.js"], { cwd: folder });
  }
});
