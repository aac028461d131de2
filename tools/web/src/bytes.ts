// From whatever holds a file to its bytes.

import { refuse } from "./arguments.js";
import { IgesError } from "./error.js";
import type { Source } from "./types.js";

/** The module has 4 GB in all, and needs room for the model beside the file. */
const MAX_UNPACKED_SIZE = 2 ** 31 - 1;

export function joinBytes(chunks: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const joined = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    joined.set(chunk, at);
    at += chunk.length;
  }
  return joined;
}

async function gunzip(packed: Uint8Array, maxSize: number): Promise<Uint8Array> {
  const stream = new Blob([packed as BlobPart]).stream();
  const reader = stream.pipeThrough(new DecompressionStream("gzip")).getReader();
  const chunks: Uint8Array[] = [];
  for (let size = 0; size <= maxSize;) {
    const { done, value } = await reader.read().catch(() => {
      throw new IgesError("format", "the gzip data is damaged or cut off");
    });
    if (done) return joinBytes(chunks);
    chunks.push(value);
    size += value.length;
  }
  await reader.cancel();
  throw new IgesError("memory", `the file unpacks to more than ${String(maxSize)} bytes`);
}

async function contentsOf(source: unknown): Promise<Uint8Array> {
  if (ArrayBuffer.isView(source))
    return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  // By its tag, since one from another frame or from a test runner's sandbox fails `instanceof`.
  if (Object.prototype.toString.call(source).endsWith("ArrayBuffer]"))
    return new Uint8Array(source as ArrayBuffer);
  if (typeof source !== "object" || source === null || !("arrayBuffer" in source))
    refuse(
      "expected the contents of a file: bytes, a Blob or a Response. Read a path or a URL first",
    );
  const response = source as Partial<Response>;
  if (response.ok === false)
    throw new IgesError("io", `the response has status ${String(response.status)}`);
  return new Uint8Array(await (source as Blob).arrayBuffer());
}

export async function toBytes(source: Source, maxSize = Infinity): Promise<Uint8Array> {
  const bytes = await contentsOf(source);
  const packed = bytes[0] === 0x1f && bytes[1] === 0x8b;
  return packed ? gunzip(bytes, Math.min(maxSize, MAX_UNPACKED_SIZE)) : bytes;
}
