// Curves, surfaces and faces. Each is valid for as long as its model or scene.

import { checkPositive, interleave, toInteger, toNumbers, toRows, toVector } from "./arguments.js";
import type { Arguments, Hooks } from "./bridge.js";
import type { Handle } from "./handle.js";
import type {
  Color,
  Columns,
  CurvePoint,
  EvaluateOptions,
  Extent,
  NurbsCurve,
  NurbsOptions,
  NurbsSurface,
  EntityOrigin,
  Interval,
  SurfacePoint,
  Vec3,
  VectorLike,
} from "./types.js";

const MAX_ORDER = 32;

/** A curve, a surface or a face, as the module lists it. */
export interface Listed extends EntityOrigin {
  address: number;
  index: number;
  uBounds: Interval;
  vBounds: Interval;
  trimmed: boolean;
}

/** Whatever gave out a shape. The shape keeps it from being collected. */
export interface Lender {
  handle: Handle;
  owner: object;
}

abstract class Shape {
  readonly #lender: Lender;
  readonly #address: number;

  /** @internal */
  constructor(lender: Lender, address: number) {
    this.#lender = lender;
    this.#address = address;
  }

  /** @internal */
  protected call(name: string, numbers: number[] = [], named?: Arguments, hooks?: Hooks): unknown {
    return this.#lender.handle.callOn(this.#address, name, numbers, named, hooks);
  }

  /** @internal */
  protected evaluateBy(
    name: string,
    at: Arguments,
    options: EvaluateOptions<number>,
    single = false,
  ): unknown {
    const order = toInteger(options.order ?? 0, "order", 0, MAX_ORDER);
    const columns = this.call(name, [order], at, options) as Columns<object>;
    return single ? toRows(columns, 1)[0] : columns;
  }
}

/** A curve C(t), in the standard's own parameter. */
export class Curve extends Shape {
  get range(): Interval {
    return (this.call("curve_range") as { t: Interval }).t;
  }

  /** Order 1 adds the tangent; order 2 the Frenet frame, curvature and torsion. */
  evaluate<Order extends number = 0>(
    t: number,
    options?: EvaluateOptions<Order>,
  ): CurvePoint<Order>;
  evaluate<Order extends number = 0>(
    t: ArrayLike<number>,
    options?: EvaluateOptions<Order>,
  ): Columns<CurvePoint<Order>>;
  evaluate(t: number | ArrayLike<number>, options: EvaluateOptions<number> = {}): unknown {
    return this.evaluateBy(
      "evaluate_curve",
      { t: toNumbers(t, "t") },
      options,
      typeof t === "number",
    );
  }

  /** The nearest point on the curve. */
  project(point: VectorLike): { t: number; point: Vec3; distance: number } {
    return this.call("project_on_curve", [], { point: toVector(point, "point") }) as never;
  }

  measure(): Extent & { length: number } {
    return this.call("measure_curve") as never;
  }

  toNurbs(options: NurbsOptions = {}): NurbsCurve {
    return this.call("curve_to_nurbs", [], checkPositive(options, "tolerance"), options) as never;
  }
}

/** A curve that is no part of a face, placed in a scene. */
export class SceneCurve extends Curve implements EntityOrigin {
  readonly index: number;
  readonly de: number;
  readonly name: string | null;
  readonly color: Color | null;

  /** @internal */
  constructor(lender: Lender, listed: Listed) {
    super(lender, listed.address);
    ({ index: this.index, de: this.de, name: this.name, color: this.color } = listed);
  }
}

/** A surface S(u, v), in the standard's own parameters. */
export class Surface extends Shape {
  get uRange(): Interval {
    return (this.call("surface_range") as { u: Interval }).u;
  }

  get vRange(): Interval {
    return (this.call("surface_range") as { v: Interval }).v;
  }

  /** Order 1 adds the normal, and order 2 the curvatures. A number goes with each of a list. */
  evaluate<Order extends number = 0>(
    u: number,
    v: number,
    options?: EvaluateOptions<Order>,
  ): SurfacePoint<Order>;
  evaluate<Order extends number = 0>(
    u: number | ArrayLike<number>,
    v: number | ArrayLike<number>,
    options?: EvaluateOptions<Order>,
  ): Columns<SurfacePoint<Order>>;
  evaluate(
    u: number | ArrayLike<number>,
    v: number | ArrayLike<number>,
    options: EvaluateOptions<number> = {},
  ): unknown {
    const uv = interleave(toNumbers(u, "u"), toNumbers(v, "v"), 1, "u and v");
    return this.evaluateBy(
      "evaluate_surface",
      { uv },
      options,
      typeof u === "number" && typeof v === "number",
    );
  }

  /** At every (u[i], v[j]), which is result i * v.length + j. Faster for each point. */
  evaluateGrid<Order extends number = 0>(
    u: ArrayLike<number>,
    v: ArrayLike<number>,
    options: EvaluateOptions<Order> = {},
  ): Columns<SurfacePoint<Order>> {
    return this.evaluateBy(
      "evaluate_surface",
      { u: toNumbers(u, "u"), v: toNumbers(v, "v") },
      options,
    ) as never;
  }

  /** The nearest point on the whole surface, whatever trims it. */
  project(point: VectorLike): { u: number; v: number; point: Vec3; distance: number } {
    return this.call("project_on_surface", [], { point: toVector(point, "point") }) as never;
  }

  measure(): Extent & { area: number } {
    return this.call("measure_surface") as never;
  }

  /** Of the whole surface, unless you give both ranges, as an infinite one needs. */
  toNurbs(options: NurbsOptions & { uRange?: Interval; vRange?: Interval } = {}): NurbsSurface {
    const [uMin, uMax] = options.uRange ?? [];
    const [vMin, vMax] = options.vRange ?? [];
    const named = { ...checkPositive(options, "tolerance"), uMin, uMax, vMin, vMax };
    return this.call("surface_to_nurbs", [], named, options) as never;
  }
}

/** A surface inside its loops, placed in a scene. It can be evaluated outside them too. */
export class Face extends Surface implements EntityOrigin {
  readonly index: number;
  readonly de: number;
  readonly name: string | null;
  readonly color: Color | null;
  /** The parameters that the loops span. */
  readonly uBounds: Interval;
  readonly vBounds: Interval;
  /** False if all within those bounds is on the face. */
  readonly trimmed: boolean;
  readonly #scene: Handle;

  /** @internal */
  constructor(lender: Lender, listed: Listed) {
    super(lender, listed.address);
    ({ index: this.index, de: this.de, name: this.name, color: this.color } = listed);
    ({ uBounds: this.uBounds, vBounds: this.vBounds, trimmed: this.trimmed } = listed);
    this.#scene = lender.handle;
  }

  /** Whether a point is inside the loops, or on them. */
  contains(u: number, v: number): boolean {
    return (this.#scene.call("face_contains", [this.index, u, v]) as { inside: boolean }).inside;
  }

  /** Of what is inside the loops. */
  override measure(): Extent & { area: number } {
    return this.#scene.call("measure_face", [this.index]) as never;
  }
}
