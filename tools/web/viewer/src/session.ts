// The page's end of one worker, which holds one model.

import type { calls } from "./worker/calls";
import type { Reply, Request } from "./worker/main";

type Calls = typeof calls;

/** Rejects a request that will get no answer. It is not shown as a failure. */
export class Cancelled extends Error {}

export interface Watcher {
  onBusy(session: Session, busy: boolean): void;
  onProgress(stage: string, fraction: number): void;
}

export class Session {
  #worker: Worker | undefined;
  #closed = false;
  #nextId = 0;
  readonly #waiting = new Map<
    number,
    { resolve(result: unknown): void; reject(error: Error): void }
  >();
  #reading: Promise<{ name: string; unused: string[] }> | undefined;

  constructor(
    readonly files: File[],
    readonly encoding: string | undefined,
    private readonly watcher: Watcher,
  ) {}

  /** Starts the worker and has it read the files, unless that has been done. */
  read(): Promise<{ name: string; unused: string[] }> {
    if (this.#closed) return Promise.reject(new Cancelled());
    if (this.#reading) return this.#reading;
    this.#worker = new Worker(new URL("./worker/main.ts", import.meta.url), { type: "module" });
    this.#worker.onmessage = ({ data }: MessageEvent<Reply>) => this.#receive(data);
    this.#worker.onerror = () => this.#stop(new Error("the worker could not be run"));
    return (this.#reading = this.#send("read", [this.files, this.encoding]) as never);
  }

  async ask<Name extends keyof Calls>(
    name: Name,
    ...parameters: Parameters<Calls[Name]>
  ): Promise<Awaited<ReturnType<Calls[Name]>>> {
    await this.read();
    return (await this.#send(name, parameters)) as never;
  }

  /** Only ending a worker interrupts it. The next request starts another, which reads again. */
  cancel(): void {
    this.#stop(new Cancelled());
  }

  close(): void {
    this.#closed = true;
    this.cancel();
  }

  #stop(reason: Error): void {
    this.#worker?.terminate();
    this.#worker = this.#reading = undefined;
    for (const request of this.#waiting.values()) request.reject(reason);
    this.#waiting.clear();
    this.watcher.onBusy(this, false);
  }

  #send(name: keyof Calls, parameters: unknown[]): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (!this.#worker) throw new Cancelled();
      const id = this.#nextId++;
      this.#waiting.set(id, { resolve, reject });
      this.#worker.postMessage({ id, name, parameters } satisfies Request);
      this.watcher.onBusy(this, true);
    });
  }

  #receive(reply: Reply): void {
    if ("stage" in reply) return this.watcher.onProgress(reply.stage, reply.fraction);
    const request = this.#waiting.get(reply.id);
    this.#waiting.delete(reply.id);
    if ("result" in reply) request?.resolve(reply.result);
    else request?.reject(new Error(reply.failure));
    if ("crashed" in reply && reply.crashed) this.cancel();
    this.watcher.onBusy(this, this.#waiting.size > 0);
  }
}
