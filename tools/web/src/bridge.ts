// One instance of the WebAssembly module, and this side of binding/bridge.h.

import { IgesError } from "./error.js";
import type { ErrorCode } from "./error.js";
import type { Progress } from "./types.js";

/** What a call reads by name. */
export type Arguments = Record<string, unknown>;

export interface Hooks extends Progress {
  decode?: (bytes: Uint8Array) => string | undefined;
  /** The contents, or why there are none. */
  findFile?: (name: string) => Uint8Array | string | undefined;
  write?: (bytes: Uint8Array) => void;
}

interface Call {
  named: Arguments;
  hooks: Hooks;
  /** The result, and then the objects and lists within it that are being filled. */
  open: (Record<string, unknown> | unknown[])[];
  /** What a hook threw. It may not pass through the module, which would lose its stack. */
  thrown?: { error: unknown };
}

/** In the order of `column_type`. */
const COLUMN_TYPES = [Float64Array, Float32Array, Int32Array, Uint32Array, Uint8Array];

const WASI_NOT_SUPPORTED = 58;

const utf8Decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const utf8Encoder = new TextEncoder();

export class Bridge {
  #exports!: Record<string, (...numbers: number[]) => number>;
  #memory!: WebAssembly.Memory;
  #call: Call | undefined;
  #crashed = false;
  /** Most keys are constants of the module, so the text at an address seldom changes. */
  readonly #keys = new Map<number, string>();

  static async create(module: WebAssembly.Module): Promise<Bridge> {
    const bridge = new Bridge();
    const { exports } = await WebAssembly.instantiate(module, {
      bridge: bridge.#imports(),
      // The C library links a few system calls along with snprintf(), and never makes them.
      wasi_snapshot_preview1: new Proxy({}, { get: () => () => WASI_NOT_SUPPORTED }),
    });
    bridge.#exports = exports as Record<string, (...numbers: number[]) => number>;
    bridge.#memory = exports["memory"] as WebAssembly.Memory;
    bridge.#run("_initialize", []);
    return bridge;
  }

  get crashed(): boolean {
    return this.#crashed;
  }

  get memorySize(): number {
    return this.#memory.buffer.byteLength;
  }

  checkIdle(): void {
    if (this.#call) throw new IgesError("argument", "a model may not be used from a callback");
  }

  call(name: string, numbers: number[], named: Arguments = {}, hooks: Hooks = {}): unknown {
    this.checkIdle();
    const result = {};
    const call: Call = { named, hooks, open: [result] };
    const failure = {} as { code: ErrorCode; message: string; de: number; line: number };
    let status: number;
    this.#call = call;
    try {
      status = this.#run(name, numbers);
      call.open = [failure];
      this.#run("finish", [status]);
    } finally {
      this.#call = undefined;
    }
    if (call.thrown) throw call.thrown.error;
    if (status !== 0) throw new IgesError(failure.code, failure.message, failure.de, failure.line);
    return result;
  }

  #run(name: string, numbers: number[]): number {
    if (this.#crashed)
      throw new IgesError("crashed", "an earlier call crashed; read the file again");
    try {
      return this.#exports[name](...numbers);
    } catch (cause) {
      this.#crashed = true;
      const error = new IgesError("crashed", `WebAssembly stopped: ${String(cause)}`);
      throw Object.assign(error, { cause });
    }
  }

  get #current(): Call {
    return this.#call as Call;
  }

  // Addresses past 2 GB arrive negative, hence each `>>> 0`.
  #bytes(address: number, length?: number): Uint8Array {
    return new Uint8Array(this.#memory.buffer, address >>> 0, length && length >>> 0);
  }

  #text(address: number): string {
    const bytes = this.#bytes(address);
    return utf8Decoder.decode(bytes.subarray(0, bytes.indexOf(0)));
  }

  #key(address: number): string {
    const known = this.#keys.get(address);
    if (known !== undefined && this.#holds(address, known)) return known;
    const key = this.#text(address);
    this.#keys.set(address, key);
    return key;
  }

  #holds(address: number, key: string): boolean {
    const bytes = this.#bytes(address);
    for (let i = 0; i < key.length; i++) if (bytes[i] !== key.charCodeAt(i)) return false;
    return bytes[key.length] === 0;
  }

  #argumentBytes(key: number): Uint8Array | undefined {
    const value = this.#current.named[this.#key(key)];
    if (typeof value === "string") return utf8Encoder.encode(value);
    if (!ArrayBuffer.isView(value)) return undefined;
    return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  }

  #put(key: number, value: unknown): void {
    const { open } = this.#current;
    const parent = open[open.length - 1];
    if (Array.isArray(parent)) parent.push(value);
    else parent[this.#key(key)] = value;
  }

  #open(key: number, value: Record<string, unknown> | unknown[]): void {
    this.#put(key, value);
    this.#current.open.push(value);
  }

  #gather(type: number, first: number, count: number, width: number, stride: number): unknown {
    const Type = COLUMN_TYPES[type];
    if (count === 0) return new Type(0);
    const step = stride / Type.BYTES_PER_ELEMENT;
    const rows = new Type(this.#memory.buffer, first >>> 0, (count - 1) * step + width);
    if (step === width) return rows.slice();
    const column = new Type(count * width);
    for (let row = 0, at = 0; row < count; row++)
      for (let i = 0; i < width; i++) column[at++] = rows[row * step + i];
    return column;
  }

  /** Runs the user's code. False if that throws, or has thrown. */
  #guard(hook: (hooks: Hooks) => boolean): boolean {
    const call = this.#current;
    try {
      return !call.thrown && hook(call.hooks);
    } catch (error) {
      call.thrown = { error };
      return false;
    }
  }

  #imports(): Record<string, (...numbers: number[]) => unknown> {
    return {
      get_number: (key) => Number(this.#current.named[this.#key(key)] ?? 0),
      get_size: (key) => this.#argumentBytes(key)?.length ?? -1,
      get_bytes: (key, address) => this.#bytes(address).set(this.#argumentBytes(key) ?? []),
      open_object: (key) => this.#open(key, {}),
      open_list: (key) => this.#open(key, []),
      close_value: () => this.#current.open.pop(),
      put_number: (key, value) => this.#put(key, Number.isNaN(value) ? null : value),
      put_flag: (key, value) => this.#put(key, value !== 0),
      put_text: (key, text) => this.#put(key, text === 0 ? null : this.#text(text)),
      put_column: (key, type, first, count, width, stride) =>
        this.#guard(() => (this.#put(key, this.#gather(type, first, count, width, stride)), true)),
      report_progress: (_user, stage, fraction) =>
        this.#guard(({ onProgress }) => onProgress?.(this.#key(stage), fraction) !== false),
      write_bytes: (_user, data, length) =>
        this.#guard(({ write }) => (write?.(this.#bytes(data, length).slice()), true)),
      choose_file: (name) =>
        this.#guard(({ findFile }) => {
          const found = findFile?.(this.#text(name));
          Object.assign(this.#current.named, { bytes: found, reason: found });
          return found instanceof Uint8Array;
        }),
      decode_text: (_user, bytes, length, utf8, capacity, utf8Length) =>
        this.#guard(({ decode }) => {
          const text = decode?.(this.#bytes(bytes, length));
          if (text === undefined) return false;
          const { written } = utf8Encoder.encodeInto(text, this.#bytes(utf8, capacity));
          new DataView(this.#memory.buffer).setUint32(utf8Length >>> 0, written, true);
          return true;
        }),
    };
  }
}
