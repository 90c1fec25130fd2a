// The runner's second thread. It reads the kernel's requests, so that a busy cell can be interrupted, and ends the
// runner when the kernel is gone.
import { Socket } from "node:net";
import { createInterface } from "node:readline";
import { workerData, type MessagePort } from "node:worker_threads";
import { GUARDED, REQUEST_FD, REQUESTED, SIGNALED, UNGUARDED, type Request } from "./messages.ts";
import { signalGroup } from "./signal-group.ts";

export interface WatcherData {
  state: Int32Array;
  requests: MessagePort;
  /** Answers to `input` go here, and are counted in `answerCount`, for which the main thread can wait. */
  answers: MessagePort;
  answerCount: Int32Array;
}

const { state, requests, answers, answerCount } = workerData as WatcherData;

/** SIGINT would end an unguarded process, so it is sent only after the main thread is bound to wait for it. */
function interrupt(request: Request): void {
  for (;;) {
    const before = Atomics.compareExchange(state, 0, GUARDED, SIGNALED);
    if (before === GUARDED) return signalGroup(process.pid, "SIGINT");
    if (before !== UNGUARDED) return;
    if (Atomics.compareExchange(state, 0, UNGUARDED, REQUESTED) === UNGUARDED) return requests.postMessage(request);
  }
}

const endRunner = (): void => signalGroup(process.pid, "SIGKILL");

createInterface({ input: new Socket({ fd: REQUEST_FD, writable: false }) })
  .on("line", (line) => {
    const request = JSON.parse(line) as Request;
    if (request.type === "interrupt") return interrupt(request);
    if (request.type === "run") return requests.postMessage(request);
    answers.postMessage(request);
    Atomics.add(answerCount, 0, 1);
    Atomics.notify(answerCount, 0);
  })
  .on("close", endRunner)
  .on("error", endRunner);
