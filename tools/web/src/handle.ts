import type { Arguments, Bridge, Hooks } from "./bridge.js";
import { IgesError } from "./error.js";

/** Owns a model or a scene in the module's memory, and frees what was made from it first. */
export class Handle {
  readonly #children = new Set<Handle>();
  #freed = false;

  constructor(
    readonly bridge: Bridge,
    readonly address: number,
    private readonly freeCall: string,
    private readonly parent?: Handle,
  ) {
    if (parent) parent.#children.add(this);
  }

  /** A call whose first argument is this handle. */
  call(name: string, numbers: number[] = [], named?: Arguments, hooks?: Hooks): unknown {
    return this.callOn(this.address, name, numbers, named, hooks);
  }

  /** A call whose first argument is something that this handle lends. */
  callOn(
    address: number,
    name: string,
    numbers: number[],
    named?: Arguments,
    hooks?: Hooks,
  ): unknown {
    if (this.#freed) throw new IgesError("disposed", "the model or the scene has been disposed of");
    return this.bridge.call(name, [address, ...numbers], named, hooks);
  }

  /** A call that makes a scene from this handle. */
  createScene(name: string, named: Arguments, hooks?: Hooks): Handle {
    const { address } = this.call(name, [], named, hooks) as { address: number };
    return new Handle(this.bridge, address, "free_scene", this);
  }

  free(): void {
    if (this.#freed) return;
    this.bridge.checkIdle();
    for (const child of this.#children) child.free();
    if (!this.bridge.crashed) this.call(this.freeCall);
    this.#freed = true;
    if (this.parent) this.parent.#children.delete(this);
  }
}
