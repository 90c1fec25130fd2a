// A sweep on a queue. This side alone knows which rows are finished: whatever the server or a worker loses is sent again, and
// whatever comes twice is dropped.
import { setTimeout as sleep } from "node:timers/promises";
import { Queue } from "bullmq";
import { onInterrupt } from "../../core/interrupt.ts";
import { VERSION } from "../../core/package-files.ts";
import type { Ledger } from "../ledger.ts";
import { failedAnswer, type Job, type Span } from "../messages.ts";
import {
  connect,
  KEEP_SECONDS,
  keysOf,
  ORPHAN_SECONDS,
  presentWorkers,
  type Presence,
  type Reply,
  type Server,
} from "./server.ts";
import { SECRET_VARIABLE, Signer } from "./signing.ts";

/** Batches grow until they take this long. */
const BATCH_MS = 250;
/** How many batches are under way for each thread of the workers, so that none waits. */
const BATCHES_A_THREAD = 3;
const [REVIEW_MS, LISTEN_MS, COMMAND_MS] = [1000, 200, 8000];
const [FIRST_PATIENCE, LATER_PATIENCE] = [3, 60];
const MOST_REPLIES = 1000;

/** A fault that waiting will not mend. */
class Refusal extends Error {}

export interface SweepIdentity {
  id: string;
  /** Whether a later call may take the sweep over. */
  hasCheckpoint: boolean;
}

function describeAbsence(others: readonly Presence[]): string {
  const versions = [...new Set(others.map(({ version }) => version))];
  if (versions.length === 0) return "has no workers. Start some with: unitcell worker --queue ADDRESS";
  return versions.includes(VERSION)
    ? `has only workers with another secret. Give ${SECRET_VARIABLE} one value here and there`
    : `has only workers of unitcell ${versions.join(" and ")}. Install ${VERSION} there`;
}

class QueuedSweep {
  /** Why there is nobody to work, as of the latest review. */
  absence: string | undefined;
  readonly #server: Server;
  readonly #signer: Signer;
  readonly #queue: Queue;
  readonly #id: string;
  readonly #keys: ReturnType<typeof keysOf>;
  readonly #sealedJob: string;
  readonly #jobSeconds: number;
  readonly #ledger: Ledger;
  readonly #underWay = new Map<string, Span>();
  #threadCount = 0;

  constructor(server: Server, signer: Signer, { id, hasCheckpoint }: SweepIdentity, job: Job, ledger: Ledger) {
    [this.#server, this.#signer, this.#id, this.#keys, this.#ledger] = [server, signer, id, keysOf(id), ledger];
    this.#sealedJob = signer.seal(`job ${id}`, job);
    this.#jobSeconds = hasCheckpoint ? KEEP_SECONDS : ORPHAN_SECONDS;
    this.#queue = new Queue(signer.queueName, { connection: server.redis, streams: { events: { maxLen: 100 } } });
    // Each failed command throws too.
    this.#queue.on("error", () => {});
  }

  /** Takes over the batches that a killed sweep with the same checkpoint left under way. */
  async adopt(): Promise<void> {
    const { redis } = this.#server;
    for (const batchId of await redis.smembers(this.#keys.pending)) {
      const [start, count] = batchId.split("_").slice(1).map(Number);
      if (this.#ledger.claim({ start, count })) this.#underWay.set(batchId, { start, count });
    }
  }

  /** Counts the workers, and puts back what the server has lost. */
  async review(): Promise<void> {
    const [{ redis }, queue] = [this.#server, this.#queue];
    const workers = await presentWorkers(redis);
    this.#threadCount = workers.reduce((sum, own) => sum + (own.queueName === queue.name ? own.threads : 0), 0);
    this.absence = this.#threadCount > 0 ? undefined : describeAbsence(workers);
    if (!(await redis.expire(this.#keys.job, this.#jobSeconds)))
      await redis.set(this.#keys.job, this.#sealedJob, "EX", this.#jobSeconds);
    const ids = [...this.#underWay.keys()];
    const states = await Promise.all(ids.map((batchId) => redis.hmget(queue.toKey(batchId), "name", "failedReason")));
    // A worker replies before its batch leaves the queue, so one that is gone and not answered by now is lost.
    while ((await this.collect(0)) === MOST_REPLIES);
    const again: Span[] = [];
    for (const [k, [name, reason]] of states.entries()) {
      const span = this.#underWay.get(ids[k]);
      if (!span || (name && !reason)) continue;
      if (reason && !reason.includes("stalled")) throw new Refusal(`a worker refused a batch: ${reason}.`);
      if (reason) await queue.remove(ids[k]);
      if (!reason) again.push(span);
      else again.push(...this.#splitDeadly(ids[k], span));
    }
    await this.#send(again);
  }

  async fill(): Promise<void> {
    const spans: Span[] = [];
    for (let span; this.#underWay.size + spans.length < BATCHES_A_THREAD * this.#threadCount; spans.push(span))
      if (!(span = this.#ledger.take(BATCH_MS, this.#threadCount))) break;
    await this.#send(spans);
  }

  /** Enters the replies that are there, or that come within the time. Gives their number. */
  async collect(milliseconds: number): Promise<number> {
    const [{ redis }, { replies, pending }] = [this.#server, this.#keys];
    const found = await (milliseconds > 0
      ? redis.xread("COUNT", MOST_REPLIES, "BLOCK", milliseconds, "STREAMS", replies, "0")
      : redis.xread("COUNT", MOST_REPLIES, "STREAMS", replies, "0"));
    const entries = found?.[0][1] ?? [];
    const answered = entries.flatMap(([, [, sealed]]) => this.#enter(sealed));
    await Promise.all([
      entries.length > 0 && redis.xdel(replies, ...entries.map(([entryId]) => entryId)),
      answered.length > 0 && redis.srem(pending, answered),
    ]);
    return entries.length;
  }

  /** Takes the sweep off the server, and has the workers stop its batches. */
  async end(): Promise<void> {
    const [{ redis }, { job, pending, replies }] = [this.#server, this.#keys];
    await redis.del(job, pending, replies);
    await Promise.all([...this.#underWay.keys()].map((batchId) => this.#queue.remove(batchId)));
  }

  /** A batch whose workers died again and again. Its rows are tried one by one, and a single one has failed. */
  #splitDeadly(batchId: string, { start, count }: Span): Span[] {
    this.#underWay.delete(batchId);
    if (count > 1) return Array.from({ length: count }, (_, k) => ({ start: start + k, count: 1 }));
    this.#receive({ batchId, answers: [failedAnswer(start, "Three workers died within this row.")], prints: [] });
    return [];
  }

  #enter(sealed: string): string[] {
    let reply: Reply;
    try {
      reply = this.#signer.open<Reply>(`reply ${this.#id}`, sealed);
    } catch {
      return [];
    }
    if (this.#underWay.delete(reply.batchId)) this.#receive(reply);
    return [reply.batchId];
  }

  #receive({ answers, prints, failure }: Reply): void {
    for (const { stream, text } of prints) process[stream].write(text);
    try {
      if (failure !== undefined) throw new Error(failure);
      for (const answer of answers) this.#ledger.receive(answer);
    } catch (error) {
      throw new Refusal((error as Error).message.replace(/^sweep: /, ""));
    }
  }

  async #send(spans: readonly Span[]): Promise<void> {
    if (spans.length === 0) return;
    const jobs = spans.map((span) => {
      const jobId = `${this.#id}_${span.start}_${span.count}`;
      this.#underWay.set(jobId, span);
      const data = this.#signer.seal(`batch ${jobId}`, this.#ledger.batchOf(span));
      return { name: this.#id, data, opts: { jobId, removeOnComplete: true, removeOnFail: { age: 3600 } } };
    });
    const [{ redis }, { pending }] = [this.#server, this.#keys];
    await Promise.all([
      redis.sadd(
        pending,
        jobs.map(({ opts }) => opts.jobId),
      ),
      redis.expire(pending, KEEP_SECONDS),
      this.#queue.addBulk(jobs),
    ]);
  }
}

async function supervise(
  sweep: QueuedSweep,
  name: string,
  isOver: () => boolean,
  patience: number | undefined,
): Promise<void> {
  let [nextReview, isAdopted, hasBegun] = [0, false, false];
  let troubleSince: number | undefined;
  while (!isOver()) {
    let text: string | undefined;
    try {
      if (!isAdopted) await sweep.adopt();
      isAdopted = true;
      if (performance.now() >= nextReview) {
        await sweep.review();
        nextReview = performance.now() + (sweep.absence ? 0 : REVIEW_MS);
      }
      await sweep.fill();
      if (!isOver()) await sweep.collect(LISTEN_MS);
      text = sweep.absence;
    } catch (error) {
      if (error instanceof Refusal) throw error;
      const { name: kind, message } = error as Error;
      [text, nextReview] = [kind === "ReplyError" ? `reports: ${message.slice(0, 200)}` : "does not answer", 0];
      await sleep(LISTEN_MS);
    }
    hasBegun ||= !text;
    if (!text || isOver()) {
      troubleSince = undefined;
      continue;
    }
    const seconds = patience ?? (hasBegun ? LATER_PATIENCE : FIRST_PATIENCE);
    if (troubleSince === undefined && seconds > FIRST_PATIENCE)
      console.warn(`sweep: the queue at ${name} ${text}. Waiting for up to ${seconds} s.`);
    troubleSince ??= performance.now();
    if (performance.now() - troubleSince > 1000 * seconds)
      throw new Error(`the queue at ${name} ${text}. To wait longer than ${seconds} s, give patience.`);
  }
}

/** Works off all rows on the workers of a queue. An interrupt takes the sweep off the queue, and leaves rows unfinished. */
export async function runOnQueue(
  address: unknown,
  identity: SweepIdentity,
  job: Job,
  ledger: Ledger,
  patience: number | undefined,
): Promise<void> {
  if (ledger.isFinished) return;
  let [isInterrupted, server, sweep]: [boolean, Server | undefined, QueuedSweep | undefined] = [
    false,
    undefined,
    undefined,
  ];
  const withdraw = onInterrupt(() => (isInterrupted = true));
  try {
    const signer = new Signer();
    server = await connect(address, { enableOfflineQueue: false, maxRetriesPerRequest: 0, commandTimeout: COMMAND_MS });
    sweep = new QueuedSweep(server, signer, identity, job, ledger);
    await supervise(sweep, server.name, () => isInterrupted || ledger.isFinished, patience);
  } catch (error) {
    // eslint-disable-next-line preserve-caught-error -- an error of the connection may hold the password
    if (!isInterrupted) throw new Error(`sweep: ${(error as Error).message}`);
  } finally {
    withdraw();
    // What cannot be removed now expires.
    await sweep?.end().catch(() => {});
    server?.redis.disconnect();
  }
}
