// Checking what callers give, and putting it in the shapes that the module takes.

import { IgesError } from "./error.js";
import type { Columns, VectorLike, Vectors } from "./types.js";

export function refuse(message: string): never {
  throw new IgesError("argument", message);
}

export function toInteger(value: unknown, what: string, min: number, max = 2 ** 31 - 1): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= min && value <= max)
    return value;
  return refuse(
    `${what} is ${String(value)}, expected a whole number from ${String(min)} to ${String(max)}`,
  );
}

/** The library reads 0 as the default, so an option that is given must be more. */
export function checkPositive<Options extends object>(
  options: Options,
  ...keys: (keyof Options & string)[]
): Record<string, unknown> {
  for (const key of keys) {
    const value: unknown = options[key];
    if (value !== undefined && !(typeof value === "number" && value > 0))
      refuse(`${key} is ${JSON.stringify(value)}, expected a number above 0`);
  }
  return { ...options } as Record<string, unknown>;
}

export function choose<Value>(word: string, choices: Record<string, Value>, what: string): Value {
  if (Object.hasOwn(choices, word)) return choices[word];
  return refuse(`${what} is "${word}", expected one of ${Object.keys(choices).join(", ")}`);
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return typeof value === "object" && value !== null && "length" in value;
}

export function toNumbers(values: number | ArrayLike<number>, what: string): Float64Array {
  if (typeof values === "number") return Float64Array.of(values);
  if (!isList(values)) refuse(`${what} is neither a number nor a list of numbers`);
  return values instanceof Float64Array ? values : Float64Array.from(values);
}

export function toVector(vector: VectorLike | undefined, what: string): Float64Array {
  if (isList(vector) && vector.length === 3) return Float64Array.from(vector);
  if (vector && typeof vector === "object" && "z" in vector)
    return Float64Array.of(vector.x, vector.y, vector.z);
  return refuse(`${what} is not a vector of three numbers`);
}

export function toVectors(vectors: Vectors | VectorLike, what: string): Float64Array {
  if (!isList(vectors)) return toVector(vectors, what);
  if (typeof vectors[0] === "object") {
    const flat = new Float64Array(3 * vectors.length);
    (vectors as VectorLike[]).forEach((vector, i) => flat.set(toVector(vector, what), 3 * i));
    return flat;
  }
  if (vectors.length % 3 !== 0)
    refuse(`${what} holds ${String(vectors.length)} numbers, expected three for each vector`);
  return toNumbers(vectors as ArrayLike<number>, what);
}

/** Pairs up two lists of items of `width` numbers. A single item goes with each of the others. */
export function interleave(
  first: Float64Array,
  second: Float64Array,
  width: number,
  what: string,
): Float64Array {
  const length = first.length === width ? second.length : first.length;
  if (second.length !== length && second.length !== width)
    refuse(
      `${what} have ${String(first.length / width)} and ${String(second.length / width)} items`,
    );
  const pairs = new Float64Array(2 * length);
  for (let at = 0; at < length; at += width) {
    for (let i = 0; i < width; i++) {
      pairs[2 * at + i] = first[(at + i) % first.length];
      pairs[2 * at + width + i] = second[(at + i) % second.length];
    }
  }
  return pairs;
}

/** The rows of `count` results. */
export function toRows<Row>(columns: Columns<Row>, count: number): Row[] {
  const entries = Object.entries<Float64Array | Int32Array>(columns);
  return Array.from({ length: count }, (_, i) => {
    const cells = entries.map(([key, column]) => [
      key,
      column.length === count ? column[i] : [...column.subarray(3 * i, 3 * i + 3)],
    ]);
    return Object.fromEntries(cells) as Row;
  });
}
