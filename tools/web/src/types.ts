// Results and options. Every result here is plain data, which postMessage() takes as it is.

export type Vec3 = [x: number, y: number, z: number];
/** One point or direction: three numbers, or something like a three.js Vector3. */
export type VectorLike = ArrayLike<number> | { x: number; y: number; z: number };
/** Many of them: a list, or flat as x, y, z, x, y, z and so on. */
export type Vectors = ArrayLike<number> | readonly VectorLike[];
/** Ends included; either may be infinite. */
export type Interval = [min: number, max: number];
export interface Box {
  min: Vec3;
  max: Vec3;
}
/** "#rrggbb", in sRGB. */
export type Color = string;
export type Unit = "mm" | "cm" | "m" | "km" | "um" | "in" | "ft" | "mi" | "mil" | "uin";

/** Many results at once: a typed array for each key, with three numbers in a row for a vector. */
export type Columns<Row> = {
  [Key in keyof Row]: Key extends "de" | "face" | "curve" | "ray" ? Int32Array : Float64Array;
};

/** One finding about the file. */
export interface Diagnostic {
  /** A warning: something was guessed or repaired. An error: something cannot be used. */
  severity: "warning" | "error";
  /** Stable, such as "knot-order". */
  code: string;
  de: number | null;
  line: number | null;
  message: string;
}

export interface Progress {
  /**
   * Told how far the call has come, from 0 to 1 within each stage. Return false, or throw, to
   * cancel it. It may not use a model.
   */
  onProgress?: (stage: string, fraction: number) => unknown;
}

/** The contents of a file, gzipped or not. A Node Buffer and a File are among these. */
export type Source = ArrayBuffer | ArrayBufferView | Blob | Response;

/** The files that an assembly may refer to, or a function that fetches one by its name. */
export type ExternalFiles =
  | readonly File[]
  | Record<string, Source>
  | ((name: string) => Source | null | undefined | Promise<Source | null | undefined>);

export interface ReadOptions extends Progress {
  /** Of every length, with the model scale applied. Default: the file's own coordinates. */
  unit?: Unit;
  /** Of the file's text, as TextDecoder names it. Default: UTF-8 if valid, else Windows-1252. */
  encoding?: string;
  /** Follow external references (Type 416) into these. Default: they are only reported. */
  external?: ExternalFiles;
  /** The file's own name, by which a reference back to it is known. Default: that of a File. */
  name?: string;
  /** The widest gap between faces that is closed. Default: chosen for each body. */
  sewTolerance?: number;
  /** Bytes that the model may hold, and to which gzip may unpack. */
  maxMemory?: number;
  /** Report harmless departures from the standard too. */
  strict?: boolean;
}

/** What the file says of itself, in its Start and Global sections. */
export interface GlobalSection {
  start: string;
  product: string;
  fileName: string;
  system: string;
  exporter: string;
  author: string;
  organization: string;
  written: string;
  modified: string;
  version: number;
  unit: string;
  /** True millimetres = coordinate * mmPerUnit / scale. */
  mmPerUnit: number;
  scale: number;
  resolution: number;
}

export type EntityClass = "point" | "curve" | "surface" | "face" | "solid";
type OneOrMore<Item> = Item | readonly Item[];

/** An entity matches if it meets each key that is given. Text may hold ranges, as in "11-21". */
export interface EntityFilter {
  de?: OneOrMore<number | string>;
  type?: OneOrMore<number | EntityClass>;
  level?: OneOrMore<number | string>;
  /** Globs for the name or the label, such as "Blade *". */
  name?: OneOrMore<string>;
  /** Leave out what is blanked. */
  visible?: boolean;
}

export interface SelectOptions extends EntityFilter, Progress {
  /** Of what the other keys leave, keep the bodies with these numbers. */
  bodies?: OneOrMore<number>;
}

export type Param = number | string | null | Param[] | Params;
export interface Params {
  [name: string]: Param;
}

/** Which entity something in a scene comes from. Name and colour may be inherited. */
export interface EntityOrigin {
  de: number;
  name: string | null;
  color: Color | null;
}

export interface PointSet extends EntityOrigin {
  index: number;
  points: Float64Array;
}

/** A solid with its voids, or faces that are connected but do not close; in its place. */
export interface Body extends EntityOrigin {
  /** From 1. A selection keeps it. */
  number: number;
  /** The names from the top of the assembly down. */
  path: string[];
  closed: boolean;
  /** Indices into the scene's `faces`. */
  faces: number[];
  /** The corners where its edges meet. */
  vertices: Float64Array;
  openEdges: number;
  /** The widest gap that was closed. */
  maxGap: number;
}

/** A node of the assembly tree. Its lists hold what is directly in it. */
export interface AssemblyNode {
  kind: "scene" | "instance" | "group" | "solid";
  de: number | null;
  name: string | null;
  /** The DE number and the name of what an instance places. */
  definition: number | null;
  definitionName: string | null;
  /** Into its parent: 4 by 4, column by column. Geometry comes with this applied already. */
  transform: number[];
  children: AssemblyNode[];
  /** Indices into the scene's lists of the same names. */
  bodies: number[];
  faces: number[];
  curves: number[];
  pointSets: number[];
}

export interface Extent {
  /** Of the volume; else of the area; else of the length or the points. */
  centroid: Vec3 | null;
  box: Box | null;
}

/** What needs a closed body is null without one. */
export interface MassProperties extends Extent {
  faces: number;
  openEdges: number;
  area: number | null;
  volume: number | null;
  mass: number | null;
  /** About the centroid. The entries are the tensor's, so Ixy is minus the integral of xy. */
  inertia: [Ixx: number, Iyy: number, Izz: number, Ixy: number, Ixz: number, Iyz: number] | null;
  /** In rising order. */
  principalMoments: Vec3 | null;
  principalAxes: [Vec3, Vec3, Vec3] | null;
}

export interface MeasureOptions extends Progress {
  /** Mass for each cubic unit. Default: 1. */
  density?: number;
}

export interface Measures extends MassProperties {
  solids: number;
  openBodies: number;
  curves: number;
  length: number | null;
  /** In the order of the scene's `bodies`. */
  bodies: (MassProperties & Pick<Body, "number" | "name" | "path" | "closed">)[];
  diagnostics: Diagnostic[];
}

export interface Tessellation extends Progress {
  /** How far a triangle may stray from its face. */
  tolerance?: number;
  /** The same as a part of the scene's diagonal, without `tolerance`. Default: 0.001. */
  relativeTolerance?: number;
  /** How far the normal may turn along a triangle's edge, in radians. Default: 0.5. */
  angle?: number;
  /** Default: 50 million. */
  maxTriangles?: number;
}

export interface MeshOptions extends Tessellation {
  /** Give positions from the middle of the box, so that a part far from zero keeps its digits. */
  center?: boolean;
  /** Add the exact principal curvatures at each vertex. */
  curvatures?: boolean;
}

/** A face's runs of `indices` and of vertices; empty if it could not be meshed. */
export interface MeshFace extends EntityOrigin {
  start: number;
  count: number;
  vertexStart: number;
  vertexCount: number;
}

export interface MeshPoints extends EntityOrigin {
  /** Into the scene's `curves` or `pointSets`. */
  index: number;
  positions: Float32Array;
}

/** Every instance, in its place. Each face has vertices of its own. */
export interface Mesh {
  /** x, y and z of each vertex, less `origin`. */
  positions: Float32Array;
  /** Exact, and outwards on a closed body. */
  normals: Float32Array;
  /** The surface's parameters at each vertex. */
  uvs: Float32Array;
  /** k1 and k2 at each vertex, if asked for; negative where convex. */
  curvatures?: Float32Array;
  /** Three vertices for each triangle, anticlockwise seen from outside. */
  indices: Uint32Array;
  /** Two vertices for each segment of the faces' edges. Seams are left out. */
  edges: Uint32Array;
  /** Those of the segments that have a face on one side only. */
  openEdges: Uint32Array;
  /** In the order of the scene's `faces`. */
  faces: MeshFace[];
  /** Polylines. A curve that jumps has several. */
  curves: MeshPoints[];
  pointSets: MeshPoints[];
  /** Zero without `center`. */
  origin: Vec3;
  /** In the scene's coordinates; null if there is nothing to show. */
  box: Box | null;
  /** As used. */
  tolerance: number;
  diagnostics: Diagnostic[];
}

export interface EvaluateOptions<Order extends number> extends Progress {
  /** Of the highest derivative, from 0 (the default) to 32. */
  order?: Order;
}

type UpTo<Order extends number, Zeroth, First, Second> = Order extends 0
  ? Zeroth
  : Order extends 1
    ? Zeroth & First
    : Zeroth & First & Second;

/** At a pole the values are limits. What has no limit is NaN. */
export type SurfacePoint<Order extends number = 0> = UpTo<
  Order,
  { S: Vec3 },
  { Su: Vec3; Sv: Vec3; normal: Vec3 },
  {
    Suu: Vec3;
    Suv: Vec3;
    Svv: Vec3;
    /** Higher orders go on likewise, as in `Suuv`. */
    [derivative: `S${string}`]: Vec3;
    gaussian: number;
    mean: number;
    /** k1 >= k2, positive where the surface bends towards its normal. */
    k1: number;
    k2: number;
    d1: Vec3;
    d2: Vec3;
  }
>;

/** What is undefined, such as the normal of a straight line, is NaN. */
export type CurvePoint<Order extends number = 0> = UpTo<
  Order,
  { C: Vec3 },
  { Ct: Vec3; tangent: Vec3 },
  {
    Ctt: Vec3;
    [derivative: `C${string}`]: Vec3;
    normal: Vec3;
    binormal: Vec3;
    curvature: number;
    torsion: number;
  }
>;

export interface NurbsOptions extends Progress {
  /** How far a shape that has no exact NURBS may move. Default: 1e-7 of its size. */
  tolerance?: number;
}

interface Nurbs {
  /** Not weighted. On a surface, point (i, j) is the (i + j * uCount)th. */
  controlPoints: Float64Array;
  weights: Float64Array;
  exact: boolean;
  deviation: number;
}

export interface NurbsCurve extends Nurbs {
  degree: number;
  count: number;
  knots: Float64Array;
  range: Interval;
}

export interface NurbsSurface extends Nurbs {
  uDegree: number;
  vDegree: number;
  uCount: number;
  vCount: number;
  uKnots: Float64Array;
  vKnots: Float64Array;
  uRange: Interval;
  vRange: Interval;
}

export interface RayOptions extends Progress {
  /** Keep only the nearest hit of each ray. */
  first?: boolean;
}

export interface Hit {
  /** A length, whatever the direction's. */
  distance: number;
  de: number;
  /** An index into the scene's `faces`, or -1. */
  face: number;
  u: number;
  v: number;
  point: Vec3;
  /** Outwards on a closed body. */
  normal: Vec3;
}

/** Without faces it is on a curve: then `u` is its parameter, and `v` and `normal` are NaN. */
export interface ClosestPoint extends Hit {
  /** Negative inside a closed body, or behind an open one's normal. */
  signed: number;
  /** An index into the scene's `curves`, or -1. */
  curve: number;
}

/** The points p with normal . p = offset, or the plane through `point`. */
export type Plane = { normal: VectorLike } & ({ offset: number } | { point: VectorLike });

export interface SectionOptions extends Progress {
  /** From a chord to the true cut. Default: 1e-5 of the scene's diagonal. */
  tolerance?: number;
}

export interface Section {
  /** Outer loops run anticlockwise about the normal. None repeats its first point. */
  curves: { closed: boolean; points: Float64Array }[];
  length: number;
  /** Of the material; null if a curve is open. */
  area: number | null;
  centroid: Vec3 | null;
}

export interface RecognizeOptions extends Progress {
  /** How far a face may be from its shape. Default: what printing to seven digits explains. */
  tolerance?: number;
}

/** What does not apply is null. */
export interface FaceShape {
  de: number;
  shape: "plane" | "cylinder" | "cone" | "sphere" | "torus" | "other";
  /** A point of a plane or of a cylinder's axis; a cone's apex; a sphere's or a torus's centre. */
  origin: Vec3 | null;
  /** A plane's outward normal, or the axis. */
  axis: Vec3 | null;
  radius: number | null;
  minorRadius: number | null;
  /** Between a cone's axis and its side. */
  angle: number | null;
  deviation: number | null;
  concave: boolean;
}

export interface Hole {
  /** The middle of an open end, and the way in from there. */
  origin: Vec3;
  axis: Vec3;
  radius: number;
  depth: number;
  through: boolean;
  faces: number[];
}

export interface Recognition {
  /** In the order of the scene's `faces`. */
  shapes: FaceShape[];
  holes: Hole[];
  diagnostics: Diagnostic[];
}

export interface RevolveOptions extends Progress {
  origin: VectorLike;
  axis: VectorLike;
  /** In radians, anticlockwise about the axis. */
  angle: number;
  /** Default: "flat". */
  ends?: "flat" | "caps" | "swept";
  /** From the axis towards the start half-plane. Default: towards each body's centroid. */
  start?: VectorLike;
}

export type ExportFormat = "stl" | "obj" | "mtl" | "ply" | "glb" | "step";

/** For STEP, `tolerance` is how far a surface or an edge may move, and there is no mesh. */
export interface ExportOptions extends Tessellation {
  /** For STL: text, with a `solid` for each name. */
  ascii?: boolean;
  /** For GLB: the model's axis that is to point up. Default: "y", which keeps the axes. */
  up?: "y" | "z";
  /** For OBJ: the name of its MTL file. Default: no materials. */
  materialFile?: string;
  /** For STEP: the name of the whole. Default: the file's product. */
  name?: string;
  /** Told what was repaired or left out. Default: errors go to console.warn(). */
  onDiagnostic?: (diagnostic: Diagnostic) => void;
}
