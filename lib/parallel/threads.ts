import { Worker } from "node:worker_threads";
import { onInterrupt } from "../core/interrupt.ts";
import { packageFile } from "../core/package-files.ts";
import type { Batch, Job, WorkerReport } from "./messages.ts";

/** Batches grow until they take this long: messages then cost little, and the threads still end together. */
const BATCH_MS = 40;

export interface Work {
  readonly rowCount: number;
  batchOf(start: number, count: number): Batch;
  receive(batch: Batch): void;
  errorOf(failure: WorkerReport & { type: "failure" }): Error;
}

/** Works off all rows on threads that last as long as the call. The first failure stops them all. */
export async function runOnThreads(job: Job, threadCount: number, work: Work): Promise<void> {
  const workers: Worker[] = [];
  const stop = (): Promise<unknown> =>
    Promise.all(workers.map((worker) => worker.removeAllListeners("exit").terminate()));
  const withdraw = onInterrupt(stop);
  let next = 0;
  const runThread = (): Promise<void> =>
    new Promise((resolve, reject) => {
      // Flags such as --input-type would keep a thread from starting.
      const worker = new Worker(packageFile("dist/lib/parallel/worker.js"), { workerData: job, execArgv: [] });
      workers.push(worker);
      let size = 1;
      const receive = (report: WorkerReport): void => {
        if (report.type === "print") {
          process[report.stream].write(report.text);
        } else if (report.type === "failure") {
          throw work.errorOf(report);
        } else if (report.type === "batch") {
          size = Math.ceil(Math.min(4 * size, (report.batch.count * BATCH_MS) / report.milliseconds));
          work.receive(report.batch);
        } else if (next === work.rowCount) {
          resolve();
        } else {
          const count = Math.min(Math.max(1, size), Math.ceil((work.rowCount - next) / threadCount));
          worker.postMessage(work.batchOf(next, count));
          next += count;
        }
      };
      worker.on("message", (report: WorkerReport) => {
        try {
          receive(report);
        } catch (error) {
          reject(error);
        }
      });
      worker.on("error", (error) => reject(new Error(`sweep: a worker failed: ${error.message}`, { cause: error })));
      worker.on("exit", (code) =>
        reject(new Error(`sweep: a worker ended with the exit code ${code} before its rows were done.`)),
      );
    });
  try {
    await Promise.all(Array.from({ length: threadCount }, runThread));
  } finally {
    withdraw();
    await stop();
  }
}
