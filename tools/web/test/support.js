import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** Set where the tests run from a copy, against the installed package. */
export const root = process.env.IGESKIT_ROOT ?? fileURLToPath(new URL("../../..", import.meta.url));

export const pathOf = (name) => join(root, "testdata", name);
export const bytesOf = (name) => readFileSync(pathOf(name));

/** For numbers, or lists of them. */
export function near(got, want, tolerance = 1e-9) {
  const [gots, wants] = [got, want].map((value) =>
    typeof value === "number" ? [value] : [...value],
  );
  assert.equal(gots.length, wants.length);
  const fits = (value, i) => Math.abs(gots[i] - value) <= tolerance * Math.max(1, Math.abs(value));
  assert.ok(wants.every(fits), `${gots} is not ${wants}`);
}

export const text = (value) => `${value.length}H${value}`;

/** A file in millimetres. An entity is its parameters, or {params, form, matrix, color}. */
export function iges(...entities) {
  const sections = {
    S: ["A test."],
    G: [",,,,,,32,38,6,308,15,,1.0,2,2HMM,1,1.0,,1.E-06,0.0,,,11,0;"],
    D: [],
    P: [],
  };
  const fields = (...values) => values.map((value) => String(value).padStart(8)).join("");
  entities.forEach((entity, i) => {
    const { params = entity, form = 0, matrix = 0, color = 0 } = entity;
    const lines = `${params.join()};`.match(/.{1,64}/g);
    sections.D.push(fields(params[0], sections.P.length + 1, 0, 0, 0, 0, matrix, 0, "00000000"));
    sections.D.push(fields(params[0], 0, color, lines.length, form));
    sections.P.push(...lines.map((line) => line.padEnd(64) + fields(2 * i + 1)));
  });
  const card = (data, letter, number) =>
    `${data.padEnd(72)}${letter}${String(number).padStart(7)}\n`;
  const all = Object.entries(sections);
  const cards = all.flatMap(([letter, lines]) => lines.map((line, i) => card(line, letter, i + 1)));
  const counts = all.map(([letter, lines]) => letter + String(lines.length).padStart(7));
  return Buffer.from(cards.join("") + card(counts.join(""), "T", 1), "latin1");
}

export const block = (size, at = [0, 0, 0]) => [150, ...size, ...at, 1, 0, 0, 0, 0, 1];

/** Two red blocks of 2 by 3 by 4, at x = 0 and, mirrored, up to x = 10; a line, and a point. */
export const assembly = (name = "Brick") =>
  iges(
    { params: block([2, 3, 4]), color: 2 },
    [308, 0, text(name), 1, 1],
    [408, 3, 0, 0, 0, 1],
    { params: [124, -1, 0, 0, 10, 0, 1, 0, 0, 0, 0, 1, 0], form: 1 },
    { params: [408, 3, 0, 0, 0, 1], matrix: 7 },
    [110, 3, 0, 6, 7, 0, 6],
    [116, 5, 0, 2, 0],
  );

export const referenceTo = (name) =>
  iges({ params: [416, text(name)], form: 1 }, [408, 1, 0, 0, 0, 1]);

/** The volume within a list of triangles, by the divergence theorem. */
export function enclosedVolume(corner, count) {
  let sum = 0;
  for (let i = 0; i < count; i++) {
    const [a, b, c] = [0, 1, 2].map((k) => corner(i, k));
    for (const [x, y, z] of [
      [0, 1, 2],
      [1, 2, 0],
      [2, 0, 1],
    ])
      sum += a[x] * (b[y] * c[z] - b[z] * c[y]);
  }
  return sum / 6;
}

export function stlVolume(bytes) {
  const data = new DataView(bytes.buffer, bytes.byteOffset);
  const corner = (i, k) =>
    [0, 1, 2].map((axis) => data.getFloat32(96 + 50 * i + 12 * k + 4 * axis, true));
  return enclosedVolume(corner, data.getUint32(80, true));
}
