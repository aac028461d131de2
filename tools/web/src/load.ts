// Finding and compiling igeskit.wasm, and sharing its instances among models.

import { Bridge } from "./bridge.js";

/** Memory never shrinks. An instance that has grown past this goes when its models have gone. */
const SHARED_MEMORY_SIZE = 128 << 20;

export type WasmSource = string | URL | Response | BufferSource | WebAssembly.Module;

let compiled: Promise<WebAssembly.Module> | undefined;
let shared: Promise<Bridge> | undefined;

async function compile(source: WasmSource): Promise<WebAssembly.Module> {
  if (source instanceof WebAssembly.Module) return source;
  if (source instanceof URL && source.protocol === "file:" && "process" in globalThis) {
    const fileSystem = "node:fs/promises"; // In a variable, so that no bundler looks for it.
    const { readFile } = (await import(
      /* @vite-ignore */ /* webpackIgnore: true */ fileSystem
    )) as { readFile: (url: URL) => Promise<BufferSource> };
    return WebAssembly.compile(await readFile(source));
  }
  if (typeof source === "string" || source instanceof URL) return compile(await fetch(source));
  if (!(source instanceof Response)) return WebAssembly.compile(source);
  if (!source.ok) throw new Error(`cannot fetch ${source.url}: status ${String(source.status)}`);
  return source.headers.get("Content-Type") === "application/wasm"
    ? WebAssembly.compileStreaming(source)
    : WebAssembly.compile(await source.arrayBuffer());
}

function getModule(source?: WasmSource): Promise<WebAssembly.Module> {
  if (source !== undefined || !compiled) {
    compiled = compile(source ?? new URL("./igeskit.wasm", import.meta.url));
    compiled.catch(() => (compiled = undefined)); // The next call tries again.
  }
  return compiled;
}

/**
 * Load the WebAssembly now, and not at the first read(). It is looked for beside this module,
 * unless you give it: do so if your bundler does not copy it there.
 */
export async function init(source?: WasmSource): Promise<void> {
  await getModule(source);
}

export async function getBridge(): Promise<Bridge> {
  const module = await getModule();
  const asked = shared;
  const bridge = await asked?.catch(() => undefined);
  if (bridge && !bridge.crashed && bridge.memorySize <= SHARED_MEMORY_SIZE) return bridge;
  if (shared === asked || !shared) shared = Bridge.create(module);
  return shared;
}

/** Let go of an instance that has grown, so that its memory can return to the system. */
export function retireIfGrown(bridge: Bridge): void {
  if (bridge.memorySize > SHARED_MEMORY_SIZE) shared = undefined;
}
