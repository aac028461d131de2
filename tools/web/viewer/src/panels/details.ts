// What the details panel says of the file, a body, a face, a curve and a measurement.

import type { Entity, FaceShape, Hit, Hole } from "igeskit";
import { Vector3 } from "three";
import type { Document, Row } from "../document";
import { element } from "../dom";
import type { Child } from "../dom";
import { capitalize, count, degrees, mass, number, position, quantity, vector } from "../format";
import type { Pick } from "../pick";
import type { Curvatures, OnCurve } from "../worker/describe";
import { block, factList, heading, typeOf } from "./facts";
import type { Fact } from "./facts";

const POINT_DIGITS = 9;
const ENCODINGS = [
  "shift_jis",
  "gbk",
  "big5",
  "euc-kr",
  "windows-1250",
  "windows-1251",
  "windows-1252",
];
const PLACES = {
  face: "on a face",
  cap: "on the section",
  curve: "on a curve",
  point: "a stored point",
  corner: "a corner",
};

export function fileBlock(
  { contents, session }: Document,
  reopen: (encoding?: string) => void,
): HTMLElement {
  const { global, entityCount } = contents;
  const options = ["", ...ENCODINGS].map((value) =>
    element("option", { value }, value || "automatic"),
  );
  const encoding = element(
    "select",
    { ariaLabel: "Encoding", onchange: () => reopen(encoding.value || undefined) },
    ...options,
  );
  encoding.value = session.encoding ?? "";
  return block("File", [
    ["Product", global.product],
    ["System", global.system],
    ["Author", global.author],
    [
      "Written",
      global.written.replace(/^(\d\d|\d{4})(\d\d)(\d\d)\.(\d\d)(\d\d)\d\d$/, "$1-$2-$3 $4:$5"),
    ],
    ["Unit", global.unit],
    ["Model scale", global.scale !== 1 && `${number(global.scale)}; only masses are at true size`],
    ["Entities", entityCount.toLocaleString("en")],

    ["Encoding", encoding],
  ]);
}

/** For the whole file, an instance or a body. */
export function groupBlocks(document: Document, row: Row, density: number): HTMLElement[] {
  const { unit, bodies } = document.contents;
  const counts = [
    document.countBodies(row),
    row.faces.length > 0 && count(row.faces.length, "face"),
    row.curves.length > 0 && count(row.curves.length, "curve"),
    row.pointSets.length > 0 && count(row.pointSets.length, "point entity", "point entities"),
  ];
  const title = heading(row.label, counts.filter(Boolean).join(", ") || "No geometry");
  const isRoot = row === document.root;
  const own = isRoot
    ? document.measures
    : row.bodies.length === 1
      ? document.measures?.bodies[row.bodies[0]]
      : undefined;
  const [volume, area] = [document.total(row, "volume"), document.total(row, "area")];
  const length = isRoot && row.curves.length > 0 ? document.measures?.length : null;
  const openEdges = row.bodies.reduce((sum, body) => sum + bodies[body].openEdges, 0);
  const maxGap = row.bodies.reduce((widest, body) => Math.max(widest, bodies[body].maxGap), 0);
  const box = own?.box;
  const facts: Fact[] = [
    [
      isRoot && row.faces.length > 0 && row.curves.length + row.pointSets.length > 0
        ? "Size of faces"
        : "Size",
      box &&
        `${box.max.map((max, i) => number(max - box.min[i], 6, document.size)).join(" × ")}\u00a0${unit}`,
    ],
    ["Volume", volume !== null && quantity(volume, `${unit}³`, POINT_DIGITS)],
    [
      "Mass",
      volume !== null &&
        `${mass(document.grams(volume, density))} at ${quantity(density, "g/cm³")}`,
    ],
    ["Area", area !== null && quantity(area, `${unit}²`, POINT_DIGITS)],
    ["Length", length ? quantity(length, unit, POINT_DIGITS) : null],
    ["Centroid", own?.centroid && position(own.centroid, document.size, 7)],
    ["Open edges", openEdges > 0 && String(openEdges)],
    ["Widest gap", maxGap > 1e-9 * document.size && quantity(maxGap, unit, 2)],
  ];
  return facts.some(([, value]) => value) ? [title, block("Measures", facts)] : [title];
}

export function entityHeading(
  entity: Entity,
  name: string | null,
  facts: Fact[],
  ...more: Child[]
): HTMLElement {
  const title = `D${entity.de}${name ? ` · ${name}` : ""}`;
  const all: Fact[] = [
    ...facts,
    ["Label", entity.label],
    ["State", entity.broken ? "broken" : !entity.visible && "blanked in the file"],
  ];
  return heading(title, typeOf(entity), factList(all), ...more);
}

function curvatureFact(value: number, { size, contents: { unit } }: Document): string {
  const text = number(value, 7, 1e3 / size);
  return text === "0" || Number.isNaN(value)
    ? text
    : `${text} (R\u00a0${quantity(1 / Math.abs(value), unit, 6)})`;
}

export function surfacePointBlock(document: Document, hit: Hit, at: Curvatures): HTMLElement {
  const { size } = document;
  const largest = Math.max(Math.abs(at.k1), Math.abs(at.k2), 1 / size);
  return block("At the point", [
    ["Point", position(hit.point, size)],
    ["u, v", `${number(hit.u, 12)}, ${number(hit.v, 12)}`],
    ["Normal", `${vector(hit.normal)}${at.reversed ? "\nagainst Su × Sv" : ""}`],
    ["k1", curvatureFact(at.k1, document)],
    ["k2", curvatureFact(at.k2, document)],
    ["Mean", number(at.mean, 7, 1e3 * largest)],
    ["Gaussian", number(at.gaussian, 7, 1e3 * largest ** 2)],
  ]);
}

export function curvePointBlock(document: Document, at: OnCurve): HTMLElement {
  return block("At the point", [
    ["Point", position(at.point, document.size)],
    ["t", number(at.t, 12)],
    ["Tangent", vector(at.tangent)],
    ["Curvature", curvatureFact(at.curvature, document)],
  ]);
}

export function pointBlock(document: Document, point: number[]): HTMLElement {
  return block("At the point", [["Point", position(point, document.size)]]);
}

export function shapeBlock(
  { contents: { unit }, size }: Document,
  found: FaceShape,
  hole?: Hole,
): HTMLElement {
  const { shape, radius, minorRadius, angle, origin, axis, deviation } = found;
  const originName = {
    plane: "Through",
    cylinder: "Axis through",
    cone: "Apex",
    sphere: "Centre",
    torus: "Centre",
    other: "",
  }[shape];
  return block("Recognised shape", [
    [
      "Shape",
      shape === "other"
        ? "None of the simple ones"
        : capitalize(shape) + (found.concave && shape !== "plane" ? ", concave" : ""),
    ],
    [
      "Hole",
      hole &&
        `⌀ ${quantity(2 * hole.radius, unit)}, ${quantity(hole.depth, unit)} deep, ${hole.through ? "through" : "blind"}`,
    ],
    ["Radius", radius ? quantity(radius, unit) : null],
    ["Tube radius", minorRadius !== null && quantity(minorRadius, unit)],
    ["Half angle", angle !== null && degrees(angle)],
    [originName, origin && position(origin, size, 7)],
    [shape === "plane" ? "Normal" : "Axis", axis && vector(axis, 7, 1e3)],
    [
      "Deviation",
      deviation !== null && shape !== "other" && `${number(deviation, 2, size)}\u00a0${unit}`,
    ],
  ]);
}

export function measurementBlocks(
  { contents: { unit }, size }: Document,
  picks: Pick[],
): HTMLElement[] {
  const prompt = [
    "Pick the first point. Corners attract the pick.",
    "Pick the second point.",
    "Pick again to start anew.",
  ][picks.length];
  const ends = picks.map((pick, i): Fact => [
    i === 0 ? "From" : "To",
    `${position(pick.point, size)}\n${PLACES[pick.on]}`,
  ]);
  const blocks = [heading("Measure", prompt), picks.length > 0 && block("Points", ends)];
  if (picks.length === 2) {
    const step = new Vector3(...picks[1].point).sub(new Vector3(...picks[0].point));
    const [first, second] = picks.map((pick) =>
      pick.on === "face" ? new Vector3(...pick.hit.normal) : null,
    );
    const angle =
      first && second && Math.atan2(first.clone().cross(second).length(), first.dot(second));
    const parallel = first && angle !== null && Math.sin(angle) < 1e-6;
    const facts: Fact[] = [
      ["Distance", quantity(step.length(), unit, POINT_DIGITS)],
      ["Δx, Δy, Δz", vector(step.toArray(), 7, size)],
      ["Normals", angle !== null && `${degrees(angle)} apart`],
      [
        "Along them",
        parallel && `${number(Math.abs(step.dot(first)), POINT_DIGITS, size)}\u00a0${unit}`,
      ],
    ];
    blocks.splice(1, 0, block("Between them", facts));
  }
  return blocks.filter((made) => made !== false);
}
