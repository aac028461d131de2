// What the exact geometry says of a face, a curve or an entity.

import type { Entity, Face, Hit, Vec3 } from "igeskit";
import { Vector3 } from "three";
import { state } from "./state";

const REVOLUTION = 120;
const NURBS_SURFACE = 128;
const GENERATRIX_STEPS = 128;
/** Groups and lists of edges, which lead from one face to all its neighbours. */
const SHARED_TYPES = [402, 504];

/** A copy with the parameters in it, which are otherwise read on demand. */
export function describeEntity(de: number): Entity {
  const entity = state.model.entity(de);
  return { ...entity, params: entity.params };
}

/** How a surface is defined, as polylines in the scene. */
export interface Construction {
  label: string;
  bold: Float64Array[];
  fine: Float64Array[];
  points: Float64Array;
}

function controlNet(face: Face): Construction {
  const { uCount, vCount, controlPoints: points } = face.toNurbs();
  const line = (first: number, step: number, count: number): Float64Array =>
    Float64Array.from(
      { length: 3 * count },
      (_, k) => points[3 * (first + step * Math.floor(k / 3)) + (k % 3)],
    );
  const rows = Array.from({ length: vCount }, (_, j) => line(j * uCount, 1, uCount));
  const columns = Array.from({ length: uCount }, (_, i) => line(i, uCount, vCount));
  return { label: "Control net", bold: [], fine: [...rows, ...columns], points };
}

/** v is the angle about the axis, so Svv points at the axis, and Sv x Svv along it. */
function axisAndGeneratrix(face: Face): Construction {
  const [first, last] = face.uRange.every(Number.isFinite) ? face.uRange : face.uBounds;
  const [angle] = face.vRange;
  const u = Array.from(
    { length: GENERATRIX_STEPS + 1 },
    (_, i) => first + ((last - first) * i) / GENERATRIX_STEPS,
  );
  const { S, Sv, Svv } = face.evaluate(u, angle, { order: 2 });
  const at = (column: Float64Array, i: number): Vector3 => new Vector3().fromArray(column, 3 * i);
  const radii = u.map((_, i) => at(Svv, i).length());
  const widest = radii.indexOf(Math.max(...radii));
  const origin = at(S, widest).add(at(Svv, widest));
  const axis = at(Sv, widest).cross(at(Svv, widest)).normalize();

  const profile = u.map((_, i) => at(S, i).sub(origin).applyAxisAngle(axis, -angle));
  const heights = profile.map((point) => point.dot(axis));
  const [low, high] = [Math.min(...heights), Math.max(...heights)];
  const margin = 0.25 * Math.max(high - low, radii[widest]);
  const ends = [low - margin, high + margin].map((height) => axis.clone().multiplyScalar(height));
  const place = (points: Vector3[]): Float64Array =>
    Float64Array.from(points.flatMap((point) => point.add(origin).toArray()));
  return {
    label: "Axis and generatrix",
    bold: [place(profile)],
    fine: [place(ends)],
    points: new Float64Array(),
  };
}

export function describeFace(index: number): {
  entity: Entity;
  surface: Entity | null;
  construction: Construction | null;
} {
  const face = state.model.faces[index];
  const entity = describeEntity(face.de);
  let surface = entity;
  while (typeof surface.params["surface"] === "number")
    surface = describeEntity(surface.params["surface"]);
  const construct = { [NURBS_SURFACE]: controlNet, [REVOLUTION]: axisAndGeneratrix }[surface.type];
  return {
    entity,
    surface: surface === entity ? null : surface,
    construction: construct?.(face) ?? null,
  };
}

export interface Curvatures {
  k1: number;
  k2: number;
  mean: number;
  gaussian: number;
  /** The hit's normal, which is outwards, is against Su x Sv. */
  reversed: boolean;
}

export function curvaturesAt({ face, u, v, normal: outwards }: Hit): Curvatures {
  const { normal, k1, k2, mean, gaussian } = state.model.faces[face].evaluate(u, v, { order: 2 });
  const reversed = new Vector3(...normal).dot(new Vector3(...outwards)) < 0;
  return reversed
    ? { k1: -k2, k2: -k1, mean: -mean, gaussian, reversed }
    : { k1, k2, mean, gaussian, reversed };
}

export interface OnCurve {
  t: number;
  point: Vec3;
  tangent: Vec3;
  curvature: number;
}

export function projectOnCurve(index: number, near: Vec3): OnCurve {
  const curve = state.model.curves[index];
  const { t, point } = curve.project(near);
  const { tangent, curvature } = curve.evaluate(t, { order: 2 });
  return { t, point, tangent, curvature };
}

/** The faces and curves that are this entity or, failing that, are made of it. */
export function findUsers(wanted: number): { faces: number[]; curves: number[] } {
  const { model } = state;
  const known = new Map([[wanted, true]]);
  const needs = (de: number): boolean => {
    if (!known.has(de)) {
      known.set(de, false); // Pointers may run in a circle.
      const { type, refs } = model.entity(de);
      known.set(de, !SHARED_TYPES.includes(type) && refs.some(needs));
    }
    return known.get(de) === true;
  };
  const find = (matches: (de: number) => boolean): { faces: number[]; curves: number[] } => ({
    faces: model.faces.filter(({ de }) => matches(de)).map(({ index }) => index),
    curves: model.curves.filter(({ de }) => matches(de)).map(({ index }) => index),
  });
  const own = find((de) => de === wanted);
  return own.faces.length + own.curves.length > 0 ? own : find(needs);
}
