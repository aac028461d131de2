/** The library's word for what went wrong. Later versions may add more. */
export type ErrorCode =
  | "argument"
  | "memory"
  | "io"
  | "format"
  | "limit"
  | "cancelled"
  | "not-found"
  | "kind"
  | "broken"
  | "domain"
  | "invalid"
  | "unsupported"
  | "disposed"
  | "crashed";

/** Why a call failed. The model stays usable, unless the code is "crashed". */
export class IgesError extends Error {
  override readonly name = "IgesError";

  constructor(
    readonly code: ErrorCode,
    message: string,
    /** The entity at fault. */
    readonly de: number | null = null,
    /** The line of the file, from 1. */
    readonly line: number | null = null,
  ) {
    super(message);
  }
}
