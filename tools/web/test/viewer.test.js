// The built viewer, as a user drives it. The tests share one page, and run in order.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, afterEach, before, test } from "node:test";
import { gzipSync } from "node:zlib";
import { launch, open, serve, settle } from "./browser.js";
import {
  assembly,
  block,
  bytesOf,
  iges,
  near,
  pathOf,
  referenceTo,
  root,
  stlVolume,
} from "./support.js";

const rotor = pathOf("samples/rotor.igs");
const igeseval = join(root, "build/tools/igeseval/igeseval");
const faults = [];
let server, browser, page;

before(async () => {
  [server, browser] = await Promise.all([serve(rotor), launch()]);
  page = await browser.newPage({ viewport: { width: 1100, height: 640 } });
  const host = new URL(server.url).origin;
  page
    .context()
    .on(
      "request",
      (request) => new URL(request.url()).origin === host || faults.push(request.url()),
    );
  page.on("pageerror", (error) => faults.push(error));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
});
afterEach(() => assert.deepEqual(faults.splice(0), []));
after(() => Promise.all([browser?.close(), server?.stop()]));

const textOf = (selector) => page.locator(selector).first().textContent();
const fact = (label) => textOf(`#details dt:text-is("${label}") + dd`);
const numbers = async (label) =>
  (await fact(label))
    .split(/[,\n]/)
    .map(parseFloat)
    .filter((value) => !Number.isNaN(value));

async function press(...keys) {
  for (const key of keys) {
    await page.keyboard.press(key);
    await settle(page);
  }
}

/** At these parts of the canvas's width and height. */
async function click(x, y) {
  const box = await page.locator("#canvas").boundingBox();
  await page.mouse.click(box.x + x * box.width, box.y + y * box.height);
  await settle(page);
}

async function save(format) {
  await page.click("#save summary");
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.click(`[data-save=${format}]`),
  ]);
  return readFileSync(await download.path());
}

/** The colours in the saved picture, along a short line from these parts of its width and height. */
async function colorsAt(x, y) {
  return page.evaluate(
    async ([base64, x, y]) => {
      const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
      const image = await createImageBitmap(new Blob([bytes]));
      const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
      context.drawImage(image, 0, 0);
      const { data } = context.getImageData(x * image.width, y * image.height, 20, 1);
      return Array.from({ length: 20 }, (_, i) => [...data.subarray(4 * i, 4 * i + 3)]);
    },
    [(await save("png")).toString("base64"), x, y],
  );
}

test("opens the file that was named, and measures it", async () => {
  await page.goto(server.url);
  near(await numbers("Volume"), [52910.85256119447], 1e-7);
  await page.fill("#density", "2.7");
  near((await numbers("Mass"))[0], 52.91085256 * 2.7, 1e-6);
});

test("a pick agrees with igeseval", async () => {
  await click(0.5, 0.45);
  const de = /^D(\d+)/.exec(await textOf("#details h2"))[1];
  const options = [
    "-d",
    de,
    `--at=${await numbers("u, v")}`,
    "--with",
    "normal,curvature",
    "-f",
    "json",
  ];
  const [sample] = JSON.parse(execFileSync(igeseval, [rotor, ...options])).samples;
  const side = (await fact("Normal")).includes("against") ? -1 : 1;
  near(await numbers("Point"), sample.S, 1e-8);
  near(
    await numbers("Normal"),
    sample.normal.map((value) => side * value),
    1e-6,
  );
  near(
    [...(await numbers("Mean")), ...(await numbers("Gaussian"))],
    [side * sample.mean, sample.gaussian],
    1e-7,
  );
  assert.equal(await textOf("#details [aria-pressed]"), "Axis and generatrix");
});

test("the keyboard finds a face, and shows its control net", async () => {
  await press("/");
  await page.keyboard.type("blade 1 ba");
  await press("Enter");
  assert.equal(await textOf("#details h2"), "D79 · Blade 1 back");
  assert.equal(await textOf("#details [aria-pressed]"), "Control net");
  assert.equal(await fact("Shape"), "None of the simple ones");
});

test("a section has a cap and an exact area", async () => {
  await open(page, ["ball.igs.gz", gzipSync(iges([158, 5, 0, 0, 0]))]);
  await page.focus("#canvas");
  await press("1", "s");
  await page.fill("#section-offset", "-3");
  await page.locator("#section-measures", { hasText: "Area 50.26548" }).waitFor();
  const reds = (await colorsAt(0.5, 0.5)).map(([red]) => red);
  assert.ok(Math.max(...reds) - Math.min(...reds) > 30, "the cap is hatched");
  await click(0.5, 0.5);
  near(await numbers("Point"), [0, -3, 0], 0.05);
  await page.click("#section");
});

test("curvature is painted on its scale", async () => {
  await page.selectOption("#shading", "gaussian");
  near(Number(await page.inputValue("#legend-range")), 1 / 25);
  assert.ok((await colorsAt(0.4, 0.5)).every(([red, , blue]) => red > 2 * blue));
  await page.selectOption("#shading", "color");
});

test("markup in a name stays text", async () => {
  const markup = "<img src=x onerror=alert(1)>";
  await open(page, [`${markup}.igs`, assembly(markup)]);
  assert.equal(await textOf("#title"), `${markup}.igs`);
  await page.locator(".row").nth(1).click();
  assert.equal(await textOf("#details h2"), markup);
  assert.equal(await page.locator("img").count(), 1);
});

test("measures between two picks", async () => {
  await press("1", "m");
  await click(0.15, 0.6);
  await press("2");
  await click(0.15, 0.6);
  near(await numbers("Along them"), [3]);
  assert.equal(await fact("Normals"), "180° apart");
  await press("Escape");
});

test("saves what is shown", async () => {
  near(stlVolume(await save("stl")), 48, 1e-6);
  await page.locator(".row").nth(1).click();
  await press("h");
  near(stlVolume(await save("stl")), 24, 1e-6);
  assert.match((await save("glb")).toString("latin1"), /^glTF/);
  assert.match((await save("step")).toString(), /^ISO-10303-21;/);
});

test("what cannot be read gets the library's message, and the model stays", async () => {
  await open(page, ["part.step", bytesOf("reading/step-file.igs")]);
  assert.match(await textOf("#message"), /Cannot open part\.step: .*STEP/);
  await page.click("#show-all");
  await click(0.15, 0.6);
  assert.equal(await fact("Shape"), "Plane");
});

test("a damaged file opens, and its diagnostics lead to their places", async () => {
  await open(page, ["cut-off.igs", bytesOf("reading/cut-off.igs")]);
  await page.click("[role=tab][data-tab=diagnostics]");
  await page.locator("button.diagnostic.error").first().click();
  assert.equal(await fact("State"), "broken");
  const opening = page.locator("button.diagnostic", { hasText: "-open" }).first();
  await opening.click();
  await settle(page);
  assert.ok((await opening.textContent()).includes(/^D\d+/.exec(await textOf("#details h2"))[0]));
});

test("finds the top of an assembly among dropped files", async () => {
  const files = [
    ["leaf.igs", iges(block([1, 2, 3]))],
    ["top.igs", referenceTo("LEAF.IGS")],
  ];
  await page.evaluate(
    (dropped) => {
      const dataTransfer = new DataTransfer();
      for (const [name, text] of dropped) dataTransfer.items.add(new File([text], name));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    },
    files.map(([name, bytes]) => [name, bytes.toString()]),
  );
  await settle(page);
  assert.equal(await textOf("#title"), "top.igs");
  near(await numbers("Volume"), [6]);
});

test("long work can be cancelled", async () => {
  const balls = Array.from({ length: 5000 }, (_, i) => [158, 1, 3 * i, 0, 0]);
  await page.setInputFiles("#chooser", {
    name: "many.igs",
    mimeType: "model/iges",
    buffer: iges(...balls),
  });
  await page.click("#cancel");
  await settle(page);
  assert.equal(await textOf("#title"), "top.igs");
});

test("fits a narrow screen", async () => {
  await page.setViewportSize({ width: 360, height: 640 });
  await settle(page);
  await click(0.5, 0.5);
  assert.ok(await page.isVisible("#details h2"));
  const right = await page.$$eval("button, select", (all) =>
    Math.max(...all.map((one) => one.getBoundingClientRect().right)),
  );
  assert.ok(right <= 360);
});

test("takes no file from another host", async () => {
  const { origin, port } = new URL(server.url);
  await page.goto(`${origin}/?file=http://localhost:${port}/index.html`);
  await page.locator("#message", { hasText: "another host" }).waitFor();
  await page.click("#sample");
  await page.locator("#title", { hasText: "rotor.igs" }).waitFor();
});
