import { MessageChannel, receiveMessageOnPort, Worker, type MessagePort } from "node:worker_threads";
import { onInterrupt } from "../core/interrupt.ts";
import { packageFile } from "../core/package-files.ts";

export interface RelayData {
  program: string;
  args: string[];
  folder: string | undefined;
  port: MessagePort;
  /** The number of replies so far, and the process's id while it runs. */
  shared: Int32Array;
}

export type Reply = { line: string } | { ending: string };

/** Another program that answers each line with a line. It ends with this one, since its input then closes. */
export class LineProcess {
  isRunning = true;
  readonly #port: MessagePort;
  readonly #shared = new Int32Array(new SharedArrayBuffer(8));

  constructor(program: string, args: string[], folder?: string) {
    const { port1, port2 } = new MessageChannel();
    this.#port = port1;
    const workerData: RelayData = { program, args, folder, port: port2, shared: this.#shared };
    new Worker(packageFile("dist/lib/external/relay.js"), { workerData, transferList: [port2], execArgv: [] }).unref();
  }

  /** Sends a line, and waits for the reply. `waiting` is called a few times a second meanwhile. */
  ask(line: string, waiting: () => void): Reply {
    this.#port.postMessage(line);
    return this.listen(waiting);
  }

  /** Waits for the program's next line, or for its end. */
  listen(waiting: () => void): Reply {
    // After an interrupt, the next reply would belong to this question.
    const withdraw = onInterrupt(() => this.stop());
    for (;;) {
      const seen = Atomics.load(this.#shared, 0);
      const reply = receiveMessageOnPort(this.#port)?.message as Reply | undefined;
      if (reply) {
        withdraw();
        this.isRunning &&= "line" in reply;
        return reply;
      }
      if (Atomics.wait(this.#shared, 0, seen, 250) === "timed-out") waiting();
    }
  }

  stop(): void {
    this.isRunning = false;
    const pid = Atomics.exchange(this.#shared, 1, 0);
    try {
      if (pid > 0) process.kill(pid, "SIGKILL");
    } catch {
      // It has just ended.
    }
  }
}
