// Starts the watcher thread, through which the kernel's requests arrive.
import { MessageChannel, Worker, type MessagePort } from "node:worker_threads";
import { state } from "./guard.ts";
import type { WatcherData } from "./watcher.ts";

const [requestChannel, answerChannel] = [new MessageChannel(), new MessageChannel()];

export const requests: MessagePort = requestChannel.port1;
export const answers: MessagePort = answerChannel.port1;
export const answerCount: Int32Array = new Int32Array(new SharedArrayBuffer(4));

const workerData: WatcherData = { state, requests: requestChannel.port2, answers: answerChannel.port2, answerCount };
new Worker(new URL("./watcher.js", import.meta.url), {
  workerData,
  transferList: [workerData.requests, workerData.answers],
  execArgv: [],
});
