import { checkPositive, refuse } from "./arguments.js";
import type { Hooks } from "./bridge.js";
import { toBytes } from "./bytes.js";
import { IgesError } from "./error.js";
import { findExternal } from "./external.js";
import { Handle } from "./handle.js";
import { getBridge } from "./load.js";
import { millimetresIn, Model } from "./model.js";
import type { Contents } from "./model.js";
import type { ReadOptions, Source } from "./types.js";

function createDecoder(encoding: string): Hooks["decode"] {
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(encoding, { fatal: true });
  } catch {
    refuse(`the encoding "${encoding}" is unknown`);
  }
  return (bytes) => {
    try {
      return decoder.decode(bytes);
    } catch {
      return undefined; // The library reports it, with its place.
    }
  };
}

/** A part that cannot be read costs only itself. */
function toReason(error: unknown): string {
  if (error instanceof IgesError && error.code !== "argument") return error.message;
  throw error;
}

/**
 * Read an IGES file, gzipped or not. Damage does not fail the call: it marks entities as broken
 * and adds diagnostics. What is not IGES at all gives an IgesError that says what it is.
 */
export async function read(source: Source, options: ReadOptions = {}): Promise<Model> {
  const { unit, encoding, external, maxMemory, onProgress } = options;
  if (unit !== undefined) millimetresIn(unit);
  const decode = encoding === undefined ? undefined : createDecoder(encoding);
  const named = {
    ...checkPositive(options, "maxMemory", "sewTolerance"),
    decodes: decode !== undefined,
    followsExternal: external !== undefined,
  };
  const [bridge, bytes] = await Promise.all([getBridge(), toBytes(source, maxMemory)]);
  const name = options.name ?? (source as Partial<File>).name;

  // The library cannot wait for a file. So each pass notes the names that it lacks, for the next.
  const parts = new Map<string, Uint8Array | string | undefined>();
  for (;;) {
    const lacking = new Set<string>();
    const findFile = (part: string): Uint8Array | string | undefined => {
      if (!parts.has(part)) lacking.add(part);
      return parts.get(part);
    };
    const contents = bridge.call(
      "read",
      [],
      { ...named, bytes, name },
      { onProgress, decode, findFile },
    ) as Contents;
    const handle = new Handle(bridge, contents.address, "free_model");
    if (!external || lacking.size === 0) return new Model(handle, contents, options);
    handle.free();
    const fetchPart = async (part: string): Promise<void> => {
      const found = await findExternal(external, part);
      parts.set(part, found && (await toBytes(found, maxMemory).catch(toReason)));
    };
    await Promise.all([...lacking].map(fetchPart));
  }
}
