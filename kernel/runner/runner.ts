import { spawn, type ChildProcess } from "node:child_process";
import { createInterface } from "node:readline";
import type { Readable, Writable } from "node:stream";
import { packageFile } from "../../lib/core/package-files.ts";
import type { CompiledCell } from "../compiler/transform.ts";
import { failure, type Failure } from "../failure.ts";
import { REPORT_FD, REQUEST_FD, type Outcome, type Output, type Report, type Request } from "./messages.ts";
import { signalGroup } from "./signal-group.ts";

/** How long an interrupt may go unanswered before the user is offered a harder one. */
const PATIENCE_MS = 2000;
const LOST = "All variables are lost; run the cells again.";

export interface RunnerListener {
  output(output: Output): void;
  /** Asks the user. It rejects if nobody can be asked. */
  input(prompt: string, password: boolean): Promise<string>;
  /** The runner has ended by itself. `isReported` says whether a running cell has got the failure. */
  ended(cause: Failure, isReported: boolean): void;
}

/** The kernel's handle on the process that runs the cells. */
export class Runner {
  readonly #process: ChildProcess;
  readonly #listener: RunnerListener;
  #running: { id: number; resolve(outcome: Outcome): void } | undefined;
  #runCount = 0;
  #patience: NodeJS.Timeout | undefined;
  #isStuck = false;
  #cause: Failure | undefined;

  constructor(listener: RunnerListener) {
    this.#listener = listener;
    // An interrupt unwinds callbacks in a way that the checks of async hooks take for corruption.
    const flags = ["--no-force-async-hooks-checks"];
    this.#process = spawn(process.execPath, [...flags, packageFile("dist/kernel/runner/main.js")], {
      stdio: ["ignore", "pipe", "pipe", "pipe", "pipe"],
      detached: process.platform !== "win32",
    });
    const { stdio } = this.#process;
    for (const stream of stdio) stream?.on("error", () => {});
    createInterface({ input: stdio[REPORT_FD] as Readable }).on("line", (line) => this.#receive(line));
    for (const name of ["stdout", "stderr"] as const) {
      this.#process[name]!.setEncoding("utf8").on("data", (text: string) => this.#printed(name, text));
    }
    this.#process.on("exit", (code, signal) => setTimeout(() => this.#ended(code, signal), 20));
  }

  run(cell: CompiledCell): Promise<Outcome> {
    return new Promise((resolve) => {
      this.#running = { id: ++this.#runCount, resolve };
      this.#send({ type: "run", id: this.#runCount, cell });
    });
  }

  interrupt(): void {
    if (this.#isStuck) {
      this.#cause = failure("Interrupted", `The cell had to be ended by force. ${LOST}`);
      return this.stop();
    }
    this.#send({ type: "interrupt" });
    this.#patience ??= setTimeout(() => {
      this.#isStuck = true;
      const text = "The code does not respond. Wait, or interrupt again to end it and lose all variables.\n";
      this.#listener.output({ type: "stream", content: { name: "stderr", text } });
    }, PATIENCE_MS);
  }

  /** Ends the runner, and the programs that it started. */
  stop(): void {
    if (this.#process.pid) signalGroup(this.#process.pid, "SIGKILL");
  }

  #send(request: Request): void {
    (this.#process.stdio[REQUEST_FD] as Writable).write(`${JSON.stringify(request)}\n`);
  }

  /** Takes what bypassed the runner's own streams: the output of child programs, and of Node as it crashes. */
  #printed(name: string, text: string): void {
    if (name === "stderr" && /<--- Last few GCs --->|JavaScript heap out of memory/.test(text)) {
      const remedy = "For more memory, start Jupyter with NODE_OPTIONS=--max-old-space-size=MEGABYTES.";
      this.#cause = failure("OutOfMemory", `The cell ran out of memory. ${LOST} ${remedy}`);
    }
    if (!this.#cause) this.#listener.output({ type: "stream", content: { name, text } });
  }

  #receive(line: string): void {
    if (!line) return;
    let report: Report;
    try {
      report = JSON.parse(line);
    } catch {
      return;
    }
    if (report.type === "input") {
      const { id } = report;
      this.#listener.input(report.prompt, report.password).then(
        (value) => this.#send({ type: "input", id, value }),
        (error: Error) => this.#send({ type: "input", id, problem: error.message }),
      );
    } else if (report.type === "interrupted") {
      clearTimeout(this.#patience);
      [this.#patience, this.#isStuck] = [undefined, false];
    } else if (report.type !== "done") {
      this.#listener.output(report);
    } else if (this.#running?.id === report.id) {
      // One turn later, what child programs printed before the end has been read too.
      setImmediate(this.#running.resolve, report.outcome);
      this.#running = undefined;
    }
  }

  #ended(code: number | null, signal: string | null): void {
    clearTimeout(this.#patience);
    this.stop();
    const how =
      signal === "SIGKILL"
        ? "was killed, most likely by the system for running out of memory"
        : `ended with ${signal ?? `exit code ${code}`}`;
    const cause = this.#cause ?? failure("ProcessEnded", `The process that runs the cells ${how}. ${LOST}`);
    this.#listener.ended(cause, this.#running !== undefined);
    this.#running?.resolve({ failure: cause });
  }
}
