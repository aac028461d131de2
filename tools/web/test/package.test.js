// The package, against closed forms.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { IgesError, init, read } from "igeskit";
import {
  assembly,
  block,
  bytesOf,
  enclosedVolume,
  iges,
  near,
  referenceTo,
  stlVolume,
  text,
} from "./support.js";

const { PI } = Math;
const code = (wanted) => (error) => error instanceof IgesError && error.code === wanted;
const ball = () => read(iges([158, 5, 0, 0, 0]));
/** A cylinder of radius 2 about z, 6 high, as a Type 120 at D5. */
const tube = (options) =>
  read(iges([110, 0, 0, 0, 0, 0, 1], [110, 2, 0, 0, 2, 0, 6], [120, 1, 3, 0, 2 * PI]), options);

test("reads bytes in every holder, gzipped or not", async () => {
  const bytes = assembly();
  const padded = Buffer.concat([Buffer.from("junk"), bytes]);
  for (const source of [
    bytes,
    padded.subarray(4),
    new Uint8Array(bytes).buffer,
    new Blob([bytes]),
    new Response(bytes),
    gzipSync(bytes),
  ]) {
    const model = await read(source);
    assert.deepEqual([model.entityCount, model.diagnostics], [7, []]);
    model.dispose();
  }
});

test("says why something cannot be read", async () => {
  await assert.rejects(read(bytesOf("reading/step-file.igs")), { code: "format", message: /STEP/ });
  await assert.rejects(read(new Uint8Array()), code("format"));
  await assert.rejects(read(gzipSync(assembly()).subarray(0, 60)), code("format"));
  await assert.rejects(read("part.igs"), code("argument"));
  await assert.rejects(read(new Response("", { status: 404 })), code("io"));
  await assert.rejects(read(assembly(), { unit: "league" }), code("argument"));
  await assert.rejects(read(assembly(), { encoding: "none" }), code("argument"));
  await assert.rejects(read(bytesOf("samples/rotor.igs"), { maxMemory: 2000 }), code("memory"));
  await assert.rejects(read(gzipSync(Buffer.alloc(1e6)), { maxMemory: 1e5 }), code("memory"));
});

test("keeps what is sound in a damaged file", async () => {
  const model = await read(bytesOf("reading/cut-off.igs"));
  assert.ok(model.diagnostics.some(({ severity, de }) => severity === "error" && de === 17));
  assert.ok(model.check().some((found) => found.code === "left-out"));
  assert.throws(() => model.surface(17), { code: "broken", de: 17 });
  assert.ok(model.entity(17).broken && model.mesh().indices.length > 0);
});

test("lists entities and their parameters", async () => {
  const model = await read(assembly());
  assert.deepEqual(
    model.entities({ type: [408, "curve"] }).map(({ de }) => de),
    [5, 9, 11],
  );
  assert.deepEqual(
    model.entities({ name: ["x", "Br*"] }).map(({ refs }) => refs),
    [[1]],
  );
  assert.deepEqual(model.entity(11).params, { start: [3, 0, 6], end: [7, 0, 6] });
  assert.equal(model.entity(1).color, "#ff0000");
  assert.throws(() => model.entity(99), code("not-found"));
  assert.throws(() => model.entity(1.5), code("argument"));
  assert.throws(() => model.surface(11), code("kind"));
});

test("decodes text in a given encoding", async () => {
  const bytes = iges([308, 0, text("\xc2\xe0\xeb"), 0]);
  assert.equal((await read(bytes, { encoding: "windows-1251" })).entity(1).name, "Вал");
});

test("evaluates one point, a list and a grid alike", async () => {
  const model = await tube();
  const surface = model.surface(5);
  const at = surface.evaluate(0.5, PI / 2, { order: 3 });
  near([...at.S, ...at.Su, ...at.Sv, ...at.Svvv], [0, 2, 3, 0, 0, 6, -2, 0, 0, 2, 0, 0]);
  near([...at.normal, at.k1, at.k2, at.mean, at.gaussian], [0, -1, 0, 0.5, 0, 0.25, 0]);
  near(surface.evaluate([0, 1], PI).S, [-2, 0, 0, -2, 0, 6]);
  near(surface.evaluateGrid([0, 1], [0, PI]).S, [2, 0, 0, -2, 0, 0, 2, 0, 6, -2, 0, 6]);
  assert.equal(surface.evaluate([], []).S.length, 0);
  near(
    [...surface.vRange, surface.project([0, 7, 3]).distance, surface.measure().area],
    [0, 2 * PI, 5, 24 * PI],
  );
  assert.throws(() => surface.evaluate(2, 0), code("domain"));
  assert.throws(() => surface.evaluate([0, 1], [0, 1, 2]), code("argument"));
  assert.throws(() => surface.evaluate(0, 0, { order: 33 }), code("argument"));
  const { exact, controlPoints } = surface.toNurbs();
  assert.ok(exact);
  near(controlPoints.subarray(0, 6), [2, 0, 0, 2, 0, 6]);
});

test("evaluates curves", async () => {
  const circle = (await read(iges([100, 0, 0, 0, 4, 0, 4, 0]))).curve(1);
  const at = circle.evaluate(PI / 2, { order: 2 });
  near(
    [...at.C, ...at.tangent, at.curvature, circle.measure().length],
    [0, 4, 0, -1, 0, 0, 0.25, 8 * PI],
  );
  near([circle.project({ x: -9, y: 0, z: 0 }).t, circle.toNurbs().degree], [PI, 2]);
});

test("converts every length to the unit, but no parameter", async () => {
  const model = await tube({ unit: "cm" });
  near(model.surface(5).evaluate(1, 0).S, [0.2, 0, 0.6]);
  near(model.curve(3).evaluate(1).C, [0.2, 0, 0.6]);
  near(model.measure().area, 0.24 * PI);
  assert.equal(model.measure().volume, null);
  assert.deepEqual(
    [model.unit, model.global.unit, model.entity(3).params.end],
    ["cm", "mm", [2, 0, 6]],
  );
});

test("measures the whole and each body", async () => {
  const model = await read(assembly());
  const { volume, mass, solids, centroid, length, bodies } = model.measure({ density: 2 });
  near([volume, mass, solids, length, ...centroid], [48, 96, 2, 4, 5, 1.5, 2]);
  near(bodies[1].inertia, [100, 80, 52, 0, 0, 0]);
  assert.deepEqual(bodies[1].path, ["Brick"]);
  near(model.select({ bodies: 2 }).measure().box.min, [8, 0, 0]);
  near(
    model.faces.reduce((sum, face) => sum + face.measure().area, 0),
    104,
  );
  assert.throws(() => model.select({ name: "none" }), code("not-found"));
  assert.throws(() => model.select({ bodies: [] }), code("argument"));
  near((await read(bytesOf("samples/rotor.igs"))).measure().volume, 52910.85256119447, 1e-7);
});

test("gives the assembly tree", async () => {
  const { tree, bodies } = await read(assembly());
  assert.deepEqual([tree.curves, tree.pointSets], [[0], [0]]);
  assert.deepEqual(
    tree.children.map(({ de, definitionName }) => [de, definitionName]),
    [
      [5, "Brick"],
      [9, "Brick"],
    ],
  );
  near(tree.children[1].transform, [-1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 10, 0, 0, 1]);
  const bodiesIn = (node) => [...node.bodies, ...node.children.flatMap(bodiesIn)];
  assert.deepEqual(tree.children.map(bodiesIn), [[0], [1]]);
  assert.deepEqual([bodies[1].faces.length, bodies[1].vertices.length], [6, 24]);
});

test("meshes instances in their places, facing outwards even when mirrored", async () => {
  const model = await read(assembly());
  const mesh = structuredClone(model.mesh({ tolerance: 0.05, center: true }));
  model.dispose();
  const vector = (array, vertex) => [...array.subarray(3 * vertex, 3 * vertex + 3)];
  const corner = (i, k) => vector(mesh.positions, mesh.indices[3 * i + k]);
  near(enclosedVolume(corner, mesh.indices.length / 3), 48, 1e-6);
  near(
    [...mesh.origin, ...mesh.curves[0].positions, ...mesh.pointSets[0].positions],
    [5, 1.5, 3, -2, -1.5, 3, 2, -1.5, 3, 0, -1.5, -1],
  );
  assert.deepEqual([mesh.faces.length, mesh.edges.length, mesh.openEdges.length], [12, 48, 0]);
  mesh.faces.forEach(({ start, count, color }, face) => {
    assert.equal(color, "#ff0000");
    const middle = [face < 6 ? -4 : 4, 0, -1];
    for (const vertex of mesh.indices.subarray(start, start + count)) {
      const away = vector(mesh.positions, vertex).map((value, i) => value - middle[i]);
      assert.ok(
        vector(mesh.normals, vertex).reduce((sum, value, i) => sum + value * away[i], 0) > 0.9,
      );
    }
  });
});

test("gives open edges and curvatures with a mesh", async () => {
  const { curvatures } = (await ball()).mesh({ curvatures: true });
  near(
    curvatures,
    curvatures.map(() => -0.2),
    1e-6,
  );
  const { edges, openEdges } = (await tube()).mesh();
  assert.ok(openEdges.length > 0 && openEdges.length === edges.length);
  const model = await ball();
  assert.throws(() => model.mesh({ tolerance: -1 }), code("argument"));
});

test("casts rays, finds closest points and cuts", async () => {
  const model = await ball();
  const hits = model.ray([3, 0, -20], [0, 0, 2]);
  near([...hits.map(({ distance }) => distance), ...hits[0].normal], [16, 24, 0.6, 0, -0.8]);
  const batch = model.rays(
    [
      [9, 9, -20],
      [0, 0, -20],
    ],
    [0, 0, 1],
    { first: true },
  );
  near([...batch.ray, ...batch.distance], [1, 15]);
  assert.deepEqual(model.ray([9, 9, 9], [1, 0, 0]), []);
  near(model.closest(new Float32Array([12, 4, 3, 0, 1, 0])).signed, [8, -4]);
  near(model.closestPoint([10, 0, 0]).point, [5, 0, 0]);
  assert.deepEqual([model.contains([1, 1, 1]), model.contains([4, 4, 4])], [true, false]);
  assert.throws(() => model.closest([1, 2]), code("argument"));
  const { area, length, centroid, curves } = model.section({ normal: [2, 0, 0], point: [3, 7, 7] });
  near([area, length, ...centroid], [16 * PI, 8 * PI, 3, 0, 0], 1e-7);
  assert.ok(curves.length === 1 && curves[0].closed);
});

test("recognises and revolves", async () => {
  const [{ shape, radius }] = (await ball()).recognize().shapes;
  assert.equal(shape, "sphere");
  near(radius, 5);
  const model = await read(iges([158, 1, 5, 0, 0]));
  const ring = model.revolve({ origin: [0, 0, 0], axis: [0, 0, 1], angle: 2 * PI });
  near(ring.measure().volume, 10 * PI ** 2, 1e-6);
});

test("exports", async () => {
  const model = await read(assembly());
  const codes = [];
  near(
    stlVolume(model.export("stl", { onDiagnostic: (found) => codes.push(found.code) })),
    48,
    1e-6,
  );
  assert.deepEqual(codes, ["curves-left-out"]);
  const start = (format) => Buffer.from(model.export(format)).toString("latin1");
  assert.match(start("glb"), /^glTF/);
  assert.match(start("ply"), /^ply/);
  assert.match(Buffer.from(model.export("stl", { ascii: true })).toString(), /^solid Brick/);
  assert.match(start("obj"), /^f /m);
  assert.match(start("step"), /^ISO-10303-21;[^]*MANIFOLD_SOLID_BREP/);
  assert.throws(() => model.export("dxf"), code("argument"));
});

test("follows external references through a record or a function", async () => {
  const top = referenceTo("C:\\PARTS\\MIDDLE.IGS");
  const external = {
    "middle.igs": referenceTo("leaf"),
    "leaf.iges.gz": gzipSync(iges(block([1, 2, 3]))),
  };
  near((await read(top, { external })).measure().volume, 6);
  const asked = [];
  const model = await read(top, { external: async (name) => void asked.push(name) });
  assert.deepEqual(asked, ["C:\\PARTS\\MIDDLE.IGS"]);
  assert.ok(model.diagnostics.some(({ severity }) => severity === "error"));
  const damaged = await read(top, { external: () => gzipSync(top).subarray(0, 30) });
  assert.ok(damaged.diagnostics.some(({ message }) => message.includes("gzip")));
});

test("reports progress, and survives cancelling", async () => {
  const model = await read(bytesOf("samples/rotor.igs"));
  const mistake = new Error("mine");
  const fail = () => {
    throw mistake;
  };
  assert.throws(() => model.mesh({ onProgress: () => false }), code("cancelled"));
  assert.throws(() => model.mesh({ onProgress: fail }), mistake);
  assert.throws(() => model.mesh({ onProgress: () => model.dispose() }), code("argument"));
  const fractions = [];
  assert.ok(
    model.mesh({ onProgress: (_, fraction) => fractions.push(fraction) }).indices.length > 0,
  );
  assert.ok(fractions.length > 0 && fractions.every((part) => part >= 0 && part <= 1));
});

test("refuses what has been disposed of, and leaves other models alone", async () => {
  const [model, other] = await Promise.all([tube(), ball()]);
  const [surface, scene] = [model.surface(5), model.select({ de: 5 })];
  const [face] = scene.faces;
  model.dispose();
  model.dispose();
  for (const use of [
    () => surface.evaluate(0, 0),
    () => scene.mesh(),
    () => face.measure(),
    () => model.measure(),
  ])
    assert.throws(use, code("disposed"));
  near(other.measure().volume, (500 * PI) / 3);
});

test("takes the WebAssembly from the caller, which is small", async () => {
  const wasm = readFileSync(createRequire(import.meta.url).resolve("igeskit/igeskit.wasm"));
  assert.ok(gzipSync(wasm).length < 500e3);
  await assert.rejects(init(new Uint8Array(8)), WebAssembly.CompileError);
  await init(wasm);
  assert.equal((await ball()).faces.length, 1);
});
