import { choose, refuse, toInteger } from "./arguments.js";
import type { Arguments } from "./bridge.js";
import { IgesError } from "./error.js";
import { Curve, Surface } from "./geometry.js";
import type { Handle } from "./handle.js";
import { retireIfGrown } from "./load.js";
import { Scene } from "./scene.js";
import type {
  Color,
  Diagnostic,
  EntityFilter,
  GlobalSection,
  Params,
  Progress,
  ReadOptions,
  SelectOptions,
} from "./types.js";

const MILLIMETRES = {
  mm: 1,
  cm: 10,
  m: 1e3,
  km: 1e6,
  um: 1e-3,
  in: 25.4,
  ft: 304.8,
  mi: 1609344,
  mil: 0.0254,
  uin: 2.54e-5,
};

/** One entity of the file. */
export interface Entity {
  readonly de: number;
  readonly type: number;
  readonly form: number;
  /** The type's name, such as "Surface of Revolution". */
  readonly kind: string;
  readonly formName: string | null;
  readonly name: string | null;
  readonly label: string | null;
  readonly color: Color | null;
  readonly levels: number[];
  readonly visible: boolean;
  /** It cannot be used, by its own fault or through an entity that it needs. */
  readonly broken: boolean;
  /** The DE numbers that it points to. */
  readonly refs: number[];
  /** By name, as the file has them: before any matrix, and in the file's unit. Read on first use. */
  readonly params: Params;
}

/** What reading gives. */
export interface Contents {
  address: number;
  entityCount: number;
  global: GlobalSection;
  diagnostics: Diagnostic[];
}

function toList<Item>(items: Item | readonly Item[], what: string): Item[] {
  const list = [items].flat() as Item[];
  return list.length > 0 ? list : refuse(`${what} is an empty list`);
}

function filterArguments(filter: EntityFilter): Arguments {
  const named: Arguments = { visible: filter.visible };
  for (const key of ["de", "type", "level"] as const)
    if (filter[key] !== undefined) named[key] = toList<number | string>(filter[key], key).join(",");
  if (filter.name !== undefined) named["names"] = toList(filter.name, "name").join("\0") + "\0";
  return { ...named, namesEntities: Object.keys(named).length > 1 };
}

export function millimetresIn(unit: string): number {
  return choose(unit, MILLIMETRES, "unit");
}

/** Frees the models that nobody disposed of, some time after their last use. */
const forgotten = new FinalizationRegistry<Handle>((handle) => handle.free());

/** The entities of a file, and the scene of all of them. No geometry is built until it is used. */
export class Model extends Scene {
  readonly global: GlobalSection;
  /** Its entities have the DE numbers 1, 3, 5 and so on. */
  readonly entityCount: number;
  /** What reading found. `check()` adds what is wrong with the geometry. */
  readonly diagnostics: readonly Diagnostic[];
  readonly #handle: Handle;
  readonly #sceneArguments: { scale: number; sewTolerance?: number };
  readonly #scaled = new Map<number, Scene>();

  /** @internal */
  constructor(handle: Handle, contents: Contents, { unit, sewTolerance }: ReadOptions) {
    const { global } = contents;
    const scale = unit ? global.mmPerUnit / millimetresIn(unit) / global.scale : 1;
    const sceneArguments = { scale, sewTolerance };
    super(unit ?? global.unit, (hooks) =>
      handle.createScene("create_scene", sceneArguments, hooks),
    );
    this.global = global;
    this.entityCount = contents.entityCount;
    this.diagnostics = contents.diagnostics;
    this.#handle = handle;
    this.#sceneArguments = sceneArguments;
    forgotten.register(this, handle, this);
  }

  entity(de: number): Entity {
    const entity = this.#handle.call("entity", [toInteger(de, "de", 1)]);
    let params: Params | undefined;
    return Object.defineProperty(entity, "params", {
      get: () => (params ??= (this.#handle.call("params", [de]) as { params: Params }).params),
    }) as Entity;
  }

  /** All of them or those that match, in the order of the file. */
  entities(filter: EntityFilter = {}): Entity[] {
    const { des } = this.#handle.call("select_entities", [], filterArguments(filter)) as {
      des: Int32Array;
    };
    return Array.from(des, (de) => this.entity(de));
  }

  /** The curve that an entity defines, under its own matrices. */
  curve(de: number): Curve {
    const curve = new Curve({ handle: this.#handle, owner: this }, this.#find("get_curve", de));
    return this.#inUnit(de, "curves") ?? curve;
  }

  /** The whole surface that an entity defines, under its own matrices. */
  surface(de: number): Surface {
    const surface = new Surface(
      { handle: this.#handle, owner: this },
      this.#find("get_surface", de),
    );
    return this.#inUnit(de, "faces") ?? surface;
  }

  #find(name: string, de: number): number {
    return (this.#handle.call(name, [toInteger(de, "de", 1)]) as { address: number }).address;
  }

  /** Only a scene changes the unit. */
  #inUnit<List extends "curves" | "faces">(
    de: number,
    list: List,
  ): Scene[List][number] | undefined {
    if (this.#sceneArguments.scale === 1) return undefined;
    const scene = this.#scaled.get(de) ?? this.select({ de });
    this.#scaled.set(de, scene);
    if (scene[list].length > 0) return scene[list][0];
    throw new IgesError("unsupported", scene.check().at(0)?.message ?? "it has no extent", de);
  }

  /**
   * A scene of some entities or bodies. Each entity is taken as it is defined: a Type 128 is the
   * whole surface, a 144 the trimmed face, and an instance or a group all that it holds.
   */
  select(selection: SelectOptions): Scene {
    const named: Arguments = { ...this.#sceneArguments, ...filterArguments(selection) };
    if (selection.bodies !== undefined)
      named["bodies"] = Uint32Array.from(toList(selection.bodies, "bodies"), (number) =>
        toInteger(number, "a body", 1),
      );
    return this.adopt(this.#handle.createScene("create_scene", named, selection));
  }

  override check(options: Progress = {}): Diagnostic[] {
    return [...this.diagnostics, ...super.check(options)];
  }

  override dispose(): void {
    this.#handle.free();
    forgotten.unregister(this);
    retireIfGrown(this.#handle.bridge);
  }
}
