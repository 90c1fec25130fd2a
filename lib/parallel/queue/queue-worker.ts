// What `unitcell worker` runs: it takes signed batches from a queue, and computes them on threads.
import { randomUUID } from "node:crypto";
import { Worker, type Job as QueuedBatch } from "bullmq";
import { VERSION } from "../../core/package-files.ts";
import type { Batch, Job } from "../messages.ts";
import { RowThread } from "../row-thread.ts";
import { announce, connect, HEARTBEAT_MS, KEEP_SECONDS, keysOf, withdraw, type Reply } from "./server.ts";
import { SECRET_VARIABLE, Signer } from "./signing.ts";

/** The batch of a worker that has been silent for this long goes to another. Rows run on other threads, so they may take any time. */
const LOCK_MS = 5000;
/** A thread that has had no batch for this long gives its memory back. */
const IDLE_MS = 60_000;
const MOST_PRINTED = 100_000;

interface Seat {
  sweepId: string;
  thread: RowThread;
  /** Undefined while it works. */
  idleSince: number | undefined;
}

/** Joins a queue, and gives its name and the function that leaves it. */
export async function joinQueue(
  address: unknown,
  threads: number,
  log: (line: string) => void,
): Promise<{ name: string; leave(): Promise<void> }> {
  const signer = new Signer();
  // Rows could print it.
  delete process.env[SECRET_VARIABLE];
  const { redis, name } = await connect(address, { maxRetriesPerRequest: null });
  const presence = { queueName: signer.queueName, version: VERSION, threads, id: randomUUID() };
  const seats = new Set<Seat>();
  const vacate = (seat: Seat): void => void (seats.delete(seat) && seat.thread.stop());

  async function seatFor(sweepId: string): Promise<Seat | undefined> {
    const idle = (): Seat[] => [...seats].filter(({ idleSince }) => idleSince !== undefined);
    const own = idle().find((seat) => seat.sweepId === sweepId);
    if (own) return Object.assign(own, { idleSince: undefined });
    const sealed = await redis.get(keysOf(sweepId).job);
    if (sealed === null) return undefined;
    const seat = { sweepId, thread: new RowThread(signer.open<Job>(`job ${sweepId}`, sealed)), idleSince: undefined };
    if (seats.size >= threads) idle().slice(0, 1).forEach(vacate);
    seats.add(seat);
    return seat;
  }

  async function compute({ id: batchId = "", data }: QueuedBatch): Promise<void> {
    const [batch, [sweepId]] = [signer.open<Batch>(`batch ${batchId}`, data), batchId.split("_")];
    // Without its job the sweep has ended, or the server has lost it; then the batch comes again.
    const seat = await seatFor(sweepId);
    if (!seat) return;
    const reply: Reply = { batchId, answers: [], prints: [] };
    let printed = 0;
    seat.thread.onPrint = (print) => void ((printed += print.text.length) <= MOST_PRINTED && reply.prints.push(print));
    try {
      reply.answers = await seat.thread.run(batch);
    } catch (error) {
      reply.failure = (error as Error).message;
    }
    seat.idleSince = performance.now();
    if (!seats.has(seat)) return;
    const { replies } = keysOf(sweepId);
    await Promise.all([
      redis.xadd(replies, "*", "reply", signer.seal(`reply ${sweepId}`, reply)),
      redis.expire(replies, KEEP_SECONDS),
    ]);
  }

  async function beat(): Promise<void> {
    if (redis.status !== "ready") return;
    await announce(redis, presence);
    for (const seat of seats)
      if (performance.now() - (seat.idleSince ?? Infinity) > IDLE_MS || !(await redis.exists(keysOf(seat.sweepId).job)))
        vacate(seat);
  }

  const worker = new Worker(signer.queueName, compute, {
    ...{ connection: redis, concurrency: threads, runRetryDelay: 1000 },
    ...{ lockDuration: LOCK_MS, lockRenewTime: LOCK_MS / 3, stalledInterval: HEARTBEAT_MS, maxStalledCount: 2 },
  });
  // BullMQ reports each retry of a lost connection. The two lines below say it once.
  worker.on("error", () => {});
  worker.on("failed", (_, error) => log(`Refused a batch: ${error.message}.`));
  let isAway = false;
  redis.on("reconnecting", () => (isAway ||= (log(`Lost the queue at ${name}. Trying again.`), true)));
  redis.on("ready", () => ((isAway = false), log(`Joined the queue at ${name} again.`)));
  const heart = setInterval(() => beat().catch(() => {}), HEARTBEAT_MS);
  await beat();
  return {
    name,
    async leave() {
      clearInterval(heart);
      void worker.close(true).catch(() => {});
      if (redis.status === "ready") await withdraw(redis, presence);
    },
  };
}
