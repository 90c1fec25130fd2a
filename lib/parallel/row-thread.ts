import { Worker } from "node:worker_threads";
import { packageFile } from "../core/package-files.ts";
import { failedAnswer, type Answer, type Batch, type Job, type Print, type WorkerReport } from "./messages.ts";

type Outcome = WorkerReport | { type: "ended"; cause: string };

/** A thread that computes the batches of one job, one after another. A row that ends the thread fails, and it starts anew. */
export class RowThread {
  /** Hears what the rows print. */
  onPrint: (print: Print) => void = ({ stream, text }) => void process[stream].write(text);
  readonly #job: Job;
  #worker: Worker | undefined;
  #hear: (outcome: Outcome) => void = () => {};
  #isStopped = false;

  constructor(job: Job) {
    this.#job = job;
  }

  /** Answers that cover the batch; none once it is stopped. It throws if the job itself cannot be set up. */
  async run(batch: Batch): Promise<Answer[]> {
    if (!this.#worker && !this.#isStopped) await this.#start();
    if (this.#isStopped) return [];
    const outcome = await this.#nextOutcome(() => this.#worker?.postMessage(batch));
    if (outcome.type === "answer") return [outcome.answer];
    if (this.#isStopped || outcome.type !== "ended") return [];
    if (batch.count === 1) return [failedAnswer(batch.start, `The worker ended within this row: ${outcome.cause}`)];
    const half = batch.count >> 1;
    const part = (from: number, to: number): Batch => ({
      start: batch.start + from,
      count: to - from,
      columns: batch.columns.map(([name, values]) => [name, values.slice(from, to)]),
    });
    return [...(await this.run(part(0, half))), ...(await this.run(part(half, batch.count)))];
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    await this.#worker?.terminate();
  }

  #nextOutcome(begin: () => void = () => {}): Promise<Outcome> {
    return new Promise((resolve) => {
      this.#hear = resolve;
      begin();
    });
  }

  async #start(): Promise<void> {
    // Flags such as --input-type would keep a thread from starting.
    const worker = new Worker(packageFile("dist/lib/parallel/worker.js"), { workerData: this.#job, execArgv: [] });
    this.#worker = worker;
    let cause: string | undefined;
    worker.on("message", (report: WorkerReport) =>
      report.type === "print" ? this.onPrint(report) : this.#hear(report),
    );
    worker.on("error", (error: Error) => (cause = String(error?.message ?? error)));
    worker.on("exit", (code) => {
      this.#worker = undefined;
      this.#hear({ type: "ended", cause: cause ?? `exit code ${code}` });
    });
    const outcome = await this.#nextOutcome();
    if (outcome.type === "ended" && !this.#isStopped)
      throw new Error(`sweep: a worker could not set up the function and what is shared: ${outcome.cause}`);
  }
}
