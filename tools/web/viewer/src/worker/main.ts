// The worker: it holds one model, and answers the page's requests in order.

import { IgesError } from "igeskit";
import { calls } from "./calls";
import { progress } from "./state";

export interface Request {
  id: number;
  name: keyof typeof calls;
  parameters: unknown[];
}

export type Reply =
  | { id: number; result: unknown }
  | { id: number; failure: string; crashed: boolean }
  | { stage: string; fraction: number };

const PROGRESS_INTERVAL_MS = 50;

let lastReport = 0;
progress.onProgress = (stage, fraction) => {
  if (performance.now() - lastReport < PROGRESS_INTERVAL_MS) return;
  lastReport = performance.now();
  postMessage({ stage, fraction } satisfies Reply);
};

function describe(error: unknown): string {
  if (!(error instanceof IgesError)) return error instanceof Error ? error.message : String(error);
  const line = error.line === null ? "" : `line ${error.line}: `;
  return `${line}${error.de === null ? "" : `D${error.de}: `}${error.message}`;
}

async function answer({ id, name, parameters }: Request): Promise<void> {
  try {
    const result = await (calls[name] as (...parameters: unknown[]) => unknown)(...parameters);
    postMessage({ id, result } satisfies Reply);
  } catch (error) {
    const crashed = error instanceof IgesError && error.code === "crashed";
    postMessage({ id, failure: describe(error), crashed } satisfies Reply);
  }
}

let queue = Promise.resolve();
onmessage = ({ data }: MessageEvent<Request>) => {
  queue = queue.then(() => answer(data));
};
