// Never run: tsc checks it against the installed package's declarations.

import { read } from "igeskit";
import type { Mesh, Vec3 } from "igeskit";

const model = await read(new Uint8Array(), { unit: "mm" });
export const volume: number | null = model.measure().volume;
export const mesh: Mesh = model.mesh({ tolerance: 0.05 });
export const file = new Blob([model.export("glb")]);
export const normal: Vec3 = model.faces[0].evaluate(0, 0, { order: 1 }).normal;
export const gaussian: Float64Array = model.surface(1).evaluate([0], [0], { order: 2 }).gaussian;
export const faces: Int32Array = model.closest([0, 0, 0]).face;
// @ts-expect-error Order 0 has no normal.
export const none: unknown = model.surface(1).evaluate(0, 0).normal;
// @ts-expect-error There is no such format.
model.export("dxf");
