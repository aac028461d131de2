// What lies under a pixel. Faces are found by a ray at the exact geometry, never at the triangles.

import type { Hit, Vec3 } from "igeskit";
import { Vector3 } from "three";
import type { Ray, Vector2 } from "three";
import type { ModelView } from "./render/model-view";
import type { Stage } from "./render/stage";
import type { OnCurve } from "./worker/describe";

/** How near a curve, a point or a corner a click must be, in pixels. */
const REACH = 7;

export type Pick = { point: Vec3 } & (
  | { on: "face"; hit: Hit }
  | { on: "cap"; body: number }
  | { on: "curve"; index: number; at: OnCurve }
  | { on: "point"; index: number }
  | { on: "corner" }
);

/** Keeps the candidate that is nearest the ray, of those that are neither behind a face nor cut off. */
class Nearest<Found> {
  found: Found | undefined;

  constructor(
    private readonly view: ModelView,
    private readonly ray: Ray,
    private reach: number,
    private readonly depth: number,
  ) {}

  offer(point: Vector3, describe: () => Found): void {
    const distance = this.ray.distanceToPoint(point);
    if (distance > this.reach || this.view.cut.distanceToPoint(point) < 0) return;
    if (this.ray.origin.distanceTo(point) > this.depth) return;
    this.reach = distance;
    this.found = describe();
  }
}

async function pickFace(view: ModelView, ray: Ray): Promise<Pick | undefined> {
  const { session, origin, hidden, bodyOfFace, contents } = view.document;
  if (contents.mesh.faces.length === 0) return undefined;
  const hits = await session.ask(
    "ray",
    ray.origin.clone().add(origin).toArray(),
    ray.direction.toArray(),
  );
  const shown = hits.filter(({ face }) => face >= 0 && !hidden.faces.has(face));
  const kept = shown.filter(
    ({ point }) => view.cut.distanceToPoint(new Vector3(...point).sub(origin)) >= 0,
  );

  // Where the ray comes through the plane within a solid, its first hit on that solid is an exit.
  const onPlane =
    view.cut.distanceToPoint(ray.origin) < 0 && ray.intersectPlane(view.cut, new Vector3());
  const entered = new Set<number>();
  for (const { face, normal } of onPlane ? kept : []) {
    const body = bodyOfFace[face];
    if (!onPlane || body === undefined || entered.has(body)) continue;
    entered.add(body);
    if (
      new Vector3(...normal).dot(ray.direction) > 0 &&
      view.document.isWholeSolid(contents.bodies[body])
    )
      return { on: "cap", body, point: onPlane.add(origin).toArray() };
  }
  return kept.length > 0 ? { on: "face", hit: kept[0], point: kept[0].point } : undefined;
}

/** With `snap`, a corner of a body that is near the pixel is taken in place of the face. */
export async function pick(
  stage: Stage,
  view: ModelView,
  pixel: Vector2,
  snap: boolean,
): Promise<Pick | undefined> {
  const { session, origin, hidden, contents } = view.document;
  const ray = stage.rayAt(pixel);
  const reach = REACH * stage.pixelLength;
  const onFace = await pickFace(view, ray);
  const depth = onFace
    ? new Vector3(...onFace.point).sub(origin).distanceTo(ray.origin) + 3 * reach
    : Infinity;

  const point = new Vector3();
  const dots = new Nearest<Pick>(view, ray, reach, depth);
  const offerAll = (points: Float64Array, describe: (exact: Vec3) => Pick): void => {
    for (let at = 0; at < points.length; at += 3)
      dots.offer(point.fromArray(points, at).sub(origin), () =>
        describe([points[at], points[at + 1], points[at + 2]]),
      );
  };
  for (const { index, points } of contents.pointSets)
    if (!hidden.pointSets.has(index))
      offerAll(points, (exact) => ({ on: "point", index, point: exact }));
  for (const { faces, vertices } of snap ? contents.bodies : [])
    if (faces.some((face) => !hidden.faces.has(face)))
      offerAll(vertices, (exact) => ({ on: "corner", point: exact }));
  if (dots.found) return dots.found;

  const lines = new Nearest<{ index: number; near: Vec3 }>(view, ray, reach, depth);
  const [start, end] = [new Vector3(), new Vector3()];
  for (const { index, positions } of contents.mesh.curves) {
    for (let at = 0; at + 3 < positions.length && !hidden.curves.has(index); at += 3) {
      ray.distanceSqToSegment(
        start.fromArray(positions, at),
        end.fromArray(positions, at + 3),
        undefined,
        point,
      );
      lines.offer(point, () => ({ index, near: point.clone().add(origin).toArray() }));
    }
  }
  if (!lines.found) return onFace;
  const at = await session.ask("projectOnCurve", lines.found.index, lines.found.near);
  return { on: "curve", index: lines.found.index, at, point: at.point };
}
