export { IgesError } from "./error.js";
export type { ErrorCode } from "./error.js";
export type { Curve, Face, SceneCurve, Surface } from "./geometry.js";
export { init } from "./load.js";
export type { WasmSource } from "./load.js";
export type { Entity, Model } from "./model.js";
export { read } from "./read.js";
export type { Scene } from "./scene.js";
export type * from "./types.js";
