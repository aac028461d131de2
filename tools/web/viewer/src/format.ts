// Numbers as the page shows them.

/** What is this small beside its natural size is rounding. */
const NOISE = 1e-12;

export function number(value: number, digits = 7, size = 0): string {
  if (Number.isNaN(value)) return "undefined";
  if (Math.abs(value) <= NOISE * size) return "0";
  const rounded = Number(value.toPrecision(digits));
  const plain = rounded === 0 || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e10);
  return plain ? String(rounded) : rounded.toExponential();
}

export function vector(values: readonly number[], digits = 7, size = 0): string {
  const largest = Math.max(size, ...values.map(Math.abs));
  return values.map((value) => number(value, digits, largest)).join(", ");
}

/** A point of a model of this size, with more digits the further that lies from zero. */
export function position(values: readonly number[], size: number, digits = 9): string {
  const largest = Math.max(size, ...values.map(Math.abs));
  const more = size > 0 ? Math.floor(Math.log10(largest / size)) : 0;
  const noise = (size * 10 ** -(digits + 2)) / NOISE;
  return values.map((value) => number(value, Math.min(digits + more, 16), noise)).join(", ");
}

export function quantity(value: number, unit: string, digits = 7): string {
  return `${number(value, digits)}\u00a0${unit}`;
}

export function mass(grams: number, digits = 7): string {
  if (grams >= 1e6) return quantity(grams / 1e6, "t", digits);
  return grams >= 1e3 ? quantity(grams / 1e3, "kg", digits) : quantity(grams, "g", digits);
}

export function degrees(radians: number): string {
  return `${number((radians * 180) / Math.PI, 7, 1e3)}°`;
}

export function count(amount: number, one: string, many = `${one}s`): string {
  return `${amount.toLocaleString("en")} ${amount === 1 ? one : many}`;
}

export function capitalize(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
