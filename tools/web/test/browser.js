// Serving the viewer, and driving it in Chromium.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { root } from "./support.js";

export async function serve(...files) {
  const script = join(root, "tools/web/viewer/serve.js");
  const server = spawn(process.execPath, [script, "--no-open", ...files], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const [line] = await once(server.stdout, "data");
  return { url: /http\S+/.exec(line)[0], stop: () => server.kill() };
}

export function launch() {
  const executablePath =
    process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"]).toString().trim();
  return chromium.launch({
    executablePath,
    args: ["--enable-unsafe-swiftshader", "--disable-quic"],
  });
}

/** Wait until the worker has answered everything, and the picture is drawn. */
export async function settle(page) {
  await page.evaluate(async () => {
    for (let calm = 0; calm < 3;) {
      await new Promise((resolve) => requestAnimationFrame(resolve));
      calm = document.querySelector("[aria-busy=true]") ? 0 : calm + 1;
    }
  });
}

/** Each file is a path, or a name with its bytes. */
export async function open(page, ...files) {
  const given = files.map((file) =>
    Array.isArray(file) ? { name: file[0], buffer: file[1], mimeType: "model/iges" } : file,
  );
  await page.setInputFiles("#chooser", given);
  await settle(page);
}
