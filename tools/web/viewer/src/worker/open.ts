// From the files that were dropped to a model and its mesh.

import { IgesError, read } from "igeskit";
import type { Mesh, Model, Tessellation, Vec3 } from "igeskit";
import { progress } from "./state";

/** From fine to coarse. The first that a graphics card can be expected to draw is taken. */
const TESSELLATIONS = [
  { relativeTolerance: 2e-4, angle: 0.25, maxTriangles: 2e6 },
  { relativeTolerance: 1e-3, angle: 0.5, maxTriangles: 5e6 },
  { relativeTolerance: 5e-3, angle: 1, maxTriangles: 15e6 },
];

const FOR_SHADING = { relativeTolerance: 2e-5, angle: 0.1, maxTriangles: 1e6 };

/** A file that notes whether it was asked for. */
class WatchedFile extends File {
  used = false;

  override arrayBuffer(): Promise<ArrayBuffer> {
    this.used = true;
    return super.arrayBuffer();
  }
}

/** Of several files, the top of the assembly is the one that draws in most of the others. */
export async function readAssembly(
  files: File[],
  encoding?: string,
): Promise<{ model: Model; name: string; unused: string[] }> {
  let best: { model: Model; name: string; unused: string[] } | undefined;
  let failure: unknown;
  for (const file of files) {
    if (best && !best.unused.includes(file.name)) continue;
    const external = files.map((part) => new WatchedFile([part], part.name));
    try {
      const model = await read(file, { external, encoding, ...progress });
      const unused = external
        .filter(({ used, name }) => !used && name !== file.name)
        .map(({ name }) => name);
      const better = !best || unused.length < best.unused.length;
      (better ? best?.model : model)?.dispose();
      if (better) best = { model, name: file.name, unused };
    } catch (error) {
      failure ??= error;
    }
  }
  if (!best) throw failure;
  return best;
}

/** Null if it would be too large. */
function tryMesh(model: Model, tessellation: Tessellation): Mesh | null {
  try {
    return model.mesh({ ...tessellation, center: true, curvatures: true, ...progress });
  } catch (error) {
    if (error instanceof IgesError && (error.code === "limit" || error.code === "memory"))
      return null;
    throw error;
  }
}

export function meshForDisplay(model: Model): Mesh {
  for (const tessellation of TESSELLATIONS) {
    const mesh = tryMesh(model, tessellation);
    if (mesh) return mesh;
  }
  throw new Error("even a coarse mesh of it is too large for a browser; igesmesh may manage");
}

/** About the same origin as the mesh that it replaces. */
export function meshForShading(model: Model, origin: Vec3): Mesh | null {
  const mesh = tryMesh(model, FOR_SHADING);
  if (!mesh) return null;
  for (const { positions } of [mesh, ...mesh.curves, ...mesh.pointSets])
    for (let i = 0; i < positions.length; i++) positions[i] += mesh.origin[i % 3] - origin[i % 3];
  return { ...mesh, origin };
}
