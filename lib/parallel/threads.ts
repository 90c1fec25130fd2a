import { onInterrupt } from "../core/interrupt.ts";
import type { Ledger } from "./ledger.ts";
import type { Job } from "./messages.ts";
import { RowThread } from "./row-thread.ts";

/** Batches grow until they take this long: messages then cost little. */
const BATCH_MS = 40;

/** Works off all rows on threads that last as long as the call. An interrupt stops them, and leaves rows unfinished. */
export async function runOnThreads(job: Job, threadCount: number, ledger: Ledger): Promise<void> {
  const threads = Array.from({ length: threadCount }, () => new RowThread(job));
  const stop = (): Promise<unknown> => Promise.all(threads.map((thread) => thread.stop()));
  const withdraw = onInterrupt(stop);
  async function keepBusy(thread: RowThread): Promise<void> {
    for (let span; (span = ledger.take(BATCH_MS, threadCount));) {
      const answers = await thread.run(ledger.batchOf(span));
      if (answers.length === 0) return;
      for (const answer of answers) ledger.receive(answer);
    }
  }
  try {
    await Promise.all(threads.map(keepBusy));
  } finally {
    withdraw();
    await stop();
  }
}
