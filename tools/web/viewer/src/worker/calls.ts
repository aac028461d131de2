// What the page may ask of the worker.

import type {
  AssemblyNode,
  Body,
  Diagnostic,
  ExportFormat,
  FaceShape,
  GlobalSection,
  Hit,
  Hole,
  Measures,
  Mesh,
  Plane,
  PointSet,
  Section,
  Vec3,
} from "igeskit";
import { curvaturesAt, describeEntity, describeFace, findUsers, projectOnCurve } from "./describe";
import { meshForDisplay, meshForShading, readAssembly } from "./open";
import { progress, sceneOf, state } from "./state";

/** All that the page needs to draw a file and list what is in it. */
export interface Contents {
  unit: string;
  global: GlobalSection;
  entityCount: number;
  mesh: Mesh;
  tree: AssemblyNode;
  bodies: readonly Body[];
  pointSets: readonly PointSet[];
  diagnostics: Diagnostic[];
}

export const calls = {
  async read(files: File[], encoding?: string): Promise<{ name: string; unused: string[] }> {
    const { model, name, unused } = await readAssembly(files, encoding);
    state.model = model;
    return { name, unused };
  },

  contents(): Contents {
    const mesh = meshForDisplay(state.model);
    const { unit, global, entityCount, tree, bodies, pointSets } = state.model;
    const diagnostics = [...state.model.diagnostics, ...mesh.diagnostics];
    return { unit, global, entityCount, mesh, tree, bodies, pointSets, diagnostics };
  },

  fineMesh: (origin: Vec3): Mesh | null => meshForShading(state.model, origin),
  measure: (): Measures => state.model.measure(progress),
  ray: (origin: Vec3, direction: Vec3): Hit[] => state.model.ray(origin, direction, progress),
  section: (plane: Plane, bodies: number[] | null): Section =>
    sceneOf(bodies).section(plane, progress),
  faceArea: (face: number): number => state.model.faces[face].measure().area,
  curveLength: (curve: number): number => state.model.curves[curve].measure().length,

  recognize(face: number): { shape: FaceShape; hole?: Hole } {
    const { shapes, holes } = (state.recognition ??= state.model.recognize(progress));
    return { shape: shapes[face], hole: holes.find(({ faces }) => faces.includes(face)) };
  },

  save(
    format: ExportFormat,
    bodies: number[] | null,
    up: "y" | "z",
  ): { file: Blob; diagnostics: Diagnostic[] } {
    const diagnostics: Diagnostic[] = [];
    const onDiagnostic = (diagnostic: Diagnostic): void => void diagnostics.push(diagnostic);
    const options = { relativeTolerance: 2e-4, up, onDiagnostic, ...progress };
    return { file: new Blob([sceneOf(bodies).export(format, options)]), diagnostics };
  },

  curvaturesAt,
  describeEntity,
  describeFace,
  findUsers,
  projectOnCurve,
};
