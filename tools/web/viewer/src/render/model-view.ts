// A document on the stage: its faces, edges, curves and points, in one draw call each.

import type { MeshPoints } from "igeskit";
import {
  BufferAttribute,
  BufferGeometry,
  Color,
  Group,
  LineBasicMaterial,
  LineSegments,
  Mesh,
  Plane,
  Points,
  Vector3,
} from "three";
import type { Document, Items } from "../document";
import { clearGroup, createDotMaterial, Layer, toSegments } from "./layer";
import { createFaceMaterial, SHADINGS } from "./materials";
import type { Shading } from "./materials";
import { darkScheme, lineColor, PLAIN_FACE, SELECTED } from "./theme";

/** A plane that cuts nothing off. One is always set, so that no shader is compiled twice. */
const NO_CUT = new Plane(new Vector3(1, 0, 0), 1e30);

export class ModelView extends Group {
  /** What is on its negative side is cut away. */
  readonly cut = NO_CUT.clone();
  positions!: BufferAttribute;
  #faceOfVertex!: Uint32Array;
  #paint!: BufferAttribute;
  readonly #parts = new Group();
  readonly #faceMaterial = createFaceMaterial([this.cut]);
  readonly #selection = new Layer(new Vector3());
  #edges: LineSegments | undefined;
  #edgesShown = true;

  constructor(readonly document: Document) {
    super();
    this.add(this.#parts, this.#selection);
    this.load();
  }

  /** Take up the document's mesh. */
  load(): void {
    const { mesh } = this.document.contents;
    const vertexCount = mesh.positions.length / 3;
    this.positions = new BufferAttribute(mesh.positions, 3);
    this.#paint = new BufferAttribute(new Uint8Array(4 * vertexCount), 4, true);
    this.#faceOfVertex = new Uint32Array(vertexCount);
    mesh.faces.forEach(({ color, vertexStart, vertexCount: count }, face) => {
      const { r, g, b } = new Color(color ?? PLAIN_FACE);
      for (let i = vertexStart; i < vertexStart + count; i++) this.#paint.setXYZ(i, r, g, b);
      this.#faceOfVertex.fill(face, vertexStart, vertexStart + count);
    });

    this.rebuild();
  }

  dispose(): void {
    clearGroup(this.#parts);
    this.#selection.empty();
    this.removeFromParent();
  }

  setCut(plane: Plane | null): void {
    this.cut.copy(plane ?? NO_CUT);
  }

  setShading(shading: Shading, range: number): void {
    this.#faceMaterial.uniforms["shading"].value = SHADINGS.indexOf(shading);
    this.#faceMaterial.uniforms["range"].value = range;
  }

  showEdges(shown: boolean): void {
    this.#edgesShown = shown;
    if (this.#edges) this.#edges.visible = shown;
  }

  /** The triangles of some faces. */
  indexOf(faces: number[]): BufferAttribute {
    const { indices, faces: runs } = this.document.contents.mesh;
    const chosen = new Uint32Array(faces.reduce((sum, face) => sum + runs[face].count, 0));
    let at = 0;
    for (const { start, count } of faces.map((face) => runs[face])) {
      chosen.set(indices.subarray(start, start + count), at);
      at += count;
    }
    return new BufferAttribute(chosen, 1);
  }

  /** Those of the segments whose face passes the test. */
  #segmentsOn(segments: Uint32Array, test: (face: number) => boolean): Uint32Array {
    return segments.filter((_, i) => test(this.#faceOfVertex[segments[i & ~1]]));
  }

  /** The ends of the open edges of some faces, from the document's origin. */
  openEdgesOf(faces: number[]): Vector3[] {
    const chosen = new Set(faces);
    const vertices = this.#segmentsOn(this.document.contents.mesh.openEdges, (face) =>
      chosen.has(face),
    );
    return Array.from(vertices, (vertex) =>
      new Vector3().fromBufferAttribute(this.positions, vertex),
    );
  }

  /** After a change to what is hidden, or to the colour scheme. */
  rebuild(): void {
    const {
      contents: { mesh },
      hidden,
    } = this.document;
    const clippingPlanes = [this.cut];
    clearGroup(this.#parts);

    const faces = new BufferGeometry()
      .setAttribute("position", this.positions)
      .setAttribute("normal", new BufferAttribute(mesh.normals, 3))
      .setAttribute("curvature", new BufferAttribute(mesh.curvatures as Float32Array, 2))
      .setAttribute("paint", this.#paint)
      .setIndex(this.indexOf([...mesh.faces.keys()].filter((face) => !hidden.faces.has(face))));

    const shownEdges = this.#segmentsOn(mesh.edges, (face) => !hidden.faces.has(face));
    this.#edges = new LineSegments(
      new BufferGeometry()
        .setAttribute("position", this.positions)
        .setIndex(new BufferAttribute(shownEdges, 1)),
      new LineBasicMaterial({ color: darkScheme.matches ? "#10141a" : "#242e3c", clippingPlanes }),
    );
    this.#edges.visible = this.#edgesShown;

    const curves = mesh.curves.filter(({ index }) => !hidden.curves.has(index));
    const points = mesh.pointSets.filter(({ index }) => !hidden.pointSets.has(index));
    this.#parts.add(
      new Mesh(faces, this.#faceMaterial),
      this.#edges,
      new LineSegments(
        colored(curves, toSegments),
        new LineBasicMaterial({ vertexColors: true, clippingPlanes }),
      ),
      new Points(
        colored(points, (positions) => positions),
        createDotMaterial(6, undefined, clippingPlanes),
      ),
    );
    for (const part of this.#parts.children) part.frustumCulled = false;
  }

  /** The sides that only one of a face's triangles has. */
  #outlineOf(face: number): number[] {
    const { array: corners } = this.indexOf([face]);
    const { array: positions, count } = this.positions;
    const sides = new Set<number>();
    corners.forEach((from, i) => {
      const to = corners[i % 3 === 2 ? i - 2 : i + 1];
      if (!sides.delete(to * count + from)) sides.add(from * count + to);
    });
    const ends = [...sides].flatMap((side) => [Math.floor(side / count), side % count]);
    return ends.flatMap((vertex) => [...positions.subarray(3 * vertex, 3 * vertex + 3)]);
  }

  highlight(items: Items): void {
    const { mesh } = this.document.contents;
    const [faces, curves, pointSets] = [items.faces, items.curves, items.pointSets].map(
      (list) => new Set(list),
    );
    this.#faceOfVertex.forEach((face, vertex) => this.#paint.setW(vertex, Number(faces.has(face))));
    this.#paint.needsUpdate = true;
    this.#selection.empty();
    if (items.faces.length === 1)
      this.#selection.addSegments(this.#outlineOf(items.faces[0]), SELECTED, 2.5);
    const chosenCurves = mesh.curves.filter(({ index }) => curves.has(index));
    this.#selection.addSegments(
      chosenCurves.flatMap(({ positions }) => toSegments(positions)),
      SELECTED,
      2.5,
    );
    const chosenPoints = mesh.pointSets.filter(({ index }) => pointSets.has(index));
    this.#selection.addDots(
      chosenPoints.flatMap(({ positions }) => [...positions]),
      SELECTED,
      8,
    );
  }

  /** Each point of some items, or of all that shows. `take` may change the point. */
  visit(take: (point: Vector3) => void, items?: Items): void {
    const {
      contents: { mesh },
      hidden,
    } = this.document;
    const point = new Vector3();
    const takeRun = (positions: Float32Array, first = 0, count = positions.length / 3): void => {
      for (let i = first; i < first + count; i++) take(point.fromArray(positions, 3 * i));
    };
    const chooser = (kind: keyof Items): ((index: number) => boolean) => {
      const listed = items ? new Set(items[kind]) : hidden[kind];
      return (index) => listed.has(index) === Boolean(items);
    };
    const hasFace = chooser("faces");
    mesh.faces.forEach(
      (face, i) => hasFace(i) && takeRun(mesh.positions, face.vertexStart, face.vertexCount),
    );
    for (const kind of ["curves", "pointSets"] as const) {
      const has = chooser(kind);
      for (const { index, positions } of mesh[kind]) if (has(index)) takeRun(positions);
    }
  }
}

function colored(
  lists: MeshPoints[],
  expand: (positions: Float32Array) => ArrayLike<number>,
): BufferGeometry {
  const expanded = lists.map(({ positions }) => expand(positions));
  const length = expanded.reduce((sum, list) => sum + list.length, 0);
  const [positions, colors] = [new Float32Array(length), new Float32Array(length)];
  let at = 0;
  expanded.forEach((list, i) => {
    const color = lineColor(lists[i].color);
    positions.set(list, at);
    for (const end = at + list.length; at < end; at += 3) color.toArray(colors, at);
  });
  return new BufferGeometry()
    .setAttribute("position", new BufferAttribute(positions, 3))
    .setAttribute("color", new BufferAttribute(colors, 3));
}
