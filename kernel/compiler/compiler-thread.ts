import { setFlagsFromString } from "node:v8";
import { Worker } from "node:worker_threads";
import { packageFile } from "../../lib/core/package-files.ts";
import type { Compiler } from "./compiler.ts";
import type { TypeCheckMode } from "./type-check-modes.ts";

export interface Call {
  id: number;
  method: keyof Compiler;
  args: unknown[];
}

export interface Answer {
  id: number;
  value?: unknown;
  problem?: string;
}

/** A `Compiler` on a thread of its own. Calls are answered in order. */
export class CompilerThread {
  readonly #mode: TypeCheckMode;
  readonly #waiting = new Map<number, (answer: Answer) => void>();
  #worker: Worker | undefined;
  #callCount = 0;

  constructor(mode: TypeCheckMode) {
    this.#mode = mode;
    this.#worker = this.#start();
  }

  call<M extends keyof Compiler>(method: M, ...args: Parameters<Compiler[M]>): Promise<ReturnType<Compiler[M]>> {
    const call: Call = { id: ++this.#callCount, method, args };
    (this.#worker ??= this.#start()).postMessage(call);
    return new Promise((resolve, reject) => {
      this.#waiting.set(call.id, ({ value, problem }) => {
        this.#waiting.delete(call.id);
        if (problem === undefined) resolve(value as ReturnType<Compiler[M]>);
        else reject(new Error(`The TypeScript compiler failed: ${problem}`));
      });
    });
  }

  #start(): Worker {
    // A young generation that is large from the start saves much collecting while the declarations are parsed.
    setFlagsFromString("--min-semi-space-size=64");
    const resourceLimits = { maxYoungGenerationSizeMb: 192 };
    return new Worker(packageFile("dist/kernel/compiler/worker.js"), { workerData: this.#mode, resourceLimits })
      .on("message", (answer: Answer) => this.#waiting.get(answer.id)?.(answer))
      .on("error", (error) => {
        this.#worker = undefined;
        for (const [id, settle] of this.#waiting) settle({ id, problem: String(error) });
      });
  }
}
