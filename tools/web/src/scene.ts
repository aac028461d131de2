import {
  checkPositive,
  choose,
  interleave,
  refuse,
  toRows,
  toVector,
  toVectors,
} from "./arguments.js";
import type { Arguments, Hooks } from "./bridge.js";
import { joinBytes } from "./bytes.js";
import { Face, SceneCurve } from "./geometry.js";
import type { Lender, Listed } from "./geometry.js";
import type { Handle } from "./handle.js";
import type {
  AssemblyNode,
  Body,
  ClosestPoint,
  Columns,
  Diagnostic,
  ExportFormat,
  ExportOptions,
  Hit,
  MeasureOptions,
  Measures,
  Mesh,
  MeshOptions,
  Plane,
  PointSet,
  Progress,
  RayOptions,
  Recognition,
  RecognizeOptions,
  RevolveOptions,
  Section,
  SectionOptions,
  Tessellation,
  VectorLike,
  Vectors,
} from "./types.js";

// The values of the C interface's enumerations. STEP has a call of its own.
const FORMATS = { stl: 1, obj: 2, mtl: 3, ply: 4, glb: 5, step: 0 };
const ASCII_STL = 6;
const UP_AXES = { y: 1, z: 2 };
const ENDS = { flat: 0, caps: 1, swept: 2 };

type ListedNode = Omit<AssemblyNode, "children" | Holding> & { parent: number };
type Holding = "bodies" | "faces" | "curves" | "pointSets";

function checkTessellation(options: Tessellation): Arguments {
  return checkPositive(options, "tolerance", "relativeTolerance", "angle", "maxTriangles");
}

function warnOfError({ severity, de, message, code }: Diagnostic): void {
  if (severity === "error")
    console.warn(`igeskit: ${de === null ? "" : `D${String(de)}: `}${message} [${code}]`);
}

/** Faces, curves and points as a CAD program shows them: trimmed, placed and sewn into bodies. */
export class Scene {
  /** Of every length that goes in or comes out, but for entities' parameters. */
  readonly unit: string;
  /** What this was made from, which it keeps from being collected. */
  readonly #source: { scene?: Scene; build: (hooks: Hooks) => Handle };
  #handle: Handle | undefined;
  #faces: Face[] | undefined;
  #curves: SceneCurve[] | undefined;
  #pointSets: PointSet[] | undefined;
  #bodies: { items: Body[]; occurrences: number[] } | undefined;
  #tree: AssemblyNode | undefined;

  /** @internal */
  constructor(unit: string, build: (hooks: Hooks) => Handle, scene?: Scene) {
    this.unit = unit;
    this.#source = { scene, build };
  }

  #built(hooks: Hooks = {}): Handle {
    return (this.#handle ??= this.#source.build(hooks));
  }

  #call(name: string, named: Arguments = {}, hooks: Hooks = {}, numbers: number[] = []): unknown {
    return this.#built(hooks).call(name, numbers, named, hooks);
  }

  #list<Item>(name: string, create: (lender: Lender, listed: Listed) => Item): Item[] {
    const lender = { handle: this.#built(), owner: this };
    return (this.#call(name) as { items: Listed[] }).items.map((item) => create(lender, item));
  }

  #listBodies(): { items: Body[]; occurrences: number[] } {
    if (this.#bodies) return this.#bodies;
    const listed = (this.#call("bodies") as { items: (Body & { occurrence: number })[] }).items;
    const occurrences: number[] = [];
    const items = listed.map(({ occurrence, ...body }) => (occurrences.push(occurrence), body));
    return (this.#bodies = { items, occurrences });
  }

  get faces(): readonly Face[] {
    return (this.#faces ??= this.#list("faces", (lender, item) => new Face(lender, item)));
  }

  get curves(): readonly SceneCurve[] {
    return (this.#curves ??= this.#list("curves", (lender, item) => new SceneCurve(lender, item)));
  }

  get pointSets(): readonly PointSet[] {
    return (this.#pointSets ??= (this.#call("point_sets") as { items: PointSet[] }).items);
  }

  get bodies(): readonly Body[] {
    return this.#listBodies().items;
  }

  /** The root of the assembly tree. */
  get tree(): AssemblyNode {
    if (this.#tree) return this.#tree;
    const listed = this.#call("occurrences") as Record<Holding, number[]> & { nodes: ListedNode[] };
    listed.bodies = this.#listBodies().occurrences;
    const nodes: AssemblyNode[] = [];
    for (const { parent, ...own } of listed.nodes) {
      const node = { ...own, children: [], bodies: [], faces: [], curves: [], pointSets: [] };
      if (nodes.length > 0) nodes[parent].children.push(node);
      nodes.push(node);
    }
    for (const key of ["bodies", "faces", "curves", "pointSets"] as const)
      listed[key].forEach((node, index) => nodes[node][key].push(index));
    return (this.#tree = nodes[0]);
  }

  /** Build and sew everything, and list what was repaired, left out or found open. */
  check(options: Progress = {}): Diagnostic[] {
    return (this.#call("check", {}, options) as { diagnostics: Diagnostic[] }).diagnostics;
  }

  /** Mass properties of the whole and of each body, integrated on the exact geometry. */
  measure(options: MeasureOptions = {}): Measures {
    checkPositive(options, "density");
    const measures = this.#call("measure", {}, options, [options.density ?? 1]) as Measures;
    const bodies = this.bodies.map(({ number, name, path, closed }, i) => {
      return { ...measures.bodies[i], number, name, path, closed };
    });
    return { ...measures, bodies };
  }

  /** Triangles, edges, curves and points. They are copies, and outlive the model. */
  mesh(options: MeshOptions = {}): Mesh {
    return this.#call("mesh", checkTessellation(options), options) as Mesh;
  }

  /** Every crossing ahead of the origin, nearest first. A shared edge counts once. */
  ray(origin: VectorLike, direction: VectorLike, options: RayOptions = {}): Hit[] {
    const { ray, ...hits } = this.rays(
      toVector(origin, "origin"),
      toVector(direction, "direction"),
      options,
    );
    return toRows<Hit>(hits, ray.length);
  }

  /** The hits of many rays; `ray` says whose each is. One origin or direction serves all. */
  rays(
    origins: Vectors | VectorLike,
    directions: Vectors | VectorLike,
    options: RayOptions = {},
  ): Columns<Hit & { ray: number }> {
    const rays = interleave(
      toVectors(origins, "origins"),
      toVectors(directions, "directions"),
      3,
      "origins and directions",
    );
    return this.#call("rays", { rays, first: options.first }, options) as never;
  }

  /** The nearest point on the faces; without any, on the curves and points. */
  closestPoint(point: VectorLike, options: Progress = {}): ClosestPoint {
    return toRows<ClosestPoint>(this.closest(toVector(point, "point"), options), 1)[0];
  }

  /** The same for many points. */
  closest(points: Vectors, options: Progress = {}): Columns<ClosestPoint> {
    return this.#call("closest", { points: toVectors(points, "points") }, options) as never;
  }

  /** Whether a point lies in the material of a closed body. */
  contains(point: VectorLike): boolean {
    return (this.#call("contains", { point: toVector(point, "point") }) as { inside: boolean })
      .inside;
  }

  section(plane: Plane, options: SectionOptions = {}): Section {
    const normal = toVector(plane.normal, "normal");
    const offset =
      "point" in plane
        ? toVector(plane.point, "point").reduce((sum, value, i) => sum + value * normal[i], 0)
        : plane.offset;
    if (typeof offset !== "number") refuse("a plane needs an offset or a point");
    return this.#call(
      "section",
      { ...checkPositive(options, "tolerance"), normal, offset },
      options,
    ) as Section;
  }

  /** Which faces are planes, cylinders, cones, spheres and tori, and which make holes. */
  recognize(options: RecognizeOptions = {}): Recognition {
    return this.#call("recognize", checkPositive(options, "tolerance"), options) as Recognition;
  }

  /** A new scene of what the closed bodies sweep out. It goes when this one is disposed of. */
  revolve(options: RevolveOptions): Scene {
    const named = {
      origin: toVector(options.origin, "origin"),
      axis: toVector(options.axis, "axis"),
      angle: options.angle,
      ends: choose(options.ends ?? "flat", ENDS, "ends"),
      start: options.start && toVector(options.start, "start"),
    };
    return this.adopt(this.#built(options).createScene("revolve", named, options));
  }

  /** The contents of a file. */
  export(format: ExportFormat, options: ExportOptions = {}): Uint8Array<ArrayBuffer> {
    const code =
      format === "stl" && options.ascii ? ASCII_STL : choose(format, FORMATS, "the format");
    const up = choose(options.up ?? "y", UP_AXES, "up");
    const named = { ...checkTessellation(options), up, unit: this.unit };
    const chunks: Uint8Array[] = [];
    const hooks = { ...options, write: (chunk: Uint8Array) => void chunks.push(chunk) };
    const written = this.#call(format === "step" ? "write_step" : "write_mesh", named, hooks, [
      code,
    ]);
    for (const diagnostic of (written as { diagnostics: Diagnostic[] }).diagnostics)
      (options.onDiagnostic ?? warnOfError)(diagnostic);
    return joinBytes(chunks);
  }

  /** Free its memory now, with that of the scenes made from it. Plain results stay valid. */
  dispose(): void {
    this.#handle?.free();
  }

  /** @internal */
  protected adopt(handle: Handle): Scene {
    const scene = new Scene(this.unit, () => handle, this);
    scene.#built();
    return scene;
  }
}
